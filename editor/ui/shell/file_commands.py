"""The commands that ask for a file on behalf of an open job."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMessageBox

from editor.audio.decoding import duration_seconds
from editor.document.source import Recording
from editor.job.import_warnings import is_about_audio
from editor.job.sounds import (
    adopt,
    in_other_words,
    note_missing_sounds,
    other_recordings,
    tolerate,
    unwanted_recordings,
)
from editor.ui.dialogs.files import ask_for_file
from editor.ui.shell.bars import Notice
from editor.ui.shell.job_page import JobPage
from editor.ui.wording import for_typist
from lattice.base.progress import Progress


class FileCommands:
    def __init__(self, page: JobPage, notice: Notice) -> None:
        self._page, self._job, self._notice = page, page.job, notice
        self._others: list[Path] = []

    def commands(self) -> dict[str, Callable[[], None]]:
        return {"relink": self._ask_for_audio, "import-report": self._show_report}

    def announce(self) -> None:
        """Says what the typist should know on opening the job."""
        self._announce_at_once()
        # Not on the page's own worker, where proposals would wait for it.
        self._page.playback.sound_worker.request(
            "identify", self._other_recordings, lambda found: self._warn_of(*found)
        )

    def _other_recordings(self, progress: Progress) -> tuple[list[Path], list[Path]]:
        others = other_recordings(self._job.store, progress=progress)
        return others, others and unwanted_recordings(self._job.store, progress)

    def _warn_of(self, others: list[Path], unwanted: list[Path]) -> None:
        self._others = others
        if unwanted != self._job.withheld:
            self._job.withheld = unwanted
            self._page.playback.reload()
        if others:
            text = f"{in_other_words(others)} {'It is not played.' if unwanted else 'Do not correct the text from it.'}"
            self._offer_to_locate(text)
        else:
            note = partial(note_missing_sounds, self._job.store)
            self._page.playback.sound_worker.request("identify", note, lambda _: None)

    def _offer_to_locate(self, text: str) -> None:
        action = None if self._job.store.read_only else ("Locate…", self._ask_for_audio)
        self._notice.say(text, warning=True, action=action)

    def _announce_at_once(self) -> None:
        missing, warnings = list(self._missing().values()), self._job.facts.get("warnings", [])
        unseen = [] if self._job.facts.get("warnings_seen") else warnings
        # What an import changed in the text comes before its lack of audio, which is told at every opening.
        if missing and all(is_about_audio(warning, self._job.facts) for warning in unseen):
            first = missing[0].path
            more = f" So are {len(missing) - 1} more." if len(missing) > 1 else ""
            text = f"The audio file {first} is missing.{more}" if first else "This job has no audio."
            self._offer_to_locate(text if self._job.store.read_only else f"{text} You can edit without it.")
        elif self._job.proposer.trouble:
            self._notice.warn(self._job.proposer.trouble)
        elif unseen:
            more = f" ({len(warnings) - 1} more)" if len(warnings) > 1 else ""
            self._notice.say(warnings[0] + more, warning=True, action=("Details…", self._show_report))
            if not self._job.store.read_only:
                self._job.set_facts(warnings_seen=True)

    def _missing(self) -> dict[int, Recording]:
        return {i: r for i, r in enumerate(self._job.recordings) if r.path is None or not r.path.is_file()}

    def _ask_for_audio(self) -> None:
        recordings, playing = self._job.recordings, self._page.playback.moment[0]
        wrong = {index: recording for index, recording in enumerate(recordings) if recording.path in self._others}
        wanted = self._missing() or wrong or {playing: recordings[playing]}
        first = next(iter(wanted.values()))
        title = f"Where is {first.path.name if first.path else first.id}?"

        def find(chosen: Path) -> dict[int, Path]:
            """The others are looked for beside the one that the typist points to."""
            duration_seconds(chosen)
            beside = {file.stem: file for file in chosen.parent.glob(f"*{chosen.suffix}")}
            found = {i: beside[stem] for i, r in wanted.items() if (stem := r.path.stem if r.path else r.id) in beside}
            return found if chosen in found.values() else {**found, next(iter(wanted)): chosen}

        def check(chosen: Path, progress: Progress) -> tuple[dict[int, Path], list[Path]]:
            found = find(chosen)
            return found, other_recordings(self._job.store, found, progress)

        def request(chosen: Path) -> None:
            self._page.worker.request("relink", partial(check, chosen), lambda checked: self._offer(*checked))

        ask_for_file(self._page, title, request).open()

    def _offer(self, found: dict[int, Path], others: list[Path]) -> None:
        if others:
            anyway = "Use it anyway", partial(self._relink, found, is_same=False)
            self._notice.say(f"{in_other_words(others)} It has not been linked.", warning=True, action=anyway)
        else:
            self._relink(found, is_same=True)

    def _relink(self, found: dict[int, Path], *, is_same: bool) -> None:
        def link(_: Progress) -> None:
            self._job.relink(found)
            (adopt if is_same else tolerate)(self._job.store, found)

        self._page.worker.request("relink", link, self._relinked)

    def _relinked(self, _: None) -> None:
        self._page.playback.reload()
        self._notice.say("The audio is linked.")
        self.announce()

    def _show_report(self) -> None:
        facts = self._job.facts
        lines = [f"The job is stored in {self._job.path}.", *facts.get("findings", [])]
        warnings = [f"Warning: {warning}" for warning in facts.get("warnings", [])]
        box = QMessageBox(self._page)
        box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        box.setWindowTitle("What was imported")
        box.setTextFormat(Qt.TextFormat.PlainText)
        box.setText(for_typist("\n".join([*lines, *warnings[:5]])))
        box.setDetailedText(for_typist("\n".join(warnings[5:])))
        box.open()
