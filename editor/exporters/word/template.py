"""Fills an office's Word letterhead. Only the letterhead's own text is searched for placeholders."""

from __future__ import annotations

import re
import zlib
from bisect import bisect_right
from contextlib import suppress
from dataclasses import asdict
from io import BytesIO
from itertools import accumulate
from pathlib import Path
from typing import Any
from zipfile import ZIP_DEFLATED, ZIP_STORED, BadZipFile, ZipFile

import docx
from docx.document import Document
from docx.opc.exceptions import OpcError
from docx.opc.part import XmlPart
from docx.oxml.exceptions import XmlchemyError
from docx.oxml.ns import qn

from editor.exporters.transcript import DRAFT, Transcript
from editor.exporters.word.body import add_body
from editor.exporters.word.draft import mark_as_draft
from editor.exporters.word.markup import element
from editor.exporters.word.settings import leave_compatibility_mode
from lattice.base.errors import RedraftError
from lattice.base.textfile import read_bytes

_LARGEST_BYTES, _LARGEST_XML_BYTES, _MOST_PARTS = 50 << 20, 10 << 20, 1000
_PLACEHOLDER = re.compile(r"\{\{([^{}]{0,60})\}\}")
_BODY, _UNKNOWN = "body", "[unknown]"
_DAMAGE = (BadZipFile, zlib.error, EOFError, RuntimeError, LookupError, ValueError, TypeError, AttributeError)
_WORD_DAMAGE = (OpcError, XmlchemyError, SyntaxError)  # the last is what lxml raises


def on_letterhead(template: Path, transcript: Transcript) -> Document:
    values = {name: value or _UNKNOWN for name, value in asdict(transcript.details).items() if isinstance(value, str)}
    values["status"] = "Final" if transcript.finished else DRAFT
    try:
        document = docx.Document(_unpacked(template))
        places = []
        for part in document.part.package.iter_parts():
            for paragraph in list(part.element.iter(qn("w:p"))) if isinstance(part, XmlPart) else []:
                names = _fill(paragraph, values, template)
                places += [(part, paragraph)] * names.count(_BODY)
        if len(places) > 1 or any(part is not document.part for part, _ in places):
            raise RedraftError(f"{template}: {{{{ body }}}} may stand only once, and not in a header or footer.")
        place = places[0][1] if places else None
        add_body(document, transcript, place)
        if place is not None and transcript.blocks:
            _remove_if_empty(place)
        leave_compatibility_mode(document)
        if not transcript.finished:
            mark_as_draft(document)
    except _DAMAGE + _WORD_DAMAGE as error:
        raise RedraftError(f"{template}: this is not a Word document (.docx or .dotx), or it is damaged.") from error
    return document


def placeholders_in(template: Path) -> set[str]:
    """Empty for a letterhead that cannot be read, which exporting explains."""
    with suppress(RedraftError, *_DAMAGE, *_WORD_DAMAGE):
        parts = docx.Document(_unpacked(template)).part.package.iter_parts()
        paragraphs = (one for part in parts if isinstance(part, XmlPart) for one in part.element.iter(qn("w:p")))
        texts = ("".join(node.text or "" for node in one.iter(qn("w:t"))) for one in paragraphs)
        return {_name_of(match) for text in texts for match in _PLACEHOLDER.finditer(text)}
    return set()


def _name_of(placeholder: re.Match[str]) -> str:
    return "_".join(placeholder[1].lower().split())


def _unpacked(template: Path) -> BytesIO:
    """A copy without compression, read within the limits whatever sizes the archive claims."""
    copy, room, xml_room = BytesIO(), _LARGEST_BYTES, _LARGEST_XML_BYTES
    with ZipFile(BytesIO(read_bytes(template, _LARGEST_BYTES))) as packed, ZipFile(copy, "w") as unpacked:
        if len(packed.infolist()) > _MOST_PARTS:
            raise RedraftError(f"{template}: a template may have at most {_MOST_PARTS} parts.")
        for member in {member.filename: member for member in packed.infolist()}.values():
            if member.compress_type not in (ZIP_STORED, ZIP_DEFLATED):
                raise BadZipFile("Word uses no such compression")
            with packed.open(member) as file:
                content = file.read(room + 1)
            room -= len(content)
            is_xml = content[:64].lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n")[:1] in (b"<", b"")
            xml_room -= len(content) * is_xml
            if room < 0 or xml_room < 0:
                limits = f"{_LARGEST_BYTES >> 20} MB, of which {_LARGEST_XML_BYTES >> 20} MB may be XML"
                raise RedraftError(f"{template}: a template may unpack to at most {limits}.")
            if is_xml and b"<!ENTITY" in content.replace(b"\0", b""):
                raise RedraftError(f"{template}: it declares XML entities, which no Word document needs.")
            if member.filename == "[Content_Types].xml":
                content = content.replace(b"wordprocessingml.template.main", b"wordprocessingml.document.main")
            unpacked.writestr(member.filename, content)
    return copy


def _fill(paragraph: Any, values: dict[str, str], template: Path) -> list[str]:
    """Returns the placeholders' names. One that Word has split into runs takes the look of the first."""
    # A text box inside this paragraph has paragraphs of its own.
    nodes = [node for node in paragraph.iter(qn("w:t")) if next(node.iterancestors(qn("w:p"))) is paragraph]
    text = "".join(node.text or "" for node in nodes)
    matches = list(_PLACEHOLDER.finditer(text))
    if not matches:
        return []
    starts = list(accumulate((len(node.text or "") for node in nodes), initial=0))
    characters, names = list(text), []
    for match in matches:
        name = _name_of(match)
        if name != _BODY and name not in values:
            known = ", ".join((_BODY, *values))
            raise RedraftError(f"{template}: {match[0]} is not a placeholder. The placeholders are: {known}.")
        characters[match.start() : match.end()] = [values.get(name, ""), *[""] * (len(match[0]) - 1)]
        names.append(name)
    if _BODY in names:
        end = matches[names.index(_BODY)].end()
        if "".join(characters[end:]).strip():
            closing = element('<w:p><w:r><w:t xml:space="preserve"/></w:r></w:p>')
            closing[0][0].text, closing.style = "".join(characters[end:]).lstrip(), paragraph.style
            paragraph.addnext(closing)
            characters[end:] = [""] * (len(text) - end)
    for index in range(bisect_right(starts, matches[0].start()) - 1, len(nodes)):
        nodes[index].text = "".join(characters[starts[index] : starts[index + 1]])
        nodes[index].set(qn("xml:space"), "preserve")
    return names


def _remove_if_empty(paragraph: Any) -> None:
    if not paragraph.xpath(".//w:t[normalize-space()] | .//w:drawing | .//w:pict | .//w:br | .//w:sectPr"):
        paragraph.getparent().remove(paragraph)
