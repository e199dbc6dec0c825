"""The queue in the window: keeps its page fresh, and carries out its commands.

The window imports this as it starts, so what a job needs is imported where it is used.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from editor.office.queue.entry import Entry, State, Traces
from editor.settings import work_folder
from editor.ui.queue.page import QueuePage
from editor.ui.queue.watch import FolderWatch
from lattice.base.progress import Progress

if TYPE_CHECKING:
    from editor.office.queue.amending import Amendment
    from editor.office.queue.deleting import Deletion
    from editor.store.store import Store
    from editor.ui.shell.window import Window

_MOST_TROUBLES = 3


class QueueDesk:
    def __init__(self, window: Window) -> None:
        self._window = window
        self.page, self.watch = QueuePage(window.actions_), FolderWatch(window, window.settings)
        self._in_view = False
        self.watch.changed.connect(self.page.on_change)
        self.watch.news.connect(self._show_news)
        self.watch.forgotten.connect(self._forget)
        self.page.worker.failed.connect(window.notice.warn)
        self.page.table.chosen.connect(self._open)

    @property
    def busy(self) -> bool:
        return self.page.busy or self.watch.worker.busy

    def commands(self) -> dict[str, Callable[[], object]]:
        return {
            "take-next": self._take_next,
            "routing": self._ask_for_routing,
            "archive": self._archive,
            "delete-jobs": self._ask_to_delete,
        }

    def set_in_view(self, in_view: bool) -> None:
        self._in_view = in_view
        if in_view:
            self.page.refresh()
        self.watch.set_in_view(in_view)

    def close(self) -> None:
        self.watch.close()
        self.page.worker.close()

    def open_next(self, to_review: bool, news: str = "", warning: bool = False) -> None:
        """`news` is of the job that has just been finished. Without any, the open job stays if there is no next."""

        def claim(progress: Progress) -> Store | None:
            from editor.office.queue.claiming import claim_next

            progress("Finding the next job", 0)
            troubles[:] = self.watch.catch_up(progress)
            return claim_next(to_review=to_review, without=left, progress=progress)

        def tell(found: bool) -> None:
            nothing = (
                troubles[0] if troubles else f"No other job is waiting for you to {'review' if to_review else 'type'}."
            )
            if text := " ".join(filter(None, (news, "" if found else nothing))):
                if found and window.notice.text:
                    window.notice.add(text)
                else:
                    window.notice.say(text, warning=warning or bool(troubles and not found))

        window, troubles = self._window, list[str]()
        left = [window.page.job.path] if window.page else []
        window.opener.open_claimed(claim, tell, or_return=not news)

    def _take_next(self) -> None:
        self.open_next(self._in_view and self.page.query.filter == "To review")

    def _show_news(self, news: str, has_looked: bool) -> None:
        self.page.show_news(work_folder(self._window.settings), news, has_looked=has_looked)

    def _forget(self, gone: list[Traces]) -> None:
        """A newer job may have the name by now."""
        window = self._window
        window.forget_recent([path for one in gone if not (path := Path(one.path)).exists()])
        job = window.page.job if window.page else None
        known = {(Path(one.path).resolve(), one.job_id) for one in gone}
        if job and job.store.read_only and (job.path, job.facts.get("id")) in known and window.close_job():
            window.notice.warn(f"“{job.path.stem}” was closed, as somebody has deleted or moved it.")

    def _open(self, entry: Entry) -> None:
        if self._is_open(entry):
            self._window.run("queue")
        else:
            self._window.opener.offer(Path(entry.path))

    def _is_open(self, entry: Entry) -> bool:
        job = self._window.page.job.path if self._window.page else None
        return job is not None and job.name == Path(entry.path).name and job == Path(entry.path).resolve()

    def _selected(self, suits: Callable[[Entry], bool] = lambda _: True, refusal: str = "") -> list[Entry]:
        selected = self.page.table.selected if self._in_view else []
        if not (entries := list(filter(suits, selected))):
            self._window.notice.say(refusal if selected else "Select jobs in the queue first.")
        return entries

    def _ask_for_routing(self) -> None:
        from editor.document.routing import Routing
        from editor.ui.queue.dialogs import RoutingDialog

        def change() -> None:
            from editor.office.queue.amending import reroute_recordings, rerouted

            recordings = [Path(one.path) for one in entries if one.is_recording]
            rest = partial(reroute_recordings, recordings, dialog.changes, work_folder(self._window.settings))
            self._amend(entries, rerouted(dialog.changes), partial(self._tell, "Changed", entries), rest)

        page = self._window.page
        if page and not self._in_view:
            entries, routings = [Entry(str(page.job.path), "", State.TYPING, "")], [Routing.of(page.job.facts)]
        else:
            entries = self._selected(lambda one: one.state != State.DAMAGED, "A job must be readable to be changed.")
            routings = [Routing(one.priority, one.due, bool(one.second_reader)) for one in entries]
        if entries:
            dialog = RoutingDialog(self._window, routings)
            dialog.accepted.connect(change)
            dialog.open()

    def _archive(self) -> None:
        refusal = "Only a readable job can be archived. Delete takes anything else off the queue."
        if entries := self._selected(lambda one: one.is_sound_job, refusal):
            self._set_archived(entries, not all(one.archived for one in entries))

    def _set_archived(self, entries: list[Entry], is_archived: bool) -> None:
        from editor.office.queue.amending import archived
        from editor.ui.queue.dialogs import undelivered

        def tell(troubles: list[str]) -> None:
            self._tell("Archived" if is_archived else "Brought back", entries, troubles)
            if is_archived and len(troubles) < len(entries) and (lines := undelivered(entries)):
                back = "Bring back", partial(self._set_archived, entries, False)
                notice.say(" ".join([notice.text, *lines]), warning=True, action=back)

        notice = self._window.notice
        self._amend(entries, archived(is_archived), tell)

    def _amend(
        self,
        entries: list[Entry],
        amendment: Amendment,
        tell: Callable[[list[str]], None],
        amend_recordings: Callable[[], list[str]] = list,
    ) -> None:
        from editor.office.queue.amending import amend

        def work(progress: Progress) -> list[str]:
            return amend_recordings() + amend(closed, amendment, progress)

        closed, page = [Path(one.path) for one in entries if not one.is_recording], self._window.page
        if page and not page.job.store.read_only and (own := next(filter(self._is_open, entries), None)):
            closed.remove(Path(own.path))
            page.job.set_facts(**amendment(page.job.facts))
        self._window.tasks.start("Changing", work, tell)

    def _ask_to_delete(self) -> None:
        def is_free(entry: Entry) -> bool:
            is_own = page and not page.job.store.read_only and self._is_open(entry)
            return bool(is_own) or not entry.holder or entry.holder.endswith("(silent)")

        page, one = self._window.page, next(iter(self.page.table.selected), None)
        refusal = f"“{one.title}” cannot be deleted while {one.holder} has it." if one else ""
        if self._selected(is_free, refusal):
            from editor.ui.queue.dialogs import DeleteDialog

            entries = self.page.table.selected
            DeleteDialog(self._window, entries, partial(self._delete, entries)).open()

    def _delete(self, entries: list[Entry], with_recordings: bool) -> None:
        def work(progress: Progress) -> Deletion:
            from editor.office.queue.deleting import delete

            self.watch.catch_up(progress)  # It must be known which other jobs share a recording.
            return delete(paths, folder, with_recordings=with_recordings, progress=progress)

        def done(outcome: Deletion) -> None:
            self._window.forget_recent(outcome.deleted)
            verb = "Deleted" if with_recordings or not all(one.is_recording for one in entries) else "Took off"
            self._tell(verb, entries, outcome.troubles, len(outcome.deleted))

        paths, folder = [Path(one.path) for one in entries], work_folder(self._window.settings)
        if not any(map(self._is_open, entries)) or self._window.close_job():
            self._window.tasks.start("Deleting", work, done)

    def _tell(self, verb: str, entries: list[Entry], troubles: list[str], count: int | None = None) -> None:
        count = len(entries) - len(troubles) if count is None else count
        noun = "recording" if all(one.is_recording for one in entries) else "job"
        lines = [f"{verb} {count:,} {noun}{'s' * (count != 1)}."] * bool(count) + troubles[:_MOST_TROUBLES]
        if (more := len(troubles) - _MOST_TROUBLES) > 0:
            lines.append(f"And {more:,} more like these.")
        self._window.notice.say("\n".join(lines), warning=bool(troubles))
        self.page.on_change()
        self.watch.look()
