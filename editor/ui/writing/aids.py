"""The writing aids of one open job."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject, Signal

from editor.files import stamp
from editor.settings import Settings
from editor.ui.assist.choices import ChoiceList
from editor.ui.background import Worker
from editor.ui.text.binding import Binding
from editor.ui.writing.autocorrect import Autocorrect
from editor.ui.writing.expander import Expander
from editor.ui.writing.fields import Fields
from editor.ui.writing.finder import Finder
from editor.ui.writing.spell_checker import SpellChecker
from editor.ui.writing.template_picker import TemplatePicker
from editor.writing.abbreviations import Abbreviations, abbreviations_path, load_entries


class WritingAids(QObject):
    said = Signal(str)
    """A passing word for the hint line."""
    failed = Signal(str)

    def __init__(self, binding: Binding, worker: Worker, settings: Settings, choices: ChoiceList) -> None:
        super().__init__(binding)
        self._view, self._worker = binding.view, worker
        self._listed: object = None
        self._fields = Fields(binding, choices)
        self.autocorrect = Autocorrect(binding, settings, worker)
        self._expanding = Expander(binding, settings, self._fields, self.autocorrect.cased)
        self.autocorrect.is_abbreviation = lambda run: self._expanding.look_up(run) is not None
        self.finding = Finder(binding)
        self.spelling = SpellChecker(binding, settings, choices)
        self.bar = self.finding.bar
        for part in (self._fields, self._expanding, self.finding, self.spelling):
            part.said.connect(self.said)
            part.failed.connect(self.failed)
        self.reload()

    def commands(self) -> dict[str, Callable[[], None]]:
        return {
            "find": self.finding.open,
            "find-next": partial(self.finding.step, backwards=False),
            "find-previous": partial(self.finding.step, backwards=True),
            "spelling-next": self.spelling.go_to_next,
            "template": self._pick_template,
            "next-field": self._fields.go_to_next,
        }

    def reload(self) -> None:
        """After settings or lists may have changed."""
        if (listed := stamp(abbreviations_path())) != self._listed:
            self._listed = listed
            self._worker.request("abbreviations", lambda _: Abbreviations(load_entries()), self._use, urgent=True)
        self.spelling.reload()
        self.finding.decorate()

    def close(self) -> None:
        self.finding.close()
        self.spelling.close()

    def _use(self, abbreviations: Abbreviations) -> None:
        self._expanding.abbreviations = abbreviations

    def _pick_template(self) -> None:
        if templates := self._expanding.abbreviations.templates:
            TemplatePicker(self._view, templates, self._fields.insert_template).open()
        else:
            self.said.emit("There are no templates. Add one under Edit, Abbreviations and templates.")
