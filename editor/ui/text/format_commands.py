"""Of the Format menu: turns, splitting and joining, and one-key punctuation."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject, Signal

from editor.document.document import Changes
from editor.document.edits import structure, touch_ups
from editor.document.edits.structure import is_unnamed
from editor.document.edits.touch_ups import Edit
from editor.document.tokens import SPEAKER, clean
from editor.kinds import kind_of_job
from editor.settings import Settings
from editor.ui.dialogs.speaker_picker import SpeakerPicker
from editor.ui.text.binding import Binding
from lattice.base.errors import RedraftError

_MARKS = {"full-stop": ".", "comma": ",", "question-mark": "?", "no-mark": ""}


class FormatCommands(QObject):
    failed = Signal(str)
    settings_changed = Signal()

    def __init__(self, binding: Binding, settings: Settings) -> None:
        super().__init__(binding)
        self._binding, self._job, self._settings = binding, binding.job, settings
        binding.view.speaker_clicked.connect(self._on_speaker_clicked)

    def commands(self) -> dict[str, Callable[[], None]]:
        return {
            "turn": self._ask_for_speaker,
            "rename-speaker": partial(self._ask_to_rename, everywhere=True),
            "cycle-case": self._cycle_case,
            "split": self._split,
            "join": self._join,
            **{name: partial(self._punctuate, mark) for name, mark in _MARKS.items()},
        }

    def _join(self) -> None:
        document = self._job.document
        edit = touch_ups.joined_with_next(document.text, self._binding.caret)
        if edit and document.walls_between(edit.start, edit.stop, of_whole_tables=True):
            raise RedraftError("A table's cells cannot be joined. Turn the table into text first.")
        self._edit(edit)

    def _edit(self, edit: Edit | None) -> None:
        if edit:
            with self._binding.changing_job(), self._job.one_step("format"):
                self._job.retype(*edit)

    def _punctuate(self, mark: str) -> None:
        caret = self._binding.selection[1]
        if edit := touch_ups.punctuated(self._job.document.text, caret, mark, self._job.proposer.converter.shown):
            self._edit(edit)
            end = edit.start + len(edit.text.partition(" ")[0])
            self._binding.select(end, end)

    def _cycle_case(self) -> None:
        start, stop = self._binding.selection
        if edit := touch_ups.case_cycled(self._job.document.text, start, stop):
            self._edit(edit)
            self._binding.select(start, start + len(edit.text) if start < stop else start)

    def _split(self) -> None:
        if edit := touch_ups.split_before_word(self._job.document.text, self._binding.selection[0]):
            self._edit(edit)
            self._binding.select(edit.start + 1, edit.start + 1)

    def _ask_for_speaker(self) -> None:
        document, caret = self._job.document, self._binding.selection[0]
        if document.table_at(caret):
            raise RedraftError("A turn cannot start inside a table.")
        here, turns = document.token_at(caret - 1), structure.turns_of(document)
        earlier = [token.value(SPEAKER) or "" for index, place, token in reversed(turns) if (index, place) <= here]
        at_start = document.opening(*here)[:2] == here or touch_ups.split_before_word(document.text, caret) is None
        current = document.opening(*here)[2].value(SPEAKER) if at_start else None
        if current and is_unnamed(current):
            self._ask_to_rename()
            return
        # In a debate or a consultation, the next to speak is most often the one before last.
        names = [
            *earlier[1:],
            *earlier[:1],
            *(token.value(SPEAKER) or "" for _, _, token in turns),
            *self._roster,
        ]
        self._pick(names, partial(self._start_turn, current), current, renaming=False)

    def _on_speaker_clicked(self) -> None:
        if self._binding.flush():
            self._guarded(self._ask_to_rename)

    def _ask_to_rename(self, *, everywhere: bool = False) -> None:
        """For the turn that the caret is in, however far back it began."""
        document = self._job.document
        here, turns = document.token_at(self._binding.selection[0] - 1), structure.turns_of(document)
        turn = next((turn for turn in reversed(turns) if turn[:2] <= here), None)
        if turn is None:
            raise RedraftError("The caret is in no speaker's turn. Start one from the Format menu.")
        current, speaking = turn[2].value(SPEAKER) or "", [token.value(SPEAKER) or "" for _, _, token in turns]
        # A voice most likely belongs to somebody who has none yet.
        unheard = [name for name in self._roster if name not in speaking]
        names = [name for name in (*unheard, *sorted(speaking, key=is_unnamed)) if name != current]
        self._pick(names, partial(self._rename, turn), current, renaming=True, everywhere=everywhere)

    def _pick(self, names: list[str], act: Callable[[str, bool], None], current: str | None, **manner: bool) -> None:
        def take(name: str, everywhere: bool) -> None:
            self._guarded(partial(act, clean(name), everywhere))

        turns = [token.value(SPEAKER) or "" for _, _, token in structure.turns_of(self._job.document)]
        sitting = self._job.proposer.sitting
        SpeakerPicker(self._binding.view, names, take, sitting, current=current, turns=turns, **manner).open()

    def _rename(self, turn: structure.Cell, name: str, everywhere: bool) -> None:
        document = self._job.document
        changes = (
            self._renamed(turn[2].value(SPEAKER) or "", name)
            if everywhere and name
            else structure.retagged(document, [turn], lambda token: token.with_value(SPEAKER, name or None))
        )
        with self._binding.changing_job():
            self._job.apply("format", changes)
        self._add_to_roster(name)

    def _renamed(self, old: str, new: str) -> Changes:
        job = self._job
        job.renamed = {was: new if now == old else now for was, now in job.renamed.items()} | {old: new}
        return structure.speaker_renamed(job.document, old, new)

    def _start_turn(self, current: str | None, name: str, everywhere: bool) -> None:
        job, caret = self._job, self._binding.selection[0]
        with self._binding.changing_job(), job.one_step("format"):
            if edit := touch_ups.split_before_word(job.document.text, caret):
                job.retype(*edit)
                caret = edit.start + 1
                job.apply("format", structure.style_toggled(job.document, caret, caret, ()))
            job.apply("format", structure.turn_set(job.document, caret, name or None))
            if everywhere and current and name:
                job.apply("format", self._renamed(current, name))
        self._binding.select(caret, caret)
        self._add_to_roster(name)

    @property
    def _roster(self) -> list[str]:
        return self._settings.rosters.get(kind_of_job(self._job.facts), [])

    def _add_to_roster(self, name: str) -> None:
        if name and not is_unnamed(name) and name not in self._roster:
            self._settings.rosters[kind_of_job(self._job.facts)] = [*self._roster, name]
            self.settings_changed.emit()

    def _guarded(self, change: Callable[[], None]) -> None:
        try:
            change()
        except RedraftError as error:
            self.failed.emit(str(error))
