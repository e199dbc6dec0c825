"""Numbered lists and bullets."""

from typing import Any

from docx.document import Document
from docx.opc.constants import CONTENT_TYPE, RELATIONSHIP_TYPE
from docx.opc.packuri import PackURI
from docx.oxml.ns import nsdecls
from docx.oxml.parser import parse_xml
from docx.parts.numbering import NumberingPart

from editor.exporters.word.markup import element, part_element


class Numbering:
    def __init__(self, document: Document) -> None:
        self._root = _root(document)
        self._list_id = self._highest("w:num/@w:numId")
        self._numbers, self._bullets = self._shape("decimal", "%1."), self._shape("bullet", "•")
        self._last_list = self._root.xpath("w:abstractNum | w:num")[-1]

    def new_list(self, first: int | None) -> str:
        """The paragraph properties of its entries. Without a first number, they have bullets."""
        self._list_id += 1
        start = f'<w:lvlOverride w:ilvl="0"><w:startOverride w:val="{first}"/></w:lvlOverride>' if first else ""
        shape = self._numbers if first else self._bullets
        added = element(f'<w:num w:numId="{self._list_id}"><w:abstractNumId w:val="{shape}"/>{start}</w:num>')
        self._last_list.addnext(added)
        self._last_list = added
        return f'<w:numPr><w:ilvl w:val="0"/><w:numId w:val="{self._list_id}"/></w:numPr>'

    def _shape(self, kind: str, label: str) -> int:
        number = self._highest("w:abstractNum/@w:abstractNumId") + 1
        shape = element(
            f'<w:abstractNum w:abstractNumId="{number}"><w:multiLevelType w:val="singleLevel"/>'
            f'<w:lvl w:ilvl="0"><w:start w:val="1"/><w:numFmt w:val="{kind}"/><w:lvlText w:val="{label}"/>'
            '<w:pPr><w:ind w:left="624" w:hanging="397"/></w:pPr></w:lvl></w:abstractNum>'
        )
        # Word wants all shapes before all lists, and those before its housekeeping.
        self._root.insert(len(self._root.xpath("w:numPicBullet | w:abstractNum")), shape)
        return number

    def _highest(self, path: str) -> int:
        return max(map(int, self._root.xpath(path)), default=0)


def _root(document: Document) -> Any:
    try:
        return part_element(document, RELATIONSHIP_TYPE.NUMBERING)
    except KeyError:
        root = parse_xml(f"<w:numbering {nsdecls('w')}/>")
        part = NumberingPart(PackURI("/word/numbering.xml"), CONTENT_TYPE.WML_NUMBERING, root, document.part.package)
        document.part.relate_to(part, RELATIONSHIP_TYPE.NUMBERING)
        return root
