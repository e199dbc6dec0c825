"""How the house writes the heading that a phrase announces."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from models.draft.transform.lessons import own_words
from models.text.tokens import heading, heading_text, is_item
from models.text.words import capitalised

_AS_SAID = 1.5
"""The words that were said win a close contest."""


def contexts(cues: Sequence[str], index: int, previous: str, following: str, speaker: str | None) -> dict[str, float]:
    """What the name for one of a document's cues depends on, with weights.

    Before a list, "diagnosis" tends to be plural. A report that opens with "cc" keeps its other headings short.
    """
    before, after = (cues[at] if 0 <= at < len(cues) else "" for at in (index - 1, index + 1))
    found = {"": 0.5, f"after {previous}": 1.0, f"listing {is_item(following)}": 1.0, f"word {following}": 2.0}
    found |= {f"opening {cues[0]}": 3.0, f"back {before}": 2.0, f"ahead {after}": 3.0}
    found |= {f"by {speaker}": 3.0} if speaker else {}
    return {context.replace("|", " "): weight for context, weight in found.items()}


def name_counts(phrase: str, headings: Sequence[str], known: Mapping[str, float]) -> Iterator[str]:
    return (f"name|{context}|{phrase}|{'|'.join(headings)}" for context in known)


class HeadingNames:
    def __init__(self, counts: Counter[str]) -> None:
        self._names: dict[tuple[str, str], Counter[tuple[str, ...]]] = {}
        for key, times in counts.items():
            if key.startswith("name|"):
                _, context, phrase, *headings = key.split("|")
                self._names.setdefault((context, phrase), Counter())[tuple(headings)] += times
        names = [name[-1] for (context, _), seen in self._names.items() if not context for name in seen.elements()]
        self._capitals = 2 * sum(heading_text(name).isupper() for name in names) >= len(names)
        self._ending = ":" if 2 * sum(":" in name for name in names) >= len(names) else ""

    def likeliest(self, phrase: str, known: Mapping[str, float]) -> tuple[str, ...]:
        """The heading, after any that it implies."""
        shares: dict[tuple[str, ...], float] = {}
        for context, weight in known.items():
            counted = self._names.get((context, phrase), Counter())
            for name, times in counted.items():
                # One sighting is no ground for writing other words than were said.
                as_said = "".join(own_words(name[-1])) == phrase.replace(" ", "")
                if as_said or self._names["", phrase][name] > 1:
                    usual = tuple(map(self._ended, map(heading_text, name)))
                    share = weight * (_AS_SAID if as_said else 1) * times / (counted.total() + 2)
                    shares[usual] = shares.get(usual, 0.0) + share
        return max(shares, key=shares.__getitem__) if shares else (self.as_said(phrase),)

    def as_said(self, phrase: str) -> str:
        return self._ended(phrase.upper() if self._capitals else capitalised(phrase))

    def _ended(self, text: str) -> str:
        return heading(text.rstrip(": ") + self._ending)
