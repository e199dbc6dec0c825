"""Shows proposals and doubt on the text in view, and carries out the typist's verdicts."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtGui import QColor, QTextCharFormat, QTextCursor

from editor.assist.proposals import Proposal
from editor.assist.proposer import Assessment
from editor.assist.whisper.question import Question
from editor.document.document import Document
from editor.document.edits.touch_ups import word_span
from editor.document.navigation import TextSpan, doubtful_places
from editor.settings import Settings
from editor.ui.assist.alternatives import AlternativesList
from editor.ui.assist.answers import RecogniserAnswers
from editor.ui.assist.choices import ChoiceList
from editor.ui.background import Worker
from editor.ui.text.binding import Binding
from editor.ui.text.inserts import Insert, Kind
from editor.ui.timers import single_shot
from lattice.base.errors import RedraftError
from lattice.base.progress import Progress
from models.text.scripts import join_words

_SCROLL_MS = 60
_VERY_DOUBTFUL = 0.4


class Offer(NamedTuple):
    proposal: Proposal
    insert: Insert


class ProposalOverlay(QObject):
    changed = Signal()
    shown = Signal()
    """Proposals have been put on the page."""
    passed = Signal(int)
    said = Signal(str)
    failed = Signal(str)

    def __init__(self, binding: Binding, worker: Worker, answers: RecogniserAnswers, settings: Settings) -> None:
        super().__init__(binding)
        self._binding, self._worker, self._settings = binding, worker, settings
        self._view, self._job = binding.view, binding.job
        self.offers: list[Offer] = []
        self.is_at_hand: Callable[[QTextCursor], bool] = lambda anchor: True
        """Whether Tab may reach a proposal there."""
        self.choices = ChoiceList(self._view)
        self._fresh = self._suspended = False
        self._when_fresh: list[Callable[[], None]] = []
        self._scrolled = single_shot(self, _SCROLL_MS, self.refresh)
        self.alternatives = AlternativesList(binding, worker, answers, self.choices, self._take)
        self.alternatives.said.connect(self.said)
        self.alternatives.failed.connect(self.failed)
        self.alternatives.shown.connect(self.changed)
        answers.arrived.connect(self._on_answer)
        binding.edited.connect(self._on_edit)
        binding.settled.connect(self.refresh)
        self._view.composition_ended.connect(self._scrolled.start)
        self._view.viewport_changed.connect(self._scrolled.start)
        self._view.cursorPositionChanged.connect(lambda: self._mark_current() if self.offers else None)

    def commands(self) -> dict[str, Callable[[], None]]:
        return {
            "accept-all": self._accept_all,
            "next-proposal": partial(self._seek, self._proposed_places, "proposals", forward=True),
            "previous-proposal": partial(self._seek, self._proposed_places, "proposals", forward=False),
            "next-doubt": partial(self._seek, self._doubtful_places, "doubtful words", forward=True),
            "previous-doubt": partial(self._seek, self._doubtful_places, "doubtful words", forward=False),
            "alternatives": self.alternatives.open,
            "confirm": self._confirm,
        }

    @property
    def current(self) -> Offer | None:
        """What Tab and Esc act on: the first proposal in view from the caret on, or else one just before it."""
        if self._suspended:
            return None
        caret = self._view.textCursor()
        offers = [o for o in self.offers if self.is_at_hand(o.insert.anchor)] if self._view.has_tables else self.offers
        ahead = (offer for offer in offers if offer.insert.anchor.selectionEnd() >= caret.selectionStart())
        behind = (offer for offer in reversed(offers) if offer.insert.anchor.block() == caret.block())
        return next(ahead, None) or next(behind, None)

    def suspend(self, suspended: bool) -> None:
        """While Tab and Esc mean something else, no proposal looks ready for them."""
        self._suspended = suspended
        self._mark_current()

    def close(self) -> None:
        self._scrolled.blockSignals(True)  # A last result may still be on its way.
        self._scrolled.stop()

    def refresh(self) -> None:
        self._fresh = False
        if self._binding.pending:
            return
        document = self._job.document
        first, last = (document.segment_at(self._binding.to_job(end)) for end in self._view.visible_range())
        self._worker.request("assess", partial(self._assess, range(first, last + 1)), self._show)

    def _on_answer(self, question: Question) -> None:
        if question.letters is None:
            self._scrolled.start()

    def _assess(self, indices: range, progress: Progress) -> dict[int, Assessment]:
        assessments = {}
        for index in indices:
            progress("", 0)
            assessments[index] = self._job.proposer.assess(index)
        return assessments

    def _show(self, assessments: dict[int, Assessment]) -> None:
        document, to_view = self._job.document, self._binding.to_view
        if self._binding.pending or self._view.composing:
            return
        if any(document.segments[index] is not assessment.basis for index, assessment in assessments.items()):
            self.refresh()
            return
        top, bottom = self._view.visible_range()
        offers = [Offer(p, self._insert(p)) for assessment in assessments.values() for p in assessment.proposals]
        self.offers = [offer for offer in offers if top <= offer.insert.anchor.selectionEnd() <= bottom + 1]
        self._job.proposer.note_shown(offer.proposal for offer in self.offers)
        struck = [self._job.span(offer.proposal) for offer in offers]
        self._view.set_layer(
            "doubt",
            [
                (to_view(place.start), to_view(place.stop), self._doubt_style(confidence))
                for index, assessment in assessments.items()
                for place, confidence in doubtful_places(document, index, assessment.confidences)
                if self._settings.shade_doubt and not any(start <= place.start < stop for start, stop in struck)
            ],
        )
        self._show_offers()
        self._fresh = True
        if self.offers:
            self.shown.emit()
        while self._fresh and self._when_fresh:
            self._when_fresh.pop(0)()

    def _show_offers(self) -> None:
        self._view.inserts.show("proposals", [offer.insert for offer in self.offers])
        self._mark_current()

    def _insert(self, proposal: Proposal) -> Insert:
        start, stop = self._job.span(proposal)
        text, written = self._job.document.text, join_words(proposal.words)
        if start == stop and text[start - 1 : start] == " ":
            start = stop = start - 1
        elif (
            start == stop
            and not text[start - 1 : start].strip()
            and (word := word_span(text, start))
            and word[1] > start
        ):
            # No gap can open before a paragraph's first word, so that word is shown as replaced.
            stop, written = word[1], join_words([written, text[start : word[1]]])
        anchor = self._view.cursor_over(self._binding.to_view(start), self._binding.to_view(stop))
        return Insert(anchor, written, Kind.MARKED if proposal.marked else Kind.PROPOSAL)

    def _doubt_style(self, confidence: float) -> QTextCharFormat:
        style, theme = QTextCharFormat(), self._view.theme
        style.setBackground(QColor(theme.doubt))
        if confidence < _VERY_DOUBTFUL:
            style.setUnderlineStyle(QTextCharFormat.UnderlineStyle.DotLine)
            style.setUnderlineColor(QColor(theme.doubt_line))
        return style

    def _mark_current(self) -> None:
        current = self.current
        for offer in self.offers:
            if offer.insert.current != (offer is current):
                offer.insert.current = offer is current
                self._view.viewport().update()
        self.changed.emit()

    def _on_edit(self) -> None:
        """A proposal goes as soon as the typist types on its words."""
        self._fresh = False
        self._when_fresh.clear()
        # Its result would be out of date, and its work would slow the typing.
        self._worker.cancel("assess")
        caret = self._view.textCursor().position()
        kept = [
            o for o in self.offers if not o.insert.anchor.selectionStart() <= caret <= o.insert.anchor.selectionEnd()
        ]
        if len(kept) < len(self.offers):
            self.offers = kept
            # Lines must not be laid out again while the document is reporting a change.
            QTimer.singleShot(0, self, self._show_offers)

    def judge(self, *, accept: bool, seen: Offer | None = None) -> None:
        seen = seen or self.current
        if seen is None:
            return
        if not self._fresh or seen not in self.offers:
            # Re-scoring may withdraw what the typist saw. Only that same proposal may then be judged.
            self._when_fresh.append(partial(self._judge_if_unchanged, seen.insert, accept))
            self.refresh()
            return
        proposal, stop = seen.proposal, self._job.span(seen.proposal)[1]
        self.offers.remove(seen)
        self._show_offers()
        if accept:
            self._take(proposal)
        else:
            with self._binding.changing_job():
                self._job.reject(proposal)
            self._binding.select(stop, stop)

    def _judge_if_unchanged(self, seen: Insert, accept: bool) -> None:
        same = (one for one in self.offers if (one.insert.text, one.insert.anchor) == (seen.text, seen.anchor))
        if now := next(same, None):
            try:
                self.judge(accept=accept, seen=now)
            except RedraftError as error:
                self.failed.emit(str(error))

    def _take(self, proposal: Proposal) -> None:
        index = proposal.splice.index
        earlier = [o for o in self.offers if o.proposal.splice.index == index and o.proposal.stop <= proposal.start]
        with self._binding.changing_job():
            self._job.take(proposal, settle=not earlier)
        end = self._job.word_end(index, proposal.start + len(proposal.words) - 1)
        self._binding.select(end, end)

    def _accept_all(self) -> None:
        if not self._fresh:
            self.said.emit("The proposals are being updated. Look at them, then press again.")
            self.refresh()
            return
        proposals, self.offers = [offer.proposal for offer in self.offers], []
        self._show_offers()
        with self._binding.changing_job():
            taken = self._job.take_all(proposals)
        left = f" {len(proposals) - taken} marked ⚠ left for you to judge." if taken < len(proposals) else ""
        self.said.emit(f"Accepted {taken}.{left}")

    def _confirm(self) -> None:
        document = self._job.document
        index = document.word_at(self._binding.caret)[0]
        if self._job.proposer.warnings(index):
            self.said.emit("Judge the proposal marked ⚠ in this segment first.")
            return
        with self._binding.changing_job():
            self._job.mark_confirmed(index)
            self._worker.request(f"learn {index}", lambda _: self._job.proposer.learn_from(index), lambda _: None)
        following = document.tokens_after(index + 1, 0)
        start = next((document.token_starts(i)[place] for i, place, token in following if token.is_word), None)
        self._binding.select(*[len(document.text) if start is None else start] * 2)
        self.passed.emit(index)

    def _proposed_places(self, document: Document, index: int, assessment: Assessment) -> list[TextSpan]:
        return [
            TextSpan(index, start, start)
            for start, _ in (self._job.span(one, document) for one in assessment.proposals)
        ]

    def _doubtful_places(self, document: Document, index: int, assessment: Assessment) -> list[TextSpan]:
        return [place for place, _ in doubtful_places(document, index, assessment.confidences)]

    def _seek(self, places: Callable[[Document, int, Assessment], list[TextSpan]], what: str, *, forward: bool) -> None:
        """Selects the nearest such place beyond the caret. Segments out of view are scored on the way."""
        # A copy, since the typist may edit while the search runs.
        document, selection = self._job.document.copy(), self._binding.selection
        here = document.segment_at(selection[0])
        indices = range(max(0, here - 1), len(document.segments)) if forward else range(here, -1, -1)

        def beyond(place: TextSpan) -> bool:
            return place[1:] > selection if forward else place.start < selection[0]

        def search(progress: Progress) -> TextSpan | None:
            for index in indices:
                progress("", 0)
                if (assessment := self._job.proposer.assess(index)).basis is not document.segments[index]:
                    break
                if found := list(filter(beyond, places(document, index, assessment))):
                    return found[0 if forward else -1]
            return None

        def go(place: TextSpan | None) -> None:
            if self._binding.pending or (selection, document.segments) != (
                self._binding.selection,
                self._job.document.segments,
            ):
                return
            if place:
                self._binding.select(place.start, place.stop)
            else:
                self.said.emit(f"No more {what} {'ahead' if forward else 'before this'}.")

        self._worker.request("seek", search, go)
