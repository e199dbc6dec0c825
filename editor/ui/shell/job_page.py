"""An open job: the draft, with everything that works on it."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence, QTextBlock
from PySide6.QtWidgets import QFrame, QHBoxLayout, QVBoxLayout, QWidget

from editor.assist.open_points import OpenPoints
from editor.clock import clock_time, short_time
from editor.document.details import Details
from editor.document.navigation import moment_at
from editor.document.tokens import Segment
from editor.job.editing import EditingJob
from editor.settings import Settings
from editor.ui.assist.answers import RecogniserAnswers
from editor.ui.assist.auto_confirmer import AutoConfirmer
from editor.ui.assist.demo_guide import DemoGuide
from editor.ui.assist.flags import Flags
from editor.ui.assist.guess_switch import GuessSwitch
from editor.ui.assist.inline_completer import InlineCompleter
from editor.ui.assist.mouse_commands import MouseCommands
from editor.ui.assist.proposal_overlay import ProposalOverlay
from editor.ui.audio.playback import Playback
from editor.ui.audio.sound_commands import SoundCommands
from editor.ui.audio.transport import Transport
from editor.ui.background import Worker
from editor.ui.dialogs.history import HistoryDialog
from editor.ui.key_names import shown
from editor.ui.numbered_keys import numbered_keys
from editor.ui.office.turns.sitting_bars import SittingBars
from editor.ui.shell.actions import Actions
from editor.ui.shell.bars import HintLine, Notice
from editor.ui.shell.bookmark import Bookmark
from editor.ui.text.binding import Binding
from editor.ui.text.clipboard import Clipboard
from editor.ui.text.draft_view import TABS, DraftView
from editor.ui.text.format_commands import FormatCommands
from editor.ui.text.spoken_panel import SpokenPanel
from editor.ui.text.styles import StyleCommands
from editor.ui.text.tables.commands import TableCommands
from editor.ui.theme import Theme
from editor.ui.timers import single_shot
from editor.ui.writing.aids import WritingAids
from lattice.base.errors import RedraftError
from models.rescoring.rescored_hypothesis import THRESHOLDS
from models.text.scripts import join_words

_MESSAGE_MS = 4000
_HINTS_AFTER_MS = 40
_LEAVING_KEYS = {*range(Qt.Key.Key_Home.value, Qt.Key.Key_PageDown.value + 1), *TABS}
"""With the arrows."""
_LEAVING_COMMANDS = {
    *("accept", "accept-all", "confirm", "next-doubt", "previous-doubt", "next-proposal", "previous-proposal"),
    *("next-flag", "next-field", "next-unheard", "next-change", "previous-change", "spelling-next"),
    *("find", "find-next", "find-previous", "finish", "finish-next"),
}
_CLIPBOARD_KEYS = {
    "cut": QKeySequence.StandardKey.Cut,
    "copy": QKeySequence.StandardKey.Copy,
    "paste": QKeySequence.StandardKey.Paste,
}


class JobPage(QWidget):
    settings_changed = Signal()

    def __init__(self, job: EditingJob, settings: Settings, actions: Actions, notice: Notice) -> None:
        super().__init__()
        self.job, self._settings, self._actions, self._notice = job, settings, actions, notice
        self.view = DraftView()
        self.binding = Binding(self.view, job)
        self.worker = Worker(self)
        self.answers = RecogniserAnswers(self.binding, self.worker)
        self.proposal_overlay = ProposalOverlay(self.binding, self.worker, self.answers, settings)
        self.playback = Playback(self.binding, settings, self.worker)
        self.inline_completer = InlineCompleter(self.binding, self.worker, self.answers, settings)
        self._auto_confirmer = AutoConfirmer(self.binding, self.playback, self.worker)
        self._auto_confirmer.learned.connect(self.proposal_overlay.refresh)
        self.spoken = SpokenPanel(self.binding)
        self.format_commands = FormatCommands(self.binding, settings)
        self.styles, self.tables = StyleCommands(self.binding), TableCommands(self.binding)
        self.points = OpenPoints(job.document, self.playback.tally.played, job.store.draft, job.proposer.warnings)
        self.guess_switch = GuessSwitch(self.binding, self.playback, self.points, actions.key_name)
        self.flags = Flags(self.binding, self.playback, self.points, self.guess_switch)
        self.aids = WritingAids(self.binding, self.worker, settings, self.proposal_overlay.choices)
        self._clipboard = Clipboard(self.binding)
        helpers = self.proposal_overlay, self.guess_switch, self.aids.spelling
        self._mouse = MouseCommands(self.binding, self.worker, helpers, actions.by_id)
        self.bookmark = Bookmark(self.binding, self.playback)
        self.sitting = SittingBars(self, self.binding, self.playback)
        self.transport, self.hints = Transport(self.playback), HintLine()
        self.banner = Notice()
        """The stage that the job is at."""
        self.middle = QHBoxLayout()
        """The draft and the panels beside it."""
        self._message, self._clock_offset = "", 0.0
        self._message_timer = single_shot(self, _MESSAGE_MS, partial(self.say, ""))
        self._guide: DemoGuide | None = None
        self._passing_warning: tuple[str, list[Segment]] | None = None
        """With the state of the draft that it is about."""
        self.commands: dict[str, Callable[[], None]] = {
            "accept": self._accept,
            "reject": self._reject,
            "undo": partial(self._replay, backwards=True),
            "redo": partial(self._replay, backwards=False),
            "spoken": self.spoken.toggle,
            "turn-guess": self.guess_switch.turn,
            "select-all": self.view.selectAll,
            "history": lambda: HistoryDialog(self.binding, self.worker).open(),
            **{
                name: partial(self._edit_or_refuse, command)
                for part in (self._clipboard, self.format_commands, self.styles, self.tables)
                for name, command in part.commands().items()
            },
            **self.flags.commands(),
            **self.aids.commands(),
            **self.proposal_overlay.commands(),
            **self.playback.commands(),
            **SoundCommands(self.playback, self.view).commands(),
            **self.sitting.commands(),
        }
        self._lay_out()
        self._connect()

    def _lay_out(self) -> None:
        bar = QFrame()
        bar.setObjectName("bar")
        rows = QVBoxLayout(bar)
        rows.setContentsMargins(16, 8, 16, 8)
        rows.addWidget(self.transport)
        rows.addWidget(self.hints)
        column = self._column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        column.addWidget(self.banner)
        column.addWidget(self.sitting.above)
        column.addLayout(self.middle, 1)
        self.middle.addWidget(self.view, 1)
        self.middle.addWidget(self.flags)
        # Whatever comes and goes stands under the draft, so that the line being typed never moves.
        for widget in (self.sitting.below, self.spoken, self.aids.bar, self._notice, bar):
            column.addWidget(widget)
        self.setFocusProxy(self.view)

    def _connect(self) -> None:
        self.view.claims_key = lambda event: self._actions.command_for(event) is not None
        self.view.handle_key = self._handle_key
        self.playback.follower.caret_in_use = lambda: (
            self.proposal_overlay.choices.isVisible() or self.spoken.isVisible()
        )
        self.playback.guess_at_caret = lambda: self.guess_switch.current
        self.proposal_overlay.alternatives.first_rows = self.guess_switch.as_alternatives
        self.proposal_overlay.is_at_hand = self.tables.is_at_hand
        self.tables.tab_accepts = self._tab_accepts
        self.view.margin.time_of = self._margin_note
        self.binding.save_failed.connect(self._notice.warn)
        for failing in (
            self.worker,
            self.answers,
            self.proposal_overlay,
            self.playback,
            self.spoken,
            self.flags,
            self.aids,
            self._clipboard,
            self._mouse,
        ):
            failing.failed.connect(self._notice.warn)
        for refusing in (self.format_commands.failed, self.styles.failed, self.tables.failed, self._clipboard.noted):
            refusing.connect(self._warn_until_edit)
        self.binding.settled.connect(self._withdraw_passing_warning)
        self.aids.autocorrect.leaves_word = self._leaves_word
        for speaking in (
            self.proposal_overlay,
            self.playback,
            self.flags,
            self.guess_switch,
            self.aids,
            self.styles,
            self.tables,
        ):
            speaking.said.connect(self.say)
        for choosing in (self.playback, self.format_commands):
            choosing.settings_changed.connect(self.settings_changed)
        self.sitting.failed.connect(self._notice.warn)
        self.sitting.said.connect(self.say)
        self.sitting.names_changed.connect(self.proposal_overlay.refresh)
        self.sitting.names_changed.connect(self.aids.spelling.reload)
        self.binding.save_recovered.connect(lambda: self._notice.say("Your typing is saved again."))
        # While the typist types, the letter is painted first.
        hints_later = single_shot(self, _HINTS_AFTER_MS, self._show_hints)
        self.proposal_overlay.changed.connect(
            lambda: hints_later.start() if self.binding.pending else self._show_hints()
        )
        self.inline_completer.changed.connect(
            lambda: self.proposal_overlay.suspend(self.inline_completer.word is not None)
        )
        self.proposal_overlay.passed.connect(self.flags.tell_of_passed)
        self.proposal_overlay.shown.connect(self.flags.refresh_soon)
        self.playback.recovered.connect(self._notice.withdraw)
        self.playback.moved.connect(self._show_hints)
        self.guess_switch.changed.connect(self._show_hints)

    def take_notice(self) -> None:
        """Back from the queue, which has it while that is shown."""
        if self._column.indexOf(self._notice) < 0:
            self._column.insertWidget(self._column.count() - 1, self._notice)

    def begin(self) -> None:
        """Once the page is on screen."""
        self.view.setFocus()
        self.bookmark.resume()
        if "hint" in self.job.facts and self.job.store.next_to_replay(backwards=True) is None:
            self._guide = DemoGuide(self.binding, self.proposal_overlay, self._notice, self._actions.key_name)
        self.proposal_overlay.refresh()

    def apply_settings(self, theme: Theme) -> None:
        self._clock_offset = Details.of(self.job.facts).clock_offset
        self.view.restyle(theme, self._settings.font_size)
        self.transport.set_theme(theme)
        self.playback.apply_settings()
        self.aids.reload()
        self.job.proposer.set_threshold(THRESHOLDS[self._settings.eagerness])
        self.proposal_overlay.refresh()
        self.guess_switch.refresh()
        self.flags.refresh()
        if self._guide:
            self._guide.rename_keys()
        self._show_hints()

    def say(self, message: str) -> None:
        """A passing word in the hint line."""
        self._message = message
        if message:
            self._message_timer.start()
        self._show_hints()

    def shut(self) -> None:
        self.inline_completer.dismiss()
        parts = self.bookmark, self.binding, self.answers, self.proposal_overlay, self.aids, self.playback, self.worker
        for part in (*parts, self.sitting, self.job):
            part.close()

    def _handle_key(self, event: QKeyEvent) -> bool:
        if (
            self.inline_completer.word
            and self.tables.has_caret
            and event.matches(QKeySequence.StandardKey.MoveToNextChar)
        ):
            self._complete()
            return True
        listing = self.proposal_overlay.choices.isVisible()
        parts = self.proposal_overlay.choices, self.spoken, self.aids.autocorrect, self.tables, self.styles
        handled = any(part.handle_key(event) for part in parts)
        if not handled and (name := self._actions.command_for(event) or _clipboard_command(event)):
            self._actions.by_id[name].trigger()
            handled = True
        if handled or listing:
            self._show_hints()
        return handled

    def _edit_or_refuse(self, command: Callable[[], None]) -> None:
        try:
            command()
        except RedraftError as error:
            self._warn_until_edit(str(error))

    def _warn_until_edit(self, text: str) -> None:
        self._notice.warn(text)
        self._passing_warning = self._notice.text, self.job.document.segments.copy()

    def _withdraw_passing_warning(self) -> None:
        if self._passing_warning and self._passing_warning[1] != self.job.document.segments:
            self._notice.withdraw(self._passing_warning[0])
            self._passing_warning = None

    def _leaves_word(self, event: QKeyEvent) -> bool:
        """Unlike a key for the audio, which may come in the middle of a word."""
        name = self._actions.command_for(event)
        if name == "accept" and self.inline_completer.word and not self.tables.has_caret:
            return False
        return name in _LEAVING_COMMANDS if name else event.key() in _LEAVING_KEYS

    def _complete(self) -> None:
        self.inline_completer.accept()
        self.aids.autocorrect.finish_completed_word()

    def _tab_accepts(self, event: QKeyEvent) -> bool:
        """In a cell. Not a completion, or "K" and Tab could write a drug's name. The right arrow takes that."""
        return self._actions.command_for(event) == "accept" and self.proposal_overlay.current is not None

    def _accept(self) -> None:
        if self.inline_completer.word:
            self._complete()
        else:
            self.proposal_overlay.judge(accept=True)

    def _reject(self) -> None:
        if self.inline_completer.word:
            self.inline_completer.dismiss()
        elif self.proposal_overlay.current:
            self.proposal_overlay.judge(accept=False)
        else:
            self._notice.hide()

    def _replay(self, *, backwards: bool) -> None:
        self.aids.autocorrect.forget_typing()
        if not self.binding.replay(backwards=backwards):
            self.say(f"Nothing to {'undo' if backwards else 'redo'}.")

    def _margin_note(self, block: QTextBlock) -> str:
        position = self.binding.saved_position(block.position())
        seconds = self.playback.elapsed(moment_at(self.job.document, position))
        if turn := self.playback.turn:
            return turn.time(self._clock_offset + seconds)
        return clock_time(self._clock_offset + seconds) if self._clock_offset else short_time(seconds)

    def _show_hints(self) -> None:
        key, current = self._actions.key_name, self.proposal_overlay.current
        play = key("play"), "pause" if self.playback.playing else "play"
        if self.proposal_overlay.choices.isVisible():
            hints = [(numbered_keys(), "takes one"), (f"↑ ↓ {shown('Return')}", "choose"), (shown("Esc"), "close")]
        elif self.spoken.isVisible():
            restore = [(numbered_keys(), "restores what the draft left out")] * bool(self.spoken.left_out)
            hints = [*restore, (shown("Esc"), "close"), play]
        elif self.inline_completer.word:
            take = "→" if self.tables.has_caret else key("accept")
            hints = [(take, f"complete “{self.inline_completer.word}”"), (key("reject"), "keep what I typed"), play]
        elif current:
            words, marked = join_words(current.proposal.words), current.proposal.marked
            what = (f"accept “{words}”" if words else "delete") + (
                f" (changes {_article(marked)} {marked})" if marked else ""
            )
            hints = [(key("accept"), what), (key("reject"), "reject"), (key("next-proposal"), "next proposal")]
            hints += [(key("accept-all"), "accept all"), play]
        else:
            hints = [play, (key("play-from-caret"), "from here"), (key("next-doubt"), "next doubtful word")]
            hints += [
                (key("alternatives"), "alternatives"),
                (key("confirm"), "pass as right"),
                (key("palette"), "all commands"),
            ]
            if self.tables.has_caret:
                distant = [(key("next-proposal"), "next proposal")] * bool(self.proposal_overlay.offers)
                hints[:0] = [(shown("Tab"), "next cell"), *distant]
        guess = self.guess_switch.current
        if guess and not (self.proposal_overlay.choices.isVisible() or self.spoken.isVisible()):
            keep = [(key("settle-flag"), "keep it as it is")] * self.points.is_open(guess)
            hints = [(key("turn-guess"), self.guess_switch.offer), *keep, *hints[:3]]
        self.hints.show_hints(self._message, hints, self.view.theme)


def _clipboard_command(event: QKeyEvent) -> str | None:
    """The system has further keys for these, such as Shift+Insert."""
    return next((name for name, keys in _CLIPBOARD_KEYS.items() if event.matches(keys)), None)


def _article(kind: str) -> str:
    return {"instruction": "an", "meaning": "the"}.get(kind, "a")
