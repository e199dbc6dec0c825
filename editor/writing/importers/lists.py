"""Reads an abbreviation list of any known kind, and tells what was passed over."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from editor.document.tokens import clean
from editor.writing.abbreviations import MOST_CHARACTERS, MOST_ENTRIES, Entry, check_size
from editor.writing.importers.autohotkey import read_hotstrings
from editor.writing.importers.espanso import read_matches
from editor.writing.importers.table import read_table
from lattice.base.errors import RedraftError
from lattice.base.textfile import LEGACY_ENCODING, decode_with_encoding, read_bytes

_MOST_BYTES = 8 << 20
_MOST_ROWS = 4 * MOST_ENTRIES
_READERS = {".ahk": read_hotstrings, ".yml": read_matches, ".yaml": read_matches}
_READERS |= {".csv": read_table, ".tsv": read_table}


class Imported(NamedTuple):
    entries: list[Entry]
    passed_over: Counter[str]
    """How many, by what they have."""
    legacy_encoding: bool = False

    @property
    def remarks(self) -> str:
        reasons = "; ".join(f"{number:,} with {reason}" for reason, number in self.passed_over.most_common())
        remarks = [f"Passed over {self.passed_over.total():,}: {reasons}."] if reasons else []
        if self.legacy_encoding:
            remarks.append("The file is not Unicode and was read as Windows-1252: check its accented letters.")
        return " ".join(remarks)


def read_list(path: Path) -> Imported:
    text, encoding = decode_with_encoding(read_bytes(path, _MOST_BYTES), str(path))
    entries: dict[str, Entry] = {}
    passed_over: Counter[str] = Counter()
    characters = 0
    for number, found in enumerate(_read(path, text)):
        characters += 0 if isinstance(found, str) else len(found.text) + len(found.abbreviation)
        if number >= _MOST_ROWS or characters > MOST_CHARACTERS:
            raise RedraftError(f"{path}: a list may hold {MOST_ENTRIES:,} entries and {MOST_CHARACTERS:,} characters.")
        if isinstance(found, str):
            passed_over[found] += 1
            continue
        entry = Entry(clean(found.abbreviation).strip(), clean(found.text).strip())
        if fault := entry.fault:
            passed_over[fault] += 1
        elif "\ufffd" in entry.abbreviation + entry.text:
            passed_over["damaged characters"] += 1
        elif entries.setdefault(entry.abbreviation, entry) is not entry:
            passed_over["an abbreviation listed earlier in the file"] += 1
    imported = Imported(list(entries.values()), passed_over, encoding == LEGACY_ENCODING)
    if not entries:
        kinds = "Redraft reads two-column CSV or TSV, AutoHotkey hotstrings and espanso YAML."
        raise RedraftError(f"{path} has no abbreviations to import. {kinds} {imported.remarks}".strip())
    check_size(imported.entries, str(path))
    return imported


def _read(path: Path, text: str) -> Iterator[Entry | str]:
    if reader := _READERS.get(path.suffix.lower()):
        return reader(text, str(path))
    if re.search("^matches:", text, re.MULTILINE):
        return read_matches(text, str(path))
    return (read_hotstrings if re.search(r"^:[^:\s]*:[^:\s]+::", text, re.MULTILINE) else read_table)(text, str(path))
