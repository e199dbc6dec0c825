"""A job's way past a second reader: the commands that hand it over, and the banner that says where it is."""

from __future__ import annotations

import time
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

from editor.assist.open_points import in_words
from editor.clock import day_and_time
from editor.document.routing import Routing
from editor.document.stages import HandOver, Stage, hand_overs, handed_over, latest_hand_over, reader_of, stage_of
from editor.people import same_person
from editor.store.lock import user_name
from editor.ui.review.confirmation import Confirmation
from editor.ui.shell.actions import Actions
from editor.ui.shell.bars import Notice
from editor.ui.shell.job_page import JobPage
from lattice.base.errors import RedraftError

if TYPE_CHECKING:
    from editor.ui.review.desk import ReviewDesk


class SecondReader:
    def __init__(self, page: JobPage, actions: Actions, notice: Notice) -> None:
        self._page, self._job, self._actions, self._notice = page, page.job, actions, notice
        self._undo_edit = page.commands["undo"]
        self._job.on_stage_change = self._follow_stage

    def commands(self) -> dict[str, Callable[[], None]]:
        return {
            "send-for-review": self._send_for_review,
            "begin-review": self._begin_review,
            "send-back": self._send_back,
            "changes": self._toggle_changes,
            "next-change": lambda: self.desk.step(1),
            "previous-change": lambda: self.desk.step(-1),
            "accept-change": lambda: self.desk.accept(),
            "reverse-change": lambda: self.desk.reverse(),
            "accept-changes": lambda: self.desk.accept_rest(),
            "undo": self._undo,
        }

    @cached_property
    def desk(self) -> ReviewDesk:
        """Most jobs never need it."""
        from editor.ui.review.desk import ReviewDesk

        return ReviewDesk(self._page, self._actions, self._notice)

    def announce(self) -> None:
        self._follow_stage()
        if self._stage == Stage.RETURNED or (self._stage == Stage.IN_REVIEW and self._is_my_review):
            self.desk.start()
            self.desk.is_unasked = True

    def show_unjudged(self) -> None:
        self.desk.start()

    @property
    def _stage(self) -> Stage:
        return stage_of(self._job.facts)

    @property
    def _has_desk(self) -> bool:
        return "desk" in vars(self)

    @property
    def _is_my_review(self) -> bool:
        return same_person(reader_of(self._job.facts), user_name())

    def _latest(self, *stages: Stage) -> HandOver | None:
        number = latest_hand_over(self._job.facts, *stages)
        return None if number is None else hand_overs(self._job.facts)[number]

    def _undo(self) -> None:
        if self._has_desk and self.desk.withdraw_verdict():
            return
        step = self._job.store.next_to_replay(backwards=True)
        if step and step.who != user_name() and self._has_desk and self.desk.panel.has_keyboard:
            self._page.say("You have nothing to take back. To reverse another's change, go to it and choose Reverse.")
            return
        self._undo_edit()
        if step and step.who and not same_person(step.who, user_name()):
            self._page.say(f"That undid an edit by {step.who}. {self._actions.key_name('redo')} puts it back.")

    def _toggle_changes(self) -> None:
        if self._has_desk and self.desk.panel.isVisible():
            # Whoever presses the key to open the panel may not have noticed that it opened by itself.
            closes, self.desk.is_unasked = self.desk.panel.list.hasFocus() and not self.desk.is_unasked, False
            (self.desk.hide if closes else self.desk.show)()
        elif self._stage == Stage.TYPED and not (self._job.store.read_only or self._warning()):
            self._begin_review()
        else:
            self.desk.show()

    def _send_for_review(self) -> None:
        if self._stage == Stage.IN_REVIEW:
            self._page.say("The job is in review already.")
            return
        still_open = in_words(self._page.points.all())
        lines = ["The job then waits for a second reader.", still_open and f"Still open: {still_open}."]
        question = Confirmation(self._page, "Send for review", lines, "&Send", note_for="reader")
        # Once it has needed a reader, no later Finish by its typist passes them by.
        routing = replace(Routing.of(self._job.facts), second_reader=True).as_facts()
        question.accepted.connect(lambda: self._hand_over(Stage.TYPED, question.note, **routing))
        question.open()

    def _warning(self) -> str:
        if (sent := self._latest(Stage.TYPED)) and same_person(sent.who, user_name()):
            return (
                f"You typed this job yourself, as {sent.who}, and a second reader should be somebody else. "
                "If you only share their login, give your own name first (Office menu)."
            )
        return f"{reader_of(self._job.facts)} has begun this review." if self._stage == Stage.IN_REVIEW else ""

    def _begin_review(self) -> None:
        def begin() -> None:
            if self._hand_over(Stage.IN_REVIEW):
                self.desk.start()

        if self._stage not in (Stage.TYPED, Stage.IN_REVIEW):
            self._page.say("The job has not been sent for review.")
        elif self._stage == Stage.IN_REVIEW and self._is_my_review:
            self.desk.start()
        elif warning := self._warning():
            question = Confirmation(self._page, "Begin the review", [warning], "&Review it anyway")
            question.accepted.connect(begin)
            question.open()
        else:
            begin()

    def _send_back(self) -> None:
        sent = self._latest(Stage.TYPED)
        if sent is None or self._stage not in (Stage.TYPED, Stage.IN_REVIEW):
            self._page.say("Only a job that was sent for review can be sent back.")
            return
        queries = in_words(point for point in self._page.points.all() if point.kind == "query") or "no queries"
        lines = [f"The job goes back to {sent.who} with {queries}, and with your changes marked."]
        question = Confirmation(self._page, "Send back", lines, "&Send back", note_for="typist")
        question.accepted.connect(lambda: self._hand_over(Stage.RETURNED, question.note))
        question.open()

    def _hand_over(self, stage: Stage, note: str = "", **more: object) -> bool:
        self._page.bookmark.save()  # The time so far was spent at the stage that ends now.
        try:
            self._job.set_facts(**handed_over(self._job.facts, HandOver(stage, user_name(), time.time(), note)), **more)
        except RedraftError as error:
            self._notice.warn(str(error))
            return False
        self._page.bookmark.save()
        return True

    def _follow_stage(self) -> None:
        if self._has_desk:
            self.desk.follow_stage()
        text, offer = self._news(), None
        if self._stage == Stage.TYPED and not self._job.store.read_only:
            key = "" if self._warning() else self._actions.key_name("changes")
            offer = f"Begin the review ({key})" if key else "Begin the review…", self._offered("begin-review")
        elif self._stage == Stage.IN_REVIEW and self._is_my_review and not self._job.store.read_only:
            offer = "Send back…", self._offered("send-back")
        elif self._stage == Stage.RETURNED and not self._job.store.read_only:
            offer = "Send for review…", self._offered("send-for-review")
        if text:
            self._page.banner.say(text, warning=self._stage in (Stage.RETURNED, Stage.TYPING), action=offer)
        else:
            self._page.banner.hide()

    def _offered(self, command: str) -> Callable[[], None]:
        return self._actions.by_id[command].trigger

    def _news(self) -> str:
        sent, reader, latest = self._latest(Stage.TYPED), reader_of(self._job.facts), self._latest(*Stage)
        if sent is None or latest is None:
            return ""
        match self._stage:
            case Stage.TYPED:
                return f"Waiting for a second reader. Sent by {_signed(sent)}"
            case Stage.IN_REVIEW:
                return f"In review by {reader}. Sent by {_signed(sent)}"
            case Stage.RETURNED:
                return f"Sent back by {_signed(self._latest(Stage.RETURNED) or latest)}"
            case Stage.FINISHED if reader:
                return f"Typed by {sent.who}, reviewed by {reader}. Finished by {_signed(latest)}"
            case Stage.FINISHED:
                return f"No second reader has seen this text. Finished by {_signed(latest)}"
        return f"No second reader has seen this text. Changed after it was finished, by {_signed(latest)}"


def _signed(hand_over: HandOver) -> str:
    return f"{hand_over.who}, {day_and_time(hand_over.time)}" + (f": “{hand_over.note}”" if hand_over.note else ".")
