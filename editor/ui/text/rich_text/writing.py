"""A passage for other programs."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from html import escape
from itertools import groupby

from editor.document.edits.levels import has_levels, noted_levels
from editor.document.edits.passage import Passage
from editor.document.paragraphs import Paragraph, gap_after
from editor.document.tokens import BOLD, BREAK, HEADING, ITALIC, LOWERED, RAISED, UNDERLINE, Token

_LEVELS = {RAISED: "sup", LOWERED: "sub"}
_AS_TEXT = r"""style="mso-number-format:'\@'" sdnum="1033;0;@" """.strip()
"""Or Excel and LibreOffice would make a date of 1/2."""


def as_plain_text(passage: Passage) -> str:
    """Exactly what was selected, unless there are speakers, list numbers, bullets or tabs to add."""
    paragraphs = passage.paragraphs()
    if not any(one.speaker or one.number or one.is_bullet or one.cell for one in paragraphs):
        return passage.text
    parts = []
    for one in paragraphs:
        marker = f"{one.number}. " if one.number else "• " * one.is_bullet
        text = one.text.replace(BREAK, " ") if one.cell else one.text
        parts += ["\t" if one.cell and one.cell.column else BREAK, f"{one.speaker}: " * bool(one.speaker), marker, text]
    return "".join(parts[1:]) + BREAK * (passage.text.endswith(BREAK) and not paragraphs[-1].cell)


def as_html(passage: Passage) -> str:
    paragraphs = passage.paragraphs()
    if len(paragraphs) == 1 and passage.tokens[0].text != BREAK and BREAK not in passage.text:
        lead, tail = ("&#32;" * (blank == " ") for blank in (passage.text[0], passage.text[-1]))
        body = lead + _inner_html(paragraphs[0]) + tail
    else:
        body = "".join(map(_group_html, _groups(paragraphs)))
    return f'<html><head><meta charset="utf-8"></head><body>{body}</body></html>'


def _groups(paragraphs: Sequence[Paragraph]) -> Iterator[list[Paragraph]]:
    """A table, a list whose numbers follow on, bullets, a quotation, or other paragraphs."""
    tables = 0

    def kind(row: tuple[int, Paragraph]) -> object:
        nonlocal tables
        place, one = row
        tables += bool(one.cell and one.cell.starts_table)
        return tables if one.cell else (one.number and one.number - place - 0.5, one.is_bullet, one.is_quotation)

    return ([paragraph for _, paragraph in run] for _, run in groupby(enumerate(paragraphs), kind))


def _group_html(group: list[Paragraph]) -> str:
    first = group[0]
    if first.cell:
        rows = (list(cells) for _, cells in groupby(group, lambda one: one.cell and one.cell.row))
        html = "".join(f"<tr>{''.join(map(_cell_html, cells))}</tr>" for cells in rows)
        return f'<table border="1" cellspacing="0" cellpadding="4">{html}</table>'
    html = "".join("<{0}>{1}</{0}>".format(_element(one), _inner_html(one)) for one in group)
    if first.number:
        return f'<ol start="{first.number}">{html}</ol>'
    return f"<ul>{html}</ul>" if first.is_bullet else f"<blockquote>{html}</blockquote>" if first.is_quotation else html


def _cell_html(paragraph: Paragraph) -> str:
    element = "th" if paragraph.cell and paragraph.cell.header else "td"
    return f"<{element} {_AS_TEXT}>{_inner_html(paragraph)}</{element}>"


def _element(paragraph: Paragraph) -> str:
    if paragraph.number or paragraph.is_bullet:
        return "li"
    return "h2" if paragraph.is_minor else "h1" if paragraph.is_heading else "p"


def _inner_html(paragraph: Paragraph) -> str:
    runs = [f"<b>{escape(paragraph.speaker)}:</b> "] if paragraph.speaker else []
    for elements, alike in groupby(paragraph.words, _looks):
        words = list(alike)
        html = "".join(_word_html(word) + gap_after(word) for word in words[:-1]) + _word_html(words[-1])
        for element in elements:
            html = f"<{element}>{html}</{element}>"
        runs.append(html + gap_after(words[-1]))
    return "".join(runs).removesuffix(" ").replace(BREAK, "<br>")


def _word_html(word: Token) -> str:
    if not has_levels(word):
        return escape(word.text)
    runs = groupby(zip(noted_levels(word), word.text, strict=True), lambda pair: pair[0])
    texts = ((level, escape("".join(letter for _, letter in run))) for level, run in runs)
    return "".join(f"<{_LEVELS[level]}>{text}</{_LEVELS[level]}>" if level else text for level, text in texts)


def _looks(word: Token) -> list[str]:
    """Innermost first."""
    has = {"u": UNDERLINE in word.tags, "i": ITALIC in word.tags, "b": BOLD in word.tags or HEADING in word.tags}
    return [element for element, present in has.items() if present]
