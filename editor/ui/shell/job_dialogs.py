"""What the typist is asked and told about a job's file: rescuing it, or taking it over."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QDialogButtonBox, QPlainTextEdit, QWidget

from editor.ui.dialogs.dialog import Dialog, plain_label

if TYPE_CHECKING:
    from editor.store.rescue import Rescued

_WIDTH = 560


def ask_to_rescue(parent: QWidget, job: Path, rescue: Callable[[], None]) -> None:
    paragraphs = (
        f"“{job.name}” is damaged, and cannot be opened as it is.",
        "Redraft can rescue it into a new job, from all that can still be read and from the newest good backup on "
        "this computer. You will be told if anything is lost. The damaged file is left untouched.",
    )
    _ask(_dialog(parent, "Damaged job", *paragraphs), "&Rescue", rescue, is_default=True)


def ask_to_use_backup(parent: QWidget, job: Path, backup: str, use: Callable[[], None]) -> None:
    paragraphs = (
        f"Nothing is left in “{job.name}” to show which job it was.",
        backup,
        "That may be another person's document. Use it only if it is the one you want.",
    )
    _ask(_dialog(parent, "Is this the right job?", *paragraphs), "&Use this backup", use)


def offer_unsaved_typing(
    parent: QWidget, typing: str, put_back: Callable[[], None] | None, discard: Callable[[], None]
) -> None:
    advice = "You can put it back now." if put_back else "It cannot be put back for you. Copy what you need from here."
    dialog = _dialog(
        parent,
        "Typing that was not saved",
        f"Some typing never reached this job, and was kept on this computer. {advice}",
    )
    text = QPlainTextEdit(typing, readOnly=True, tabChangesFocus=True)
    text.setAccessibleName("The typing that was kept")
    dialog.column.addWidget(text)
    buttons = dialog.add_buttons("&Put it back" if put_back else None, "Later")
    buttons.buttons()[0].setFocus()
    discarding = buttons.addButton("Discard it", QDialogButtonBox.ButtonRole.DestructiveRole)
    discarding.setAutoDefault(False)
    discarding.clicked.connect(dialog.reject)
    discarding.clicked.connect(lambda: discard())
    if put_back:
        dialog.accepted.connect(put_back)
    dialog.open()


def tell_before_quitting(parent: QWidget, news: str, go_on: Callable[[], object]) -> None:
    dialog = _dialog(parent, "Where your work is", news)
    dialog.add_buttons("OK", None)
    dialog.finished.connect(lambda: QTimer.singleShot(0, parent, go_on))
    dialog.open()


def tell_of_rescue(parent: QWidget, rescued: Rescued) -> None:
    outcome = "Check it before you send it out:" if rescued.losses else "Nothing was lost."
    dialog = _dialog(parent, "Job rescued", f"The rescued job is “{rescued.path.name}”. {outcome}")
    if rescued.losses:
        losses = QPlainTextEdit("\n\n".join(rescued.losses), readOnly=True, tabChangesFocus=True)
        losses.setAccessibleName("What was lost")
        dialog.column.addWidget(losses)
    dialog.add_buttons(None, "Close").buttons()[0].setFocus()
    dialog.open()


def ask_to_take_over(parent: QWidget, who: str, take_over: Callable[[], None]) -> None:
    paragraphs = (
        f"Take this job over from {who}?",
        "That computer may be switched off, asleep or off the network. If it comes back, it will stop writing to "
        "this job, and any further work there is kept in a separate copy.",
    )
    _ask(_dialog(parent, "Take over the job", *paragraphs), "&Take over", take_over)


def _dialog(parent: QWidget, title: str, *paragraphs: str) -> Dialog:
    dialog = Dialog(parent, title)
    dialog.column.setSpacing(12)
    for paragraph in paragraphs:
        dialog.column.addWidget(label := plain_label(paragraph))
        label.setFixedWidth(_WIDTH)
    return dialog


def _ask(dialog: Dialog, verb: str, act: Callable[[], None], *, is_default: bool = False) -> None:
    buttons = dialog.add_buttons(verb if is_default else None)
    if not is_default:  # Enter must not do it by accident.
        buttons.buttons()[0].setFocus()
        buttons.addButton(verb, QDialogButtonBox.ButtonRole.AcceptRole).setAutoDefault(False)
    dialog.accepted.connect(act)
    dialog.open()
