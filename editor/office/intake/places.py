"""Which files of a work folder are recordings, and which of its subfolders are watched."""

from __future__ import annotations

import os
from collections import deque
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from editor.office.rules import BrokenRule, own_values
from lattice.base.disk import cannot_be

ARCHIVE = "Archive"
RECORDING_SUFFIXES = frozenset(
    {".wav", ".wave", ".bwf", ".rf64", ".w64", ".aif", ".aiff", ".au", ".caf", ".flac", ".mp3", ".mp2", ".aac", ".m4a"}
    | {".m4b", ".ogg", ".oga", ".opus", ".spx", ".amr", ".3gp", ".wma", ".mka", ".webm", ".mp4", ".mov", ".mkv", ".wmv"}
    | {".avi", ".dss", ".ds2", ".dvf", ".msv"}
)
_HIDDEN_STARTS = (".", "~", "$", "@")
"""Also the scratch files of rsync and sync clients, and the bins and thumbnails of Windows and of storage boxes."""
_HIDDEN_ON_WINDOWS = 2
_UNWATCHED = {ARCHIVE.casefold(), "archives", "archived", "exported", "#recycle", "#snapshot", "lost+found", "__macosx"}


def is_recording_name(name: str) -> bool:
    """A download under way ends otherwise, as in a.wav.crdownload."""
    return not name.startswith(_HIDDEN_STARTS[:2]) and Path(name).suffix.lower() in RECORDING_SUFFIXES


def watched_folders(work_folder: Path) -> Iterator[tuple[Path, list[os.DirEntry[str]]]]:
    """Each once, however many links lead to it, with its files. Raises if the work folder itself cannot be read."""
    exported = set[str]()
    # A rule may name an export folder that has been listed already.
    for folder, files in list(_walk(work_folder, exported)):
        if not any(map(Path(os.path.realpath(folder)).is_relative_to, exported)):
            yield folder, files


def _walk(work_folder: Path, exported: set[str]) -> Iterator[tuple[Path, list[os.DirEntry[str]]]]:
    real, linked, seen = deque([work_folder]), deque[Path](), set[str]()
    while real or linked:
        folder = (real or linked).popleft()
        place = os.path.realpath(folder)
        if place in seen or place in exported:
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
                elif entry.is_dir() and is_watched(entry):
                    (linked if entry.is_symlink() else real).append(Path(entry.path))
        with suppress(BrokenRule):  # Its recordings show the fault.
            if export_folder := own_values(folder).get("export_folder"):
                target = os.path.realpath(folder / export_folder)
                if not any(Path(one).is_relative_to(target) for one in (place, os.path.realpath(work_folder))):
                    exported.add(target)
        yield folder, files


def recordings_in(work_folder: Path) -> list[Path]:
    return [
        Path(file.path) for _, files in watched_folders(work_folder) for file in files if is_recording_name(file.name)
    ]


def is_watched(folder: os.DirEntry[str]) -> bool:
    if folder.name.startswith(_HIDDEN_STARTS) or folder.name.casefold() in _UNWATCHED:
        return False
    return not getattr(folder.stat(), "st_file_attributes", 0) & _HIDDEN_ON_WINDOWS
