"""The size of a job's text and audio.

The text is the body of a Word export with speakers' names and without times: headings, list numbers, bullets, table
cells and each "Name:". The title, details, letterhead, queries and words that were left out are no part of it.
"""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from editor.document.paragraphs import paragraphs_of
from editor.document.tokens import Segment
from editor.store.schema import decoding
from editor.store.store import Store

LINE_CHARACTERS = 65
_ASIAN = "\u2e80-\u2fdf\u3001-\u312f\u31f0-\u31ff\u3400-\u9fff\uf900-\ufaff\uff01-\uff9f\U00020000-\U0003ffff"
_WORD = re.compile(rf"[{_ASIAN}]|[^\s–—{_ASIAN}]+")
_PICTURE = "[\u2190-\u2bff\U0001f000-\U0001faff]"
_PART_OF_EMOJI = re.compile(f"\u200d{_PICTURE}|(?<={_PICTURE})[\U0001f3fb-\U0001f3ff]")
_FLAG = re.compile("([\U0001f1e6-\U0001f1ff])[\U0001f1e6-\U0001f1ff]")
_WITHOUT_WIDTH = ("Mn", "Me", "Cf")


@dataclass(frozen=True)
class Size:
    """Nothing here is rounded, so sizes can be added."""

    words: int = 0
    """What stands between blanks or long dashes, in Thai too. Each Chinese or Japanese character is one."""
    characters: int = 0
    """With one blank between words, and none for the end of a paragraph, line or cell."""
    visible: int = 0
    """AHIMA's and MTIA's "visible black characters": letters, digits, signs and marks, and no blank or formatting."""
    audio_seconds: float = 0.0

    @property
    def lines(self) -> float:
        return self.characters / LINE_CHARACTERS

    def __add__(self, other: Size) -> Size:
        return Size(*(own + more for own, more in zip(vars(self).values(), vars(other).values(), strict=True)))


def size_of_job(store: Store, segments: Iterable[Segment]) -> Size:
    with decoding(store.path):
        audio = Size(audio_seconds=_audio_seconds(store))
    return size_of_text("\n".join(_lines(segments))) + audio


def size_of_text(text: str) -> Size:
    """A letter with its accents is one character, however it is encoded, and so is an emoji."""
    if not text.isascii():
        text = _FLAG.sub(r"\1", _PART_OF_EMOJI.sub("", unicodedata.normalize("NFC", text)))
        text = "".join(one for one in text if unicodedata.category(one) not in _WITHOUT_WIDTH)
    lines = [line.split() for line in text.splitlines()]
    visible = sum(len(word) for line in lines for word in line)
    return Size(len(_WORD.findall(text)), visible + sum(len(line) - 1 for line in lines if line), visible)


def _lines(segments: Iterable[Segment]) -> Iterator[str]:
    for paragraph in paragraphs_of(segments):
        # No blank is typed after a number or a bullet, so each counts as a line by itself.
        yield f"{paragraph.number}." if paragraph.number else "•" * paragraph.is_bullet
        yield f"{paragraph.speaker}: {paragraph.text}" if paragraph.speaker else paragraph.text


def _audio_seconds(store: Store) -> float:
    """As the queue gives it, so the turns of a sitting add up to the sitting."""
    if isinstance(turn := store.facts().get("turn"), dict):
        return max(0.0, float(turn["end"]) - float(turn["start"]))
    return store.audio_seconds()
