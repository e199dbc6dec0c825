"""CommonMark, with GitHub's tables. What Markdown lacks is written as HTML."""

import re
from html import escape

from editor.document.tokens import BREAK
from editor.exporters.blocks import Block, Run, Word, grouped, open_queries
from editor.exporters.markup import emphasised, levelled
from editor.exporters.tables import Row, Table
from editor.exporters.transcript import DRAFT_NOTICE, Transcript
from models.text.scripts import display_width

_INLINE_MARKS = re.compile(r"[\\`*_{}\[\]#|~$]")
_OPENING_MARK = re.compile(r"^(?:[0-9]+(?=[.)](?: |\\?$))|(?=[-+=:]))", re.MULTILINE)
_WIDEST_PADDED = 40


def render(transcript: Transcript) -> bytes:
    parts = [f"# {_text(transcript.typed_title)}"] if transcript.typed_title else []
    parts += [] if transcript.finished else [f"**{DRAFT_NOTICE}**"]
    parts += [_guarded(_text(line)) for line in (transcript.masthead, transcript.particulars) if line]
    mark = ""
    for group in grouped(transcript.blocks):
        # Only a change of mark tells a list from the one just above it.
        mark = (")" if mark == "." else ".") if group[0].number else ""
        parts.append(_group(group, mark))
    if queries := open_queries(transcript.blocks):
        parts += ["## Open queries", "\n".join(f"- {_text(query)}" for query in queries)]
    return ("\n\n".join(parts) + "\n").encode()


def _group(blocks: list[Block], mark: str) -> str:
    first = blocks[0]
    if first.cell:
        return _table(Table.of(blocks))
    if first.is_heading:
        return f"{'###' if first.is_minor else '##'} {_content(first, '<br>')}"
    if first.is_quotation:
        return "\n>\n".join(_paragraph(block, "> ", "> ") for block in blocks)
    labels = (f"{block.number}{mark} " if block.number else "- " * block.is_bullet for block in blocks)
    return "\n".join(_paragraph(block, label, " " * len(label)) for block, label in zip(blocks, labels, strict=True))


def _paragraph(block: Block, label: str, indent: str) -> str:
    return label + _guarded(_content(block, f"\\{BREAK}")).replace(BREAK, BREAK + indent)


def _table(table: Table) -> str:
    """Markdown's tables have exactly one header row, so it may have to be empty, and any other is made bold."""

    def below_head(row: Row) -> list[str]:
        cells = (_content(cell, "<br>") for cell in row.cells)
        return [f"<b>{cell}</b>" if cell and row.is_header else cell for cell in cells]

    first, *others = table.rows
    head = [_content(cell, "<br>") * first.is_header for cell in first.cells]
    rows = [head, *map(below_head, others if first.is_header else table.rows)]
    widths = [min(max(3, *map(display_width, column)), _WIDEST_PADDED) for column in zip(*rows, strict=True)]
    rows.insert(1, ["-" * width for width in widths])
    padded = ([c + " " * (width - display_width(c)) for c, width in zip(row, widths, strict=True)] for row in rows)
    return "\n".join(f"| {' | '.join(row)} |" for row in padded)


def _content(block: Block, new_line: str) -> str:
    stamp, speaker = block.stamp and _text(f"[{block.stamp}]"), block.speaker and f"**{_text(block.speaker)}:**"
    # Stars between a mark and a letter, or beside other stars, would be shown as stars.
    touching = any(not run.words[-1].space for run in block.runs[:-1])
    return block.written(_tagged if touching else _run, stamp, speaker, new_line=new_line)


def _tagged(run: Run) -> str:
    return emphasised(run, run.written(_word))


def _run(run: Run) -> str:
    stars = "**" * (run.bold or run.heading) + "*" * run.italic
    starred = stars + run.written(_word) + stars
    return f"<u>{starred}</u>" if run.underline else starred


def _word(word: Word) -> str:
    """Many readers of Markdown drop HTML, and 10⁹ must not become 109. So only letters bring tags."""
    return levelled(word.stretches, _text) if word.raised or word.lowered else _text(word.text)


def _text(text: str) -> str:
    return _INLINE_MARKS.sub(r"\\\g<0>", escape(text, quote=False))


def _guarded(lines: str) -> str:
    """So that text which starts like a list or a rule is not read as one."""
    return _OPENING_MARK.sub(r"\g<0>\\", lines)
