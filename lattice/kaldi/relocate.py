"""Finds a file that a table names, although the folder has since been moved or came from another machine."""

import os
from collections.abc import Iterable
from pathlib import Path


def is_file(path: Path) -> bool:
    """False rather than an error for a name that is too long or lies in a forbidden folder."""
    return os.path.isfile(path)  # noqa: PTH113


def relocate(name: str, folders: Iterable[Path], least_parts: int = 1) -> Path | None:
    """Tries the name as it stands, then ever shorter ends of it, down to `least_parts`, in each of the folders."""
    parts = [part for part in name.replace("\\", "/").split("/") if part]
    # Merely asking about a Windows network path connects to its host.
    if not name.startswith(("\\\\", "//")) and Path(name).is_absolute() and is_file(Path(name)):
        return Path(name)
    bases = list(folders)
    for skipped in range(len(parts) - min(least_parts, len(parts)) + 1):
        for base in bases:
            if is_file(candidate := base.joinpath(*parts[skipped:])):
                return Path(os.path.normpath(candidate)) if ".." not in parts else candidate.resolve()
    return None
