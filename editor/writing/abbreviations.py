"""The typist's abbreviations and templates: their file, and looking one up."""

from __future__ import annotations

import json
import re
from collections.abc import Iterable, Sequence
from importlib.resources import files
from itertools import count
from pathlib import Path
from typing import NamedTuple

from editor.files import written_atomically
from editor.folders import config_folder
from editor.writing.casing import in_case_of
from lattice.base.errors import RedraftError
from lattice.base.textfile import read_text

FORMAT_VERSION = 1
MOST_ENTRIES = 30_000
MOST_CHARACTERS = 10_000_000
LONGEST_ABBREVIATION = 40
LONGEST_TEXT = 20_000
_MOST_BYTES = 64 << 20
_BLANK = re.compile(r"\s")
_OPENING = re.compile("[\"'“„‘«‹(\\[¿¡—–]")


class Entry(NamedTuple):
    abbreviation: str
    text: str
    name: str = ""
    """An entry with a name is a template, which needs no abbreviation."""

    @property
    def fault(self) -> str | None:
        """Why it cannot be used, in words that follow "it has"."""
        if not self.abbreviation and not self.name:
            return "no abbreviation"
        if _BLANK.search(self.abbreviation):
            return "a blank in the abbreviation"
        if len(self.abbreviation) > LONGEST_ABBREVIATION:
            return f"an abbreviation of over {LONGEST_ABBREVIATION} characters"
        if not self.text.strip():
            return "no text"
        if len(self.text) > LONGEST_TEXT:
            return f"a text of over {LONGEST_TEXT:,} characters"
        return None


class Abbreviations:
    def __init__(self, entries: Sequence[Entry] = ()) -> None:
        self.templates = sorted((entry for entry in entries if entry.name), key=lambda entry: entry.name.casefold())
        self._texts = {entry.abbreviation: entry.text for entry in entries if entry.abbreviation}

    def expand(self, written: str) -> tuple[str, str] | None:
        """The abbreviation with which a run of characters without blanks ends, and its text.

        One that is listed with capitals must be typed so: "US" does not catch "us".
        """
        for start in (0, *(mark.end() for mark in _OPENING.finditer(written))):
            typed = written[start:]
            if start > 1 and written[start - 1] == "'" and written[start - 2].isalpha():
                continue
            if typed in self._texts:
                return typed, self._texts[typed]
            if text := self._texts.get(typed.lower()):
                return typed, in_case_of(typed, text)
        return None


def abbreviations_path() -> Path:
    return config_folder() / "abbreviations.json"


def check_size(entries: Sequence[Entry], name: str) -> None:
    """Templates are not counted, so that a full list can join the starter ones."""
    if (number := sum(not entry.name for entry in entries)) > MOST_ENTRIES:
        raise RedraftError(f"{name}: a list may hold {MOST_ENTRIES:,} entries, and this would have {number:,}.")
    if sum(len(entry.text) for entry in entries) > MOST_CHARACTERS:
        raise RedraftError(f"{name}: a list may hold {MOST_CHARACTERS:,} characters of text.")


def load_entries() -> list[Entry]:
    """The starter templates, until the typist saves a list."""
    path = abbreviations_path()
    if not path.exists():
        return _starter_templates()
    try:
        stored = json.loads(read_text(path, _MOST_BYTES))
        if stored["format"] > FORMAT_VERSION:
            raise RedraftError(f"{path} was written by a newer Redraft.")
        entries = [Entry(row["abbreviation"], row["text"], row.get("name", "")) for row in stored["entries"]]
        if not all(type(part) is str for entry in entries for part in entry):
            raise TypeError
    except (ValueError, TypeError, KeyError, RecursionError) as error:
        raise RedraftError(f"{path} is damaged.") from error
    return entries


def save_entries(entries: Sequence[Entry]) -> None:
    """A file that cannot be read is kept beside the new one."""
    path = abbreviations_path()
    check_size(entries, "Abbreviations")
    rows = ",\n".join(json.dumps(entry._asdict(), ensure_ascii=False) for entry in entries)
    with written_atomically(path) as scratch:
        scratch.write_text(f'{{"format": {FORMAT_VERSION}, "entries": [\n{rows}\n]}}\n', "utf-8", "replace")
        try:
            load_entries()
        except RedraftError:
            names = (path.with_suffix(f".unread-{number}.json") for number in count(1))
            path.rename(next(name for name in names if not name.exists()))


def merged(entries: Sequence[Entry], added: Iterable[Entry]) -> tuple[list[Entry], int]:
    """Both lists as one, and how many of `added` were left out because their abbreviation means something else."""
    texts = {entry.abbreviation: entry.text for entry in entries}
    new = list(added)
    clashes = sum(texts.get(entry.abbreviation, entry.text) != entry.text for entry in new)
    return [*entries, *(entry for entry in new if entry.abbreviation not in texts)], clashes


def _starter_templates() -> list[Entry]:
    """Each shipped file holds a name, an abbreviation, an empty line and the text."""
    starters = []
    for path in (files("resources") / "templates").iterdir():
        if path.name.endswith(".txt"):
            name, abbreviation, _, text = path.read_text(encoding="utf-8").split("\n", 3)
            starters.append(Entry(abbreviation, text.rstrip(), name))
    return sorted(starters)
