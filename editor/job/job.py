"""The public interface to a job."""

from __future__ import annotations

import os
import time
import warnings
from collections.abc import Sequence
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from typing import Self

from editor.assist.proposals import Proposal
from editor.assist.proposer import ALTERNATIVES, Proposer
from editor.document.document import Changes
from editor.document.edits.revising import corrected, respaced
from editor.document.links import with_speech_fixed
from editor.document.stages import reopened
from editor.document.tokens import Segment, clean
from editor.document.turn import INHERITED
from editor.job.sounds import in_other_words, note_missing_sounds, other_recordings, own_audio_test
from editor.store import unsaved
from editor.store.encoding import replayed, splices_to_json
from editor.store.lock import user_name
from editor.store.schema import decoding
from editor.store.store import Store
from lattice.base.errors import RedraftError
from models.rescoring.rescored_hypothesis import Policy


class Job:
    """A draft being corrected. Every change is in the file by the time its method returns."""

    def __init__(self, store: Store, policy: Policy | None = None) -> None:
        self._store = store
        self._facts = store.facts()
        self._document = store.document()
        self._indices = {placement.id: index for index, placement in enumerate(self._document.placements)}
        self._proposer = Proposer(store, self._document, verbatim=bool(self._facts.get("verbatim")), policy=policy)
        recogniser = self._proposer.recogniser
        recogniser.on_trouble = recogniser.on_missing_audio = partial(warnings.warn, category=RuntimeWarning)
        recogniser.is_own_audio = own_audio_test(store)

    @classmethod
    def open(cls, path: str | os.PathLike[str], *, read_only: bool = False, take_over: bool = False) -> Self:
        """Raises RedraftError if the file is not a sound job, or is being edited elsewhere."""
        warn = partial(warnings.warn, category=RuntimeWarning, stacklevel=2)
        store = Store(Path(path), read_only=read_only, take_over=take_over, backed_up=True)
        with ExitStack() as unless_opened:
            unless_opened.callback(store.close)
            store.tell(warn)
            others, typing = other_recordings(store), unsaved.files_of(store.path, store.facts().get("id"))
            for warning in filter(None, (store.warning, unsaved.warning_of(typing), in_other_words(others))):
                warn(f"{path}: {warning}")
            if not others:
                note_missing_sounds(store)
            job = cls(store)
            unless_opened.pop_all()
        return job

    def close(self) -> None:
        try:
            self._proposer.close()
        finally:
            self._store.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    @property
    def segment_ids(self) -> list[str]:
        """In reading order."""
        return list(self._indices)

    def words(self, segment: str) -> list[str]:
        """As written, each with its punctuation."""
        return self._document.segments[self._index(segment)].words

    def correct(self, segment: str, start: int, stop: int, words: Sequence[str]) -> None:
        """The typist replaces `words(segment)[start:stop]`."""
        if isinstance(words, str):
            raise TypeError("give the words as a list, not as one string")
        index = self._index(segment, start, stop)
        typed = list(map(clean, words))
        self._commit("typing", corrected(self._document, index, start, stop, typed, self._proposer.speak))

    def proposals(self, segment: str) -> list[Proposal]:
        """Fixes that are likely right, in reading order. They are valid until the segment next changes."""
        proposals = self._proposer.assess(self._index(segment), wait=True).proposals
        self._proposer.note_shown(proposals)
        return proposals

    def alternatives(self, segment: str, index: int) -> list[Proposal]:
        """Other readings for the place of a word, best first. `index` may be the end."""
        return self._proposer.alternatives(self._index(segment, index, index), index, wait=True)[:ALTERNATIVES]

    def completions(self, segment: str, index: int, letters: str) -> list[str]:
        """Words that begin with `letters` and could stand at that place, best first."""
        return self._proposer.completer(self._index(segment, index, index), index, wait=True)(letters, None)

    def accept(self, proposal: Proposal) -> None:
        """Applies a proposal or an alternative."""
        pending = self._proposer.assess(proposal.splice.index, wait=True).proposals
        self._accept(proposal, settle=all(other.start >= proposal.start for other in pending))

    def reject(self, proposal: Proposal) -> None:
        """The proposal does not return."""
        segment = self._basis(proposal)
        refusals = (*segment.refusals, proposal.splice.refusal)
        self._commit("reject", {proposal.splice.index: segment._replace(refusals=refusals)})
        self._proposer.note_verdict(proposal, accepted=False)

    def confirm(self, segment: str) -> None:
        """The typist has passed the segment as right."""
        index = self._index(segment)
        self._confirm(index)
        if self._facts.get("awaits_finish") and all(state.confirmed for state in self._document.segments):
            self._store.set_facts({"awaits_finish": False})
            self._facts["awaits_finish"] = False
        self._proposer.learn_from(index)

    def undo(self) -> bool:
        """Takes back the latest edit or verdict. False if there is none."""
        return self._replay(backwards=True) is not None

    def redo(self) -> bool:
        """Repeats what was last undone. False if there is nothing."""
        return self._replay(backwards=False) is not None

    def _index(self, segment: str, start: int = 0, stop: int = 0) -> int:
        if segment not in self._indices:
            raise KeyError(f"{self._store.path.name} has no segment {segment!r}")
        index = self._indices[segment]
        count = len(self._document.segments[index].word_places)
        if not 0 <= start <= stop <= count:
            raise IndexError(f"{start}:{stop} is not within the {count} words of segment {segment!r}")
        return index

    def _basis(self, proposal: Proposal) -> Segment:
        segment = self._document.segments[self._index(proposal.segment)]
        # Verdicts on other proposals leave the words, and so this proposal, as they were.
        if segment.tokens != proposal.splice.basis.tokens:
            raise RedraftError(f"{self._store.path}: segment {proposal.segment} has changed since this was proposed.")
        return segment

    def _confirm(self, index: int) -> None:
        self._commit("confirm", {index: self._document.segments[index]._replace(confirmed=True)})

    def _accept(self, proposal: Proposal, *, settle: bool) -> None:
        self._commit("accept" if proposal.splice.volunteered else "choose", self._accepting(proposal, settle=settle))
        self._proposer.note_verdict(proposal, accepted=True)

    def _accepting(self, proposal: Proposal, *, settle: bool) -> Changes:
        """With `settle` the words before it count as read, which would drop any proposal still open on them."""
        segment, splice = self._basis(proposal), proposal.splice
        refusals = segment.refusals
        if len(splice.refusal.new) < len(splice.refusal.old):
            dropped = (word for word in splice.refusal.old if word not in splice.refusal.new)
            refusals += tuple(splice.refusal._replace(old=(), new=(word,)) for word in dropped)
        accepted = Segment(splice.tokens, splice.settled if settle else segment.settled, False, refusals)
        changes = respaced(self._document, splice.index, accepted, splice.first, splice.last)
        return with_speech_fixed(self._document, changes)

    def _commit(self, kind: str, changes: Changes, *, amending: Changes | None = None) -> None:
        """Stores the changes, and only then shows them, so that a failed write changes nothing.

        `amending` holds the states from before the latest journal entry, which these changes then replace.
        """
        segments = self._document.segments
        after = {**(amending or {}), **changes}
        before = {index: (amending or {}).get(index, segments[index]) for index in after}
        for index, state in changes.items():
            if [word.word for word in state.spoken] != [word.word for word in before[index].spoken]:
                after[index] = self._proposer.retimed(index, state)
        changed = {index: state for index, state in after.items() if state != before[index]}
        if changed or amending:
            facts = self._reopening(after)
            self._store.record(kind, splices_to_json(before, changed), after, amend=bool(amending), facts=facts)
            self._note_facts(facts)
            self._show(after)

    def _replay(self, *, backwards: bool) -> Changes | None:
        entry = self._store.next_to_replay(backwards=backwards)
        if entry is None or entry.kind == INHERITED:
            return None
        with decoding(self._store.path):
            changes = replayed(entry.splices, self._document.segments, backwards=backwards)
        facts = self._reopening(changes)
        self._store.record_replay(entry, changes, backwards=backwards, facts=facts)
        self._note_facts(facts)
        self._show(changes)
        return changes

    def _reopening(self, changes: Changes) -> dict[str, object]:
        """What was finished is finished no longer, or an export would call an unchecked edit final."""
        segments = self._document.segments
        if self._facts.get("finished") and any(segments[i].tokens != state.tokens for i, state in changes.items()):
            return reopened(self._facts, user_name(), time.time())
        return {}

    def _note_facts(self, facts: dict[str, object]) -> None:
        self._facts.update(facts)

    def _show(self, changes: Changes) -> None:
        self._document.apply(changes)
        self._proposer.note_changes(changes)
