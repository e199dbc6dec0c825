"""Written text to tokens in their spoken form: the inverse of the formatter."""

import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from models.text import tokens as t
from models.text.language import Language
from models.text.meaning import REACH, meaning, surroundings
from models.text.spoken import ALONE, DOTTED, Form, WordContext, all_forms, exact_forms
from models.text.words import bare, fold, is_noise, split_marks

_ITEM = re.compile(r"\s*([0-9]{1,3})[.)]\s+(?=\S)")
_DASH = re.compile(r"(—|(?<=\w)--(?=\w)|(?<=[^\W\d])–(?=[^\W\d]))")
_MARK = re.compile(r"\.\.\.|.")
_LONGEST_HEADING = 8
_NEAREST = 12
"""How many hearings of a form on either side of where it is expected are compared."""


class _Word(NamedTuple):
    opening: Form
    core: str
    closing: Form
    plain: bool
    """It is its own token wherever it stands."""


class Source(NamedTuple):
    """A written word, without its punctuation, that has other forms than itself, and its place among the tokens."""

    word: str
    start: int
    stop: int
    setting: WordContext
    dotted: bool


def tokenise(text: str, language: Language, heard: Sequence[str] = ()) -> list[str]:
    """Every line is a paragraph. Given the `heard` words, a word with several spoken forms takes the one heard."""
    return tokenise_with_sources(text, language, heard)[0]


def tokenise_with_sources(text: str, language: Language, heard: Sequence[str] = ()) -> tuple[list[str], list[Source]]:
    tokens: list[str] = []
    sources: list[Source] = []
    hearing = _Hearing(heard) if heard else None
    done = 0
    for line in text.splitlines():
        share, done = done / len(text), done + len(line) + 1
        if not line.strip():
            continue
        if numbered := _ITEM.match(line):
            tokens.append(t.item(int(numbered[1])))
            line = line[numbered.end() :]
        elif tokens:
            tokens.append(t.PARAGRAPH)
        written = line.split()
        if ":" in line or line.isupper():
            written = _with_headings(written, alone=not numbered)
        words = [word for raw in written for word in _split(raw, language)]
        settings = {i: _setting(words, i, language) for i, word in enumerate(words) if not word.plain}
        chosen = {}
        for index, setting in settings.items():
            forms = exact_forms(words[index].core, setting, language)
            chosen[index] = forms[0]
            if hearing and len(forms) > 1:
                where = share + (done / len(text) - share) * index / len(words)
                chosen[index] = hearing.choose(forms, where, _core(words, index - 1), _core(words, index + 1))
        _keep_meaning(words, chosen, language)
        for index, (opening, core, closing, plain) in enumerate(words):
            if opening:
                tokens += opening
            if not plain:
                dotted = closing[:1] == (".",)
                sources.append(Source(core, len(tokens), len(tokens) + len(chosen[index]), settings[index], dotted))
                tokens += chosen[index]
                if dotted and _owns_dot(words, index, language):
                    closing = closing[1:]
            elif core:
                tokens.append(core)
            if closing:
                tokens += closing
    return tokens, sources


def spoken_forms(written_words: Sequence[str], language: Language) -> list[list[tuple[str, ...]]]:
    """For each written word, up to 16 ways to say it, in lower case and likeliest first. A mark alone has `[()]`."""
    split = [_split(raw, language) for raw in written_words]
    words = [word for parts in split for word in parts]
    result = []
    index = 0
    for parts in split:
        said: list[Form] = [()]
        for word in parts:
            if word.core:
                forms = all_forms(word.core, _setting(words, index, language), language)
                said = [start + _as_heard(form) for start in said for form in forms][: max(len(said), len(forms))]
            index += 1
        result.append(list(dict.fromkeys(said)))
    return result


def _as_heard(form: Form) -> Form:
    return tuple(fold(token) for token in form if token != t.HYPHEN)


def _core(words: Sequence[_Word], index: int) -> str:
    return fold(words[index].core) if 0 <= index < len(words) else ""


def _with_headings(written: list[str], alone: bool) -> list[str]:
    """Capitals up to a colon where a sentence could start, or a short line of capitals or a title with a colon."""
    line = " ".join(written)
    if alone and len(written) <= _LONGEST_HEADING and ":" not in line[:-1] and line[0].isupper():
        titled = line[-1] == ":" and all(word[0].isupper() or len(word) < 4 for word in written)
        if titled or (line.isupper() and line[-1].isalpha() and len(line) > 3 and not any(map(str.isdigit, line))):
            return [t.heading(line)]
    result: list[str] = []
    start = 0
    for word in written:
        result.append(word)
        if word[-1] == ":" and len(result) - start <= _LONGEST_HEADING:
            name = " ".join(result[start:])
            if name.isupper() and name[0].isalpha() and len(name) > 2:
                result[start:] = [t.heading(name)]
        if word[-1] in ".:?!":
            start = len(result)
    return result


