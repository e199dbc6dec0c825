"""Extends a prefix word by word, keeping the hypothesis, the aligner and the constrained search in step."""

from __future__ import annotations

import math
from typing import NamedTuple

from models.rescoring.aligner import END, StatePosterior
from models.rescoring.candidates import SegmentSources, WordSlot
from models.rescoring.hypothesis import Change, Hypothesis
from models.rescoring.memory import Words
from models.rescoring.prefix_search import PartialPath

_LOOKAHEAD = 7
"""In words: the longest garble that is remembered, and one more."""
_NEIGHBOURS = 3
"""On each side, the words whose doubt bears on a slot."""
_TROUBLE_LEFT = 0.6
"""How much of the doubt that a fix raises is left one word later."""


class Prefix(NamedTuple):
    """The words taken as right so far: where they end in the hypothesis, and where they have led in the lattice."""

    at: int
    posterior: StatePosterior
    path: PartialPath
    before: tuple[str, str] = (END, END)
    after_fix: bool = False
    taken_out: Words = ()
    trouble: float = 0.0
    fit: float = 1.0
    lost: bool = False
    """The words have left the lattice, and may not rejoin it."""


class PrefixTracker:
    def __init__(self, hypothesis: Hypothesis, sources: SegmentSources, *, rejoin: bool) -> None:
        self._hypothesis, self._sources, self._search, self._rejoin = hypothesis, sources, sources.search, rejoin
        self.text = (*hypothesis.words, END)
        self._prefixes = [self._past_deletion(Prefix(0, sources.aligner.start, PartialPath()))]

    def prefix(self, index: int) -> Prefix:
        """Before a word, with all earlier words taken as they stand."""
        while len(self._prefixes) <= index:
            self._prefixes.append(self.kept(self._prefixes[-1]))
        return self._prefixes[index]

    def kept(self, prefix: Prefix) -> Prefix:
        """Past the text's next word."""
        hypothesis, word = self._hypothesis, self.text[prefix.at]
        pinned, (start, end) = hypothesis.pinned[prefix.at], hypothesis.times[prefix.at]
        replaced = self._sources.draft.words_between(start, end) if pinned else None
        lost = prefix.lost or not (self._rejoin or word in prefix.posterior.next_words)
        if lost:
            posterior, fit = self._sources.aligner.end, 0.0
        else:
            posterior = prefix.posterior.after(word, end - hypothesis.offset, replaced=replaced)
            fit = prefix.posterior.fit(word, replaced)
        path, before = self._search.after(prefix.path, word, posterior), (prefix.before[1], word)
        trouble = prefix.trouble * _TROUBLE_LEFT + pinned
        onward = Prefix(prefix.at + 1, posterior, path, before, pinned, replaced or (), trouble, fit, lost)
        return self._past_deletion(onward)

    def fixed(self, prefix: Prefix, words: Words, to: int) -> Prefix:
        """Past `words`, put in place of the text up to `to`."""
        old = self.text[prefix.at : to]
        if not words:
            return self._dropped(prefix._replace(at=to), old) if old else prefix
        posterior, path, before, fit = prefix.posterior, prefix.path, prefix.before, prefix.fit
        replaced = old if len(words) == 1 else None
        for word in words:
            posterior, before, fit = (
                posterior.after(word, replaced=replaced),
                (before[1], word),
                posterior.fit(word, replaced),
            )
            path = self._search.after(path, word, posterior)
        return Prefix(to, posterior, path, before, True, old, prefix.trouble * _TROUBLE_LEFT + 1, fit, prefix.lost)

    def best_path_through(self, prefix: Prefix, word: str) -> Words:
        """`word`, and the next few words that the search finds after it."""
        path = self._search.after(prefix.path, word, prefix.posterior.after(word))
        return (word, *self._search.onward(path))[:_LOOKAHEAD]

    def slot(self, prefix: Prefix) -> WordSlot:
        at, confidences = prefix.at, self._hypothesis.confidences or (1.0,)
        around = confidences[max(0, at - _NEIGHBOURS) : at + _NEIGHBOURS + 1]
        return WordSlot(
            sources=self._sources,
            posterior=prefix.posterior,
            before=prefix.before,
            ahead=self.text[at : at + _LOOKAHEAD],
            after_fix=prefix.after_fix,
            taken_out=prefix.taken_out,
            trouble=prefix.trouble,
            fit=prefix.fit,
            confidence=confidences[min(at, len(confidences) - 1)],
            doubt_around=1 - sum(around) / len(around),
            detour=self._search.detour(prefix.path, self.text[at], prefix.posterior),
        )

    def _past_deletion(self, prefix: Prefix) -> Prefix:
        """A deletion leaves no word behind. It shows as refused words of the draft in a gap of the confirmed text."""
        hypothesis, at = self._hypothesis, prefix.at
        if at > hypothesis.settled or not hypothesis.refusals or prefix.lost:
            return prefix
        start = hypothesis.times[at - 1][1] if at else -math.inf
        end = hypothesis.times[at][0] if at < len(hypothesis.times) else math.inf
        missing = self._sources.draft.words_between(start, end)
        deleted = tuple(word for word in missing if hypothesis.refuses(Change(at, at, (word,))))
        return self._dropped(prefix, deleted) if deleted else prefix

    def _dropped(self, prefix: Prefix, deleted: Words) -> Prefix:
        """The word after a deletion is its fix. Where no path goes straight to it, the deleted words were noise."""
        posterior, path, following = prefix.posterior, prefix.path, self.text[prefix.at]
        direct = self._search.reaches(path, following)
        # On a path that has the following word twice, the first is only another reading of what was deleted.
        if direct and (following == END or self._search.onward(path.then(following))[0] != following):
            posterior = posterior if deleted[0] == following else posterior.without(deleted[0])
        else:
            for word in deleted:
                posterior = posterior.after(word)
            path = PartialPath.rejoining(posterior)
        trouble = prefix.trouble * _TROUBLE_LEFT + 1
        return prefix._replace(posterior=posterior, path=path, after_fix=True, taken_out=deleted, trouble=trouble)
