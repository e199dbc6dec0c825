"""Error-pattern correction (section 2.1 of the paper)."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from models.draft.characters.edits import Edit, Pair, differences, trimmed

_LEAST_FREQUENCY = 2
_CONTEXT = 4
_LONGEST_ERROR = 8

Candidates = dict[Pair, int]
"""An error part and its correct part, with their frequency."""


class ErrorPatterns:
    def __init__(self, pairs: Sequence[Pair], true_lines: Iterable[str]) -> None:
        """All lines are `edged`."""
        frequent = {pattern: n for pattern, n in _candidates(pairs).items() if n >= _LEAST_FREQUENCY}
        selected = _shortest_of_unequal(_longest_of_equal(_without_side_effects(frequent, true_lines)))
        self.corrections = dict(sorted(selected, key=selected.__getitem__))
        self._prefixes = _prefixes(self.corrections)

    def edits(self, line: str) -> list[Edit]:
        """Those of the longest error parts first."""
        found = sorted(occurrences(line, self._prefixes), key=lambda place: place[0] - place[1])
        return [
            trimmed(line, Edit(start, stop, self.corrections[line[start:stop]]))
            for start, stop in found
            if line[start:stop] in self.corrections
        ]


def occurrences(line: str, prefixes: set[str]) -> Iterator[tuple[int, int]]:
    """The spans of the line that are in a set which holds all its members' beginnings."""
    for start in range(len(line)):
        stop = start + 1
        while stop <= len(line) and line[start:stop] in prefixes:
            yield start, stop
            stop += 1


def _prefixes(strings: Iterable[str]) -> set[str]:
    return {string[:stop] for string in strings for stop in range(1, len(string) + 1)}


def _candidates(pairs: Sequence[Pair]) -> Candidates:
    """Each error with every amount of the rightly recognised text around it."""
    counts: Counter[Pair] = Counter()
    for recognised, true in pairs:
        edits = differences(recognised, true)
        for index, (start, stop, text) in enumerate(edits):
            if max(stop - start, len(text)) > _LONGEST_ERROR:
                continue
            first = max(start - _CONTEXT, edits[index - 1].stop if index else 0)
            last = min(stop + _CONTEXT, edits[index + 1].start if index + 1 < len(edits) else len(recognised))
            counts.update(
                (recognised[left:right], recognised[left:start] + text + recognised[stop:right])
                for left in range(first, start + 1)
                for right in range(stop, last + 1)
                if left < right
            )
    return counts


def _without_side_effects(candidates: Candidates, true_lines: Iterable[str]) -> Candidates:
    prefixes = _prefixes(wrong for wrong, _ in candidates)
    said = {line[start:stop] for line in true_lines for start, stop in occurrences(line, prefixes)}
    return {pattern: n for pattern, n in candidates.items() if pattern[0] not in said}


def _inclusions(candidates: Candidates) -> Iterator[tuple[Pair, Pair]]:
    """Each candidate with each other one whose error part it includes."""
    by_error: dict[str, list[Pair]] = {}
    for pattern in candidates:
        by_error.setdefault(pattern[0], []).append(pattern)
    for outer in candidates:
        wrong = outer[0]
        parts = {wrong[start:stop] for start in range(len(wrong)) for stop in range(start + 1, len(wrong) + 1)}
        yield from ((outer, inner) for part in parts - {wrong} for inner in by_error.get(part, ()))


def _longest_of_equal(candidates: Candidates) -> Candidates:
    """The condition of inclusion 1."""
    beaten = {inner for outer, inner in _inclusions(candidates) if candidates[outer] == candidates[inner]}
    return {pattern: n for pattern, n in candidates.items() if pattern not in beaten}


def _shortest_of_unequal(candidates: Candidates) -> Candidates:
    """The condition of inclusion 2."""
    beaten = {outer for outer, inner in _inclusions(candidates) if candidates[outer] != candidates[inner]}
    return {pattern: n for pattern, n in candidates.items() if pattern not in beaten}
