"""Turns whatever the typist opens into an open job, off the UI thread."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from editor import workspace
from editor.audio.decoding import is_audio
from editor.document.source import Source
from editor.importers.detection import ImportOptions, read_source
from editor.importers.job_json import is_job_json
from editor.job.editing import EditingJob
from editor.settings import Settings
from editor.ui.background import Worker
from editor.ui.dialogs.engine_choice import ask_to_download
from editor.ui.dialogs.importing import ImportDialog
from lattice.base.errors import RedraftError
from lattice.base.progress import Progress
from lattice.warm_up import warm_up
from models.speech.whisper.catalogue import DEFAULT_MODEL, NotDownloaded, model_folder


def _whisper_source(path: Path, model: str, download: bool, progress: Progress) -> Source:
    from editor.importers.whisper_recording import transcribe_with_whisper

    progress("Downloading the model" if download else "Loading Whisper", 0)
    return transcribe_with_whisper(path, model_folder(model, download=download), progress)


def _speaker_source(path: Path, speaker: str, model: Path, progress: Progress) -> Source:
    from editor.importers.recording import transcribe_recording

    source = transcribe_recording(path, model=model, progress=progress)
    return replace(source, segments=[replace(segment, speaker=speaker) for segment in source.segments])


class Opening(QObject):
    started = Signal()
    opened = Signal(object)

    def __init__(self, window: QWidget, worker: Worker, settings: Settings, make_way: Callable[[], bool]) -> None:
        """`make_way` closes the open job, and says whether it could."""
        super().__init__(window)
        self._window, self._worker, self._settings, self._make_way = window, worker, settings, make_way

    def open_path(self, path: Path) -> None:
        """Takes whatever is detected without asking."""
        self._recognise_or_read(path, partial(read_source, path, ImportOptions()), self._settings.profile)

    def offer(self, path: Path) -> None:
        """Shows what was detected first, unless the path has a job already."""

        def decide(job: Path | None) -> None:
            if job or is_job_json(path):
                self.open_path(job or path)
                return
            dialog = ImportDialog(self._window, self._worker, path, self._settings)
            dialog.accepted.connect(partial(self._import_as_shown, path, dialog))
            dialog.open()

        folder = workspace.work_folder(self._settings)
        self._worker.request("open", lambda _: workspace.existing_job(path, folder), decide)

    def open_demo(self, name: str) -> None:
        self._open(partial(workspace.demo_job, name, workspace.work_folder(self._settings)))

    def cancel(self) -> None:
        self._worker.cancel("open")

    def _import_as_shown(self, path: Path, dialog: ImportDialog) -> None:
        source, options = dialog.preview and dialog.preview.source, dialog.options
        with suppress(RedraftError):  # The choice holds for this import even if it cannot be stored.
            dialog.recogniser.remember()
        speaker = dialog.recogniser.speaker.chosen

        def read(progress: Progress) -> Source:
            if speaker and is_audio(path):
                return _speaker_source(path, *speaker, progress)
            return source or read_source(path, options, progress)

        self._recognise_or_read(path, read, dialog.profile.currentData())

    def _recognise_or_read(self, path: Path, read: Callable[[Progress], Source], profile: str | None) -> None:
        """A new recording goes to Whisper if that is the typist's choice. All else is for `read`."""
        if self._settings.engine != "whisper":
            self._import(path, read, profile)
            return
        model, folder = self._settings.whisper_model or DEFAULT_MODEL, workspace.work_folder(self._settings)

        def look(_: Progress) -> Callable[[], None]:
            if not is_audio(path) or workspace.existing_job(path, folder):
                return partial(self._import, path, read, profile)
            try:
                model_folder(model)
            except NotDownloaded:
                return partial(ask_to_download, self._window, model, partial(recognise, True))
            return partial(recognise, False)

        def recognise(download: bool) -> None:
            self._import(path, partial(_whisper_source, path, model, download), profile)

        self._worker.request("open", look, lambda proceed: proceed())

    def _import(self, path: Path, read: Callable[[Progress], Source], profile: str | None) -> None:
        self._open(partial(workspace.job_for, path, workspace.work_folder(self._settings), read, profile))

    def _open(self, find: Callable[[Progress], Path]) -> None:
        def load(progress: Progress) -> EditingJob:
            progress("Getting ready (slow only the first time)", 0)
            warm_up()
            path = find(progress)
            progress("Opening", 0)
            return EditingJob.open(path)

        if self._make_way():
            self.started.emit()
            self._worker.request("open", load, self.opened.emit, discard=EditingJob.close)
