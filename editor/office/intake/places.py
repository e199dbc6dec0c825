"""Which files of a work folder are recordings, and which of its subfolders are watched."""

from __future__ import annotations

import os
import re
from collections import deque
from collections.abc import Collection, Iterator
from contextlib import suppress
from functools import lru_cache
from pathlib import Path

from editor.files import stamp
from editor.office.rules import readable_values
from lattice.base.disk import cannot_be

ARCHIVE = "Archive"
RECORDING_SUFFIXES = frozenset(
    {".wav", ".wave", ".bwf", ".rf64", ".w64", ".aif", ".aiff", ".au", ".caf", ".flac", ".mp3", ".mp2", ".aac", ".m4a"}
    | {".m4b", ".ogg", ".oga", ".opus", ".spx", ".amr", ".3gp", ".wma", ".mka", ".webm", ".mp4", ".mov", ".mkv", ".wmv"}
    | {".avi", ".dss", ".ds2", ".dvf", ".msv", ".dct", ".vox", ".gsm", ".ul", ".al", ".vmd", ".trm"}
)
_SOUND = re.compile(
    rb"(RIFF|RF64|BW64)....WAVE|FORM....AIF|OggS|fLaC|ID3[\2-\4]|#!AMR|\.snd|caff|NIST_1A|MS_VOICE|Creative Voi|wvpk"
    rb"|[\1-\10](dss|ds2|enc)|....ftyp(M4A|3gp|mp4|isom)|0&\xb2u|\x1aE\xdf\xa3|\xff[\xf1-\xf3\xf9-\xfb]",
    re.DOTALL,
)
_NOT_LOOKED_INTO = frozenset(
    {".redraft", ".toml", ".txt", ".json", ".csv", ".doc", ".docx", ".odt", ".pdf", ".html", ".xml", ".counts", ".bak"}
    | {".part", ".partial", ".filepart", ".crdownload", ".download", ".opdownload", ".tmp", ".temp", ".!sync", ".!ut"}
)
"""Documents, and copies that are under way."""
_EXPORTED = "exported"
_HIDDEN_STARTS = (".", "~", "$", "@")
"""Also the scratch files of rsync and sync clients, and the bins and thumbnails of Windows and of storage boxes."""
_HIDDEN_ON_WINDOWS = 2
_UNWATCHED = {ARCHIVE.casefold(), "archives", "archived", "#recycle", "#snapshot", "lost+found", "__macosx"}


def is_recording_file(path: str | os.PathLike[str]) -> bool:
    """By its name's ending, or where that is unknown, by how it begins."""
    name = os.path.basename(path)  # noqa: PTH119
    if name.startswith((".", "~$")) or (suffix := os.path.splitext(name)[1].lower()) in _NOT_LOOKED_INTO:  # noqa: PTH122
        return False
    return suffix in RECORDING_SUFFIXES or _begins_as_sound(Path(path), stamp(Path(path)))


@lru_cache(8192)
def _begins_as_sound(path: Path, _version: object) -> bool:
    with suppress(OSError):
        if path.is_file():
            with path.open("rb") as file:
                return bool(_SOUND.match(file.read(16)))
    return False


def watched_folders(work_folder: Path) -> Iterator[tuple[Path, list[os.DirEntry[str]]]]:
    """Each once, however many links lead to it, with its files. Raises if the work folder itself cannot be read."""
    exported = set[str]()
    # A rule may name an export folder that has been listed already.
    for folder, files in list(_walk(work_folder, exported)):
        if not is_among(folder, exported):
            yield folder, files


def misplaced_recordings(work_folder: Path) -> list[Path]:
    """Those in its export folders."""
    exported = set[str]()
    folders = [files for folder, files in list(_walk(work_folder, exported, whole=True)) if is_among(folder, exported)]
    return [Path(file.path) for files in folders for file in files if is_recording_file(file)]


def is_among(folder: Path, exported: Collection[str]) -> bool:
    return bool(exported) and any(map(Path(os.path.realpath(folder)).is_relative_to, exported))


def export_folders_of(folder: Path, work_folder: Path) -> set[str]:
    """The real names of the folder itself, if it is the usual one, and of the one that its own rule names."""
    is_usual = folder != work_folder and folder.name.casefold() == _EXPORTED
    found = {os.path.realpath(folder)} if is_usual else set()
    if export_folder := readable_values(folder)[0].get("export_folder"):
        target = os.path.realpath(folder / export_folder)
        if not any(Path(os.path.realpath(one)).is_relative_to(target) for one in (folder, work_folder)):
            found.add(target)
    return found


def _walk(
    work_folder: Path, exported: set[str], *, whole: bool = False
) -> Iterator[tuple[Path, list[os.DirEntry[str]]]]:
    real, linked, seen = deque([work_folder]), deque[Path](), set[str]()
    while real or linked:
        folder = (real or linked).popleft()
        place = os.path.realpath(folder)
        exported |= export_folders_of(folder, work_folder)
        if place in seen or (place in exported and not whole):
            continue
        if folder != work_folder and Path(os.path.realpath(work_folder)).is_relative_to(place):
            continue  # A link upwards would take in all that lies around the work folder.
        seen.add(place)
        try:
            with os.scandir(folder) as listing:
                entries = sorted(listing, key=lambda entry: entry.name)
        except OSError as error:
            if folder == work_folder:
                raise cannot_be("read", folder, error) from error
            continue
        files = []
        for entry in entries:
            with suppress(OSError):
                if entry.is_file():
                    files.append(entry)
                elif entry.is_dir() and is_listed(entry):
                    (linked if entry.is_symlink() else real).append(Path(entry.path))
        yield folder, files


def recordings_in(work_folder: Path) -> list[Path]:
    return [Path(file.path) for _, files in watched_folders(work_folder) for file in files if is_recording_file(file)]


def is_listed(folder: os.DirEntry[str]) -> bool:
    if folder.name.startswith(_HIDDEN_STARTS) or folder.name.casefold() in _UNWATCHED:
        return False
    return not getattr(folder.stat(), "st_file_attributes", 0) & _HIDDEN_ON_WINDOWS
