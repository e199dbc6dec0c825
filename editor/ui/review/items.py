"""What the panel lists: changes and queries, in reading order, with where each is read and heard."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import islice
from typing import NamedTuple

from editor.document.document import Document
from editor.document.edits.structure import Cell
from editor.document.navigation import Moment, moment_at
from editor.document.tokens import BREAK, QUERY, Spoken
from editor.review.changes import Change, telling_edits
from editor.review.edits import Site
from editor.ui.audio.excerpts import LEAD_SECONDS, Excerpt, word_excerpt

_HEARD_AROUND = 3
"""Words on either side."""
_FURTHEST_SECONDS = 2.5
_TAIL_SECONDS = 0.15

Span = tuple[int, int]


class Item(NamedTuple):
    key: str
    spans: tuple[Span, ...]
    """In the running text. The first is the one that is gone to."""
    site: Site = ()
    change: Change | None = None
    query: Cell | None = None


def items_of(document: Document, changes: Iterable[Change]) -> list[Item]:
    items = []
    for change in changes:
        # Moved words are shown where they now stand.
        sites = sorted(change.sites, key=lambda site: not any(t.text for edit in telling_edits(site) for t in edit.new))
        items.append(Item(change.key, tuple(_span(document, site) for site in sites), sites[0], change))
    for index, place, token in document.tokens_after(0, 0):
        if token.tags and token.value(QUERY) is not None:
            start = max(0, document.token_starts(index)[place])
            items.append(Item(f"{index} {place}", ((start, start + len(token.text)),), query=(index, place, token)))
    return sorted(items, key=lambda item: item.spans[0])


def moment_of(document: Document, item: Item) -> Moment:
    """When it was said, also if it no longer stands there."""
    edits = (edit for site in item.change.sites for edit in telling_edits(site)) if item.change else ()
    said = _said(document, [cell for edit in edits for cell in edit.old_cells if cell[2].text])
    start, stop = item.spans[0]
    caret = stop if document.text[start:stop].isspace() else start
    return (said[0][0], said[0][1].start) if said else moment_at(document, caret)


def excerpt_of(document: Document, item: Item) -> Excerpt:
    """Also words that were deleted, and moved ones where they were said."""
    if item.change is None:
        assert item.query
        index, place, _ = item.query
        own, before, after = [item.query], (index, place), (index, place + 1)
    else:
        site = next((one for one in item.change.sites if any(t.spoken for e in one for t in e.old)), item.site)
        own = [(edit.home, 0, token) for edit in site for token in edit.old]
        if not item.change.is_move:
            own += [(edit.segment, 0, token) for edit in site for token in edit.new]
        before, after = (site[0].segment, site[0].place), (site[-1].segment, site[-1].place + len(site[-1].new))
    track, seconds = moment_at(document, item.spans[0][0])
    said = _said(document, own) or [(track, Spoken("", seconds, seconds))]
    track = said[0][0]
    start, end = min(w.start for t, w in said if t == track), max(w.end for t, w in said if t == track)
    for cells in (document.tokens_before(*before), document.tokens_after(*after)):
        for recording, word in _said(document, list(islice((c for c in cells if c[2].said), _HEARD_AROUND))):
            if recording == track and start - _FURTHEST_SECONDS < word.end and word.start < end + _FURTHEST_SECONDS:
                said.append((track, word))
    start, end = min(w.start for t, w in said if t == track), max(w.end for t, w in said if t == track)
    if start == end:
        return word_excerpt(document, item.spans[0][0])
    return Excerpt((track, max(0.0, start - LEAD_SECONDS)), (track, end + _TAIL_SECONDS))


def _said(document: Document, cells: Sequence[Cell]) -> list[tuple[int, Spoken]]:
    return [(document.recording_of(index, token), word) for index, _, token in cells for word in token.said]


def _span(document: Document, site: Site) -> Span:
    edits = telling_edits(site)
    start = document.token_starts(edits[0].segment)[edits[0].place]
    stop = document.token_starts(edits[-1].segment)[edits[-1].place + len(edits[-1].new)]
    start = max(0, start)
    start += document.text[start : max(0, stop)].startswith(BREAK) and bool(document.text[start:stop].strip())
    return start, start + len(document.text[start : max(0, stop)].rstrip(" "))
