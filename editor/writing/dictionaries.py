"""Finds and loads Hunspell dictionaries."""

from __future__ import annotations

import io
import os
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from importlib.resources import files
from itertools import islice
from pathlib import Path
from typing import Any, Protocol

from editor.folders import config_folder
from lattice.base.errors import RedraftError
from lattice.base.progress import Cancelled, Progress
from lattice.base.textfile import check_file, read_bytes

_MOST_BYTES = 32 << 20
_STEMS_AT_A_TIME = 5000
_LINES_AT_A_TIME = 16
_OFFICE_EXTENSIONS = "*/user/uno_packages/cache/uno_packages/*/*"


class Dictionary(Protocol):
    def lookup(self, word: str) -> bool: ...
    def suggest(self, word: str) -> Iterator[str]: ...


_loaded: dict[tuple[Path, int], Dictionary] = {}
"""The latest one, which every job of this process shares."""


def installed_dictionaries() -> dict[str, Path]:
    """Each name's .dic file. The typist's own come first, then the system's, then those that come with Redraft."""
    found: dict[str, Path] = {}
    for folder, pattern in _places():
        with suppress(OSError):
            for path in sorted(folder.glob(f"{pattern}*.dic")):
                if path.with_suffix(".aff").is_file():
                    found.setdefault(path.stem, path)
    return found


def locate_dictionary(name: str) -> Path:
    """The .dic file for a name or a path."""
    is_path = Path(name).suffix.lower() in (".dic", ".aff")
    path = Path(name).with_suffix(".dic") if is_path else installed_dictionaries().get(name)
    if path is None:
        raise RedraftError(f"The spelling dictionary {name} is not installed. Choose another in the Edit menu.")
    check_file(path, _MOST_BYTES)
    if not path.with_suffix(".aff").exists():
        raise RedraftError(f"{path} needs {path.stem}.aff beside it: a Hunspell dictionary is a pair of files.")
    return path


def load_dictionary(name: str, progress: Progress) -> Dictionary:
    path = locate_dictionary(name)
    key = path, path.stat().st_mtime_ns
    if (dictionary := _loaded.get(key)) is None:
        dictionary = _read(path, progress)
        _loaded.clear()
        _loaded[key] = dictionary
    return dictionary


def _read(path: Path, progress: Progress) -> Dictionary:
    from spylls import hunspell

    affixes, words = (read_bytes(path.with_suffix(suffix), _MOST_BYTES) for suffix in (".aff", ".dic"))
    try:
        rules, context = hunspell.readers.read_aff(_Lines(affixes, "cp1252", progress))
        stems = _read_stems(_Lines(words, context.encoding, progress), rules, context)
        dictionary: Dictionary = hunspell.Dictionary(rules, stems)
    except Cancelled:
        raise
    except Exception as error:  # spylls checks nothing, so a bad file fails in any way.
        raise RedraftError(f"{path} cannot be read as a Hunspell dictionary.") from error
    if not stems.words or b"\0" in words:
        raise RedraftError(f"{path} holds no words that Hunspell can read.")
    return dictionary


@dataclass(slots=True)
class _Stem:
    """spylls' `Word`, in less memory."""

    stem: str
    flags: frozenset[str]
    data: dict[str, list[str]]
    alt_spellings: Sequence[str]
    captype: Any

    def __lt__(self, other: _Stem) -> bool:
        return (self.stem, self.flags) < (other.stem, other.flags)


def _read_stems(lines: _Lines, rules: Any, context: Any) -> Any:
    """spylls gives each word five containers of its own. Batch by batch, equal ones are shared."""
    from spylls.hunspell import readers

    stems = readers.read_dic((), aff=rules, context=context)
    stems.index, stems.lowercase_index = {}, {}
    flag_sets: dict[frozenset[str], frozenset[str]] = {}
    no_data: dict[str, list[str]] = {}
    while words := readers.read_dic(islice(lines, _STEMS_AT_A_TIME), aff=rules, context=context).words:
        for word in words:
            flags = flag_sets.setdefault(frozenset(word.flags), frozenset(word.flags))
            stem = _Stem(word.stem, flags, word.data or no_data, word.alt_spellings or (), word.captype)
            stems.words.append(stem)
            stems.index[word.stem] = (*stems.index.get(word.stem, ()), stem)
            for lower in rules.casing.lower(word.stem) if word.captype.name != "NO" else ():
                stems.lowercase_index[lower] = (*stems.lowercase_index.get(lower, ()), stem)
    return stems


class _Lines:
    """Feeds spylls numbered lines, with pauses in which the window's thread can run or cancel the reading."""

    def __init__(self, data: bytes, encoding: str, progress: Progress) -> None:
        self._lines = enumerate(io.BytesIO(data.removeprefix(b"\xef\xbb\xbf")), 1)
        self._encoding, self._progress = encoding, progress

    def reset_encoding(self, encoding: str) -> None:
        self._encoding = encoding

    def __iter__(self) -> _Lines:
        return self

    def __next__(self) -> tuple[int, str]:
        for number, line in self._lines:
            if number % _LINES_AT_A_TIME == 0:
                self._progress("", 0)
                time.sleep(0)
            if text := line.decode(self._encoding.removeprefix("microsoft-"), "surrogateescape").strip():
                return number, text
        raise StopIteration


def _places() -> Iterator[tuple[Path, str]]:
    """Folders, each with the pattern of the subfolders to look in."""
    yield config_folder() / "dictionaries", ""
    yield from ((Path(folder), "") for folder in os.environ.get("DICPATH", "").split(os.pathsep) if folder)
    home = Path.home()
    if sys.platform == "win32":
        for variable in ("PROGRAMFILES", "PROGRAMFILES(X86)"):
            if folder := os.environ.get(variable):
                yield Path(folder), "LibreOffice*/share/extensions/dict-*/"
        office = Path(os.environ.get("APPDATA", home)) / "LibreOffice"
    elif sys.platform == "darwin":
        yield from ((root / "Library/Spelling", "") for root in (home, Path("/")))
        yield Path("/Applications/LibreOffice.app/Contents/Resources/extensions"), "dict-*/"
        office = home / "Library/Application Support/LibreOffice"
    else:
        for share in (home / ".local/share", Path("/usr/local/share"), Path("/usr/share")):
            yield from ((share / folder, "") for folder in ("hunspell", "myspell", "myspell/dicts"))
        for root in ("/opt", "/usr/lib", "/usr/lib64"):
            yield Path(root), "libreoffice*/share/extensions/dict-*/"
        office = home / ".config/libreoffice"
    yield from ((office, f"{_OFFICE_EXTENSIONS}/{below}") for below in ("", "*/"))
    yield Path(str(files("resources"))) / "spelling", ""
    yield Path(str(files("spylls"))) / "hunspell/data", "*/"
