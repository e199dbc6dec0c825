"""Written text to tokens."""

import re
from collections.abc import Sequence

from models.text.language import Language
from models.text.tokens import HYPHEN, PARAGRAPH, heading, item
from models.text.words import bare, split_marks

_START = re.compile(r"(?:(\d{1,2})\. )?(?:([A-Z][A-Z/&' -]+:)(?: |$))?")


def tokenise(text: str, language: Language, heard: Sequence[str] = ()) -> list[str]:
    tokens: list[str] = []
    for line in filter(str.strip, text.splitlines()):
        start = _START.match(line)
        assert start
        tokens += [item(int(start[1]))] if start[1] else [PARAGRAPH] if tokens else []
        tokens += [heading(start[2])] if start[2] else []
        for written in line[start.end() :].split():
            opening, core, closing = split_marks(written)
            tokens += opening.replace('"', "“")
            tokens += [t for part in core.split("-") if part for t in (HYPHEN, part)][1:]
            tokens += closing.replace('"', "”")
    return tokens


def spoken_forms(written_words: Sequence[str], language: Language) -> list[list[tuple[str, ...]]]:
    return [[tuple(filter(None, bare(word).split("-")))] for word in written_words]
