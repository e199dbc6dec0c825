"""Cuts a transcript into subtitles that can be read in the time for which they show."""

from __future__ import annotations

import math
import re
from bisect import bisect_right
from collections.abc import Callable, Iterator, Sequence
from heapq import heapify, heappop, heappush
from itertools import accumulate, chain, groupby, pairwise
from typing import NamedTuple

from editor.document.tokens import BREAK
from editor.exporters.blocks import Block
from editor.exporters.transcript import Transcript
from models.text.phrases import split_phrases
from models.text.scripts import display_width, is_unspaced, split_run, without_idle_blanks

LINE_LENGTH = 42
"""In columns, of which an ideograph takes two."""
_LONGEST_SECONDS, _SHORTEST_SECONDS, _SILENCE_SECONDS = 7.0, 1.0, 1.5
_CHARACTERS_PER_SECOND = 17
_BAR = "|"
_FLASH_COST, _IN_WORD_COST, _IN_UNIT_COST = 20, 12, 200
_PHRASE_OPENERS = frozenset(
    [
        "and",
        "but",
        "or",
        "that",
        "which",
        "who",
        "when",
        "while",
        "because",
        "if",
        "so",
        "to",
        "in",
        "on",
        "at",
        "for",
        "with",
        "from",
        "about",
    ]
)
_PHRASE_BINDERS = _PHRASE_OPENERS | frozenset(
    ["a", "an", "the", "of", "my", "his", "her", "their", "our", "mr", "mrs", "ms", "dr", "mr.", "mrs.", "dr.", "hon."]
)


class Piece(NamedTuple):
    text: str
    start: float
    end: float
    look: str = ""
    """The letters of its tags, `b`, `i` and `u`."""
    space: str = " "

    @property
    def width(self) -> int:
        return display_width(self.text) + len(self.space)


class Cue(NamedTuple):
    start: float
    end: float
    speaker: str
    lines: tuple[Sequence[Piece], ...]
    opens_turn: bool = False

    def text(self, escape: Callable[[str], str]) -> str:
        return "\n".join(without_idle_blanks("".join(_tagged(line, escape))) for line in self.lines).removesuffix(" ")


def cues_of(transcript: Transcript, *, names_in_text: bool) -> list[Cue]:
    cues, speaker = list[Cue](), ""
    opens_turn = False
    for block, lines in _passages(transcript):
        if block.speaker is not None:
            speaker, opens_turn = block.speaker, bool(block.speaker)
        mark = f"{block.number}." if block.number else "•" * block.is_bullet
        for pieces in filter(None, lines):
            first, *rest = _cues(f"{speaker}: " * (names_in_text and opens_turn) + mark, pieces, speaker)
            cues += [first._replace(opens_turn=opens_turn), *rest]
            opens_turn, mark = False, ""
    cues.sort(key=lambda cue: cue.start)
    return _without_overlaps(_naming_resumed_speech(cues) if names_in_text else cues)


def _passages(transcript: Transcript) -> list[tuple[Block, list[list[Piece]]]]:
    """Each paragraph or row, as lines that share no cue. A bar parts cells, or 120 and 80 would read as one figure."""
    passages: list[tuple[Block, list[list[Piece]]]] = []
    bars = 0
    for block in transcript.blocks:
        if block.cell and block.cell.column and block.speaker is None:
            bars += 1
        else:
            passages.append((block, [[]]))
            bars = 0
        lines = passages[-1][1]
        for run in block.runs:
            look = "b" * run.bold + "i" * run.italic + "u" * run.underline
            for word in run.words:
                shift = transcript.recording_starts[word.recording]
                piece = Piece(word.text, shift + word.start, shift + word.end, look, word.space)
                if bars and lines[-1]:
                    lines[-1][-1] = lines[-1][-1]._replace(space=" ")
                lines[-1] += [*[Piece(_BAR, piece.start, piece.start)] * bars, piece]
                bars = 0
                if BREAK in word.space:
                    lines[-1][-1] = piece._replace(space=" ")
                    lines.append([])
    return passages


def _cues(label: str, pieces: list[Piece], speaker: str) -> list[Cue]:
    labelled = [*(Piece(word, pieces[0].start, pieces[0].start) for word in label.split()), *pieces]
    runs = _in_spoken_order([part for piece in labelled for part in _fitting(piece)])
    return [Cue(lines[0][0].start, lines[-1][-1].end, speaker, lines) for run in runs for lines in _cut(run)]


def _naming_resumed_speech(cues: list[Cue]) -> list[Cue]:
    """The speaker is named again after an interruption, and before words that look like a name.

    The name takes room, so that cue is cut afresh.
    """
    waiting: list[tuple[float, tuple[int, ...], Cue]] = [(cue.start, (at,), cue) for at, cue in enumerate(cues)]
    heapify(waiting)
    shown: list[Cue] = []
    while waiting:
        _, place, cue = heappop(waiting)
        resumed = not shown or shown[-1].speaker != cue.speaker
        reads_as_label = len(place) == 1 and re.match(
            r"(?:[A-Z]\S* ){0,3}[A-Z]\S*:", " ".join(p.text for p in cue.lines[0])
        )
        if cue.speaker and not cue.opens_turn and (resumed or reads_as_label):
            cue, *rest = _cues(f"{cue.speaker}:", list(chain(*cue.lines)), cue.speaker)
            for step, later in enumerate(rest):
                heappush(waiting, (later.start, (*place, step), later))
        shown.append(cue)
    return shown


