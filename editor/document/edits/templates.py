"""A template's structure, which is written as in Markdown: `#`, `##`, `-`, `>` or `|` at the start of a line."""

from __future__ import annotations

import re

from editor.document.edits.passage import Passage
from editor.document.fields import FIELD
from editor.document.spacing import retokenised
from editor.document.tokens import BREAK, BULLET, CELL, HEADING, MINOR, QUOTATION, ROW, Token, clean

_STYLES = {"#": (HEADING,), "##": (HEADING, MINOR), "-": (BULLET,), "•": (BULLET,), ">": (QUOTATION,)}
_CELL = re.compile(rf"\|((?:{FIELD.pattern}|[^|])*)(?=\|)")
_HEADER_RULE = re.compile(r"(\| *:?-{3,}:? *)+\|")


def structured(template: str) -> Passage | None:
    """None for one that is plain text."""
    tokens, row = list[Token](), None
    for line in map(str.strip, clean(template).split(BREAK)):
        mark, _, rest = line.partition(" ")
        if row is not None and _HEADER_RULE.fullmatch(line):
            tokens[row] = Token(BREAK, tags=(ROW, HEADING))
        elif len(line) > 1 and line[0] == line[-1] == "|":
            row = len(tokens)
            for column, cell in enumerate(_CELL.finditer(line)):
                tokens += _paragraph((CELL,) if column else (ROW,), cell[1])
        else:
            # "> 5 mg" and "- 2" are amounts.
            is_styled = mark in _STYLES and rest and not (mark in "->" and rest.lstrip()[0].isdigit())
            row, tokens = None, tokens + (_paragraph(_STYLES[mark], rest) if is_styled else _paragraph((), line))
    text = "".join(token.text + token.space for token in tokens)[1:]
    return Passage(tuple(tokens), text, ends_paragraph=True) if any(token.tags for token in tokens) else None


def _paragraph(tags: tuple[str, ...], text: str) -> list[Token]:
    return [Token(BREAK, tags=tags), *retokenised([], text.strip(), lambda word: False)]
