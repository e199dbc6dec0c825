"""Makes a job of a recording or a recogniser's output, asking first where there is a choice."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from editor import workspace
from editor.document.source import Source
from editor.importers.choices import needs_a_choice
from editor.importers.detection import ImportOptions, is_recording, read_sample
from editor.importers.job_json import is_job_json
from editor.importers.recognising import WHISPER, Recogniser
from editor.importers.sample import Sample
from editor.office.intake.arrivals import job_of
from editor.office.intake.making import glossary_of, job_by_hand, recogniser_for
from editor.office.intake.places import is_recording_file
from editor.office.rules import Rule, is_inside, rule_for
from editor.store.lock import held
from editor.ui.dialogs.model_choice import ask_to_download
from editor.ui.dialogs.source_import import ImportDialog
from lattice.base.errors import RedraftError
from lattice.base.progress import Progress
from lattice.base.textfile import UnknownEncoding
from models.speech.whisper.catalogue import NotDownloaded

if TYPE_CHECKING:
    from editor.ui.shell.opening.job_opener import JobOpener


def next_step(opening: JobOpener, path: Path, *, asking: bool) -> Callable[[], None]:
    """Looks into the file, so call this off the UI thread, and its result on it."""
    settings, folder = opening.settings, workspace.work_folder(opening.settings)
    has_arrived = is_inside(path, folder) and path.is_file() and is_recording_file(path)
    if has_arrived and (job := job_of(path, folder)):
        return partial(opening.open_job, lambda _: job)
    rule = rule_for(path, folder) if has_arrived else Rule()
    source = _SourceOpener(opening, path, rule if has_arrived else None)
    asking = asking and not (has_arrived and held(path))  # Whoever is recognising it has chosen how.
    sample = Sample(path)
    if not is_job_json(path) and (asking or needs_a_choice(sample)):
        return source.ask
    recogniser = Recogniser(settings.engine, settings.whisper_model if settings.engine == WHISPER else "")
    recogniser = recogniser_for(rule, recogniser, settings.speaker_models)
    options = ImportOptions(recogniser=recogniser, profile=rule.profile_or(settings.profile))
    return partial(source.recognise, options) if is_recording(path) else partial(source.make_job, options, sample)


class _SourceOpener:
    def __init__(self, opening: JobOpener, path: Path, rule: Rule | None) -> None:
        """Only a recording in the work folder has a rule."""
        self._opening, self._settings, self._path, self._rule = opening, opening.settings, path, rule

    def ask(self) -> None:
        rule = self._rule or Rule()
        settings = replace(self._settings, profile=rule.profile_or(None) or self._settings.profile)
        dialog = ImportDialog(self._opening.window, self._opening.worker, self._path, settings)
        dialog.profile.setCurrentIndex(dialog.profile.findData(rule.profile_or(settings.profile)))
        dialog.recogniser.suggest(rule.speakers, rule.language)
        dialog.accepted.connect(partial(self._import_as_shown, dialog))
        dialog.open()

    def recognise(self, options: ImportOptions, *, download: bool = False) -> None:
        """The choice is remembered only once its model is here, so that a refused download is not asked for again."""
        chosen = options.recogniser

        def is_ready(progress: Progress) -> bool:
            try:
                chosen.made_ready(download=download, progress=progress)
            except NotDownloaded:
                return False
            return True

        def proceed(ready: bool) -> None:
            if not ready:
                self._ask_to_download(options)
                return
            self._settings.engine = chosen.engine
            if chosen.engine == WHISPER:
                self._settings.whisper_model = chosen.model
            self._save_settings()
            self.make_job(options)

        if download:
            self._opening.begin()
        self._opening.worker.request("open", is_ready, proceed)

    def make_job(self, options: ImportOptions, known: Source | Sample | None = None) -> None:
        """`known` is what has been read of the file so far."""

        def read(progress: Progress) -> Source:
            if isinstance(known, Source):
                return known
            try:
                ruled = replace(options, glossary=tuple(glossary_of(self._rule))) if self._rule else options
                return read_sample(known or Sample(self._path, options.encoding), ruled, progress)
            except UnknownEncoding:  # Of a file that goes with the source, such as its words.txt.
                self._opening.worker.request("ask", lambda _: None, lambda _: self.ask())
                raise

        folder = workspace.work_folder(self._settings)
        make = job_by_hand if self._rule else workspace.job_for
        self._opening.open_job(partial(make, self._path, folder, read, options.profile))

    def _import_as_shown(self, dialog: ImportDialog) -> None:
        options = replace(dialog.options, recogniser=dialog.recogniser.chosen, profile=dialog.profile.currentData())
        if dialog.preview and dialog.preview.is_recording:
            self._settings.speaker_models = dialog.recogniser.speaker.models
            self._save_settings()
            self.recognise(options)
        else:
            self.make_job(options, dialog.preview.source if dialog.preview else None)

    def _ask_to_download(self, options: ImportOptions) -> None:
        chosen = options.recogniser
        built_in = partial(self.recognise, replace(options, recogniser=replace(chosen, model="")))
        download = partial(self.recognise, options, download=True)
        self._opening.given_up.emit()
        ask_to_download(
            self._opening.window, chosen.model, download, built_in if chosen.language in (None, "en") else None
        )

    def _save_settings(self) -> None:
        with suppress(RedraftError):  # The choice holds for this import even if it cannot be stored.
            self._settings.save()
