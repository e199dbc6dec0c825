"""Whether a word that has just been typed begins a sentence, and may have a capital.

A missing capital costs a key, and a wrong one can change a dose ("Mg" is magnesium). So doubt means no capital, and a
word is judged only once it is whole.
"""

from __future__ import annotations

import re
import unicodedata

from models.text.language import Language

_OPENING, _CLOSING = "\"'“‘„«‹(\\[¿¡", "\"'”’»›)\\]"
_WORD = re.compile(rf"[{_OPENING}]*([^\W\d_]+(?:['’-][^\W\d_]+)*)[{_CLOSING}.,;:!?…]*")
_SENTENCE_END = re.compile(rf"[{_OPENING}]*(?:(.*[^.])\.[{_CLOSING}]*|.*[!?])")
"""A question inside quotation marks or brackets often ends no sentence."""
_DOTTED = re.compile(r"(?:^|\W)(?:[^\W\d_]{1,2}\.)+\d{0,2}[^\W\d_]{1,2}$")
_ABBREVIATIONS = frozenset(
    """
    mr mrs ms mx dr prof hon rt rev revd fr sr jr st mt sen rep gov gen col maj capt lt sgt cllr messrs esq
    no nos vs etc cf viz al ca approx est esp incl excl max min ave dept univ inc co corp ltd bros ref fig figs vol
    ed eds art arts para paras sec secs ch pp op ibid cit seq reg regs sched tel ext misc resp temp
    jan feb mar apr jun jul aug sep sept oct nov dec mon tue tues wed thu thur thurs fri
    tab tabs cap caps inj susp sol oint supp disp sig amp elix aq lib bid tid qid od po oz
    staph strep spp var ant post lat med sup inf bilat abd neg pos hosp diff vit alk phos
    """.split()  # noqa: SIM905
)
_UNITS = frozenset(
    "mol mmol umol µmol μmol nmol pmol mosm meq iu miu ug ul oz ozs kcal kpa cal yr yrs mo mos mins gal gals".split()  # noqa: SIM905
)
_OPENERS = frozenset(
    "i he she it we they you his her its our their my the this these there please however patient".split()  # noqa: SIM905
)
_KEEP_THEIR_CASE = frozenset(
    """
    bid tid qid qod qam od os ou po npo ac iv im
    von van der den de del della di da du la le ter bin ibn al
    """.split()  # noqa: SIM905
)


def begins_sentence(before: str, word: str) -> bool:
    """`before` is the paragraph up to the word. Nothing begins after an abbreviation, an initial or an ellipsis.

    A unit's stop may be its own ("5 mg. daily"), so only a word that hardly ever goes on from a dose begins there.
    """
    if not (words := before.split()):
        return True
    if not (end := _SENTENCE_END.fullmatch(words[-1])):
        return False
    if (last := end[1]) is None:
        return True
    if _is_unit(re.split(r"[\d/]", last)[-1]):
        return re.split(r"['’,]", word)[0] in _OPENERS
    is_initial = len(last) == 1 and last.isalpha()
    is_clipped = last.isalpha() and not last.isupper() and _has_no_vowel(last)
    is_listed = last.lower() in _ABBREVIATIONS and not (last.isupper() and last not in ("DR", "MR", "MRS", "NO"))
    return not (is_initial or is_clipped or is_listed or _DOTTED.search(last))


def place_of_capital(run: str) -> int | None:
    """The letter to change among characters without blanks, if they are an ordinary word in lower case."""
    if not (found := _WORD.fullmatch(run)) or not found[1].islower():
        return None
    word = found[1]
    head = re.split("['’-]", word)[0]
    if len(head) == 1:  # As in "p-value", "c-myc" and "d'Arcy".
        is_word = word in ("a", "i") and run[found.end(1) :][:1] != "."
        is_ordinary = is_word or word.startswith(("i'", "i’", "x-ray"))
    else:
        is_ordinary = not (
            _is_unit(head) or head in _KEEP_THEIR_CASE or (_has_no_vowel(head) and head not in ("mr", "mrs", "dr"))
        )
    # A capital μ or β reads as a Latin letter, and means something else.
    is_symbol = _script(word[0]) != _script(word[-1]) or len(word[0].upper()) > 1
    return found.start(1) if is_ordinary and not is_symbol else None


def _is_unit(word: str) -> bool:
    return word.isalpha() and (word in Language.named("en").written_units or word.lower() in _UNITS)


def _has_no_vowel(word: str) -> bool:
    return word.isascii() and not re.search("[aeiou]|.y", word.lower())


def _script(letter: str) -> str:
    return unicodedata.name(letter, "").partition(" ")[0]
