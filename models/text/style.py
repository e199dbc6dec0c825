"""What differs between offices in how the same words are written, as counts over finished documents."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable
from functools import cached_property
from typing import Any

from lattice.base.errors import RedraftError
from models.text.choices import Question
from models.text.habits import NO, YES, Counts, count_habits
from models.text.language import Language

_VERSION = 1
_PRIOR_WEIGHT = 2.0
"""How many observations a default is worth."""


class HouseStyle:
    """Never changed once made. `HouseStyle()` gives the defaults."""

    def __init__(self, counts: Counts | None = None, forms: Counts | None = None, field: str = "") -> None:
        self.field = field
        """`medical` and `parliament` have rules of their own, which no count overturns."""
        self._counts = counts or {}
        """For each question, how often each answer was seen."""
        self._forms = forms or {}
        """For each run of spoken words, how often it was written in each way; "" is as it is said."""

    @staticmethod
    def learn(texts: Iterable[str], language: Language, base: "HouseStyle | None" = None) -> "HouseStyle":
        learned = HouseStyle(*count_habits(texts, language))
        return base.merged(learned) if base else learned

    def merged(self, other: "HouseStyle") -> "HouseStyle":
        field = self.field or other.field
        return HouseStyle(_added(self._counts, other._counts), _added(self._forms, other._forms), field)

    def to_json(self) -> dict[str, Any]:
        tables = {"counts": self._counts, "forms": self._forms}
        stored = {name: {key: dict(seen) for key, seen in sorted(table.items())} for name, table in tables.items()}
        return {"version": _VERSION, "field": self.field, **stored}

    @staticmethod
    def from_json(stored: object, field: str = "") -> "HouseStyle":
        """`field` is for a style that was stored without one."""
        if not isinstance(stored, dict) or stored.get("version") != _VERSION:
            raise RedraftError("The house style is damaged, or from a later release.")
        field = str(stored.get("field", field))
        return HouseStyle(_checked(stored.get("counts")), _checked(stored.get("forms")), field)

    def pick(self, question: str, default: str) -> str:
        """The commonest answer."""
        seen = self._counts.get(question)
        if not seen:
            return default
        answer = max(seen, key=lambda answer: (seen[answer], answer))
        return answer if seen[answer] > seen.get(default, 0) else default

    def says(self, question: Question) -> bool:
        """Each context shifts the odds by as much as it differs from the question's answers at large."""
        overall = self._chance(question.name, question.prior)
        shifts = (_logit(self._chance(f"{question.name} {c}", overall)) - _logit(overall) for c in question.contexts)
        return _logit(overall) + sum(shifts) > 0

    @cached_property
    def forms(self) -> dict[tuple[str, ...], str]:
        """The runs of spoken words that are mostly written as one word, such as "Q3", "EBITDA" or "follow-up"."""
        best = {said: max(seen, key=lambda form: (seen[form], not form, form)) for said, seen in self._forms.items()}
        return {tuple(said.split()): form for said, form in best.items() if form and said.split()}

    @cached_property
    def form_starts(self) -> frozenset[tuple[str, ...]]:
        return frozenset(said[:2] for said in self.forms)

    def _chance(self, key: str, prior: float) -> float:
        seen = self._counts.get(key)
        if not seen:
            return prior
        return (seen[YES] + _PRIOR_WEIGHT * prior) / (seen[YES] + seen[NO] + _PRIOR_WEIGHT)


def _logit(chance: float) -> float:
    chance = min(max(chance, 1e-9), 1 - 1e-9)
    return math.log(chance / (1 - chance))


def _added(*tables: Counts) -> Counts:
    total: Counts = defaultdict(Counter)
    for table in tables:
        for key, seen in table.items():
            total[key].update(seen)
    return dict(total)


def _checked(table: object) -> Counts:
    def sound(seen: object) -> bool:
        return isinstance(seen, dict) and all(
            isinstance(answer, str) and type(count) is int and 0 <= count < 2**53 for answer, count in seen.items()
        )

    if not isinstance(table, dict) or not all(map(sound, table.values())):
        raise RedraftError("The house style is damaged.")
    return {str(key): Counter(seen) for key, seen in table.items() if seen}
