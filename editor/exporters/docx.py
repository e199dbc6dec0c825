"""A Word document, plain or on the office's own letterhead."""

from datetime import UTC, datetime
from io import BytesIO

import docx
from docx.document import Document
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.shared import Mm, Pt, RGBColor

from editor.exporters.transcript import DRAFT, DRAFT_COLOUR, Transcript
from editor.exporters.word.body import add_body
from editor.exporters.word.markup import element
from editor.exporters.word.settings import forget_language, leave_compatibility_mode
from editor.exporters.word.styles import restyle
from editor.exporters.word.template import on_letterhead

_FONT = "Times New Roman"
# For each style: its size, and the space below it, in points.
_LOOKS = {"Normal": (11.5, 7), "Header": (9.5, 0), "Footer": (9.5, 0)}
_PAGE_NUMBER = '<w:fldSimple w:instr="PAGE"><w:r><w:t>1</w:t></w:r></w:fldSimple>'
_RULE = '<w:pBdr><w:bottom w:val="single" w:sz="4" w:space="4" w:color="auto"/></w:pBdr>'


def render(transcript: Transcript) -> bytes:
    template = transcript.options.template
    document = on_letterhead(template, transcript) if template else _plain(transcript)
    properties = document.core_properties
    properties.title, properties.author = transcript.details.title[:255], transcript.details.author[:255]
    properties.comments = properties.last_modified_by = ""
    properties.created = properties.modified = datetime.now(UTC)
    properties.content_status = "" if transcript.finished else DRAFT
    output = BytesIO()
    document.save(output)
    return output.getvalue()


def _plain(transcript: Transcript) -> Document:
    document = docx.Document()
    _set_styles(document)
    forget_language(document)
    leave_compatibility_mode(document)
    page = document.sections[0]
    page.page_width, page.page_height = map(Mm, transcript.paper)
    page.left_margin = page.right_margin = page.top_margin = page.bottom_margin = Mm(25)
    page.footer.paragraphs[0]._p.append(element(_PAGE_NUMBER))
    # The details go in the header: a patient's name belongs on every page, and the body stays the dictated text.
    if transcript.masthead or transcript.particulars or not transcript.finished:
        header = page.header.paragraphs[0]
        header._p.get_or_add_pPr().append(element(_RULE))
        header.paragraph_format.space_after = Pt(14)
        if not transcript.finished:
            mark = header.add_run(DRAFT + "\n" * bool(transcript.masthead or transcript.particulars), "Strong").font
            mark.size, mark.color.rgb = Pt(12), RGBColor.from_string(DRAFT_COLOUR)
        header.add_run(transcript.masthead, "Strong")
        header.add_run("\n" * bool(transcript.masthead and transcript.particulars) + transcript.particulars)
    add_body(document, transcript, None, title=transcript.typed_title)
    return document


def _set_styles(document: Document) -> None:
    restyle(document)
    for name, (size, below) in _LOOKS.items():
        style = document.styles[name]
        style.font.name, style.font.size = _FONT, Pt(size)
        style.element.rPr.append(element(f'<w:szCs w:val="{round(2 * size)}"/>'))
        style.paragraph_format.space_before, style.paragraph_format.space_after = Pt(0), Pt(below)
        if name != "Normal":
            style.paragraph_format.alignment = WD_ALIGN_PARAGRAPH.CENTER
