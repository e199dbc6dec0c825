"""The files in a sitting's folder. Each has one writer and is replaced whole, so a share needs no locks.

`names/members ….json` is an imported list, `names/turn ….json` what one job has to tell the others, and
`glossary.txt` is for anybody to write by hand.
"""

from __future__ import annotations

import hashlib
import json
import os
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from editor.assist.glossary import read_glossary
from editor.document.tokens import clean
from editor.document.turn import Turn
from editor.files import stamp, written_atomically
from editor.sharing import treat_as_shared
from editor.store.errors import NONSENSE
from editor.store.store import followed
from lattice.base.errors import RedraftError
from lattice.base.textfile import read_text
from models.rescoring.memory import Words

FORMAT_VERSION = 1
GLOSSARY, NAMES, AUDIO_FOLDER = "glossary.txt", "names", ".audio"
_LARGEST_BYTES = 8 << 20


class Member(NamedTuple):
    name: str
    """As a speaker is announced."""
    constituency: str = ""
    party: str = ""
    office: str = ""


class NameFix(NamedTuple):
    before: str
    """The spoken word before it, or "" at a segment's start."""
    heard: Words
    said: Words
    written: str


class Notes(NamedTuple):
    """What one file holds."""

    members: tuple[Member, ...] = ()
    terms: tuple[str, ...] = ()
    sitting: str = ""
    """Whose voices and mishearings these are."""
    turn: int = 0
    voices: tuple[tuple[str, str], ...] = ()
    """A recogniser's label, and the name that it was given."""
    fixes: tuple[NameFix, ...] = ()
    edges: tuple[str, ...] = ()
    """Once they have been edited: the split's id, and the turn's first and last words."""


def folder_of(job: Path, facts: Mapping[str, Any]) -> Path:
    """That of a job's sitting. For a job that is yet to be split, it is where the turns will go."""
    if Turn.of(facts):
        return job.parent
    for name in ("split", "joined"):
        with suppress(*NONSENSE, AttributeError, StopIteration):
            return next(filter(os.path.isdir, followed(facts[name]["folder"], job)))
    return default_folder(job)


def default_folder(source: Path) -> Path:
    source = Path(os.path.abspath(source))  # noqa: PTH100 - A link's target may lie in a folder of somebody else's.
    return source.parent / f"{source.name if source.is_dir() else source.stem} turns"


class SittingFolder:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.troubles: dict[Path, str] = {}
        self._read: dict[Path, tuple[tuple[int, ...], Notes]] = {}

    def file_for(self, kind: str, writer: str) -> Path:
        digest = hashlib.sha256(writer.encode(errors="replace")).hexdigest()[:16]
        return self.path / NAMES / f"{kind} {digest}.json"

    def write(self, file: Path, notes: Notes) -> None:
        treat_as_shared(self.path)
        with written_atomically(file) as scratch:
            scratch.write_text(json.dumps({"format": FORMAT_VERSION, **notes._asdict()}), encoding="ascii")

    def copy_to(self, other: Path) -> None:
        """The members and the glossary, for a sitting whose turns go elsewhere than they were imported to."""
        for file, notes in self.read().items():
            if not notes.sitting and not (twin := other / file.relative_to(self.path)).exists():
                with written_atomically(twin) as scratch:
                    scratch.write_bytes(file.read_bytes())

    def read(self) -> dict[Path, Notes]:
        """Only files that have changed are read again. While one cannot be read, its last content stands."""
        try:
            files = sorted(file for file in (self.path / NAMES).iterdir() if file.suffix == ".json")
        except OSError:  # There is none yet, or the share is away.
            files = [file for file in self._read if file.suffix == ".json"]
        files = [file for file in (*files, self.path / GLOSSARY) if not file.name.startswith(".")]
        troubles = {}
        for file in files:
            if (now := stamp(file)) and now != self._read.get(file, [()])[0]:
                try:
                    self._read[file] = now, _notes_in(file)
                except RedraftError as error:
                    troubles[file] = str(error)
        self.troubles = troubles
        self._read = {file: self._read[file] for file in files if file in self._read}
        return {file: notes for file, (_, notes) in self._read.items()}


def _notes_in(file: Path) -> Notes:
    if file.name == GLOSSARY:
        return Notes(terms=tuple(read_glossary(file)))
    try:
        stored = json.loads(read_text(file, _LARGEST_BYTES))
        if stored["format"] > FORMAT_VERSION:
            raise RedraftError(f"{file}: a newer Redraft wrote these names, so they are not used.")
        return Notes(
            tuple(Member(*_lines(member)) for member in stored["members"]),
            _lines(stored["terms"]),
            str(stored["sitting"]),
            int(stored["turn"]),
            tuple((label, name) for label, name in map(_lines, stored["voices"])),
            tuple(
                NameFix(str(before), _lines(heard), _lines(said), *_lines([written]))
                for before, heard, said, written in stored["fixes"]
            ),
            _lines(stored.get("edges", ())),
        )
    except (*NONSENSE, AttributeError) as error:
        raise RedraftError(f"{file} is damaged, so the names in it are not used.") from error


def _lines(texts: Sequence[str]) -> tuple[str, ...]:
    return tuple(" ".join(clean(text).split()) for text in texts)
