"""Reports of faults in Redraft itself. They name places in the program, and never hold anything from a job."""

from __future__ import annotations

import faulthandler
import os
import platform
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import datetime
from pathlib import Path
from traceback import walk_tb

from editor.folders import data_folder
from lattice.base.errors import RedraftError

_KEPT_REPORTS = 30
_MOST_CAUSES, _MOST_FRAMES = 10, 60
_ABANDONED_AFTER_SECONDS = 30 * 24 * 3600


def described(error: BaseException) -> str:
    """Types and lines of code only: a message, a note or a variable may hold a patient's words or a file's name."""
    lines, waiting, seen = [], [error], list[BaseException]()
    while waiting and len(seen) < _MOST_CAUSES:
        if any(waiting[0] is earlier for earlier in seen):
            del waiting[0]
            continue
        seen.append(one := waiting.pop(0))
        lines.append(f"{'Behind it: ' * (one is not error)}{type(one).__module__}.{type(one).__qualname__}")
        lines += [
            f"  {frame.f_globals.get('__name__')}, line {line}, in {frame.f_code.co_qualname}"
            for frame, line in list(walk_tb(one.__traceback__))[-_MOST_FRAMES:]
        ]
        waiting += filter(None, [one.__cause__ or one.__context__])
        waiting += one.exceptions if isinstance(one, BaseExceptionGroup) else ()
    return "\n".join(lines)


def write_report(description: str) -> Path | None:
    """None if it cannot be written."""
    with suppress(OSError, RedraftError):
        handle, name = tempfile.mkstemp(".txt", f"fault-{datetime.now():%Y%m%d-%H%M%S}-", _folder())
        with os.fdopen(handle, "w", encoding="utf-8") as report:
            report.write(f"{_versions()}\nThis report holds nothing from any job.\n\n{description}\n")
        for old in sorted(_folder().glob("fault-*.txt"))[:-_KEPT_REPORTS]:
            old.unlink(missing_ok=True)
        return Path(name)
    return None


@contextmanager
def recording_crashes() -> Iterator[None]:
    """A crash runs no Python, so the file into which its threads' places are written is open beforehand."""
    try:
        handle, name = tempfile.mkstemp(".log", "running-", _folder())
    except (OSError, RedraftError):
        yield
        return
    faulthandler.enable(handle)
    try:
        yield
    finally:
        faulthandler.disable()
        os.close(handle)
        with suppress(OSError):
            Path(name).unlink()


def collect_crash() -> Path | None:
    """The report of a crash since the last start, once. An empty log is a running Redraft's, or one that was killed."""
    report = None
    with suppress(OSError, RedraftError):
        for log in _folder().glob("running-*.log"):
            with suppress(OSError):
                places = log.read_text(encoding="utf-8", errors="replace")
                if places or time.time() - log.stat().st_mtime > _ABANDONED_AFTER_SECONDS:
                    # First, since Windows also logs faults that a program survives, and then refuses this.
                    log.unlink()
                if places:
                    report = write_report(places.replace(str(Path.home()) + os.sep, "~" + os.sep))
    return report


def _folder() -> Path:
    folder = data_folder() / "reports"
    folder.mkdir(mode=0o700, exist_ok=True)
    return folder


def _versions() -> str:
    from importlib import metadata

    def version(package: str) -> str:
        try:
            return metadata.version(package)
        except metadata.PackageNotFoundError:
            return "unknown"

    system = f"{platform.system()} {platform.release()} {platform.machine()}"
    python = platform.python_version()
    return f"Redraft {version('redraft')}, Qt {version('PySide6-Essentials')}, Python {python}, {system}"
