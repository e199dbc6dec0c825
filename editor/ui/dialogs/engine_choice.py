"""Choosing the recogniser for a recording, and agreeing to a model's download."""

from __future__ import annotations

from collections.abc import Callable

from PySide6.QtWidgets import QComboBox, QFormLayout, QHBoxLayout, QLineEdit, QPushButton, QWidget

from editor.settings import Settings
from editor.ui.dialogs.dialog import Dialog, plain_label
from editor.ui.dialogs.speaker_choice import SpeakerChoice
from editor.ui.shell.file_commands import ask_for_file
from models.speech.whisper.catalogue import DEFAULT_MODEL


class EngineChoice:
    """Rows of a form, hidden until they are offered."""

    def __init__(self, form: QFormLayout, settings: Settings) -> None:
        self._form, self._settings, self._offered = form, settings, False
        self.engine = QComboBox()
        self.engine.addItem("PocketSphinx: built in", "sphinx")
        self.engine.addItem("Whisper: far fewer errors, needs a model", "whisper")
        self.engine.setCurrentIndex(self.engine.findData(settings.engine))
        self.model = QLineEdit(settings.whisper_model)
        self.model.setPlaceholderText(f"A folder or a name. If empty: {DEFAULT_MODEL}")
        browse = QPushButton("Folder…", autoDefault=False)
        browse.clicked.connect(self._browse)
        self._model_row = QWidget()
        self._model_row.setFocusProxy(self.model)
        row = QHBoxLayout(self._model_row)
        row.setContentsMargins(0, 0, 0, 0)
        row.addWidget(self.model)
        row.addWidget(browse)
        form.addRow("&Recogniser", self.engine)
        form.addRow("Whisper &model", self._model_row)
        self.speaker = SpeakerChoice(settings.speaker_models)
        form.addRow("&Speaker", self.speaker)
        self.engine.currentIndexChanged.connect(lambda: self.offer(self._offered))
        self.offer(False)

    def offer(self, offered: bool) -> None:
        self._offered = offered
        self._form.setRowVisible(self.engine, offered)
        self._form.setRowVisible(self._model_row, offered and self.engine.currentData() == "whisper")
        self._form.setRowVisible(self.speaker, offered and self.engine.currentData() == "sphinx")

    def remember(self) -> None:
        if self._offered:
            self._settings.engine, self._settings.whisper_model = self.engine.currentData(), self.model.text().strip()
            self._settings.speaker_models = self.speaker.models
            self._settings.save()

    def _browse(self) -> None:
        ask_for_file(self.model.window(), "Whisper model", lambda p: self.model.setText(str(p)), folder=True).open()


def ask_to_download(parent: QWidget, model: str, agreed: Callable[[], None]) -> None:
    dialog = Dialog(parent, "Download a Whisper model?")
    text = (
        f"The model {model} is not on this computer. Download it from the Hugging Face hub? "
        "Models take from 75 MB to 3 GB. Your recording is not sent anywhere."
    )
    dialog.column.addWidget(plain_label(text))
    dialog.add_buttons("Download")
    dialog.accepted.connect(agreed)
    dialog.open()
