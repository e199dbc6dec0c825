"""Where Kaldi's recipes leave a decode, and the files that go with it."""

import os
import re
from collections import deque
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from lattice.base.errors import RedraftError
from lattice.kaldi.relocate import is_file, relocate

WORD_ALIGNED_MARKER = "word_aligned"
_ARCHIVE_NAME = re.compile(r"(lats?|lattices?|.+\.lats?)(\.\d+)?(\.ark|\.txt)?(\.\d+)?(\.gz)?", re.IGNORECASE)
_SCRIPT_NAME = re.compile(r"lats?(\.\d+)?\.scp", re.IGNORECASE)
_MAX_DEPTH = 6
_MAX_FOLDERS = 20_000
_LISTED_DECODES = 10
_LOG_BYTES = 1 << 14


@dataclass(frozen=True)
class Decode:
    folder: Path
    """Absolute, as are the other paths that are found."""
    archives: list[Path]
    root: Path
    """The folder that the user named, or that holds the file they named."""

    @property
    def is_word_aligned(self) -> bool:
        return is_file(self.folder / WORD_ALIGNED_MARKER)

    @cached_property
    def recipe(self) -> Path | None:
        """The folder that holds exp/ and data/, from which Kaldi's scripts were run."""
        return next((above.parent for above in self.folder.parents[:5] if re.match(r"exp($|[_\d])", above.name)), None)

    @cached_property
    def bases(self) -> list[Path]:
        """The folders in which to look for the rest, nearest first."""
        within_root = [above for above in self.folder.parents if above.is_relative_to(self.root)]
        return _distinct([self.folder, self.folder.parent, *within_root, *filter(None, [self.recipe])])

    @cached_property
    def logged_word_list(self) -> Path | None:
        """The words.txt that the decoder's own log names."""
        named = re.search(r"--word-symbol-table=(\S+)", self._log)
        return relocate(named[1], self.bases, least_parts=2) if named else None

    @cached_property
    def word_lists(self) -> list[Path]:
        """The likeliest words.txt first, then its rivals in the same kind of place."""
        if self.logged_word_list:
            return [self.logged_word_list]
        places = [(base, folder) for base in self.bases[:2] for folder in ("", "graph*/")]
        places.append((self.folder.parent.parent, "tree*/graph*/"))
        places += [(base, folder) for base in self.bases for folder in ("", "graph*/", "lang*/", "data/lang*/")]
        for base, folder in places:
            if found := self._by_likeness(path.parent for path in base.glob(folder + "words.txt") if is_file(path)):
                return [place / "words.txt" for place in found]
        return []

    @cached_property
    def model(self) -> Path | None:
        # A speaker-adapted decode may sit one level deeper, and final.alimdl has the same transitions.
        folders = [self.folder, self.folder.parent]
        if self.folder.parent.name.startswith("decode"):
            folders.append(self.folder.parent.parent)
        return first_file(folder / name for name in ("final.mdl", "final.alimdl") for folder in folders)

    def phone_positions(self, words: Path | None) -> Path | None:
        """word_boundary.int or else phones.txt, by preference from the graph that `words` belongs to."""
        folders = [path.absolute().parent for path in filter(None, [words, *self.word_lists])] + self.bases
        folders += [lang for base in self.bases for lang in sorted(base.glob("data/lang*/"))]
        boundaries = (folder / name for folder in folders for name in ("phones/word_boundary.int", "word_boundary.int"))
        return first_file(boundaries) or first_file(folder / "phones.txt" for folder in folders)

    @cached_property
    def data_folders(self) -> list[Path]:
        """Folders that may hold this decode's wav.scp, segments and utt2spk, the likeliest first."""
        logged = re.search(r"([^\s:=\"']+)/split\d+\w*/\d+/", self._log)
        table = relocate(f"{logged[1]}/utt2spk", self.bases, least_parts=2) if logged else None
        folders = [table.parent] if table else []
        for base in self.bases:
            folders += [base, base / "data", *self._by_likeness(base.glob("data/*/"))]
        return _distinct(folders)

    @cached_property
    def _log(self) -> str:
        for path in sorted(self.folder.glob("log/decode*.log"), key=natural_order)[:1]:
            if is_file(path) and os.access(path, os.R_OK):
                with path.open("rb") as log:
                    return log.read(_LOG_BYTES).decode("utf-8", "replace")
        return ""

    def _by_likeness(self, folders: Iterable[Path]) -> list[Path]:
        """decode_tgsmall_dev goes with graph_tgsmall and data/dev."""
        own = set(self.folder.name.split("_"))

        def unlikeness(folder: Path) -> tuple[int, int, str]:
            parts = set(folder.name.split("_"))
            return -len(parts & own), len(parts - own), folder.name

        return sorted(folders, key=unlikeness)


def find_decode(path: Path) -> Decode:
    """`path` is an archive, a script file, a decode folder, or a folder with exactly one decode below it."""
    root = Path(os.path.normpath(path.absolute()))
    if not os.path.isdir(path):  # noqa: PTH112 (Path.is_dir raises where access is denied)
        return Decode(root.parent, [path], root.parent)
    found: dict[Path, list[Path]] = {}
    for folder, names in walk(root):
        chosen = list(filter(_ARCHIVE_NAME.fullmatch, names)) or list(filter(_SCRIPT_NAME.fullmatch, names))
        # An archive that was unpacked beside itself counts once.
        archives = [folder / name for name in chosen if f"{name}.gz" not in chosen]
        if archives:
            found[folder] = sorted(archives, key=natural_order)
            if folder == root:
                break
    # decode.si is only the first pass of the decode beside it, and training leaves lattices too.
    decodes = [folder for folder in found if not (folder.suffix == ".si" and folder.with_suffix("") in found)]
    decodes = [folder for folder in decodes if not folder.name.endswith("lats")] or decodes
    if not decodes:
        raise RedraftError(f"{path} holds no Kaldi lattices: there is no lat.1.gz or the like in it or below it.")
    if len(decodes) > 1:
        names = sorted((folder.relative_to(root).as_posix() for folder in decodes), key=natural_order)
        more = ", and others" if len(names) > _LISTED_DECODES else ""
        raise RedraftError(
            f"{path} holds {len(names)} decodes. Open one of them: {', '.join(names[:_LISTED_DECODES])}{more}."
        )
    return Decode(decodes[0], found[decodes[0]], root)


def walk(root: Path) -> Iterator[tuple[Path, list[str]]]:
    """Folders and their files' names, shallowest first, within bounds. Links are followed, as Kaldi uses many."""
    waiting = deque([(root, 0)])
    seen: set[str] = set()
    while waiting and len(seen) < _MAX_FOLDERS:
        folder, depth = waiting.popleft()
        if (real := os.path.realpath(folder)) in seen:
            continue
        seen.add(real)
        _, subfolders, names = next(os.walk(folder), ("", [], []))
        yield folder, [name for name in names if not name.startswith(".")]
        if depth < _MAX_DEPTH:
            waiting.extend((folder / name, depth + 1) for name in sorted(subfolders) if not name.startswith("."))


def natural_order(name: object) -> list[tuple[str, int, str]]:
    """A sort key under which part2 comes before part10."""
    pieces = re.findall(r"([^0-9]*)0*([0-9]*)", str(name))
    return [(text, len(digits), digits) for text, digits in pieces]


def first_file(paths: Iterable[Path]) -> Path | None:
    return next(filter(is_file, paths), None)


def _distinct(folders: list[Path]) -> list[Path]:
    return list(dict.fromkeys(folders))