def _in_spoken_order(pieces: list[Piece]) -> list[list[Piece]]:
    """A passage that was moved shows when it is spoken. A word or two out of turn stay in their cue."""
    runs = [pieces[:1]]
    for before, piece in pairwise(pieces):
        if before.start - piece.start > _SILENCE_SECONDS:
            runs.append([])
        runs[-1].append(piece)
    return runs


def _fitting(piece: Piece) -> Iterator[Piece]:
    """A word longer than a line is cut, between its units if it has any, and its time shared."""
    if display_width(piece.text) <= LINE_LENGTH:
        yield piece
        return
    pace, at = (piece.end - piece.start) / len(piece.text), 0
    for unit in split_run(piece.text):
        while unit:
            size = bisect_right(list(accumulate(map(display_width, unit[: 4 * LINE_LENGTH]))), LINE_LENGTH)
            space = piece.space * (at + size == len(piece.text))
            yield Piece(unit[:size], piece.start + at * pace, piece.start + (at + size) * pace, piece.look, space)
            unit, at = unit[size:], at + size


def _cut(pieces: list[Piece]) -> list[tuple[Sequence[Piece], ...]]:
    """The cheapest way to break a paragraph into cues and lines. A cue's length is bounded, so this is linear."""
    count = len(pieces)
    offsets = list(accumulate((piece.width for piece in pieces), initial=0))
    breaks = [0.0, *map(max, map(_break_cost, pieces, pieces[1:]), _parting_costs(pieces)), 0.0]
    best = [(0.0, 0, 0)]
    for stop in range(1, count + 1):
        choices = []
        for start in range(stop - 1, -1, -1):
            length = offsets[stop] - offsets[start] - len(pieces[stop - 1].space)
            parts = start < stop - 1 and breaks[start + 1] < _IN_UNIT_COST
            if (start < stop - 1 and length > 2 * LINE_LENGTH + 1) or (
                parts
                and (
                    pieces[stop - 1].end - pieces[start].start > _LONGEST_SECONDS
                    or pieces[start + 1].start - pieces[start].end > _SILENCE_SECONDS
                )
            ):
                break
            cost = best[start][0] + 2 + 2 * breaks[stop] + max(0, 20 - length) / 5
            # A speaker's name takes no time, so alone it would only flash by.
            cost += _FLASH_COST * (pieces[stop - 1].end <= pieces[start].start)
            if length <= LINE_LENGTH:
                choices.append((cost, start, stop))
                continue
            for middle in range(start + 1, stop):
                upper = offsets[middle] - offsets[start] - len(pieces[middle - 1].space)
                if upper <= LINE_LENGTH and length - (offsets[middle] - offsets[start]) <= LINE_LENGTH:
                    choices.append((cost + breaks[middle] / 2 + abs(length - 2 * upper) / 20, start, middle))
        best.append(min(choices))
    cut: list[tuple[Sequence[Piece], ...]] = []
    while count:
        _, start, middle = best[count]
        cut.append(tuple(line for line in (pieces[start:middle], pieces[middle:count]) if line))
        count = start
    return cut[::-1]


def _parting_costs(pieces: list[Piece]) -> Iterator[float]:
    """The least that a break costs after each piece. Without blanks, it might fall in a word or before its mark."""
    run: list[str] = []
    for piece in pieces:
        run.append(piece.text)
        if piece.space or piece is pieces[-1]:
            text = "".join(run)
            units, words = (set(accumulate(map(len, split(text)))) for split in (split_run, split_phrases))
            for end in accumulate(map(len, run)):
                yield -math.inf if end in words else _IN_WORD_COST if end in units else _IN_UNIT_COST
            run = []


def _break_cost(before: Piece, after: Piece) -> float:
    if before.text.lower() in _PHRASE_BINDERS or before.text == _BAR:
        return 7
    ending = before.text.rstrip("\"'”’)]」』）")[-1:]
    if ending and ending in ".?!…؟。！？។။":
        return -1.5
    if (ending and ending in ",;:—،，、；：") or after.start - before.end > 0.4 or after.text == _BAR:
        return 1
    ends_phrase = before.space and is_unspaced(before.text) and is_unspaced(after.text)
    return 0.5 if ends_phrase else 2 if after.text.lower() in _PHRASE_OPENERS else 4


def _without_overlaps(cues: list[Cue]) -> list[Cue]:
    """A cue stays on into the silence after it for as long as it takes to read."""
    timed: list[Cue] = []
    for index, cue in enumerate(cues):
        start = round(max(cue.start, timed[-1].end if timed else 0.0), 3)
        reading = sum(piece.width for line in cue.lines for piece in line) / _CHARACTERS_PER_SECOND
        end = max(cue.end, start + max(reading, _SHORTEST_SECONDS))
        if index + 1 < len(cues):
            # Where people speak at once, the later cue waits until this one has been seen.
            following = cues[index + 1].start
            end = min(end, following if following - start >= 0.1 else start + _SHORTEST_SECONDS / 2)
        timed.append(cue._replace(start=start, end=round(end, 3)))
    return timed


def _tagged(line: Sequence[Piece], escape: Callable[[str], str]) -> Iterator[str]:
    for look, alike in groupby(line, lambda piece: piece.look):
        *pieces, last = alike
        text = escape("".join(piece.text + piece.space for piece in pieces) + last.text)
        for tag in look:
            text = f"<{tag}>{text}</{tag}>"
        yield text + last.space
