"""Writing a file so that it appears whole or not at all, and telling files apart by their content."""

import hashlib
import os
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path

from editor.sharing import give_rights, make_folder
from lattice.base.disk import cannot_be, flush, patiently, refuse_forbidden_name

_ABANDONED_AFTER_SECONDS = 3600
_WHOLLY_READ_BYTES = 32 << 20
_SAMPLES, _SAMPLE_BYTES = 256, 32 << 10


@contextmanager
def written_atomically(path: Path, *, overwrite: bool = True) -> Iterator[Path]:
    """Yields a scratch file, which becomes `path` if the block succeeds. `editor.sharing` says who may use it."""
    refuse_forbidden_name(path)
    scratch = None
    try:
        make_folder(path.parent)
        _remove_abandoned(path.parent)
        handle, name = tempfile.mkstemp(dir=path.parent, prefix=".redraft-", suffix=".part")
        os.close(handle)
        scratch = Path(name)
        give_rights(scratch)
        yield scratch
        with scratch.open("rb+") as file:
            flush(file.fileno())
        if overwrite:
            patiently(partial(scratch.replace, path))
        else:
            _give_free_name(scratch, path)
        flush_folder(path.parent)
    except OSError as error:
        raise cannot_be("written", path, error) from error
    finally:
        if scratch:
            with suppress(OSError):
                patiently(scratch.unlink)


def flush_folder(folder: Path) -> None:
    """Makes a new name outlast a power cut, where the system can."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def stamp(path: Path) -> tuple[int, ...]:
    """Differs once the file is replaced or written to. Empty if there is none."""
    try:
        status = path.stat()
    except OSError:
        return ()
    return status.st_ino, status.st_mtime_ns, status.st_size


def content_digest(path: Path) -> str:
    """Of a large file, its size and samples from all over it. Names, sizes and dates repeat: recorders reuse them."""
    size = path.stat().st_size
    digest = hashlib.sha256(b"%d " % size)
    with path.open("rb") as file:
        if size <= _WHOLLY_READ_BYTES:
            return hashlib.file_digest(file, lambda: digest).hexdigest()[:32]
        for sample in range(_SAMPLES):
            file.seek(sample * (size - _SAMPLE_BYTES) // (_SAMPLES - 1))
            digest.update(file.read(_SAMPLE_BYTES))
    return digest.hexdigest()[:32]


def _give_free_name(scratch: Path, path: Path) -> None:
    """Of two writers, only one succeeds."""
    try:
        os.link(scratch, path)
    except OSError:  # The name is taken, which the next line reports, or the file system has no links.
        os.close(os.open(path, os.O_CREAT | os.O_EXCL, 0o600))
        patiently(partial(scratch.replace, path))


def _remove_abandoned(folder: Path) -> None:
    """What a killed process was writing may hold a patient's text."""
    with suppress(OSError):
        for scratch in folder.glob(".redraft-*.part"):
            if time.time() - scratch.stat().st_mtime > _ABANDONED_AFTER_SECONDS:
                scratch.unlink()
