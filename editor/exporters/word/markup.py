"""Word's XML. Every paragraph and every run of text is written by these functions."""

from collections.abc import Iterable
from html import escape
from typing import Any

from docx.document import Document
from docx.oxml.ns import nsdecls
from docx.oxml.parser import parse_xml

from editor.document.tokens import BREAK
from editor.exporters.blocks import SUB, SUPER, Stretch, is_right_to_left

_LEVELS = {"": "", SUPER: '<w:vertAlign w:val="superscript"/>', SUB: '<w:vertAlign w:val="subscript"/>'}


def element(xml: str) -> Any:
    return parse_xml(f"<w:body {nsdecls('w')}>{xml}</w:body>")[0]


def paragraph(style: str | None, runs: str, properties: str = "") -> str:
    styled = f'<w:pStyle w:val="{escape(style)}"/>' if style else ""
    return f"<w:p><w:pPr>{styled}{properties}</w:pPr>{runs}</w:p>"


def runs(text: str | Iterable[Stretch], style: str | None = None, looks: str = "", language: str | None = None) -> str:
    """One for each stretch. A BREAK by itself is a line break."""
    stretches = [Stretch(text)] if isinstance(text, str) else list(text)
    styled = f'<w:rStyle w:val="{escape(style)}"/>' if style else ""
    direction = "<w:rtl/>" * is_right_to_left("".join(stretch.text for stretch in stretches))
    # By its language Word picks the forms of ideographs, and finds where Thai words end.
    tongue = f'<w:lang w:{"eastAsia" if language in ("ja", "zh") else "bidi"}="{language}"/>' if language else ""
    complex_script = "<w:cs/>" * (language not in (None, "ja", "zh"))
    return "".join(
        f"<w:r><w:rPr>{styled}{looks}{_LEVELS[level]}{direction}{complex_script}{tongue}</w:rPr>{_text(part)}</w:r>"
        for part, level in stretches
    )


def part_element(document: Document, relationship: str) -> Any:
    part: Any = document.part.part_related_by(relationship)
    return part.element


def _text(text: str) -> str:
    return "<w:br/>" if text == BREAK else f'<w:t xml:space="preserve">{escape(text)}</w:t>'
