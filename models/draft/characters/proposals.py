"""Every edit that might mend a line, with the evidence for it."""

import itertools
import math
from collections import Counter, defaultdict
from collections.abc import Sequence

from models.draft.characters.edits import EDGE, Edit, Pair, applied, differences
from models.draft.characters.ngrams import CharacterModel
from models.draft.characters.numbers import respellings, values
from models.draft.characters.patterns import ErrorPatterns, occurrences
from models.draft.characters.similar import SimilarStrings

FEATURES = 30
"""Three sources, three counts in each context, and nine of the edit itself. Profiles store weights in this order."""
_LONGEST = 8
_CONTEXTS = ((0, 0), (1, 0), (0, 1), (1, 1), (2, 0), (0, 2))
_LEAST_SHARE = 0.03
"""A confusion is proposed where it was right at least this often, in the same context."""


class EditFinder:
    """The paper's two methods, and every confusion seen in training. All lines are `edged`."""

    def __init__(self, pairs: Sequence[Pair], texts: Sequence[str]) -> None:
        true_lines = [*(true for _, true in pairs), *texts]
        self._model = CharacterModel(true_lines)
        self.patterns = ErrorPatterns(pairs, true_lines)
        self.similar = SimilarStrings(true_lines, self._model)
        self._made: Counter[tuple[str, str, str, str]] = Counter()
        """By left context, wrong text, right context and replacement."""
        self._confusions: dict[str, Counter[Edit]] = defaultdict(Counter)
        """For a string, the edits that were made inside it."""
        for recognised, true in pairs:
            self._count(recognised, true)
        self._prefixes = {
            string[:stop]
            for parts in self._made
            for string in ["".join(parts[:3])]
            for stop in range(1, len(string) + 1)
        }
        self._heard = self._occurring([recognised for recognised, _ in pairs])
        self._written = self._occurring(true_lines)

    def _occurring(self, lines: Sequence[str]) -> Counter[str]:
        return Counter(line[start:stop] for line in lines for start, stop in occurrences(line, self._prefixes))

    def _count(self, recognised: str, true: str) -> None:
        edits = differences(recognised, true)
        # Alignment cuts one error in two around a character that happens to match.
        joined = [
            Edit(first.start, second.stop, first.text + recognised[first.stop] + second.text)
            for first, second in itertools.pairwise(edits)
            if second.start == first.stop + 1
        ]
        for edit in edits + joined:
            if max(edit.stop - edit.start, len(edit.text)) > _LONGEST or not _inside(recognised, edit):
                continue
            for (left, wrong, right), reach in zip(_in_contexts(recognised, edit), _CONTEXTS, strict=True):
                if (len(left), len(right)) == reach:
                    self._made[left, wrong, right, edit.text] += 1
                    inner = Edit(len(left), len(left) + len(wrong), edit.text)
                    self._confusions[left + wrong + right][inner] += 1

    def by_the_paper(self, line: str) -> str:
        for method in (self.patterns, self.similar):
            line = safely_applied(line, method.edits(line))
        return line

    def propose(self, line: str) -> dict[Edit, list[float]]:
        sources = [set(self.patterns.edits(line)), set(self.similar.edits(line)), set(respellings(line))]
        edits = set().union(*sources)
        for start, stop in occurrences(line, self._prefixes):
            string = line[start:stop]
            for inner, count in self._confusions.get(string, {}).items():
                if count >= _LEAST_SHARE * self._heard[string]:
                    edits.add(Edit(start + inner.start, start + inner.stop, inner.text))
        numbers = values(line)
        return {
            edit: [*(float(edit in source) for source in sources), *self._evidence(line, edit)]
            for edit in sorted(edits)
            if _inside(line, edit) and values(applied(line, [edit])) == numbers
        }

    def _evidence(self, line: str, edit: Edit) -> list[float]:
        evidence = []
        for left, wrong, right in _in_contexts(line, edit):
            made = self._made[left, wrong, right, edit.text]
            unmade = max(0, self._heard[left + wrong + right] - made)
            evidence += [math.log1p(made), math.log1p(unmade), made / (made + unmade + 1)]
        wrong = line[edit.start : edit.stop]
        before, after = self._model.around(line, edit)
        pairs_before, pairs_after = self._model.around(line, edit, order=2)
        of_the_edit = {
            "gain in the character model": math.tanh((after - before) / 10) * 3,
            "gain in pairs of characters": math.tanh((pairs_after - pairs_before) / 10) * 3,
            "score of the new text, by its length": after / (len(edit.text) + 4),
            "times the old text was right": math.log1p(self._written[wrong]),
            "times the new text was written": math.log1p(self._model.count(edit.text)),
            "old length": min(len(wrong), 4),
            "new length": min(len(edit.text), 4),
            "only adds or drops": float(not wrong or not edit.text),
            "bias": 1.0,
        }
        return [*evidence, *of_the_edit.values()]


def safely_applied(line: str, edits: Sequence[Edit]) -> str:
    """The line with those edits made that change no number's value, alone or together."""
    numbers = values(line)
    kept: list[Edit] = []
    for edit in edits:
        if _inside(line, edit) and values(applied(line, [*kept, edit])) == numbers:
            kept.append(edit)
    return applied(line, kept)


def _inside(line: str, edit: Edit) -> bool:
    return edit.start > 0 and edit.stop < len(line) and EDGE not in edit.text


def _in_contexts(line: str, edit: Edit) -> list[tuple[str, str, str]]:
    start, stop, _ = edit
    return [
        (line[max(0, start - left) : start], line[start:stop], line[stop : stop + right]) for left, right in _CONTEXTS
    ]
