"""The window's commands for a sitting. Each dialog is imported when it is wanted, so that the window starts quickly."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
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

    def leave(report: str, has_warnings: bool) -> None:
        window.close_job()
        window.notice.say(report, warning=has_warnings)

    if not (page := window.page):
        return
    if Turn.of(page.job.facts):
        page.say("This job is a turn already.")
        return
    page.playback.pause()
    page.playback.tally.save()
    dialog = SplitDialog(window, page.job, page.playback.length_seconds)
    dialog.reported.connect(leave)
    dialog.open()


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
