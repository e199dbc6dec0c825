"""The window's commands for a sitting. Each dialog is imported when it is wanted, so that the window starts quickly."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from editor.job.editing import EditingJob
    from editor.office.turns.split import Split
    from editor.ui.shell.window import Window


def turn_commands(window: Window) -> dict[str, Callable[[], object]]:
    return {
        "split-sitting": partial(_ask_to_split, window),
        "join-turns": partial(_ask_to_join, window),
        "members": partial(_ask_for_members, window),
    }


def _ask_to_split(window: Window) -> None:
    from editor.document.turn import Turn
    from editor.ui.office.turns.split_dialog import SplitDialog

    if not (page := window.page) or window.front is not page:
        _split_selected(window)
        return
    if Turn.of(page.job.facts):
        page.say("This job is a turn already.")
        return
    page.playback.pause()
    page.playback.tally.save()
    dialog = SplitDialog(window, page.job, page.playback.length_seconds)
    dialog.made.connect(partial(_tell_of_split, window))
    dialog.open()


def _split_selected(window: Window) -> None:
    """Opens the job or recording that is chosen in the queue, and asks as soon as it is there."""

    def forget() -> None:
        window.opener.opened.disconnect(ask)
        window.opener.given_up.disconnect(forget)

    def ask(job: EditingJob) -> None:
        forget()
        if path in (one.resolve() for one in (job.path, *(r.path for r in job.recordings)) if one):
            window.run("split-sitting")

    selected = window.start.table.selected if window.front is window.start else []
    if len(selected) != 1:
        window.notice.say("Select one job or recording in the queue first.")
        return
    path = Path(selected[0].path).resolve()
    if selected[0].turn:
        window.notice.say("That job is a turn already.")
    elif window.page and window.page.job.path == path:
        window.turn_to(window.page)
        window.run("split-sitting")
    else:
        window.open_path(path)
        window.opener.opened.connect(ask)
        window.opener.given_up.connect(forget)


def _tell_of_split(window: Window, made: Split) -> None:
    from editor.office.rules import is_inside
    from editor.settings import work_folder

    told = f"The sitting was split into {len(made.jobs)} turns, in {made.folder}."
    if not is_inside(made.jobs[0], work_folder(window.settings)):
        told += " That is outside the work folder, so the queue lists only those that you have opened."
    window.close_job()
    first = "Open turn 1", partial(window.open_path, made.jobs[0])
    window.notice.say("\n".join([told, *made.warnings]), warning=bool(made.warnings), action=first)


def _ask_to_join(window: Window) -> None:
    from editor.ui.office.turns.join_dialog import JoinDialog

    dialog = JoinDialog(window, _present_folder(window))
    dialog.reported.connect(lambda report, has_warnings: window.notice.say(report, warning=has_warnings))
    dialog.made_job.connect(window.opener.offer)
    dialog.open()


def _ask_for_members(window: Window) -> None:
    from editor.ui.office.turns.members_dialog import MembersDialog

    def use(report: str, _has_warnings: bool) -> None:
        window.notice.say(report)
        if window.page:
            window.page.sitting.exchange_names()

    dialog = MembersDialog(window, _present_folder(window))
    dialog.reported.connect(use)
    dialog.open()


def _present_folder(window: Window) -> Path | None:
    """That of the open job's sitting."""
    from editor.assist.sitting.folder import folder_of

    return folder_of(window.page.job.path, window.page.job.facts) if window.page else None
