"""Tells cheaply whether a file has changed."""

from pathlib import Path


def stamp(path: Path) -> tuple[int, ...]:
    """Differs once the file is replaced or written to. Empty if there is none."""
    try:
        status = path.stat()
    except OSError:
        return ()
    return status.st_ino, status.st_mtime_ns, status.st_size
