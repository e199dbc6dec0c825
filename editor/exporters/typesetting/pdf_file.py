"""The pages as a PDF, with what Qt leaves out of one put in."""

import re
import unicodedata

from PySide6.QtCore import QBuffer, QMarginsF, QSizeF
from PySide6.QtGui import QFont, QPageSize, QPainter, QPdfWriter, QRawFont

from editor.exporters.paper import Paper
from editor.exporters.transcript import Transcript
from editor.exporters.typesetting.fonts import DOTS_PER_INCH, ideograph_families
from editor.exporters.typesetting.pages import Pages

_RADICALS = range(0x2E80, 0x2FE0)
_GLYPH_CODES = re.compile(rb"(?<=> )\[(?:<[0-9A-F]{4}>\s*+)++\]")
_CATALOGUE = re.compile(rb"\n(\d+) 0 obj\s*<<(\s*/Type /Catalog\b.*?)endobj", re.DOTALL)
_TRAILER = re.compile(rb"trailer\s*<<(.*)startxref\s*(\d+)", re.DOTALL)


def pdf_of(transcript: Transcript) -> bytes:
    pages, output = Pages(transcript), QBuffer()
    output.open(QBuffer.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(output)
    writer.setTitle(transcript.details.title)
    writer.setCreator("Redraft")
    writer.setResolution(DOTS_PER_INCH)
    writer.setPageSize(page_size(transcript.paper))
    writer.setPageMargins(QMarginsF())
    with QPainter(writer) as painter:
        for page in range(len(pages)):
            if page:
                writer.newPage()
            pages.paint(painter, page)
    return _with_language(_without_radicals(bytes(output.data().data()), transcript.printed_text), transcript.language)


def page_size(paper: Paper) -> QPageSize:
    return QPageSize(QSizeF(*paper), QPageSize.Unit.Millimeter)


def _with_language(pdf: bytes, language: str) -> bytes:
    """A screen reader picks its voice by it. The catalogue is written again as an update, so no offset moves."""
    catalogue, trailer = _CATALOGUE.search(pdf), _TRAILER.match(pdf, pdf.rfind(b"trailer"))
    if not (language and catalogue and trailer):
        return pdf
    update = b"%b 0 obj\n<<\n/Lang (%b)%bendobj\n" % (catalogue[1], language.encode(), catalogue[2])
    table = b"xref\n0 1\n0000000000 65535 f \n%b 1\n%010d 00000 n \n" % (catalogue[1], len(pdf))
    end = b"trailer\n<<\n/Prev %b%bstartxref\n%d\n%%%%EOF\n" % (trailer[2], trailer[1], len(pdf) + len(update))
    return pdf + update + table + end


def _without_radicals(pdf: bytes, text: str) -> bytes:
    """Qt names a glyph by its lowest code, so a search for 日 would miss it as the radical ⽇. No offset moves."""
    if not (families := ideograph_families(text)):
        return pdf
    font = QRawFont.fromFont(QFont(families))
    letters = {one for one in set(text) if _RADICALS.start <= ord(one) <= 0xFFFF}
    by_glyph = {font.glyphIndexesForString(one)[0]: one for one in letters} | {0: ""}
    meant = {}
    for radical in set(map(chr, _RADICALS)) - letters:
        letter = by_glyph.get(font.glyphIndexesForString(radical)[0]) or unicodedata.normalize("NFKC", radical)
        if letter in letters:
            meant[b"<%04X>" % ord(radical)] = b"<%04X>" % ord(letter)
    return _GLYPH_CODES.sub(lambda row: re.sub(rb"<\w{4}>", lambda code: meant.get(code[0], code[0]), row[0]), pdf)
