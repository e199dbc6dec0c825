"""A document's identifier: the same for the same document, and another once anything in it changes.

What is hashed is spelled out here, and must stay as it is: a record system that has a document would take it for a new
one. Something that a document may now have is written only where it has it.
"""

import uuid
from collections.abc import Iterable, Sequence

from editor.document.details import Details
from editor.document.tokens import BREAK
from editor.exporters.blocks import Block, Run, Word

_DETAILS = "title date author organisation sitting patient patient_id birth_date clock_offset"


def identifier_of(job_id: object, details: Details, finished: bool, blocks: Sequence[Block]) -> uuid.UUID:
    runs_on = any(not word.space for block in blocks for word in [w for run in block.runs for w in run.words][:-1])
    text = ", ".join(_block(block, runs_on) for block in blocks)
    return uuid.uuid5(uuid.NAMESPACE_OID, f"({job_id!a}, Details({_fields(details, _DETAILS)}), {finished}, [{text}])")


def _block(block: Block, with_spaces: bool) -> str:
    runs = _row(_run(run, with_spaces) for run in block.runs)
    fields = _fields(block, "is_heading number speaker stamp", "is_minor is_bullet is_quotation")
    cell = f", cell=({_fields(block.cell, 'row column header')})" if block.cell else ""
    return f"Block(runs={runs}, {fields}{cell})"


def _run(run: Run, with_spaces: bool) -> str:
    words = _row(_word(word, with_spaces) for word in run.words)
    return f"Run(words={words}, {_fields(run, 'heading bold italic query', 'underline')})"


def _word(word: Word, with_space: bool) -> str:
    space = " space" * (with_space or BREAK in word.space)
    return f"Word({_fields(word, f'text recording start end{space}', 'raised lowered')})"


def _fields(value: object, always: str, where_set: str = "") -> str:
    names = [*always.split(), *(name for name in where_set.split() if getattr(value, name))]
    return ", ".join(f"{name}={getattr(value, name)!a}" for name in names)


def _row(parts: Iterable[str]) -> str:
    written = list(parts)
    return f"({', '.join(written)}{',' * (len(written) == 1)})"
