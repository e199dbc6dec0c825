"""Says a report as a doctor might: with a preamble, shorthand, some spoken marks and hesitations."""

from collections.abc import Iterator, Sequence
from random import Random

from models.draft.stream import Heard
from models.draft.training import Pair
from models.draft.transform.transformer import FOLDS
from models.text import tokens as t
from models.text.language import Language
from models.text.tokeniser import tokenise
from resources.recipes.simulation.reports import Part, ReportWriter, phrases, report_text, sentences_of

_SPOKEN_MARKS = {".": "period", ",": "comma"}


def simulated_pairs(notes: Sequence[str], count: int, seed: int = 0) -> list[Pair]:
    random = Random(seed)
    # Each fold of training has notes of its own, or the checks would learn from sentences that the counts had seen.
    pools = [sentences_of(notes[fold::FOLDS]) for fold in range(FOLDS)]
    pairs = []
    for index in range(count):
        writer = ReportWriter(random, pools[index % FOLDS])
        parts = writer.report()
        words = _Doctor(random, writer).dictation(parts)
        pairs.append(Pair(f"simulated-{index}", [Heard(word) for word in words], report_text(parts)))
    return pairs


class _Doctor:
    def __init__(self, random: Random, writer: ReportWriter) -> None:
        self._random, self._writer = random, writer
        periods = random.choice([0, 0, 0, 0.3, 0.9, 1])
        self._marks = {".": periods, ",": periods * random.choice([0, 0.5, 1])}
        self._paragraphs = random.choice([0, 0, 0.2, 1])
        self._after_heading = random.choice(["", "", "colon", "period"]) if periods else ""
        self._next = random.choice(["", "", "", "next number", "next"])
        self._hesitation = random.choice([0, 0.005, 0.02])
        self._terse = random.random() < 0.4

    def dictation(self, parts: Sequence[Part]) -> list[str]:
        words = self._formula("preambles", 0.65)
        words += self._formula("identifiers", 0.4) if words else []
        for index, part in enumerate(parts):
            if index and parts[index - 1].lines and self._random.random() < (self._paragraphs if part.heading else 1):
                words += ["new", "paragraph"]
            if part.cue:
                words += [*part.cue.split(), *self._after_heading.split()]
            for number, line in enumerate(part.lines, 1):
                if part.listed:
                    cue = self._next if number > 1 else ""
                    words += (cue or f"number {Language.named('en').cardinal_names[number]}").split()
                words += self._said(line)
        return [said for word in words + self._formula("closings", 0.55) for said in self._hesitant(word)]

    def _formula(self, kind: str, chance: float) -> list[str]:
        template = self._random.choice(phrases()[kind])
        return self._writer.filled(template).split() if self._random.random() < chance else []

    def _said(self, line: str) -> Iterator[str]:
        tokens = tokenise(line, Language.named("en"))
        for token, following in zip(tokens, [*tokens[1:], ""], strict=True):
            if token in _SPOKEN_MARKS and self._random.random() < self._marks[token]:
                yield _SPOKEN_MARKS[token]
            elif t.is_word(token) and not (self._terse and (token, following) == ("The", "patient")):
                yield token.lower()

    def _hesitant(self, word: str) -> list[str]:
        chance = self._random.random()
        if chance < self._hesitation:
            return [self._random.choice(["um", "uh", "uh", "er", "ah"]), word]
        return [word, word] if chance < 1.3 * self._hesitation and len(word) < 5 else [word]
