"""A training document after alignment, and which of its words were preamble, headings and closing."""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from models.draft.transform.alignment import Replacement
from models.text.tokens import heading_text, is_heading, is_item, is_mark, is_word

_MAX_CUE = 4
"""How many words of a preamble's end may turn out to announce the first heading."""


class Lesson(NamedTuple):
    source: Sequence[str]
    replacements: Sequence[Replacement]
    speaker: str | None
    confidences: Sequence[float]
    sentence_ends: Collection[int]
    """The source words after which the final document ends a sentence, a heading or a paragraph."""


class Section(NamedTuple):
    """Source words that stand for one heading, or for several if some are only implied."""

    start: int
    stop: int
    headings: Replacement


class Outline(NamedTuple):
    start: int
    stop: int
    """The body lies between these."""
    sections: list[Section]


def own_words(token: str) -> list[str]:
    return "".join(c if c.isalnum() or c == "'" else " " for c in heading_text(token).lower()).split()


def outlines(lessons: Sequence[Lesson], fillers: Collection[str], cues: Collection[str]) -> list[Outline]:
    """`cues` are words already known to begin a heading."""
    regions = [list(_regions(lesson)) for lesson in lessons]
    seen: Counter[str] = Counter()
    beside: Counter[tuple[str, str]] = Counter()
    for lesson, found in zip(lessons, regions, strict=True):
        for start, stop, headings in found:
            words = set(lesson.source[start:stop])
            seen.update(words)
            beside.update((word, headings[0]) for word in words if headings)
    result = []
    for lesson, found in zip(lessons, regions, strict=True):
        source = lesson.source
        sections: list[Section] = []
        first, last = 0, len(source)
        for start, stop, headings in found:
            opens = start == 0
            if headings and opens:
                own = own_words(headings[0])
                anchor = next(at for at in range(stop) if headings[0] in lesson.replacements[at])
                start = anchor
                for at in reversed(range(max(0, anchor - _MAX_CUE), anchor)):
                    times = beside[source[at], headings[0]]
                    if source[at] in own or source[at] in cues or times >= max(2, 0.75 * seen[source[at]]):
                        start = at
                    elif source[at] not in fillers:
                        break
            if opens:
                first = start if headings else stop
            elif stop == len(source) and not headings:
                last = start
            if headings and any(map(is_item, lesson.replacements[stop] if stop < len(source) else ())):
                stop -= _announces_item(lesson, start, stop, headings[-1])
            sections += _split([at for at in range(start, stop) if source[at] not in fillers], source, headings)
        result.append(Outline(first, last, sections))
    return result


def _announces_item(lesson: Lesson, start: int, stop: int, heading: str) -> bool:
    """In "diagnoses number one", the list's entry may be aligned to "one", but "number" is no part of the heading."""
    spelled = is_word(lesson.source[stop]) and not any(map(is_word, lesson.replacements[stop]))
    last = lesson.source[stop - 1]
    return spelled and stop - start > 1 and not lesson.replacements[stop - 1] and last not in own_words(heading)


def _regions(lesson: Lesson) -> Iterator[Section]:
    """Each run of source words that leaves nothing but headings. Spoken marks count only at the document's ends."""
    kept = [any(is_word(token) for token in tokens) for tokens in lesson.replacements]
    if True not in kept:
        return
    written = [any(not is_mark(token) for token in tokens) for tokens in lesson.replacements]
    first, last = written.index(True), len(written) - written[::-1].index(True)
    last += last < len(written) and bool(lesson.replacements[last])
    start = 0
    for at, tokens in enumerate([*lesson.replacements, ("end",)]):
        if at == len(kept) or (first <= at < last and not all(map(is_heading, tokens))):
            headings = tuple(t for tokens in lesson.replacements[start:at] for t in tokens if is_heading(t))
            if at > start:
                yield Section(start, at, headings)
            start = at + 1


def _split(positions: list[int], source: Sequence[str], headings: Replacement) -> Iterator[Section]:
    """Divides a region between headings that were each spoken."""
    if not positions or not headings:
        return
    for count in range(1, len(headings)):
        ours, theirs = own_words(headings[count - 1]), own_words(headings[count])
        for cut in range(1, len(positions)):
            said = [source[at] for at in positions[:cut]]
            if [source[positions[cut]]] == theirs[:1] and any(word[:3] == own[:3] for word in said for own in ours):
                yield Section(positions[0], positions[cut - 1] + 1, headings[:count])
                yield from _split(positions[cut:], source, headings[count:])
                return
    yield Section(positions[0], positions[-1] + 1, headings)
