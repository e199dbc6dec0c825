"""Reads CTM: on each line a recording, a channel, a start, a duration, a word and perhaps a confidence."""

import math
from collections.abc import Iterator
from pathlib import Path

from lattice.base.errors import RedraftError
from lattice.base.textfile import read_text
from models.draft.stream import Heard

MAX_BYTES = 128 << 20
_NO_WORD = ("<eps>", "@")
_NO_CONFIDENCE = ("NA", "-", "<NA>")


def read_ctm(path: Path) -> dict[str, list[Heard]]:
    """The words of each recording by time, its channels merged. Recordings keep the file's order."""
    recordings: dict[str, list[Heard]] = {}
    for recording, _, word in parse_ctm(read_text(path, MAX_BYTES), path):
        recordings.setdefault(recording, []).append(word)
    return {name: sorted(words, key=lambda word: word.start or 0.0) for name, words in recordings.items()}


def parse_ctm(text: str, path: Path) -> Iterator[tuple[str, str, Heard]]:
    """Each word with its recording and channel."""
    for number, line in enumerate(text.split("\n"), 1):
        fields = line.split()
        if not fields or fields[0].startswith((";;", "#")):
            continue
        try:
            recording, channel, start, duration, word, *more = fields
            begins, lasts = _number(start), _number(duration)
            confidence = _number(more[0]) if more and more[0] not in _NO_CONFIDENCE else 1.0
        except ValueError:
            raise RedraftError(
                f"{path}, line {number}: expected a recording, a channel, a start and a duration in seconds, "
                "a word, and perhaps a confidence."
            ) from None
        if lasts < 0:
            raise RedraftError(f"{path}, line {number}: the duration is negative.")
        if word not in _NO_WORD:
            yield recording, channel, Heard(word, begins, begins + lasts, _probability(confidence))


def _number(text: str) -> float:
    value = float(text.replace(",", "."))
    if not math.isfinite(value):
        raise ValueError(text)
    return value


def _probability(confidence: float) -> float:
    """Some recognisers write a logarithm."""
    return math.exp(confidence) if confidence < 0 else min(confidence, 1.0)
