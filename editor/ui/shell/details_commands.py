"""The document's details: their dialog, and taking over those that the dictation names."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import asdict, replace

from editor.document.details import Details
from editor.document.named_details import details_in_words, doubtful_details, is_about_another, named_in, still_empty
from editor.document.played import Stretches
from editor.kinds import kind_of_job, kind_of_profile
from editor.settings import Settings
from editor.ui.dialogs.details import DetailsDialog
from editor.ui.shell.bars import Notice
from editor.ui.shell.job_page import JobPage
from lattice.base.errors import RedraftError


class DetailsCommands:
    def __init__(self, page: JobPage, settings: Settings, notice: Notice) -> None:
        self._page, self._job, self._settings, self._notice = page, page.job, settings, notice

    def commands(self) -> dict[str, Callable[[], None]]:
        return {"details": self._ask, "take-details": self._take_named}

    def announce(self, key: str) -> None:
        """After anything more urgent that the notice has to say."""
        new = still_empty(self._named(), Details.of(self._job.facts))
        if new and not self._job.finished:
            how = f" {key} puts that in the document's details." if key else ""
            offer = f"The dictation names {details_in_words(new, self._doubtful())}.{how}"
            if self._notice.text:
                self._notice.add(offer)
            else:
                self._notice.say(offer, action=("Take", self._take_named))

    def _doubtful(self, heard: Stretches | None = None) -> set[str]:
        return doubtful_details(self._job.document, self._page.points.guesses.all(), heard)

    def _named(self) -> dict[str, str]:
        return named_in(self._page.points.guesses.all())

    def _take_named(self) -> None:
        named, details = self._named(), Details.of(self._job.facts)
        new = still_empty(named, details)
        if is_about_another(named, details):
            # One patient's number must not end up beside another's name unseen.
            self._ask()
        elif not new:
            self._page.say("The details are filled in already." if named else "The dictation names nobody.")
        else:
            self._take(new, details)

    def _take(self, new: dict[str, str], details: Details) -> None:
        """Once it is in the details nothing shows that a figure was doubtful, so it must be heard first."""
        self._page.playback.tally.count()
        unheard = self._doubtful(self._page.playback.tally.played.heard)
        taken, left = ({name: new[name] for name in new if (name in unheard) == own} for own in (False, True))
        if self._store(replace(details, **taken)):  # type: ignore[arg-type]
            lines = [f"The details now have {details_in_words(taken, self._doubtful())}."] * bool(taken)
            if left:
                lines.append(
                    f"Not taken, as doubtful and never heard: {details_in_words(left)}. Listen, and take again."
                )
            self._notice.say(" ".join(lines), warning=bool(left), action=("Edit…", self._ask))

    def _ask(self) -> None:
        def store() -> None:
            self._settings.rosters = {kind: names for kind, names in dialog.rosters.items() if names}
            guesses = [f"“{one.text().strip()}” was read as {one.guess}." for one in dialog.dates.values() if one.guess]
            chosen = {"kind": dialog.kind} if dialog.kind != kind else {}
            # Enter may follow the last figure too soon for the dialog's own remark to be seen.
            if self._store(dialog.details, **chosen) and guesses:
                self._notice.say(" ".join(guesses), action=("Edit…", self._ask))
            if chosen or dialog.rosters[dialog.kind] != rosters.get(kind, []):
                self._page.worker.request("relearn", lambda _: self._job.proposer.relearn(), lambda _: None)

        facts, rosters = self._job.facts, self._settings.rosters
        kind, usual_kind = kind_of_job(facts), kind_of_profile(facts.get("profile"))
        details, named, doubtful = Details.of(facts), self._named(), self._doubtful()
        dialog = DetailsDialog(self._page, details, named, rosters, kind=kind, usual_kind=usual_kind, doubtful=doubtful)
        dialog.accepted.connect(store)
        dialog.open()

    def _store(self, details: Details, **facts: str) -> bool:
        try:
            self._job.set_facts(details=asdict(details), **facts)
        except RedraftError as error:
            self._notice.warn(str(error))
            return False
        finally:
            self._page.settings_changed.emit()
        return True
