"""A job's content as exporters see it."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from editor.job.paragraphs import Paragraph, paragraphs_of
from editor.job.source import Recording
from editor.job.store import Store
from editor.job.tokens import Placement, Segment


@dataclass(frozen=True)
class Transcript:
    title: str
    verbatim: bool
    recordings: list[Recording]
    placements: list[Placement]
    segments: list[Segment]

    @classmethod
    def read(cls, job: Path) -> Transcript:
        """Works while the job is open in a window, and sees every edit stored so far."""
        store = Store(job, read_only=True)
        try:
            facts = store.facts()
            title, verbatim = str(facts.get("title", job.stem)), bool(facts.get("verbatim"))
            document = store.document()
            return cls(title, verbatim, store.recordings(), list(document.placements), document.segments)
        finally:
            store.close()

    @cached_property
    def paragraphs(self) -> list[Paragraph]:
        return paragraphs_of(self.segments)
