"""Kinds of work. What one kind remembers, such as its speakers, is never offered in another."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import Any

from lattice.base.errors import RedraftError

PARLIAMENT, MEDICAL, VERBATIM = "parliament", "medical", "verbatim"


def kind_of_job(facts: Mapping[str, Any]) -> str:
    """That of its profile, unless the typist has said otherwise."""
    chosen = facts.get("kind")
    return chosen if chosen and isinstance(chosen, str) else kind_of_profile(str(facts.get("profile") or ""))


@lru_cache(32)
def kind_of_profile(name_or_folder: str | None) -> str:
    """A folder has the kind of the shipped profile that it was trained from. Otherwise it is a kind of its own."""
    if not name_or_folder:
        return VERBATIM
    if name_or_folder in (PARLIAMENT, MEDICAL):
        return name_or_folder
    from models.draft.phrasing import stored_style
    from models.draft.storage import read_json

    folder = Path(name_or_folder)
    with suppress(RedraftError, OSError, ValueError, LookupError, TypeError, AttributeError):
        folder = folder.resolve()
        for settings in folder.glob("parts-*/settings.json"):
            return stored_style(read_json(settings), folder).field or str(folder)
    return str(folder)
