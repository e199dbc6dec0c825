"""What is left to check in a job, in words."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

from editor.assist.open_points import OpenPoints, Point, in_words, unheard_in_words
from editor.assist.shown_proposals import ShownProposals
from editor.assist.snapshot import hypothesis_of
from editor.document.document import Document
from editor.document.played import Played, Stretch, unheard_speech
from editor.store.store import Store


def still_to_do(points: Iterable[Point], unheard: Iterable[Stretch]) -> str:
    """In whole sentences. Empty if there is nothing."""
    listed = in_words(points)
    return " ".join(f"{line}." for line in (listed and f"Still open: {listed}", unheard_in_words(unheard)) if line)


def stored_to_do(store: Store, facts: Mapping[str, Any], document: Document) -> str:
    """The same, for a job that is only being read."""
    played, drafts = Played.of(facts, document.placements), store.drafts(document.segments)
    hypotheses = [hypothesis_of(draft, place.start) for draft, place in zip(drafts, document.placements, strict=True)]
    shown_proposals = ShownProposals(document, hypotheses, store.attachment("shown"))
    points = OpenPoints(document, played, drafts.__getitem__, shown_proposals.warnings)
    return still_to_do(points.all(), unheard_speech(document.placements, drafts, played.heard))


def left_open(facts: Mapping[str, Any]) -> str:
    """What the typist was told on finishing anyway."""
    told = facts.get("left_open") if facts.get("finished") else None
    return f"The job is final, but was finished with its check incomplete. {told}" if told else ""
