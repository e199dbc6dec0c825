"""Leads a newcomer through the first fix of a demo."""

from __future__ import annotations

from collections.abc import Callable

from editor.ui.assist.proposal_overlay import ProposalOverlay
from editor.ui.shell.bars import Notice
from editor.ui.text.binding import Binding


class DemoGuide:
    def __init__(
        self, binding: Binding, proposal_overlay: ProposalOverlay, notice: Notice, key: Callable[[str], str]
    ) -> None:
        self._binding, self._proposal_overlay, self._notice, self._key = binding, proposal_overlay, notice, key
        job = binding.job
        hint = job.facts["hint"]
        self._index, self._said = job.segment_ids.index(hint["segment"]), hint["said"]
        self._offered = self._finished = False
        segment = job.document.segments[self._index]
        place = [place for place, token in enumerate(segment.tokens) for _ in token.spoken][hint["index"]]
        start, word = job.document.token_starts(self._index)[place], segment.tokens[place].text.rstrip(".,")
        binding.select(start, start + len(word))
        self._show(
            lambda: (
                f"This voice is synthetic. {key('play')} plays it. The recogniser wrote “{word}” where the voice "
                f"says “{self._said}”. That word is selected: type “{self._said}”, and watch the words that follow."
            )
        )
        proposal_overlay.changed.connect(self._advance)

    def rename_keys(self) -> None:
        """After the typist may have changed them."""
        if self._notice.text == self._shown:
            self._show(self._wording)

    def _show(self, wording: Callable[[], str]) -> None:
        self._wording, self._shown = wording, wording()
        self._notice.say(self._shown)

    def _advance(self) -> None:
        if self._finished:
            return
        segment, key = self._binding.job.document.segments[self._index], self._key
        fixed = any(token.touched and [word.word for word in token.spoken] == [self._said] for token in segment.tokens)
        offered = fixed and any(offer.proposal.splice.index == self._index for offer in self._proposal_overlay.offers)
        if offered and not self._offered:
            self._offered = True
            self._show(
                lambda: (
                    f"Given your fix, Redraft proposes the next one. {key('accept')} accepts it, {key('reject')} "
                    "rejects it, and typing on ignores it."
                )
            )
        elif self._offered and not offered:
            self._finished = True
            self._show(
                lambda: (
                    f"That is the whole idea. {key('next-doubt')} goes to the next doubtful word, "
                    f"{key('alternatives')} lists what else it could be, and {key('export')} exports. "
                    "Every edit is saved as you make it."
                )
            )
