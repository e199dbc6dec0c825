"""The job as the window drives it: the public interface, plus editing by position in the running text."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from editor.assist.pairs import is_finished
from editor.assist.proposals import Proposal
from editor.assist.proposer import Proposer
from editor.document.direction import in_safe_order_at
from editor.document.document import Changes, Document
from editor.document.edits import moving
from editor.document.edits.passage import Passage
from editor.document.edits.revising import respaced, retyped, token_range
from editor.document.edits.sparing import with_queries_spared
from editor.document.edits.structure import TypedLooks, looks_typed
from editor.document.source import Recording
from editor.document.tokens import CUT, QUERY, clean
from editor.job.job import Job
from editor.store.store import Store
from models.rescoring.rescored_hypothesis import Policy


class _Run(NamedTuple):
    """Typing in one place, which is stored as it goes but undone in one step."""

    before: Changes
    start: int
    old_stop: int
    new_stop: int


class EditingJob(Job):
    def __init__(self, store: Store, policy: Policy | None = None) -> None:
        super().__init__(store, policy)
        self.recordings: list[Recording] = store.recordings()
        self.withheld: list[Path] = []
        """Linked files that hold another sound than the job's, and so are not played."""
        self._run: _Run | None = None
        self._held: Changes | None = None
        """Inside `one_step`, the states from before it."""
        self._to_join, self._joined = Changes(), Changes()
        """The states from before an edit that is one step with the next, and with the latest."""
        self.renamed: dict[str, str] = {}
        """The speakers' new names since the job was opened, for text that is on the clipboard meanwhile."""
        self.unshown: set[int] = set()
        """The segments that have changed since the window last emptied this."""
        self.on_stage_change: Callable[[], None] = lambda: None

    @property
    def path(self) -> Path:
        return self._store.path

    @property
    def store(self) -> Store:
        return self._store

    @property
    def document(self) -> Document:
        return self._document

    @property
    def proposer(self) -> Proposer:
        return self._proposer

    @property
    def facts(self) -> Mapping[str, Any]:
        return self._facts

    @property
    def finished(self) -> bool:
        return is_finished(self._facts, self._document)

    def set_facts(self, **facts: object) -> None:
        self._store.set_facts(facts)
        self._note_facts(facts)

    def relink(self, paths: Mapping[int, Path]) -> None:
        self._store.relink(paths)
        self.recordings = self._store.recordings()

    def retype(self, start: int, stop: int, text: str, looks: TypedLooks | None = None) -> None:
        """Puts `text` in place of the running text from `start` to `stop`.

        An edit that touches the one before it continues that one: both are worked out again as a single edit, so
        half-typed words leave no trace in the spoken layer.
        """
        document, run = self._document, self._run
        text = clean(in_safe_order_at(text, document.text, start, stop))
        if run is None or start > run.new_stop or stop < run.start:
            run = _Run({}, start, start, start)
        begin, end = min(run.start, start), max(run.new_stop, stop)
        length, text = len(text), document.text[begin:start] + text + document.text[stop:end]
        old_stop = run.old_stop + end - run.new_stop
        base = document.with_changes(run.before)
        changes = retyped(base, begin, old_stop, text, self._proposer.speak, self._proposer.vocabulary.__contains__)
        if run.before:  # The earlier part of the run may have handed a query on to a word that it wrote.
            changes = with_queries_spared(document, run.before | changes, start, stop, length)
        if looks:
            changes |= looks_typed(document.with_changes(run.before | changes), begin, begin + len(text), looks)
        before = {index: base.segments[index] for index, state in changes.items() if state != base.segments[index]}
        goes_on = before and self._held is None and not base.walls_between(begin, old_stop)
        self._commit("typing", changes, amending=run.before)
        self._run = _Run(before, begin, old_stop, begin + len(text)) if goes_on else None

    def cut(self, start: int, stop: int) -> None:
        """Unlike deleting, this leaves the spoken words where they are."""
        self._commit("cut", moving.cut(self._document, start, stop, self._proposer.speak))

    def paste(self, start: int, stop: int, passage: Passage, *, linked: bool) -> tuple[int, int]:
        """In place of the running text from `start` to `stop`. Returns where the words then stand."""
        document, speak = self._document, self._proposer.speak
        if linked:
            cleared = retyped(document, start, stop, "", speak) if start < stop else {}
            changes, *span = moving.pasted(document.with_changes(cleared), start, passage)
            changes = cleared | changes
        else:
            changes, *span = moving.typed_in(document, start, stop, passage, speak)
        self._commit("paste", changes)
        return span[0], span[1]

    def end_run(self) -> None:
        """Makes the next typing an undo step of its own."""
        self._run = None

    def take(self, proposal: Proposal, *, settle: bool) -> None:
        """`accept` for a caller that knows whether proposals are open before this one, so nothing is searched."""
        self._accept(proposal, settle=settle)

    def mark_confirmed(self, index: int) -> None:
        """`confirm` without the learning, which the caller leaves to `proposer.learn_from` on another thread."""
        self._confirm(index)

    def take_all(self, proposals: list[Proposal]) -> int:
        """Accepts the proposals as one step, passing over the marked ones. Returns how many it took."""
        # From the last to the first, so that each is still at its place.
        chosen = sorted((p for p in proposals if not p.marked), key=lambda p: (p.splice.index, p.start), reverse=True)
        with self.one_step(f"accept {len(chosen)}"):
            for proposal in chosen:
                if renewed := self._proposer.renewed(proposal):
                    self._commit("accept", self._accepting(renewed, settle=False))
        return len(chosen)

    def apply(self, kind: str, changes: Changes) -> None:
        self._commit(kind, changes)

    def apply_with_next(self, kind: str, changes: Changes) -> None:
        """The next edit, with any typing that continues it, is undone together with this one."""
        segments = self._document.segments
        before = {index: segments[index] for index, state in changes.items() if state != segments[index]}
        self._commit(kind, changes)
        self._to_join = before

    @contextmanager
    def one_step(self, kind: str) -> Iterator[None]:
        """The edits made inside are stored together at its end, and undone together. If one fails, none is made."""
        before = self._held = Changes()
        self._run = None
        try:
            yield
            after = {index: self._document.segments[index] for index in before}
        finally:
            self._held = self._run = None
            self._document.apply(before)
        self._commit(kind, after)

    def restore(self, index: int, first: int, last: int) -> None:
        """Writes out the left-out spoken words among these tokens."""
        segment = self._document.segments[index]
        tokens = list(segment.tokens)
        for place in reversed(range(first, last)):
            if not (left_out := tokens[place]).text and CUT not in left_out.tags:
                written = [
                    one._replace(touched=True) for one in self._proposer.converter.write_literally(left_out.said)
                ]
                link = left_out.link
                written = [one.moved_from(link[0], one.spoken) if link else one for one in written]
                written[:1] = [one.with_value(QUERY, left_out.value(QUERY)) for one in written[:1]]
                tokens[place : place + 1] = written
        last += len(tokens) - len(segment.tokens)
        self._commit("restore", respaced(self._document, index, segment._replace(tokens=tuple(tokens)), first, last))

    def replay(self, *, backwards: bool) -> Changes | None:
        """Undoes or redoes, and tells which segments that changed."""
        if self._store.next_to_replay(backwards=backwards):
            self._await_finish()
        return self._replay(backwards=backwards)

    def span(self, proposal: Proposal, document: Document | None = None) -> tuple[int, int]:
        """The running text that a proposal replaces. An insertion stands just before the word that follows it."""
        index, document = proposal.splice.index, document or self._document
        segment, starts = document.segments[index], document.token_starts(index)
        first, last = token_range(segment, proposal.start, proposal.stop)
        if last > first:
            return starts[first], starts[last - 1] + len(segment.tokens[last - 1].text)
        return starts[first], starts[first]

    def word_end(self, index: int, word_index: int) -> int:
        """Where a segment's written word ends. Before its first word, where that one starts."""
        segment, starts = self._document.segments[index], self._document.token_starts(index)
        if word_index < 0:
            return starts[token_range(segment, 0, 0)[0]]
        place = segment.word_places[word_index]
        return starts[place] + len(segment.tokens[place].text)

    def _commit(self, kind: str, changes: Changes, *, amending: Changes | None = None) -> None:
        if self._held is None:
            if any(state != self._document.segments[index] for index, state in changes.items()):
                self._await_finish()
            if joined := self._joined if amending else self._to_join:
                since = {index: self._document.segments[index] for index in joined} | (amending or {})
                changes, amending = since | changes, since | joined
            super()._commit(kind, changes, amending=amending)
            self._joined = joined
            return
        for index in changes:
            self._held.setdefault(index, self._document.segments[index])
        self._document.apply(changes)

    def _await_finish(self) -> None:
        """After any change made here, having passed every segment no longer makes the job final."""
        if "finished" not in self._facts and not self._facts.get("awaits_finish"):
            self.set_facts(awaits_finish=True)

    def _note_facts(self, facts: dict[str, object]) -> None:
        super()._note_facts(facts)
        if "finished" in facts:
            self.end_run()  # Further typing must not become part of a step that was handed over.
            self._to_join = {}
            self.on_stage_change()

    def _show(self, changes: Changes) -> None:
        super()._show(changes)
        self.unshown.update(changes)
        self._run, self._to_join = None, {}
