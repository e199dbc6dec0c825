"""Puts questions about a job's segments to Whisper, one at a time and in the background, and keeps the answers."""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterable
from contextlib import suppress
from itertools import count
from math import inf
from pathlib import Path
from typing import Any

from editor.assist.whisper.question import Question
from editor.document.document import Document
from editor.recognition.expected import Expected
from editor.recognition.process import RecogniserProcess, Stopped
from editor.store.store import Store
from lattice.base.cores import usable_cores
from lattice.base.errors import RedraftError
from models.rescoring.hypothesis import Hypothesis
from models.speech.whisper.catalogue import stored_model_folder
from models.speech.whisper.hearing import Hearing, moved, rivals_from_json

_KEPT_ANSWERS = 400
_MOST_STARTS = 3
_PATIENCE_BEATS = 3000
"""About five minutes, after which a recogniser that has not answered counts as dead."""
_STILL_WORKS = "Your work is safe, and the stored alternatives still work."


class _Closed(Exception):
    pass


class RecogniserClient:
    """Nothing starts before the first question."""

    def __init__(
        self, store: Store, document: Document, expected: Callable[[], Expected], draft_of: Callable[[int], Hypothesis]
    ) -> None:
        self._store, self._document, self._expected = store, document, expected
        self._draft_of = draft_of
        facts = store.facts()
        self._model, self._language = str(facts.get("model", "")), str(facts.get("language") or "en")
        self._stopped = facts.get("engine") != "whisper"
        self.on_answer: Callable[[Question], None] = lambda question: None
        """Called on a background thread, as are the next two."""
        self.on_trouble: Callable[[str], None] = lambda message: None
        self.on_missing_audio: Callable[[str], None] = lambda message: None
        self._told_of_audio = False
        self.is_own_audio: Callable[[int, Path], bool] = lambda recording, path: True
        """Another recording under the same name would put somebody else's words into the proposals."""
        self._answers: dict[Question, Hearing] = {}
        self._wanted: dict[Question, int] = {}
        """How many callers wait for each. The last is answered first: that is where the typist is."""
        self._ahead: list[Question] = []
        self._changed = threading.Condition()
        self._thread: threading.Thread | None = None
        self._process: RecogniserProcess | None = None
        self._prepared, self._starts = False, 0

    def answer(self, question: Question, *, wait: bool) -> Hearing | None:
        """None without model or sound and, unless the caller waits, until the answer has come."""
        with self._changed:
            if question in self._answers or self._stopped:
                return self._answers.get(question)
            # What the typist has since typed past is of no more use.
            for other, waiting in list(self._wanted.items()):
                if not waiting and _supersedes(question, other):
                    del self._wanted[other]
            self._wanted[question] = self._wanted.pop(question, 0) + wait
            self._wake()
            if wait:
                self._changed.wait_for(lambda: self._stopped or question not in self._wanted)
            return self._answers.get(question)

    @property
    def possible(self) -> bool:
        return not self._stopped

    def nearest_answer(self, question: Question) -> Hearing | None:
        """The answer, or else one about the same word from before a fix further back, which changes little."""
        with self._changed:
            earlier = (
                answer
                for asked, answer in reversed(self._answers.items())
                if asked.surroundings == question.surroundings
            )
            answer = self._answers.get(question) or next(earlier, None)
        return answer and Hearing(list(question.written), moved(answer.rivals, answer.words, question.written))

    def will_answer(self, question: Question) -> bool:
        return question in self._wanted and not self._stopped

    def work_ahead(self, questions: Iterable[Question]) -> None:
        """For when nothing else is wanted. They take the place of those given before."""
        with self._changed:
            self._ahead = [question for question in questions if question not in self._answers]
            if self._ahead and not self._stopped:
                self._wake()

    def expect_other_words(self) -> None:
        """After the glossary has changed."""
        with self._changed:
            self._prepared = False
            self._answers.clear()

    def close(self) -> None:
        with self._changed:
            self._stopped = True
            self._changed.notify_all()
        if self._thread:
            self._thread.join()

    def _wake(self) -> None:
        if self._thread is None:
            self._thread = threading.Thread(target=self._work, name="hearing again", daemon=True)
            self._thread.start()
        self._changed.notify_all()

    def _work(self) -> None:
        try:
            with suppress(_Closed):
                while True:
                    self._settle(self._next())
        finally:
            with self._changed:
                self._stopped = True
                self._changed.notify_all()
            self._end_process()

    def _next(self) -> Question:
        with self._changed:
            self._changed.wait_for(lambda: self._stopped or self._wanted or self._ahead)
            if self._stopped:
                raise _Closed
            return next(reversed(self._wanted)) if self._wanted else self._ahead.pop(0)

    def _settle(self, question: Question) -> None:
        try:
            answer = self._answers.get(question) or (self._ask(question) if self._may_listen(question) else None)
        except Stopped as error:
            self._end_process()
            if self._starts == 1:
                self.on_trouble(f"{error} {_STILL_WORKS} It is being started again.")
            if self._starts >= _MOST_STARTS:
                raise _Closed from error
            return
        except RedraftError as error:
            self.on_trouble(f"{str(error).rstrip('.')}. {_STILL_WORKS}")
            raise _Closed from error
        with self._changed:
            if answer:
                self._answers[question] = answer
            if len(self._answers) > _KEPT_ANSWERS:
                del self._answers[next(iter(self._answers))]
            wanted = self._wanted.pop(question, None) is not None
            self._changed.notify_all()
        if answer and wanted:
            self.on_answer(question)

    def _may_listen(self, question: Question) -> bool:
        position = self._document.placements[question.index].recording
        path = self._store.recordings()[position].path
        return path is None or not path.is_file() or self.is_own_audio(position, path)

    def _ask(self, question: Question) -> Hearing | None:
        placement = self._document.placements[question.index]
        recording = self._store.recordings()[placement.recording]
        if recording.path is None or not recording.path.is_file():
            if not self._told_of_audio:
                self._told_of_audio = True
                self.on_missing_audio(
                    f"The audio file {recording.path} is missing, so it is not heard again. {_STILL_WORKS}"
                )
            return None
        if not self._prepared:
            model, self._prepared = str(stored_model_folder(self._model)), True
            # One core is left to the typist and the sound.
            threads = max(1, usable_cores() - 1)
            self._run("prepare", model=model, language=self._language, expected=self._expected(), threads=threads)
        before = self._said_before(question)
        found = self._run(
            "answer",
            excerpt=[str(recording.path), recording.channel, placement.start, placement.end],
            context=self._document.segments[question.index - 1].words if question.index else [],
            words=[*before, *question.written[question.place :]],
            place=len(before),
            letters=question.letters,
        )
        if not found:
            return None
        shift, written = len(before) - question.place, list(question.written)
        first = len(before) - (before[-1:] == written[: question.place][-1:])
        rivals = (rival for rival in rivals_from_json(found[0]) if rival.start >= max(first, shift))
        return Hearing(
            written, [rival._replace(start=rival.start - shift, stop=rival.stop - shift) for rival in rivals]
        )

    def _said_before(self, question: Question) -> list[str]:
        """The words before the place, and among them those that the typist cut. Without, Whisper would lose its way."""
        draft, times, place = self._draft_of(question.index), question.times, question.place
        said: list[str] = []
        # Letters typed in a gap stand for what was cut there.
        for at in range(place + (not question.letters)):
            start, end = times[at - 1][1] if at else -inf, times[at][0] if at < len(times) else inf
            said += [*draft.words_between(start, end), *question.written[at : min(at + 1, place)]]
        return said

    def _run(self, task: str, **arguments: object) -> list[Any]:
        beats = count()

        def heartbeat() -> None:
            if self._stopped:
                raise _Closed
            if next(beats) > _PATIENCE_BEATS:
                raise Stopped("The recogniser has stopped answering.")

        if self._process is None:
            self._process, self._starts = RecogniserProcess(), self._starts + 1
        return list(self._process.ask(task, heartbeat, **arguments))

    def _end_process(self) -> None:
        if self._process:
            self._process.close()
        self._process, self._prepared = None, False


def _supersedes(new: Question, old: Question) -> bool:
    if new.letters is None or old.letters is None:
        return new.index == old.index and new.letters == old.letters and new != old
    return new != old
