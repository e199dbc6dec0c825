"""The job as a whole: its summary, finishing and delivering it, and teaching the profile from it."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QDialogButtonBox, QFormLayout, QLabel

from editor.assist.open_points import FLAGS, Point, in_words, unheard_in_words
from editor.assist.outstanding import still_to_do
from editor.assist.profile_lessons import learn_from_job
from editor.clock import short_time
from editor.document.details import Details
from editor.document.named_details import details_in_words, doubtful_details, named_in, still_empty
from editor.document.played import Stretch
from editor.document.stages import Stage, reader_of, stage_of
from editor.document.turn import Turn
from editor.office.queue.amending import amend
from editor.office.queue.finish import awaits_reader, finish_facts, finished_as, is_delivered, passed_on_as
from editor.office.rules import is_inside
from editor.people import same_person
from editor.settings import Settings, work_folder
from editor.store.history import work_done
from editor.store.lock import user_name
from editor.ui.dialogs.dialog import Dialog, plain_label
from editor.ui.office.counts.summary import counts_of
from editor.ui.shell.bars import Notice
from editor.ui.shell.job_page import JobPage
from editor.ui.shell.tasks import Tasks
from lattice.base.errors import RedraftError
from lattice.base.progress import Progress

if TYPE_CHECKING:
    from editor.office.queue.delivery import Delivery

_MOST_PLACES = 5
_WITH_READER = (Stage.TYPED, Stage.IN_REVIEW)
_WAITING = {Stage.TYPED: "waits for a second reader", Stage.RETURNED: "is back with its typist"}
OpenNext = Callable[[bool, str, bool], None]
"""Takes whether the job was a review, what became of it, and whether that is a warning."""


class FinishCommands:
    def __init__(
        self,
        page: JobPage,
        settings: Settings,
        notice: Notice,
        tasks: Tasks,
        open_next: OpenNext,
        show_changes: Callable[[], None],
    ) -> None:
        self._page, self._job, self._notice, self._tasks = page, page.job, notice, tasks
        self._settings, self._open_next, self._show_changes = settings, open_next, show_changes
        self._is_delivering = False

    def commands(self) -> dict[str, Callable[[], None]]:
        return {
            "summary": self._show_summary,
            "finish": self._finish_here,
            "finish-next": self._finish_and_go_on,
            "learn": self._learn,
        }

    def _summary(self, title: str, *more: tuple[str, str]) -> Dialog:
        worked, playback = self._page.bookmark.worked_seconds, self._page.playback
        length = playback.turn.seconds if playback.turn else self._job.store.audio_seconds()
        done, dialog, form = work_done(self._job.store), Dialog(self._page, title), QFormLayout()
        rows = {
            "Editing time": f"{short_time(worked)}, which is {worked / max(length, 1):.2f} times the audio",
            "Audio": short_time(length),
            "Fixes typed": done["typing"],
            "Proposals taken": f"{done['accept']} of {done['accept'] + done['reject']} judged",
            "Alternatives taken": done["choose"],
        }
        for label, value in (*rows.items(), *more):
            form.addRow(label, QLabel(str(value), textFormat=Qt.TextFormat.PlainText))
        form.setHorizontalSpacing(24)
        dialog.column.addLayout(form)
        return dialog

    def _show_summary(self) -> None:
        dialog = self._summary("Summary of the work", *counts_of(self._page))
        dialog.column.addWidget(plain_label("These figures are in no exported document."))
        dialog.add_buttons(None, "Close")
        dialog.open()

    def _finish_here(self) -> None:
        if stage := passed_on_as(self._job.facts, user_name()):
            self._notice.say(f"The job {_WAITING[stage]}.")
        else:
            self._check()

    def _finish_and_go_on(self) -> None:
        if self._is_delivering and self._tasks.worker.busy:
            return
        if stage := passed_on_as(self._job.facts, user_name()):
            self._open_next(stage == Stage.RETURNED, f"“{self._job.path.stem}” {_WAITING[stage]}.", False)
        elif is_delivered(self._job.facts):
            self._open_next(self._is_review, f"“{self._job.path.stem}” was exported before.", False)
        elif finished_as(self._job.facts):
            self._deliver(go_on=True)
        else:
            self._check(go_on=True)

    @property
    def _is_review(self) -> bool:
        facts, user = self._job.facts, user_name()
        is_reader = same_person(reader_of(facts), user)
        return is_reader or (stage_of(facts) in _WITH_READER and not awaits_reader(facts, user))

    def _check(self, *, go_on: bool = False) -> None:
        """A fix may have brought a proposal far from the view, so all are looked for first."""
        page, basis, is_review = (
            self._page,
            self._job.document.segments.copy(),
            self._is_review and not self._job.finished,
        )

        facts, folder = dict(self._job.facts), work_folder(self._settings)

        def check(progress: Progress) -> tuple[str, list[str]]:
            from editor.office.queue.delivery import doubts_about
            from editor.review.agenda import still_to_judge

            self._job.proposer.find_warnings(progress)
            unjudged = still_to_judge(self._job.store, basis, user_name(), progress) if is_review else ""
            return unjudged, doubts_about(self._job.path, facts, folder)

        def ask(found: tuple[str, list[str]]) -> None:
            page.say("")
            # A dialog that opened under the typist's fingers could be answered by accident.
            if (
                not page.binding.pending
                and self._job.document.segments == basis
                and not QApplication.activeModalWidget()
            ):
                self._ask_to_finish(*found, go_on=go_on)

        page.say("Checking the job…")
        page.worker.request("final check", check, ask)

    def _ask_to_finish(self, unjudged: str, doubts: list[str], *, go_on: bool) -> None:
        page, unheard = self._page, self._page.playback.unheard()
        points, playable = page.points.all(), any(map(page.playback.can_play, unheard))
        lines = [*filter(None, [unjudged]), *self._about_points(points), *self._about_listening(unheard)]
        if self._job.withheld:
            lines.append("Its own recording has been replaced by another, which is not played.")
        has_faults = bool(lines := lines + doubts)
        lines = lines or ["Nothing is open."]
        if new := still_empty(named_in(page.points.guesses.all()), Details.of(self._job.facts)):
            doubtful = doubtful_details(self._job.document, page.points.guesses.all())
            lines.append(f"Named in the dictation, but not in the details: {details_in_words(new, doubtful)}.")
        if go_on and not (has_faults or new):
            self._finish("", go_on=True)
            return
        if awaits_reader(self._job.facts, user_name()):
            lines.append("Finishing sends the job to a second reader.")
        elif go_on or self._is_review:
            lines.append("Finishing exports the job.")
        dialog = self._summary("Finish the job")
        dialog.column.addSpacing(8)
        for line in lines:
            dialog.column.addWidget(plain_label(line))
        buttons = dialog.add_buttons("&Finish anyway" if has_faults else "&Finish")
        ways: list[tuple[str, Callable[[], None]]] = []
        ways += [("&Details…", page.commands["details"])] * bool(doubts)
        ways += [("&Play what was never heard", partial(page.playback.play_unheard, from_start=True))] * playable
        ways += [("&Show what is open", self._show_open_points)] * bool(points)
        ways += [("Show the &changes", self._show_changes)] * bool(unjudged)
        # The last is the default: Enter must not finish by accident.
        for title, go in ways:
            button = buttons.addButton(title, QDialogButtonBox.ButtonRole.RejectRole)
            button.setDefault(True)
            button.setFocus()
            button.clicked.connect(lambda _=False, go=go: go())
        dialog.accepted.connect(partial(self._finish, still_to_do(points, unheard), go_on=go_on))
        dialog.open()

    def _about_points(self, points: list[Point]) -> Iterator[str]:
        if points:
            yield f"Still open: {in_words(points)}."
        if self._page.points.lacks_confidences and any(
            point.kind not in (*FLAGS, "guess", "proposal") for point in points
        ):
            yield "The recogniser gave no confidences, so every word that could do harm is in doubt."

    def _about_listening(self, unheard: list[Stretch]) -> Iterator[str]:
        playback = self._page.playback
        places = [playback.times_of(passage) for passage in unheard[:_MOST_PLACES]]
        more = f" and {len(unheard) - len(places)} more" if len(unheard) > len(places) else ""
        if unheard:
            yield f"{unheard_in_words(unheard)}: {', '.join(places)}{more}."
        if silent := [passage for passage in unheard if not playback.can_play(passage)]:
            yield f"There is no audio for {'it' if silent == unheard else 'some of it'}, so it cannot be checked here."

    def _show_open_points(self) -> None:
        self._page.flags.show_panel(True)
        self._page.flags.go_to_next()

    def _finish(self, left_open: str, *, go_on: bool) -> None:
        was_review = self._is_review
        self._job.end_run()
        self._page.bookmark.save()  # The time so far was spent at the stage that ends now.
        # A turn goes out with its sitting, and a demo not at all.
        is_letter = not ("hint" in self._job.facts or Turn.of(self._job.facts))
        owed = is_letter and (go_on or was_review or is_inside(self._job.path, work_folder(self._settings)))
        if not self._set_facts(**finish_facts(self._job.facts, user_name()), left_open=left_open, export_owed=owed):
            return
        if not self._job.finished and go_on:
            self._open_next(False, f"“{self._job.path.stem}” now waits for a second reader.", False)
        elif not self._job.finished:
            self._notice.say("The job now waits for a second reader.")
        elif go_on or was_review:
            self._deliver(go_on=go_on)
        else:
            offer = ("Learn from this job", self._learn) if self._job.facts.get("profile") else None
            self._notice.say("The job is finished. An edit reopens it.", action=offer)

    def _deliver(self, *, go_on: bool) -> None:
        def work(progress: Progress) -> Delivery | RedraftError:
            from editor.office.queue.delivery import deliver

            try:
                return deliver(snapshot, folder, progress)
            except RedraftError as error:
                return error

        def done(outcome: Delivery | RedraftError) -> None:
            self._is_delivering = False
            if isinstance(outcome, RedraftError):
                self._notice.warn(f"“{job.path.stem}” is finished, but was not exported. {outcome}")
                return
            news = f"Exported {outcome.file}" + f"\nAbout “{job.path.stem}”: {outcome.caveat}" * bool(outcome.caveat)
            if job.store.closed:
                noting = partial(amend, [job.path], lambda _: outcome.facts)
                self._tasks.start("Exporting", noting, lambda _: self._notice.say(news, warning=bool(outcome.caveat)))
            elif self._set_facts(**outcome.facts):
                if not (self._page.binding.flush() and is_delivered(job.facts)):
                    self._notice.warn(f"{news}\nYou have changed the job since, so finish it again.")
                elif go_on and not QApplication.activeModalWidget():
                    self._open_next(self._is_review, news, bool(outcome.caveat))
                else:
                    self._notice.say(news, warning=bool(outcome.caveat))

        job, folder = self._job, work_folder(self._settings)
        self._page.playback.tally.save()
        job.proposer.save_shown()
        snapshot, self._is_delivering = job.store.snapshot(), True
        self._tasks.start("Exporting", work, done)

    def _learn(self) -> None:
        facts = self._job.facts
        if not facts.get("profile"):
            self._notice.warn("This job is verbatim, so it has no profile to teach.")
        elif not self._job.finished:
            self._notice.warn("Finish the job first, or the profile would learn the mistakes that are still in it.")
        elif facts.get("learned"):
            self._notice.say("The profile has learned from this job already.")
        else:
            self._tasks.start("Learning", partial(learn_from_job, self._job.path, facts["profile"]), self._learned)

    def _learned(self, _: object) -> None:
        self._notice.say("Your copy of the profile has learned from this job. The next drafts will use it.")
        if not self._job.store.closed:
            self._set_facts(learned=True)

    def _set_facts(self, **facts: object) -> bool:
        try:
            self._job.set_facts(**facts)
        except RedraftError as error:
            self._notice.warn(str(error))
            return False
        return True
