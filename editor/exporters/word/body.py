"""Writes the text into a Word document, with its styles, lists, tables and comments.

The XML is written here, since python-docx searches the whole document for each paragraph or comment that it adds.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import partial
from typing import Any

from docx.document import Document
from docx.opc.constants import RELATIONSHIP_TYPE

from editor.document.tokens import BREAK
from editor.exporters.blocks import Block, Run, grouped
from editor.exporters.tables import Table
from editor.exporters.transcript import Transcript
from editor.exporters.word.markup import element, paragraph, part_element, runs
from editor.exporters.word.numbering import Numbering
from editor.exporters.word.revisions import RunWriter, Weaver, word_by_word
from editor.exporters.word.settings import set_language
from editor.exporters.word.styles import QUOTATION_INDENT, StyleIds
from editor.exporters.word.table import table_xml
from models.text.scripts import language_of

_BELOW_TABLE = '<w:spacing w:before="200"/>'
# Word joins two tables that touch, and wants a paragraph last in a cell or a document.
_SPACER = paragraph(None, "", '<w:spacing w:before="0" w:after="0" w:line="200" w:lineRule="exact"/>')
_USUAL_TWIPS = 9070


def add_body(document: Document, transcript: Transcript, after: Any, *, title: str = "") -> None:
    """Follows the paragraph `after` and takes its style, or else goes at the end."""
    body_style = None if after is None else after.style
    set_language(document, transcript.language, body_style)
    # A section's closing properties must stay last.
    end = document.element.body.get_or_add_sectPr()
    for written in _parts(_Writer(document, body_style), transcript, title):
        if after is None:
            end.addprevious(written)
        else:
            after.addnext(written)
            after = written


def _parts(writer: _Writer, transcript: Transcript, title: str) -> Iterable[Any]:
    def word_for_word(blocks: list[Block]) -> list[Any]:
        writer.write_run = word_by_word(blocks)
        return list(map(element, writer.body(title, blocks)))

    if transcript.tracking is None:
        return map(element, writer.body(title, transcript.blocks))
    return Weaver(transcript.tracking).body(word_for_word(transcript.earlier.blocks), word_for_word(transcript.blocks))


class _Writer:
    def __init__(self, document: Document, body_style: str | None) -> None:
        self._document, self._body = document, body_style
        self._styles, self._numbering = StyleIds(document, body_style), Numbering(document)
        self._twips = _text_width(document)
        self._comments: Any = None
        self._comment_id = 0
        self.write_run: RunWriter = lambda run, plainly: plainly(run)

    def body(self, title: str, blocks: list[Block]) -> Iterator[str]:
        """Its paragraphs and tables."""
        if title:
            yield paragraph(self._styles["Title"], runs(title))
        below_table = False
        for group in grouped(blocks):
            first = group[0]
            if first.cell:
                yield from [_SPACER] * below_table
                table = Table.of(group)
                yield table_xml(table, self._styles["Table Grid"], self._twips, partial(self._cell, table))
            else:
                layout = self._numbering.new_list(first.number) if first.number or first.is_bullet else ""
                for block in group:
                    yield self._paragraph(block, layout, below_table=below_table and block is first)
            below_table = bool(first.cell)
        yield from [_SPACER] * below_table

    def _paragraph(self, block: Block, numbering: str, *, below_table: bool) -> str:
        name = block.style_name
        properties = "<w:keepNext/>" * (not block.runs) + "<w:keepLines/>" * block.stays_whole
        properties += numbering + "<w:bidi/>" * block.right_to_left
        properties += _BELOW_TABLE * (below_table and not block.is_heading)
        properties += QUOTATION_INDENT * (block.is_quotation and not self._styles.is_indented(name))
        return paragraph(self._styles[name] if name else self._body, self._content(block), properties)

    def _cell(self, table: Table, block: Block) -> str:
        # A figure or a drug's name keeps its own order, but stands on the same side as the rest of its column.
        side = "<w:bidi/>" if block.right_to_left else '<w:jc w:val="right"/>' * table.right_to_left
        return paragraph(self._styles[block.style_name], self._content(block), side)

    def _content(self, block: Block) -> str:
        stamp = block.stamp and runs(f"[{block.stamp}]", self._styles["Time Stamp"])
        speaker = block.speaker and runs(f"{block.speaker}:", self._styles["Speaker"])
        words = partial(self._words, language_of(block.text))
        return block.written(words, stamp, speaker, blank=runs(" "), new_line=runs(BREAK))

    def _words(self, language: str | None, run: Run) -> str:
        looks = "<w:b/><w:bCs/>" * (run.bold or run.heading) + "<w:i/><w:iCs/>" * run.italic
        looks += '<w:u w:val="single"/>' * run.underline
        style = self._styles["Run-in Heading"] if run.heading else None
        written = self.write_run(run, lambda part: runs(part.stretches, style, looks, language))
        return self._commented(written, run.query) if run.query else written

    def _commented(self, written: str, query: str) -> str:
        if self._comments is None:
            self._comment_id = max((comment.comment_id for comment in self._document.comments), default=-1)
            self._comments = part_element(self._document, RELATIONSHIP_TYPE.COMMENTS)
        self._comment_id += 1
        name = f'w:id="{self._comment_id}"'
        self._comments.append(
            element(f'<w:comment {name} w:author="Typist">{paragraph(None, runs(query))}</w:comment>')
        )
        return (
            f"<w:commentRangeStart {name}/>{written}<w:commentRangeEnd {name}/><w:r><w:commentReference {name}/></w:r>"
        )


def _text_width(document: Document) -> int:
    page = document.element.body.get_or_add_sectPr()
    lengths = [page.page_width, page.left_margin, page.right_margin]
    width, *margins = (0 if length is None else length.twips for length in lengths)
    return width - sum(margins) if width > sum(margins) else _USUAL_TWIPS
