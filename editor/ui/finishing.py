"""Marks a job as finished, and teaches the profile from it."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from editor.job.editing import EditingJob
from editor.job.profiles import learn_from_job
from editor.ui.bars import Notice
from editor.ui.tasks import Tasks


class Finishing:
    def __init__(self, job: EditingJob, notice: Notice, tasks: Tasks) -> None:
        self._job, self._notice, self._tasks = job, notice, tasks

    def commands(self) -> dict[str, Callable[[], None]]:
        return {"finish": self._finish, "learn": self._learn}

    def _finish(self) -> None:
        self._job.set_facts(finished=True)
        offer = ("Learn from this job", self._learn) if self._job.facts.get("profile") else None
        self._notice.say("The job is finished.", action=offer)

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
            self._job.set_facts(learned=True)
