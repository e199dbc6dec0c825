"""How urgent a job is, and where it goes once it is typed."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import asdict, dataclass, fields
from typing import Any

PRIORITIES = ("urgent", "high", "normal", "low")
"""Most urgent first."""


@dataclass(frozen=True)
class Routing:
    priority: str = "normal"
    due: float = 0.0
    """In seconds since 1970, or 0 for no due time."""
    second_reader: bool = False

    @classmethod
    def of(cls, facts: Mapping[str, Any]) -> Routing:
        stored = facts.get("routing")
        known = stored if isinstance(stored, dict) else {}
        usable = {f.name: known[f.name] for f in fields(cls) if type(known.get(f.name)) is type(f.default)}
        if usable.get("priority") not in PRIORITIES:
            usable.pop("priority", None)
        return cls(**usable)

    def as_facts(self) -> dict[str, object]:
        return {"routing": asdict(self) | {"due": float(self.due)}}

    @property
    def urgency(self) -> tuple[int, float]:
        """The lowest comes first."""
        return PRIORITIES.index(self.priority), self.due or float("inf")
