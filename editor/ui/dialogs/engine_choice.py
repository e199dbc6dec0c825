"""The import dialog's rows for a recording: the recogniser, its model, the language and the speakers."""

from __future__ import annotations

from PySide6.QtCore import QLocale
from PySide6.QtWidgets import QComboBox, QFormLayout, QSpinBox

from editor.importers.recognising import MOST_SPEAKERS, SPHINX, WHISPER, Recogniser, is_english_only
from editor.settings import Settings
from editor.ui.dialogs.model_choice import ModelChoice
from editor.ui.dialogs.speaker_choice import SpeakerChoice
from models.speech.language_codes import LANGUAGE_CODES
from models.speech.sphinx.availability import what_is_missing


class EngineChoice:
    """Rows of a form, hidden until they are offered."""

    def __init__(self, form: QFormLayout, settings: Settings) -> None:
        self._form, self._offered = form, False
        self.engine = QComboBox()
        self.engine.addItem("Whisper", WHISPER)
        if missing := what_is_missing():
            self.engine.setItemText(0, "Whisper (PocketSphinx is not installed)")
            self.engine.setToolTip(missing)
        else:
            self.engine.addItem("PocketSphinx: many more errors, but can be adapted to a speaker", SPHINX)
        self.engine.setCurrentIndex(max(0, self.engine.findData(settings.engine)))
        self.model = ModelChoice(settings.whisper_model)
        self.language = QComboBox()
        self.language.setStyleSheet("combobox-popup: 0")  # Or the list of a hundred would fill the screen.
        self.language.addItem("As detected", None)
        for code in sorted(LANGUAGE_CODES, key=_language_name):
            self.language.addItem(_language_name(code), code)
        self.speakers = QSpinBox(minimum=0, maximum=MOST_SPEAKERS)
        self.speakers.setSpecialValueText("As detected")
        self.speakers.setToolTip("With 1, voices are not told apart.")
        self.speaker = SpeakerChoice(settings.speaker_models)
        form.addRow("&Recogniser", self.engine)
        form.addRow("&Model", self.model)
        form.addRow("Lan&guage", self.language)
        form.addRow("&Number of speakers", self.speakers)
        form.addRow("&Speaker", self.speaker)
        self.engine.currentIndexChanged.connect(self._show_rows)
        self.model.changed.connect(self._show_rows)
        self._show_rows()

    @property
    def chosen(self) -> Recogniser:
        if self.engine.currentData() == SPHINX:
            name, folder = self.speaker.chosen or ("", "")
            return Recogniser(SPHINX, str(folder), speaker_name=name)
        language = None if is_english_only(self.model.chosen) else self.language.currentData()
        return Recogniser(WHISPER, self.model.chosen, self.speakers.value() or None, language)

    def suggest(self, speakers: int, language: str) -> None:
        self.speakers.setValue(speakers)
        self.language.setCurrentIndex(max(0, self.language.findData(language)))
        self._show_rows()

    def offer(self, offered: bool) -> None:
        self._offered = offered
        self._show_rows()

    def _show_rows(self) -> None:
        whisper, english = self.engine.currentData() == WHISPER, is_english_only(self.model.chosen)
        self._form.setRowVisible(self.engine, self._offered)
        self._form.setRowVisible(self.speaker, self._offered and not whisper)
        for row in (self.model, self.language, self.speakers):
            self._form.setRowVisible(row, self._offered and whisper)
        self.language.setEnabled(not english)
        self.language.setItemText(
            0, "English. For others, choose a model of many languages" if english else "As detected"
        )
        if english:
            self.language.setCurrentIndex(0)


def _language_name(code: str) -> str:
    language = QLocale.codeToLanguage({"jw": "jv"}.get(code, code))  # Whisper's code for Javanese is not ISO's.
    return QLocale.languageToString(language)
