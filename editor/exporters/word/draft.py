"""Has every page of a letterhead read "Draft"."""

from typing import Any

from docx.document import Document
from docx.opc.constants import RELATIONSHIP_TYPE
from docx.section import Section

from editor.exporters.transcript import DRAFT, DRAFT_COLOUR
from editor.exporters.word.markup import element

# Everything is stated, since the letterhead's own styles might hide the word or leave it white on white.
_LINE = (
    '<w:p><w:pPr><w:spacing w:before="0" w:after="60" w:line="240" w:lineRule="auto"/><w:ind w:left="0" w:right="0"/>'
    f'<w:jc w:val="center"/></w:pPr><w:r><w:rPr><w:b/><w:vanish w:val="0"/><w:color w:val="{DRAFT_COLOUR}"/>'
    f'<w:sz w:val="24"/><w:shd w:val="clear" w:color="auto" w:fill="FFFFFF"/></w:rPr><w:t>{DRAFT}</w:t></w:r></w:p>'
)


def mark_as_draft(document: Document) -> None:
    """A section may have three headers. One that it lacks comes from the section before, so the first needs all."""
    first = Section(document.element.xpath("//w:sectPr[not(parent::w:sectPrChange)]")[0], document.part)
    for header in (first.header, first.first_page_header, first.even_page_header):
        if header.is_linked_to_previous:
            header.is_linked_to_previous = False
            header._element.clear()
    links = document.part.rels.values()
    parts: set[Any] = {link.target_part for link in links if link.reltype == RELATIONSHIP_TYPE.HEADER}
    for part in parts:
        part.element.append(element(_LINE))
