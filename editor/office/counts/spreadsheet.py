"""A sheet as CSV, in which text stays text and numbers stay numbers.

Quotation marks do not stop Excel from reading a cell as a formula, a number or a date, and `="…"` is itself a
formula. So an apostrophe is put before such text, and before no other. The byte-order mark tells Excel of UTF-8.
"""

from __future__ import annotations

import csv
import io
import re
import unicodedata
from decimal import Decimal
from pathlib import Path

from editor.document.tokens import clean
from editor.files import written_atomically
from editor.office.counts.deleted import KEPT_SUFFIX
from editor.office.counts.sheet import Cell, Sheet
from editor.store.schema import SUFFIX, is_job
from lattice.base.errors import RedraftError

_SIGNS = "=+\\-@−＝＋－＠﹦﹢﹣﹫"
_AFTER_SEPARATOR = re.compile(rf"(?<=[;,])(?=[ \"]*[{_SIGNS}])")
"""A spreadsheet that expects the other separator begins a cell there, whatever the quotation marks."""
_TRUTHS = {"true", "false", "wahr", "falsch", "vrai", "faux", "waar", "onwaar", "verdadero", "falso", "vero"}
_CALENDAR = re.compile(
    r"jan|feb|f[eé]v|m[aä]r|a[pbv]r|ma[yiag]|mei|mrt|ju[nli]|aug|ago|aoû|se[pt]|o[cktu]t|nov|d[eéi][cz]|ene|gen|giu|lug"
    r"|mon|tue|wed|thu|fri|sat|sun",
    re.IGNORECASE,
)


def as_csv(sheet: Sheet, *, decimal_comma: bool = False) -> str:
    """With a decimal comma, semicolons part the cells. What could not be counted is named below the rows."""

    def written(cell: Cell) -> str:
        if isinstance(cell, Decimal):
            return str(cell).replace(".", "," if decimal_comma else ".")
        return as_text(cell) if isinstance(cell, str) else str(cell)

    text = io.StringIO()
    padding = [""] * (len(sheet.columns) - 1)
    rows = (sheet.columns, *sheet.rows, *([f"Not counted: {warning}", *padding] for warning in sheet.warnings))
    csv.writer(text, delimiter=";" if decimal_comma else ",").writerows(map(written, row) for row in rows)
    return text.getvalue()


def write_csv(sheet: Sheet, path: Path, *, decimal_comma: bool = False) -> None:
    if path.suffix.lower() in (SUFFIX, KEPT_SUFFIX) or is_job(path):
        raise RedraftError(f"{path}: counts are never written over a job. Choose a name that ends in .csv.")
    if path.exists() and path.suffix.lower() not in (".csv", ".txt"):
        raise RedraftError(f"{path}: this exists, and is not a CSV file. Choose a name that ends in .csv.")
    with written_atomically(path) as scratch:
        scratch.write_bytes(as_csv(sheet, decimal_comma=decimal_comma).encode("utf-8-sig", "replace"))


def as_text(text: str) -> str:
    text = _AFTER_SEPARATOR.sub("'", " ".join(clean(text).split()))
    plain = unicodedata.normalize("NFKC", text)
    is_active = re.match(rf"[{_SIGNS}#'\"]", plain) or plain.lower() in _TRUTHS or _may_be_a_value(plain)
    return f"'{text}" if is_active else text


def _may_be_a_value(text: str) -> bool:
    """Digits with no other words than a number, a date, a time or a sum of money may have."""
    words = re.findall(r"[^\W\d_]+", text)
    return any(map(str.isdigit, text)) and all(
        len(word) < 3 or (len(word) == 3 and word.isupper()) or _CALENDAR.match(word) for word in words
    )