@lru_cache(maxsize=1 << 17)
def _split(raw: str, language: Language) -> tuple[_Word, ...]:
    if t.is_special(raw):
        return (_Word((), raw, (), True),)
    words = []
    for part in filter(None, _DASH.split(raw)):
        opening, core, closing = split_marks(part)
        if not core and part not in t.DASHES and not t.MARKS.issuperset(part.replace('"', "")):
            opening, core, closing = "", part, ""
        elif not t.MARKS.issuperset(closing.replace('"', "")) and part not in t.DASHES:
            core, closing = core + closing, ""
        if closing[:1] == "’" and core[-1:] == "s" and "‘" not in opening:
            core, closing = core + "’", closing[1:]
        core = core.replace("’", "'")
        marks = (part,) if part in t.DASHES else tuple(_MARK.findall(closing.replace('"', "”")))
        plain = (
            not core
            or is_noise(core)
            or (
                not (
                    core in language.written_units or core in language.scales or core.lower() in language.abbreviations
                )
                and (
                    (core.isalpha() and core[1:].islower())
                    or all_forms(core, WordContext("many"), language) == ((core,),)
                )
            )
        )
        words.append(_Word(tuple(opening.replace('"', "“")), core, marks, plain))
    return tuple(words)


def _setting(words: Sequence[_Word], index: int, language: Language) -> WordContext:
    word = words[index]
    before = words[index - 1].core if index and not words[index - 1].closing and not word.opening else ""
    after = words[index + 1].core if index + 1 < len(words) and not word.closing else ""
    if word.core[0].isalpha() or word.core in language.written_units:
        if not before[-1:].isdigit() and before.lower() not in language.cardinals:
            return ALONE
        if word.core in language.scales:
            scaled = before[0] in language.signs and before[1:2].isdigit()
            return WordContext(sign=before[0]) if scaled else ALONE
        return WordContext(amount="one" if before == "1" else "many")
    month = next((side for side, name in (("before", before), ("after", after)) if _is_month(name, language)), "")
    return WordContext(month=month, scaled=after in language.scales, timed=after.lower() in language.day_halves)


def _is_month(word: str, language: Language) -> bool:
    return word.istitle() and word.lower() in language.months


def _owns_dot(words: Sequence[_Word], index: int, language: Language) -> bool:
    """Whether the dot after a word only marks it as an abbreviation, and ends no sentence."""
    word = words[index]
    abbreviation = None if word.core.isupper() else language.abbreviations.get(word.core.lower())
    if not abbreviation and not (language.name and DOTTED.fullmatch(word.core)):
        return False
    if len(word.closing) > 1:
        return word.closing[1] in ",;:?!" or index + 1 < len(words)
    if index + 1 == len(words):
        return False
    following = words[index + 1].core
    if t.is_heading(following):
        return False
    if not following[:1].isupper() or (abbreviation and abbreviation.title):
        return True
    return bool(abbreviation or word.core.isupper()) and following.lower() not in language.lists["common"]


def _keep_meaning(words: Sequence[_Word], chosen: dict[int, Form], language: Language) -> None:
    """Leaves words as written where their spoken forms would run together, as those of "two 20 mg tablets" do."""
    runs: list[list[int]] = []
    for index in chosen:
        if chosen[index] != (words[index].core,):
            if not runs or index - runs[-1][-1] > REACH:
                runs.append([])
            runs[-1].append(index)
    for run in runs:
        numbers = [index for index in run if any(map(str.isdigit, words[index].core))]
        if not numbers:
            continue
        around = surroundings(run[0], run[-1] + 1, lambda index: words[index].core, len(words), language)
        wanted = meaning(_spelled_out(words, around, {}), language)
        trials = [[], *([index] for index in numbers[:6]), run]
        for kept in trials:
            forms = {index: chosen[index] for index in run if index not in kept}
            if not forms or meaning(_spelled_out(words, around, forms), language) == wanted:
                chosen.update({index: (words[index].core,) for index in kept})
                break


def _spelled_out(words: Sequence[_Word], indices: range, forms: dict[int, Form]) -> list[str]:
    parts = ((words[index], forms.get(index, (words[index].core,))) for index in indices)
    return [token for word, form in parts for token in (*word.opening, *form, *word.closing) if token]


class _Hearing:
    """The heard words, searchable for the form that a written word took near its own place."""

    def __init__(self, heard: Sequence[str]) -> None:
        self._words = [bare(word) for word in heard]
        self._places: dict[Form, list[int]] = defaultdict(list)
        for index, word in enumerate(self._words):
            self._places[word,].append(index)
            if index:
                self._places[self._words[index - 1], word].append(index - 1)

    def choose(self, forms: Sequence[Form], share: float, before: str, after: str) -> Form:
        words, expected = self._words, share * len(self._words)
        best, best_score = forms[0], 0.0
        for form in forms:
            said = [token.rstrip(".") for token in _as_heard(form)]
            places = self._places.get(tuple(said[:2]), [])
            middle = bisect_left(places, expected)
            for start in places[max(0, middle - _NEAREST) : middle + _NEAREST]:
                stop = start + len(said)
                if words[start:stop] == said:
                    fits = (words[max(0, start - 1) : start] == [before]) + (words[stop : stop + 1] == [after])
                    score = 1 + fits + 0.02 * len(said) - 0.9 * abs(start - expected) / len(words)
                    if score > best_score:
                        best, best_score = form, score
        return best
