"""Finds words that stand on both sides of a seam, or on neither.

Each side is compared with how it stood at the split, from the seam inwards, which tells what its reporter added or
removed right there. Words that one removed and the other added have only changed sides. Nothing is ever mended here.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from difflib import SequenceMatcher
from typing import NamedTuple

from rapidfuzz.fuzz import partial_ratio, ratio

from editor.document.paragraphs import paragraphs_of
from editor.document.tokens import Segment, Token
from models.text.scripts import join_words
from models.text.words import bare

EDGE_WORDS = 80
"""So many are noted at either end of a turn: about half a minute of speech."""
_ALIKE = 75
"""In percent of letters. Two people rarely type the same sound alike, and one side may be the recogniser's."""
_FEWEST_LETTERS_FOR_NEARLY = 10
_FEW_WORDS, _QUOTED_WORDS = 2, 14


class Edge(NamedTuple):
    """One end of a turn. Its words run from the seam inwards."""

    turn: int
    was: Sequence[str]
    now: Sequence[str]
    is_end: bool
    moved: str = ""
    """The letters of the words that were moved within the turn, and so are not lost."""
    headings: str = ""
    """And those of its headings, which nobody says."""

    def change(self) -> tuple[int, int]:
        """How many words there were, and are now, before the first that have stayed."""
        was, now = list(map(bare, self.was)), list(map(bare, self.now))
        blocks = SequenceMatcher(None, was, now, autojunk=False).get_matching_blocks()
        for old, new, size in blocks:
            if size > 1 or (size and old + 1 == len(was)):
                # One word at the seam may be the same by chance, so only a small edit behind it is passed over.
                is_inner = was[:1] == now[:1] and abs(old - new) <= _FEW_WORDS
                return (0, 0) if is_inner else (old, new)
        return len(was), min(len(now), len(was))

    def read(self, words: Sequence[str], count: int) -> list[str]:
        return list(words[:count])[:: -1 if self.is_end else 1]


def words_of(segments: Iterable[Segment]) -> list[str]:
    return [word for segment in segments for word in segment.words if bare(word)]


def moved_letters(tokens: Iterable[Token]) -> str:
    return _letters(token.text for token in tokens if token.link)


def heading_letters(segments: Iterable[Segment]) -> str:
    return _letters(word.text for one in paragraphs_of(segments) if one.is_heading for word in one.words)


def doubts(end: Edge, start: Edge) -> Iterator[str]:
    """As questions for the sub-editor."""
    changes = {edge.turn: edge.change() for edge in (end, start)}
    if doubled := _doubled(end, start, changes[end.turn], changes[start.turn]):
        yield f"Doubled? Turns {end.turn} and {start.turn} both have “{_quoted(doubled)}” here."
    for edge, other in ((end, start), (start, end)):
        old, new = changes[edge.turn]
        gone, kept = edge.read(edge.was, old), _letters(edge.read(edge.now, new))
        taken = _letters(other.read(other.now, changes[other.turn][1]))
        # An amount shrinks when it is written in digits.
        shrunk = old - new >= _FEW_WORDS * (1 + 2 * any(map(str.isdigit, kept)))
        is_cut = old > new == 0 or (shrunk and len(kept) < len(_letters(gone)) - _FEW_WORDS)
        both = kept + taken if edge.is_end else taken + kept
        where = f"the {'end' if edge.is_end else 'start'} of turn {edge.turn}"
        if not doubled and (added := _unexplained(edge, old, new, other)):
            yield f"Doubled? “{_quoted(added)}” was added at {where}. It may be turn {other.turn}'s, in other words."
        if edge.now and is_cut and not any(_holds(place, _letters(gone)) for place in (both, edge.moved)):
            lost = _not_taken(edge, old, taken)
            yield f"Lost? “{_quoted(lost)}” was deleted at {where}, and turn {other.turn} lacks it."


def _not_taken(edge: Edge, old: int, taken: str) -> list[str]:
    """The words that one side gave up, without those at the seam that the other side has typed."""
    likeness = {count: ratio(_letters(edge.read(edge.was, count)), taken) for count in range(1, old)}
    count = max((count for count in likeness if likeness[count] >= _ALIKE), key=likeness.__getitem__, default=0)
    return edge.read(edge.was[count:], old - count)


def _doubled(end: Edge, start: Edge, ending: tuple[int, int], starting: tuple[int, int]) -> list[str]:
    """The longest end of the one that is like a start of the other, where most of it is new on one side."""
    new = ending[1] + starting[1]
    # A side that has only been corrected may be more like the other in its first words.
    ends = [end.now, *[end.was] * (0 < ending[0] <= ending[1] + 1 and ending[1] > 0)]
    starts = [start.now, *[start.was] * (0 < starting[0] <= starting[1] + 1 and starting[1] > 0)]
    best: tuple[float, list[str]] = 0.0, []
    for before, after in ((one, other) for one in ends for other in starts):
        if before is end.was and after is start.was:
            continue
        for count in range(1, min(len(before), 2 * new + 1, EDGE_WORDS) + 1 if new else 0):
            one = _letters(words := end.read(before, count))
            for other in (_letters(after[:size]) for size in range(max(1, count - 3), count + 4)):
                likeness = ratio(one, other)
                least = _ALIKE if min(len(one), len(other)) >= _FEWEST_LETTERS_FOR_NEARLY else 100
                if likeness >= least and (weight := (likeness - _ALIKE + 5) * len(one)) > best[0]:
                    best = weight, words
    return best[1]


def _unexplained(edge: Edge, old: int, new: int, other: Edge) -> list[str]:
    """A phrase added at the seam that is no heading or bracketed note, and was neither moved there nor given up."""
    added = edge.read(edge.now, new)
    if new - old < _FEW_WORDS or added[0].startswith(("[", "(")) or added[-1].rstrip(".").endswith(("]", ")")):
        return []
    was, now = other.change()
    is_explained = _holds(edge.moved, _letters(added)) or _letters(added) in edge.headings
    return [] if 2 * (was - now) >= new - old or is_explained else added


def _holds(text: str, part: str) -> bool:
    if len(part) < _FEWEST_LETTERS_FOR_NEARLY:
        return part in text
    return len(text) >= len(part) * _ALIKE / 100 and partial_ratio(part, text) >= _ALIKE


def _letters(words: Iterable[str]) -> str:
    return "".join(filter(str.isalnum, "".join(map(bare, words))))


def _quoted(words: Sequence[str]) -> str:
    half = _QUOTED_WORDS // 2
    return join_words(words if len(words) <= _QUOTED_WORDS else [*words[:half], "…", *words[-half:]])
