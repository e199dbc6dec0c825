"""Plain text, with a blank line between paragraphs, except inside a list and between one and its heading."""

import unicodedata
from itertools import zip_longest

from editor.document.tokens import BREAK
from editor.exporters.blocks import Block, grouped
from editor.exporters.tables import Table
from editor.exporters.transcript import Transcript
from models.text.scripts import display_width, split_run

_QUOTATION, _BETWEEN_COLUMNS = " " * 4, " " * 3
_WIDEST_TABLE = 100


def render(transcript: Transcript) -> bytes:
    lines, follows_heading = [transcript.typed_title] if transcript.typed_title else [], False
    for group in grouped(transcript.blocks):
        first = group[0]
        if first.cell:
            lines += ["", *_table(Table.of(group))]
        elif first.number or first.is_bullet:
            lines += [""] * (not follows_heading) + [_entry(block) for block in group]
        else:
            indent = _QUOTATION * first.is_quotation
            lines += [f"\n{_indented(block, indent, indent)}" for block in group]
        follows_heading = first.is_heading
    return "".join(f"{line}\n" for line in lines).removeprefix("\n").encode()


def _entry(block: Block) -> str:
    label = f"{block.number}. " if block.number else "• "
    return _indented(block, label, " " * len(label))


def _indented(block: Block, label: str, indent: str) -> str:
    first, *others = _lines(block)
    return BREAK.join([label + first, *(line and indent + line for line in others)])


def _lines(block: Block) -> list[str]:
    stamp, speaker = block.stamp and f"[{block.stamp}]", block.speaker and f"{block.speaker}:"
    return block.written(lambda run: run.text, stamp, speaker).split(BREAK)


def _table(table: Table) -> list[str]:
    """Only blanks part the columns, so that nothing in a cell can be taken for the table's own marks."""
    rows = [list(map(_lines, row.cells)) for row in table.rows]
    if sum(width + len(_BETWEEN_COLUMNS) for width in _widths(rows)) > _WIDEST_TABLE:
        room = [int(share * _WIDEST_TABLE) - len(_BETWEEN_COLUMNS) for share in table.shares]
        rows = [[_wrapped(cell, width) for cell, width in zip(row, room, strict=True)] for row in rows]
    widths, tall = _widths(rows), any(len(cell) > 1 for row in rows for cell in row)
    # Across blanks, right-to-left letters would draw a neighbour's figures to their other side. A tab stops that.
    mixed = any(unicodedata.bidirectional(c) in ("R", "AL") for row in rows for cell in row for c in "".join(cell))
    gap, written = "\t" if mixed else _BETWEEN_COLUMNS, list[str]()
    for row, cells in zip(table.rows, rows, strict=True):
        for line in zip_longest(*cells, fillvalue=""):
            padded = (text + " " * (width - display_width(text)) for text, width in zip(line, widths, strict=True))
            written.append(gap.join(padded).rstrip())
        written += [gap.join("-" * width for width in widths)] if row.is_header else [""] * tall
    return written if written[-1] or not tall else written[:-1]


def _widths(rows: list[list[list[str]]]) -> list[int]:
    return [max(1, *(display_width(line) for cell in column for line in cell)) for column in zip(*rows, strict=True)]


def _wrapped(lines: list[str], width: int) -> list[str]:
    """A word is never cut."""
    wrapped = []
    for line in lines:
        wrapped.append("")
        for run in line.split():
            for place, word in enumerate(split_run(run)):
                longer = wrapped[-1] + " " * (bool(wrapped[-1]) and not place) + word
                wrapped[-1:] = [wrapped[-1], word] if wrapped[-1] and display_width(longer) > width else [longer]
    return wrapped
