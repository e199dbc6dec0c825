"""Puts templates into the draft and steps through their fields."""

from __future__ import annotations

import re

from editor.document.edits.passage import Passage
from editor.document.edits.templates import structured
from editor.document.fields import FIELD, field_choices, next_field
from editor.document.tables.tabulating import Site
from editor.ui.assist.choices import ChoiceList
from editor.ui.numbered_keys import MOST_NUMBERED
from editor.ui.text.binding import Binding
from editor.ui.writing.aid import Aid
from lattice.base.errors import RedraftError
from models.text.scripts import runs_on


class Fields(Aid):
    def __init__(self, binding: Binding, choices: ChoiceList) -> None:
        super().__init__(binding)
        self._choices = choices

    def insert_template(self, text: str) -> None:
        """In place of the selection. One of several paragraphs does not run into its neighbours."""
        if not self._binding.flush():
            return
        (start, stop), draft = self._binding.selection, self._binding.job.document.text
        if (passage := structured(text)) and not self._binding.job.document.table_at(start):
            self._put_structured(start, stop, passage)
            return
        joint = "\n" if "\n" in text else " "
        before = joint if start and draft[start - 1] not in ("\n", joint) else ""
        after = joint if stop < len(draft) and draft[stop] not in ("\n", joint) else ""
        if joint == " ":
            before, after = (
                before * (not runs_on(draft[start - 1 : start], text)),
                after * (not runs_on(text, draft[stop : stop + 1])),
            )
        else:
            start -= draft[start - 1 : start] == " "
            stop += draft[stop : stop + 1] == " "
        if self._put(start, stop, before + text + after):
            self.enter(start, self._binding.caret)

    def _put_structured(self, start: int, stop: int, passage: Passage) -> None:
        job = self._binding.job
        following = len(job.document.text) - stop
        try:
            with self._binding.changing_job(), job.one_step("typing"):
                if start < stop:
                    job.retype(start, stop, "")
                job.apply("typing", Site(job.document, start, start).pasted(passage, linked=False))
        except RedraftError as error:
            self.failed.emit(str(error))
            return
        end = max(0, len(job.document.text) - following)
        self._binding.select(end, end)
        self.enter(max(0, start - 1), end)

    def enter(self, start: int, stop: int) -> None:
        """Goes to the first field of a stretch, if it has one."""
        if field := FIELD.search(self._binding.job.document.text, start, stop):
            self._select(field)

    def go_to_next(self) -> None:
        if field := next_field(self._binding.job.document.text, self._binding.selection[1]):
            self._select(field)
        else:
            self.said.emit("No fields are left to fill in.")

    def _select(self, field: re.Match[str]) -> None:
        def take(row: int) -> None:
            if self._binding.flush() and self._binding.job.document.text == field.string:
                self._fill(field, choices[row])

        self._binding.select(*field.span())
        if choices := field_choices(field)[:MOST_NUMBERED]:
            labels = [choice or "(leave out)" for choice in choices]
            self._choices.offer(self._binding.to_view(field.start()), labels, take)

    def _fill(self, field: re.Match[str], choice: str) -> None:
        start, stop = field.span()
        if not choice and field.string[start - 1 : start] == " ":
            start -= 1
        elif not choice and field.string[stop : stop + 1] == " ":
            stop += 1
        self._put(start, stop, choice)
