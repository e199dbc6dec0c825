"""Leaves out hesitations, and keeps the words that only sound like them: "ER", "uh-uh", the "s s" of a disease."""

from collections.abc import Container, Iterator
from itertools import groupby

from models.draft.guesses import Guess
from models.draft.speech import Speech
from models.draft.transform.transformer import Transformed
from models.text import tokens as t
from models.text.clinical import is_drug
from models.text.language import Language
from models.text.letters import is_letter

_LONGEST_QUESTION = 6


def is_meant(speech: Speech, at: int, language: Language) -> bool:
    """Whether the way that the recogniser wrote it shows so: a mark, "ER", "the er", "5 um" or "20, uh, 5"."""
    token = speech.pieces[at].token
    if len(token) > 1 and token.isupper() and token.isalpha() and token != "OK":
        return True
    if not speech.punctuated or t.is_mark(token):
        return speech.punctuated
    before, after = speech.source[max(0, at - 2) : at], speech.source[at + 1 : at + 3]
    if speech.source[at] in language.lists["lettered_fillers"]:
        set_off = not any(map(t.is_word, (*before[-1:], *after[:1])))
        if not set_off or any(map(is_drug, before)) or not language.lists["receptor_words"].isdisjoint(after):
            return True
    between = all(any(key[0].isdigit() for key in side) for side in (before, after))
    return between or (token in ("um", "mm") and bool(before) and before[-1][-1].isdigit())


class Hesitations:
    """Changes the replacements in place."""

    def __init__(self, speech: Speech, made: Transformed, language: Language, medical: bool) -> None:
        self._speech, self._made, self._language, self._medical = speech, made, language, medical
        self._lists = language.lists

    def settled(self, fillers: Container[str], headed: Container[int]) -> Iterator[Guess]:
        """Tells which are guesses. The `headed` words are those of headings."""
        speech, proposed, answered = self._speech, self._made.replacements, -1
        for at in self._made.body:
            key = speech.source[at]
            if at == answered:
                continue
            if self._is_answer(at) and at not in headed:
                answered = at + 1
                yield from self._answer(at)
            elif key == "mm" and (self._medical or key not in fillers) and not speech.punctuated:
                yield from self._millimetres_or_acronym(at)
            elif key in self._lists["hums"] and self._key(at - 1) == "mm" and not speech.punctuated:
                proposed[at] = ()  # The check marks it, and no hyphen joins it to the unit of "five mm hmm".
            elif key in fillers and proposed[at] in ((), (key,)) and not is_meant(speech, at, self._language):
                proposed[at] = ()
                if self._medical and not speech.punctuated and key in self._lists["lettered_fillers"]:
                    yield from self._hesitation_or_acronym(at)
                elif key == "erm" and self._key(at - 1) == "the" and not speech.punctuated:
                    proposed[at] = (key.upper(),)  # The exchange rate mechanism.
                    yield self._guess(at, at, "")
                elif self._key(at - 1) == self._key(at + 1) == "," and self._awaits_more(at - 2):
                    proposed[at - 1] = proposed[at + 1] = ()
        for spelled, places in groupby(self._made.body, lambda at: is_letter(self._key(at)) and at not in headed):
            if spelled and self._language.name and len(run := list(places)) > 1:
                yield from self._letters(run)

    def _key(self, at: int) -> str:
        return self._speech.source[at] if at in self._made.body else ""

    def _guess(self, first: int, last: int, other: str) -> Guess:
        return Guess(self._speech.pieces[first].start, self._speech.pieces[last].stop, "word", other)

    def _is_answer(self, at: int) -> bool:
        first, second = self._key(at), self._key(at + 1)
        heeded = first != second or self._medical or self._speech.punctuated
        return heeded and f"{first} {second}" in self._lists["answers"] and not self._follows_amount(at)

    def _awaits_more(self, at: int) -> bool:
        """Whether the commas after this word are there only for the filler, as in "a lot of, um, money"."""
        needs_more = self._key(at) in self._lists["prepositions"] or self._key(at) in ("the", "an", "is", "was")
        return needs_more and self._speech.commands.keys().isdisjoint((at + 1, at + 3))

    def _answer(self, at: int) -> Iterator[Guess]:
        """ "Uh uh" is a no after a question, and elsewhere more likely two hesitations."""
        first, second = self._key(at), self._key(at + 1)
        doubtful = first == second and not self._speech.punctuated
        asked = not self._lists["before_answers"].isdisjoint(map(self._key, range(at - _LONGEST_QUESTION, at)))
        kept = asked or not doubtful
        joint = () if self._speech.punctuated else (t.HYPHEN,)
        self._made.replacements[at : at + 2] = [(first, *joint), (second,)] if kept else [(), ()]
        if doubtful:
            yield self._guess(at, at + 1, "" if kept else f"{first}-{second}")

    def _follows_amount(self, at: int) -> bool:
        before = self._key(at - 1 - (self._key(at - 1) in self._lists["fillers"]))
        counted = (
            before in self._language.number_words or before[-1:].isdigit() or before in self._lists["before_units"]
        )
        return counted and self._key(at) in self._language.unit_starts

    def _millimetres_or_acronym(self, at: int) -> Iterator[Guess]:
        if not self._follows_amount(at) and self._key(at + 1) not in ("hg", "h"):
            self._made.replacements[at] = ("MM",)
            yield self._guess(at, at, "")

    def _hesitation_or_acronym(self, at: int) -> Iterator[Guess]:
        """In medicine "er" is also the emergency room, a receptor and "extended release"."""
        lists = self._lists
        earlier, before, key, after = map(self._key, range(at - 2, at + 2))
        sure = after in lists["receptor_words"] or is_drug(before)
        if not sure and before not in ("the", "an", "local") and before not in lists["prepositions"]:
            yield self._guess(at, at, key.upper())
            return
        self._made.replacements[at] = (key.upper(),)
        ends_phrase = not t.is_word(after) or after in lists["common"] or not after
        if not sure and not (earlier in lists["prepositions"] and ends_phrase):
            yield self._guess(at, at, "")

    def _letters(self, run: list[int]) -> Iterator[Guess]:
        """A letter said twice is no stutter, unless it is a word too. In medicine even "a a" may be AA."""
        said, proposed = "".join(map(self._key, run)), self._made.replacements
        named = self._key(run[0] - 1) in self._lists["lettered"]
        if not named and set(said) <= self._lists["letter_words"] and not (self._medical and "aa" in said):
            return
        if said != "aa" and "".join(token[0] for at in run for token in proposed[at]) == said:
            return  # They are kept, or spelled out as the house does.
        if len(run) == 2 and said[0] == said[1] != "a" and self._key(run[-1] + 1) in self._language.cardinals:
            return  # "S s three" is more likely S3, and the check marks it.
        for at in run:
            proposed[at] = proposed[at] if self._key(at) in proposed[at] else (self._key(at),)
        if said == "aa" and not self._speech.punctuated:
            yield self._guess(run[0], run[-1], "a")
