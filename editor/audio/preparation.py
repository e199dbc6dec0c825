"""Fills the cache on a thread of its own, ahead of playback."""

from __future__ import annotations

import threading
from collections.abc import Sequence
from pathlib import Path

from editor.audio.cache import CachedAudio, cached_audio
from lattice.base.errors import RedraftError
from lattice.base.progress import Cancelled


class Preparer:
    """Decodes the wanted files in order. A file that is no longer wanted is abandoned."""

    def __init__(self) -> None:
        self._changed = threading.Condition()
        self._wanted: list[Path] = []
        self._results: dict[Path, CachedAudio | RedraftError] = {}
        self._current: Path | None = None
        self._share = 0.0
        self._closed = False
        self._thread = threading.Thread(target=self._work, name="audio preparation", daemon=True)
        self._thread.start()

    def want(self, paths: Sequence[Path]) -> None:
        with self._changed:
            self._wanted = list(paths)
            self._results = {path: result for path, result in self._results.items() if path in paths}
            self._changed.notify_all()

    def forget(self) -> None:
        """Look at the files afresh: one may have come back, changed, or been dropped from the cache."""
        with self._changed:
            self._results.clear()
            self._changed.notify_all()

    def result(self, path: Path, wait_seconds: float) -> CachedAudio | None:
        """The decoded sound, or None while it is being made. Raises what went wrong in making it."""
        with self._changed:
            self._changed.wait_for(lambda: path in self._results, wait_seconds)
            result = self._results.get(path)
        if isinstance(result, RedraftError):
            raise result
        return result

    def share(self, path: Path) -> float:
        with self._changed:
            return self._share if path == self._current else 0.0

    def close(self) -> None:
        with self._changed:
            self._closed = True
            self._changed.notify_all()
        self._thread.join()

    def _next_path(self) -> Path | None:
        return next((path for path in self._wanted if path not in self._results), None)

    def _work(self) -> None:
        while True:
            with self._changed:
                self._changed.wait_for(lambda: self._closed or self._next_path() is not None)
                path = self._current = self._next_path()
                self._share = 0.0
                if self._closed or path is None:
                    return
            result: CachedAudio | RedraftError
            try:
                result = cached_audio(path, self._report)
            except Cancelled:
                continue
            except RedraftError as error:
                result = error
            except Exception as error:  # Playback would otherwise wait for this file for ever.
                result = RedraftError(f"{path} cannot be decoded: {error}.")
            with self._changed:
                self._results[path] = result
                self._changed.notify_all()

    def _report(self, activity: str, share: float) -> None:
        with self._changed:
            self._share = share
            more_urgent = self._wanted and self._next_path() == self._wanted[0] != self._current
            if self._closed or self._current not in self._wanted or more_urgent:
                raise Cancelled
