"""Writing a file so that it appears whole or not at all."""

import errno
import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from lattice.base.errors import RedraftError


@contextmanager
def written_atomically(path: Path, *, overwrite: bool = True) -> Iterator[Path]:
    """Yields an owner-only scratch file, which becomes `path` if the block succeeds."""
    scratch = None
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        handle, name = tempfile.mkstemp(dir=path.parent, prefix=".redraft-", suffix=".part")
        os.close(handle)
        scratch = Path(name)
        yield scratch
        with scratch.open("rb+") as file:
            os.fsync(file.fileno())
        if not overwrite:
            # Claiming the name first means that of two writers only one succeeds.
            os.close(os.open(path, os.O_CREAT | os.O_EXCL, 0o600))
        scratch.replace(path)
    except OSError as error:
        cause = "the disk is full" if error.errno == errno.ENOSPC else error.strerror
        raise RedraftError(f"{path}: cannot be written ({cause}).") from error
    finally:
        if scratch:
            with suppress(OSError):
                scratch.unlink()
