"""When a fix leaves a segment's lattice, has Whisper hear the segment again, starting with the confirmed words."""

from __future__ import annotations

import json
import os
import subprocess
import sys
import threading
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from editor.document.document import Document
from editor.document.tokens import Segment
from editor.store.store import Store
from lattice.base.errors import RedraftError
from lattice.graph import Lattice
from models.rescoring.diff import differences
from models.rescoring.situation import Change, Situation
from models.text.words import bare, fold

_LONGEST_CHANGE = 4
"""In words. A longer difference is usually the decoder stopping early or inventing."""


class Reheard(Change):
    """A change that comes from hearing again, not from the assistant."""


class _Result(NamedTuple):
    words: tuple[str, ...]
    confidences: tuple[float, ...]
    forced: int

    def holds_for(self, confirmed: tuple[str, ...]) -> bool:
        """It still does when the typist has gone on to confirm more of these very words."""
        return self.forced <= len(confirmed) and self.words[: len(confirmed)] == confirmed


class Rehearing:
    """Nothing but `wait` waits for the decoder, and nothing starts before the first fix."""

    def __init__(self, store: Store, document: Document, lattice_of: Callable[[int], Lattice | None]) -> None:
        self._store, self._document, self._lattice_of = store, document, lattice_of
        facts = store.facts()
        self._model, self._language = str(facts.get("model", "")), str(facts.get("language", ""))
        # Windows would look for a path such as \\host\share on the network.
        self._stopped = facts.get("engine") != "whisper" or self._model.replace("\\", "/").startswith("//")
        self.on_result: Callable[[], None] = lambda: None
        """Called on a background thread."""
        self._results: dict[int, _Result] = {}
        self._waiting: dict[int, None] = {}
        self._working = False
        self._changed = threading.Condition()
        self._thread: threading.Thread | None = None
        self._process: subprocess.Popen[bytes] | None = None

    def consider(self, indices: Iterable[int]) -> None:
        with self._changed:
            if self._stopped:
                return
            for index in filter(self._lacks_result, indices):
                self._waiting[index] = None
            if self._waiting and self._thread is None:
                self._thread = threading.Thread(target=self._work, name="hearing again", daemon=True)
                self._thread.start()
            self._changed.notify_all()

    def changes(self, index: int, situation: Situation) -> list[Reheard]:
        """None come from a result that later edits have made stale."""
        result, at = self._results.get(index), situation.settled
        if result is None or not result.holds_for(situation.words[:at]) or len(result.words) == result.forced:
            return []
        changes, shift = [], at
        for start, stop, words, _ in differences(situation.words[at:], result.words[at:]):
            # A deletion is as sure as the word that follows it.
            sure = result.confidences[start + shift :][: max(1, len(words))] or result.confidences[-1:]
            shift += len(words) - (stop - start)
            if max(len(words), stop - start) <= _LONGEST_CHANGE:
                changes.append(Reheard(at + start, at + stop, words, min(sure)))
        return changes

    def wait(self, seconds: float) -> bool:
        """For measurements. Whether all that was asked for is done."""
        with self._changed:
            return self._changed.wait_for(lambda: self._stopped or not (self._waiting or self._working), seconds)

    def close(self) -> None:
        self._stop()
        if self._thread:
            self._thread.join()

    def _stop(self) -> None:
        with self._changed:
            self._stopped = True
            if self._process:
                self._process.kill()
            self._changed.notify_all()

    def _lacks_result(self, index: int) -> bool:
        segment, result = self._document.segments[index], self._results.get(index)
        open_ = 0 < segment.settled < len(segment.spoken) and not segment.confirmed
        return open_ and not (result and result.holds_for(_confirmed(segment)))

    def _work(self) -> None:
        try:
            # A model that is missing or cannot be loaded ends the hearing for as long as the job is open.
            with suppress(RedraftError, OSError, ValueError):
                while (index := self._next()) is not None:
                    self._hear(index)
        finally:
            self._stop()
            if self._process:
                with suppress(OSError):
                    self._process.__exit__(None, None, None)

    def _next(self) -> int | None:
        """The latest request goes first: that is where the typist is."""
        with self._changed:
            self._working = False
            self._changed.notify_all()
            self._changed.wait_for(lambda: self._stopped or self._waiting)
            self._working = not self._stopped
            return self._waiting.popitem()[0] if self._working else None

    def _hear(self, index: int) -> None:
        segment, placement = self._document.segments[index], self._document.placements[index]
        confirmed, lattice = _confirmed(segment), self._lattice_of(index)
        if not self._lacks_result(index) or (lattice and _begins_a_path(lattice, confirmed)):
            return
        recording = self._store.recordings()[placement.recording]
        if recording.path is None or not recording.path.is_file():
            return
        request = [str(recording.path), recording.channel, placement.start, placement.end, _prefix(segment)]
        heard = self._ask(request)
        words, confidences = (bare(word) for word, _ in heard), (confidence for _, confidence in heard)
        result = _Result((*confirmed, *words), (*[1.0] * len(confirmed), *confidences), len(confirmed))
        if result.holds_for(_confirmed(self._document.segments[index])):
            self._results[index] = result
            self.on_result()

    def _ask(self, request: Sequence[object]) -> list[tuple[str, float]]:
        if self._process is None and not Path(self._model).is_dir():
            raise RedraftError(f"The Whisper model {self._model} is missing.")
        process = self._process or _start(self._model, self._language)
        with self._changed:
            self._process = process
            if self._stopped:
                process.kill()
        assert process.stdin and process.stdout
        process.stdin.write(json.dumps(request).encode() + b"\n")
        process.stdin.flush()
        return [(word, confidence) for word, confidence in json.loads(process.stdout.readline())]


def _start(model: str, language: str) -> subprocess.Popen[bytes]:
    """Not through multiprocessing, which would run the caller's script again. -P keeps the current folder out."""
    paths = [str(Path(__file__).parents[2]), os.environ.get("PYTHONPATH")]
    return subprocess.Popen(
        [sys.executable, "-P", "-m", "editor.assist.rehearing_process", model, language],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env={**os.environ, "HF_HUB_OFFLINE": "1", "PYTHONPATH": os.pathsep.join(filter(None, paths))},
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )


def _confirmed(segment: Segment) -> tuple[str, ...]:
    return tuple(fold(word.word) for word in segment.spoken[: segment.settled])


def _prefix(segment: Segment) -> list[str]:
    """The confirmed words, with the draft's case and punctuation where it shows them as they were said."""
    words = [
        token.text if bare(token.text) == fold(word.word) else word.word
        for token in segment.tokens
        for word in token.spoken
    ]
    return words[: segment.settled]


def _begins_a_path(lattice: Lattice, words: Sequence[str]) -> bool:
    reached = {(0, 0)}
    for source, target, label in zip(lattice.source, lattice.target, lattice.label, strict=True):
        for count in [count for state, count in reached if state == source and count < len(words)]:
            if not label or lattice.vocabulary[label] == words[count]:
                reached.add((target, count + bool(label)))
    return any(count == len(words) for _, count in reached)
