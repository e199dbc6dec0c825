"""Two columns, the abbreviation and its text, as CSV or TSV."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from editor.writing.abbreviations import Entry
from lattice.base.errors import RedraftError

_DELIMITERS = "\t;,|"
_SAMPLE_ROWS = 200
_DECLARED = re.compile(r'"?sep=([\t;,|])"?\n', re.IGNORECASE)
_SHORT_TITLE = re.compile(r"abbr(ev(iation)?)?s?|short ?(cut|form)?s?|trigger|hotstring|keyword|replace|code", re.I)
_LONG_TITLE = re.compile(r"expan\w+|(long|full) ?(form|text)?|text|phrase|replace(ment)?|with|meaning|content", re.I)


def read_table(text: str, name: str) -> Iterator[Entry | str]:
    if declared := _DECLARED.match(text):
        delimiter, text = declared[1], "\n" + text[declared.end() :]
    else:
        delimiter = max(_DELIMITERS, key=lambda delimiter: _pairs_in_sample(text, delimiter))
    rows = _rows(text, delimiter, name)
    if header := _header(rows):
        at, short, long = header
        # Other columns are notes, but cells beyond the titles mean that a text was split at a delimiter.
        rows, known = rows[at + 1 :], set(range(max(column for column, title in enumerate(rows[at]) if title) + 1))
    else:
        used = sorted({column for row in rows for column, cell in enumerate(row) if cell})
        short, long = [*used, -1, -1][:2]
        known = {short, long}
    for row in rows:
        cells = {column: cell for column, cell in enumerate(row) if cell}
        yield Entry(cells.get(short, ""), cells.get(long, "")) if cells.keys() <= known else "more than two columns"


def _header(rows: list[list[str]]) -> tuple[int, int, int] | None:
    """The row of titles, which may follow a caption, and the columns of the abbreviation and of its text."""
    for at, row in enumerate(rows[:_SAMPLE_ROWS]):
        titles = [(column, re.sub("[_-]", " ", cell)) for column, cell in enumerate(row) if cell]
        shorts = (column for column, title in titles if _SHORT_TITLE.fullmatch(title))
        longs = [column for column, title in titles if _LONG_TITLE.fullmatch(title)]
        if len(titles) > 1:
            return next(((at, short, long) for short in shorts for long in longs if short != long), None)
    return None


def _pairs_in_sample(text: str, delimiter: str) -> int:
    pairs = 0
    with suppress(csv.Error):
        for row in islice(csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True), _SAMPLE_ROWS):
            cells = [cell for cell in row if cell.strip()]
            pairs += len(cells) >= 2 and len(cells[0].split()) == 1
    return pairs


def _rows(text: str, delimiter: str, name: str) -> list[list[str]]:
    # Blanks after a closing quotation mark are harmless, but the strict reader refuses them.
    tidy = re.sub(f'(?<!")" +(?={re.escape(delimiter)}"|$)', '"', text, flags=re.MULTILINE)
    reader = csv.reader(io.StringIO(tidy), delimiter=delimiter, skipinitialspace=True, strict=True)
    rows = []
    line = 1
    try:
        for row in reader:
            rows.append(row)
            line = reader.line_num + 1
    except csv.Error as error:
        if delimiter != "\t":
            raise RedraftError(f"{name}: line {line} has a stray quotation mark, or is too long.") from error
        # Only spreadsheets quote in TSV. Elsewhere a quotation mark is text.
        rows = [row.split("\t") for row in text.split("\n")]
    trimmed = ([cell.strip() for cell in row] for row in rows)
    return [row for row in trimmed if any(row)]
