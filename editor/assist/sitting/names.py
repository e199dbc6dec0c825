"""One job's view of the names in its sitting, and its own share of them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress

from editor.assist.sitting.folder import Member, NameFix, Notes, SittingFolder, folder_of
from editor.document.document import Document
from editor.document.edits.structure import is_unnamed
from editor.document.tokens import BREAK, SPEAKER, Segment, running_text
from editor.document.turn import Turn
from editor.store.store import Store
from lattice.base.errors import RedraftError
from models.rescoring.hypothesis import Change, Hypothesis
from models.rescoring.memory import Lesson, Words
from models.text.harm import harm_of, is_grave
from models.text.vocabulary import Vocabulary
from models.text.words import bare, fold

_LIKELIHOOD = 0.9
"""That a colleague's fix holds for the same words here. It was set, not fitted."""
_EDGE_WORDS = 30


class SittingNames:
    """Its attributes are replaced whole, so the window may read them while a worker looks into the folder."""

    def __init__(self, store: Store, document: Document, drafts: Sequence[Segment], vocabulary: Vocabulary) -> None:
        facts = store.facts()
        self._store, self._document, self._drafts, self._vocabulary = store, document, drafts, vocabulary
        self._turn = Turn.of(facts)
        self._folder = SittingFolder(folder_of(store.path, facts))
        self._own_file = self._folder.file_for("turn", str(facts.get("id")))
        self._others: list[Notes] = []
        self._told: Notes | None = None
        self.members: list[Member] = []
        self.voices: dict[str, tuple[str, int]] = {}
        """For a recogniser's label, the name that most turns gave it, and the first turn that did."""
        self.terms: list[str] = []
        self.words: frozenset[str] = frozenset()
        """Those of the terms and fixes, as they are spoken."""
        self._fixes: dict[str, list[NameFix]] = {}
        self.look()

    @property
    def is_turn(self) -> bool:
        return self._turn is not None

    @property
    def trouble(self) -> str | None:
        return next(iter(self._folder.troubles.values()), None)

    def look(self) -> bool:
        """Reads what has changed in the folder. False if nothing has."""
        found = self._folder.read()
        self._told = found.pop(self._own_file, None)
        sitting = self._turn.sitting if self._turn else ""
        others = sorted((notes for notes in found.values() if notes.sitting in ("", sitting)), key=lambda n: n.turn)
        if others == self._others:
            return False
        self._others = others
        members: dict[str, Member] = {}
        for member in (member for notes in others for member in notes.members):
            members.setdefault(member.name, member)
        self.members = list(members.values())
        votes = Counter(voice for notes in others for voice in notes.voices)
        namings = [(voice, notes.turn) for notes in others for voice in notes.voices]
        namings.sort(key=lambda naming: (votes[naming[0]], -naming[1]))
        self.voices = {label: (name, turn) for (label, name), turn in namings}
        fixes: dict[str, list[NameFix]] = {}
        for fix in dict.fromkeys(fix for notes in others for fix in notes.fixes if fix.heard and fix.said):
            fixes.setdefault(fix.heard[0], []).append(fix)
        self._fixes = fixes
        listed = [*(term for notes in others for term in notes.terms), *(t for one in self.members for t in one[:3])]
        self.terms = list(dict.fromkeys(filter(None, [*listed, *(f.written for own in fixes.values() for f in own)])))
        said = (word for own in fixes.values() for fix in own for word in fix.said)
        self.words = frozenset((*said, *(bare(word) for term in self.terms for word in term.split())))
        return True

    def neighbours_words(self, turn: Turn) -> tuple[str, str]:
        """Before and after this turn, as they stand now."""
        told = {one.turn: one.edges for one in self._others if len(one.edges) == 3 and one.edges[0] == turn.split}
        before, after = told.get(turn.number - 1), told.get(turn.number + 1)
        return before[2] if before else turn.before, after[1] if after else turn.after

    def changes(self, hypothesis: Hypothesis) -> Iterator[Change]:
        """A colleague's fixes, wherever the same words were heard. One everyday word also needs the same before it."""
        words = hypothesis.words
        for at, word in enumerate(words):
            for fix in self._fixes.get(word, ()):
                stop = at + len(fix.heard)
                is_everyday = len(fix.heard) == 1 and word in (self._vocabulary.counts or self._vocabulary)
                in_context = not is_everyday or fix.before == (words[at - 1] if at else "")
                if words[at:stop] == fix.heard and in_context and not is_grave(harm_of(words, at, stop, fix.said)):
                    yield Change(at, stop, fix.said, _LIKELIHOOD)

    def spellings(self) -> dict[str, str]:
        """Of the words in colleagues' fixes that have capitals."""
        written = (word for own in self._fixes.values() for fix in own for word in fix.written.split())
        return {fold(word): word for word in written if word != word.lower()}

    def tell(self, lessons: Mapping[int, Lesson], spellings: Mapping[str, str]) -> None:
        """Puts this turn's present names in the folder, so that one which was undone is withdrawn too."""
        if self._turn is None or self._store.read_only:
            return
        segments = self._document.segments
        speakers = dict.fromkeys(name for segment in segments for name in _speakers(segment))
        drafted = {name for draft in self._drafts for name in _speakers(draft)}
        members = tuple(Member(name) for name in speakers if name not in drafted and not is_unnamed(name))
        fixes = tuple(fix for index in sorted(lessons) for fix in self._name_fixes(index, lessons[index], spellings))
        notes = Notes(members, (), self._turn.sitting, self._turn.number, self._named_voices(set(speakers)), fixes)
        if (edges := _edges(segments)) != _edges(self._drafts):
            notes = notes._replace(edges=(self._turn.split, *edges))
        if notes != self._told and (self._told or notes.members or notes.voices or notes.fixes or notes.edges):
            with suppress(RedraftError):  # It is tried again, and what is lost meanwhile is no edit.
                self._folder.write(self._own_file, notes)
                self._told = notes

    def _named_voices(self, standing: set[str]) -> tuple[tuple[str, str], ...]:
        """A label that still stands somewhere was only mended in one place."""
        pairs = Counter[tuple[str, str]]()
        for draft, segment in zip(self._drafts, self._document.segments, strict=True):
            was, now = _speakers(draft), _speakers(segment)
            pairs.update(zip(was, now, strict=True) if len(was) == len(now) else list(zip(was, now, strict=False))[:1])
        named = (pair for pair, _ in reversed(pairs.most_common()) if is_unnamed(pair[0]) and not is_unnamed(pair[1]))
        return tuple(sorted({label: name for label, name in named if label not in standing}.items()))

    def _name_fixes(self, index: int, lesson: Lesson, spellings: Mapping[str, str]) -> Iterator[NameFix]:
        """A name has a capital inside a sentence, is on a list, or is a word that the recogniser does not know."""
        if not lesson.fixes:
            return
        drafted = tuple(fold(word.word) for word in self._drafts[index].spoken)
        listed = {bare(word) for term in self.terms for word in term.split() if not word.islower()}
        for heard, said in lesson.fixes:
            if any(word in spellings or word in listed or self._is_unknown(word) for word in said):
                written = " ".join(spellings.get(word, word) for word in said)
                yield NameFix(_word_before(drafted, heard), heard, said, written)

    def _is_unknown(self, word: str) -> bool:
        vocabulary = self._vocabulary
        return word.isalpha() and word not in vocabulary and word not in vocabulary.counts


def _edges(segments: Sequence[Segment]) -> tuple[str, str]:
    tokens = (token for segment in segments for token in segment.tokens if token.is_word)
    words = [token._replace(space=token.space or " " * token.text.isascii()) for token in tokens]
    return running_text(words[:_EDGE_WORDS]), running_text(words[-_EDGE_WORDS:])


def _speakers(segment: Segment) -> list[str]:
    return [name for token in segment.tokens if token.text == BREAK and (name := token.value(SPEAKER))]


def _word_before(words: Words, run: Words) -> str:
    return next((words[at - 1] if at else "" for at in range(len(words)) if words[at : at + len(run)] == run), "")
