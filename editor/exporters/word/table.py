"""A table's frame, as wide as the text."""

from collections.abc import Callable
from html import escape

from editor.exporters.blocks import Block
from editor.exporters.tables import HEADER_SHADE, Row, Table

_WHOLE = 5000
"""Word counts fiftieths of a per cent."""
_SHADE = f'<w:shd w:val="clear" w:color="auto" w:fill="{HEADER_SHADE}"/>'


def table_xml(table: Table, style: str, twips: int, content: Callable[[Block], str]) -> str:
    """`twips` is the width of the text, and `content` gives a cell's paragraph."""
    shares = table.shares

    def row_xml(row: Row, repeats: bool) -> str:
        cells = (
            f'<w:tc><w:tcPr><w:tcW w:w="{round(share * _WHOLE)}" w:type="pct"/>{_SHADE * row.is_header}</w:tcPr>'
            f"{content(cell)}</w:tc>"
            for cell, share in zip(row.cells, shares, strict=True)
        )
        properties = "<w:cantSplit/>" * row.stays_whole + "<w:tblHeader/>" * repeats
        return f"<w:tr><w:trPr>{properties}</w:trPr>{''.join(cells)}</w:tr>"

    grid = "".join(f'<w:gridCol w:w="{round(share * twips)}"/>' for share in shares)
    rows = "".join(row_xml(row, number < len(table.head)) for number, row in enumerate(table.rows))
    return (
        f'<w:tbl><w:tblPr><w:tblStyle w:val="{escape(style)}"/>{"<w:bidiVisual/>" * table.right_to_left}'
        f'<w:tblW w:w="{_WHOLE}" w:type="pct"/><w:tblLook w:val="{"0620" if table.head else "0600"}"/></w:tblPr>'
        f"<w:tblGrid>{grid}</w:tblGrid>{rows}</w:tbl>"
    )
