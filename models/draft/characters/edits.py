"""Changes to a line, and where a recognised line differs from the true one."""

from collections.abc import Iterable
from typing import NamedTuple

from rapidfuzz.distance import Levenshtein

EDGE = "\n"
"""Stands before and after each line, so that what is learned can be tied to a line's top or tail."""

Pair = tuple[str, str]
"""A recognised line and the true one."""


class Edit(NamedTuple):
    start: int
    stop: int
    text: str


def edged(line: str) -> str:
    return EDGE + line + EDGE


def differences(recognised: str, true: str) -> list[Edit]:
    """The edits, none touching another, that make the one line into the other."""
    edits: list[Edit] = []
    for tag, start, stop, true_start, true_stop in Levenshtein.opcodes(recognised, true).as_list():
        if tag == "equal":
            continue
        text = true[true_start:true_stop]
        if edits and edits[-1].stop == start:
            edits[-1] = Edit(edits[-1].start, stop, edits[-1].text + text)
        else:
            edits.append(Edit(start, stop, text))
    return edits


def trimmed(line: str, edit: Edit) -> Edit:
    """Without the characters at its ends that it leaves as they are."""
    start, stop, text = edit
    while start < stop and text and line[start] == text[0]:
        start, text = start + 1, text[1:]
    while start < stop and text and line[stop - 1] == text[-1]:
        stop, text = stop - 1, text[:-1]
    return Edit(start, stop, text)


def applied(line: str, edits: Iterable[Edit]) -> str:
    """Of edits that overlap or touch, the one given first is made."""
    chosen: list[Edit] = []
    for edit in edits:
        if all(edit.stop < other.start or other.stop < edit.start for other in chosen):
            chosen.append(edit)
    for start, stop, text in sorted(chosen, reverse=True):
        line = line[:start] + text + line[stop:]
    return line
