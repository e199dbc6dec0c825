"""The styles that the text uses. One that a letterhead defines is left as it is."""

from html import escape
from typing import Any, NamedTuple

from docx.document import Document
from docx.enum.style import WD_STYLE_TYPE

from editor.exporters.word.markup import element

QUOTATION_INDENT = '<w:ind w:left="720" w:right="720"/>'
_BOLD = "<w:b/><w:bCs/>"
_EDGES = "".join(
    f'<w:{edge} w:val="single" w:sz="4" w:space="0" w:color="808080"/>'
    for edge in ("top", "left", "bottom", "right", "insideH", "insideV")
)
_CELL_MARGINS = '<w:tblCellMar><w:left w:w="108" w:type="dxa"/><w:right w:w="108" w:type="dxa"/></w:tblCellMar>'
_IN_CELL = (
    '<w:spacing w:before="50" w:after="50" w:line="240" w:lineRule="auto"/>'
    '<w:ind w:left="0" w:right="0" w:firstLine="0"/><w:jc w:val="left"/>'
)


class _Style(NamedTuple):
    kind: WD_STYLE_TYPE
    xml: str
    built_in: bool = False


def _heading(level: int, above: int, look: str) -> _Style:
    layout = f'<w:keepNext/><w:spacing w:before="{above}" w:after="80"/><w:outlineLvl w:val="{level - 1}"/>'
    return _Style(WD_STYLE_TYPE.PARAGRAPH, f"<w:pPr>{layout}</w:pPr><w:rPr>{_BOLD}{look}</w:rPr>", built_in=True)


_STYLES = {
    "Title": _Style(
        WD_STYLE_TYPE.PARAGRAPH,
        '<w:pPr><w:spacing w:after="240"/><w:jc w:val="center"/></w:pPr>'
        f'<w:rPr>{_BOLD}<w:sz w:val="34"/><w:szCs w:val="34"/></w:rPr>',
        built_in=True,
    ),
    "Heading 1": _heading(1, 240, '<w:sz w:val="26"/><w:szCs w:val="26"/>'),
    "Heading 2": _heading(2, 160, "<w:i/><w:iCs/>"),
    "List Number": _Style(WD_STYLE_TYPE.PARAGRAPH, "", built_in=True),
    "List Bullet": _Style(WD_STYLE_TYPE.PARAGRAPH, "", built_in=True),
    "Quote": _Style(
        WD_STYLE_TYPE.PARAGRAPH,
        f'<w:pPr><w:spacing w:before="140" w:after="140"/>{QUOTATION_INDENT}</w:pPr>',
        built_in=True,
    ),
    "Table Text": _Style(WD_STYLE_TYPE.PARAGRAPH, f"<w:pPr>{_IN_CELL}</w:pPr>"),
    "Table Heading": _Style(WD_STYLE_TYPE.PARAGRAPH, f"<w:pPr><w:keepNext/>{_IN_CELL}</w:pPr><w:rPr>{_BOLD}</w:rPr>"),
    "Table Grid": _Style(
        WD_STYLE_TYPE.TABLE, f"<w:tblPr><w:tblBorders>{_EDGES}</w:tblBorders>{_CELL_MARGINS}</w:tblPr>", built_in=True
    ),
    "Speaker": _Style(WD_STYLE_TYPE.CHARACTER, f"<w:rPr>{_BOLD}</w:rPr>"),
    "Run-in Heading": _Style(WD_STYLE_TYPE.CHARACTER, f"<w:rPr>{_BOLD}</w:rPr>"),
    "Time Stamp": _Style(WD_STYLE_TYPE.CHARACTER, '<w:rPr><w:color w:val="555555"/></w:rPr>'),
}


class StyleIds(dict[str, str]):
    """By name. A style that the document lacks is added when it is first asked for, in the font of the text."""

    def __init__(self, document: Document, body_style: str | None) -> None:
        super().__init__()
        self._styles = document.styles
        self._base = self._styles.get_by_id(body_style, WD_STYLE_TYPE.PARAGRAPH)

    def __missing__(self, name: str) -> str:
        if name not in self._styles:
            self._add(name)
        self[name] = str(self._styles[name].style_id)
        return self[name]

    def is_indented(self, name: str) -> bool:
        indents = self._styles.element.get_by_id(self[name]).xpath("w:pPr/w:ind/@w:left | w:pPr/w:ind/@w:start")
        return any(indent != "0" for indent in indents)

    def _add(self, name: str) -> None:
        kind, _, built_in = _STYLES[name]
        taken = set(self._styles.element.xpath("w:style/@w:styleId"))
        style = self._styles.add_style(name, kind, built_in)
        while style.style_id in taken:
            style.style_id += "0"
        if kind == WD_STYLE_TYPE.PARAGRAPH and self._base is not None:
            style.element.append(element(f'<w:basedOn w:val="{escape(self._base.style_id)}"/>'))
        _define(style.element, name)


def restyle(document: Document) -> None:
    """Gives these looks to the styles that a blank document comes with."""
    for name in _STYLES.keys() & {style.name for style in document.styles}:
        style = document.styles[name].element
        for old in style.xpath("w:pPr | w:rPr | w:tblPr"):
            style.remove(old)
        _define(style, name)


def _define(style: Any, name: str) -> None:
    style.extend(element(f"<w:style>{_STYLES[name].xml}</w:style>"))
