"""What a field of work demands of the written words, whatever its documents happened to do."""

import re
from collections.abc import Sequence

from models.text.clinical import is_drug
from models.text.drafted import Drafted
from models.text.language import Language
from models.text.words import bare, capitalised, ends_sentence, split_marks

MEDICAL, PARLIAMENT = "medical", "parliament"
_NAKED_POINT = re.compile(r"(?<![\w.,)\]'’\"”])\.(?=[0-9])")
_DECIMAL = re.compile(r"(?<![0-9.])[0-9]+\.[0-9]+(?!\.?[0-9])")
_AMOUNT = re.compile(r"[0-9.,/-]*[0-9]")
_MISREAD_UNITS = {"iu": "units", "i.u": "units", "u": "units", "µg": "mcg", "μg": "mcg", "ug": "mcg"}
_MISREAD_FREQUENCIES = {"qd": "daily", "qod": "every other day"}


def by_house_rules(words: Sequence[Drafted], tokens: Sequence[str], field: str, language: Language) -> list[Drafted]:
    """`words` have spans over the `tokens`."""
    if field == MEDICAL:
        return [part for index in range(len(words)) for part in _safely(words, index, tokens, language)]
    return _as_hansard(words, language) if field == PARLIAMENT else list(words)


def _safely(words: Sequence[Drafted], index: int, tokens: Sequence[str], language: Language) -> list[Drafted]:
    """Avoids the ISMP's error-prone forms: ".5" and "5.0" are read as 5 and 50, "U" as 0, "IU" as IV, "QD" as QID."""
    word = words[index]
    if word.text.isalpha() and len(word.text) > 3:
        return [word]
    opening, core, closing = split_marks(word.text)
    before = words[index - 1].text if index else ""
    after = _key(words, index + 1)
    if frequency := _MISREAD_FREQUENCIES.get(core.lower().replace(".", "")):
        if "." in core and not _dot_is_a_stop(words, index, tokens):
            closing = closing.removeprefix(".")
        core = capitalised(frequency) if not before or ends_sentence(before) else frequency
    else:
        ranged = after in ("to", "or", "and") and _AMOUNT.fullmatch(_key(words, index + 2))
        unit = "" if closing else _key(words, index + 3) if ranged else after
        core = _safe_amount(core, before if _may_be_unit(words, index, language) else "", unit, language)
    first, *rest = (opening + core + closing).split(" ")
    return [word._replace(text=first), *(word._replace(text=text, start=word.stop) for text in rest)]


def _dot_is_a_stop(words: Sequence[Drafted], index: int, tokens: Sequence[str]) -> bool:
    """An abbreviation's dot stands for the full stop too. Where both came as one, only the next word tells."""
    stop = words[index].stop
    following = words[index + 1].text if index + 1 < len(words) else "\n"
    if following == "\n" or "." in tokens[stop : stop + 1]:
        return True
    return tokens[stop - 1].endswith(".") and following[:1].isupper()


def _key(words: Sequence[Drafted], index: int) -> str:
    return bare(words[index].text) if 0 <= index < len(words) else ""


def _may_be_unit(words: Sequence[Drafted], index: int, language: Language) -> bool:
    """Before a noun, "U" and "IU" are units only of a drug or of hundreds: not in "2 U stitches" or "V2 U wave"."""
    amount, after, lists = _key(words, index - 1), _key(words, index + 1).replace(".", ""), language.lists
    if not _AMOUNT.fullmatch(amount):
        return False
    if _key(words, index) == "u" and _key(words, index - 2) in ("tooth", "teeth", "room", "bed", "ward", "lead"):
        return False
    if _key(words, index) not in ("u", "iu", "i.u") or not after.isalpha() or words[index].text[-1] in ",;:.)":
        return True
    dosed = any(is_drug(_key(words, at)) for at in (*range(index - 4, index - 1), index + 1))
    if after in ("and", "or") and _key(words, index + 2) == "l":  # Upper and lower.
        return False
    followed = any(after in lists[name] for name in ("common", "prepositions", "often", "given_in_units"))
    return dosed or followed or after.endswith("ly") or len(amount.partition(".")[0]) > 2


def _safe_amount(core: str, before: str, after: str, language: Language) -> str:
    unit = core.lstrip("0123456789.,/-")
    amount = core.removesuffix(unit)
    number = amount if amount[-1:].isdigit() else before if before[-1:].isdigit() else ""
    name, slash, per = unit.partition("/")
    if number and (safe := _MISREAD_UNITS.get(name.lower())):
        name = safe.removesuffix("s") if number == "1" else safe
        unit = " " * bool(amount) + name + slash + per
    name, _, per = (unit.strip().lower() or after).partition("/")
    # A laboratory's trailing zero tells its precision, and stays.
    if _MISREAD_UNITS.get(name, name) in language.lists["dose_units"] and per not in ("dl", "l", "ml"):
        amount = _DECIMAL.sub(lambda found: found[0].rstrip("0").rstrip("."), _NAKED_POINT.sub("0.", amount))
    return _NAKED_POINT.sub("0.", amount + unit)


def _as_hansard(words: Sequence[Drafted], language: Language) -> list[Drafted]:
    """ "My right hon. and learned Friend"."""
    result, abbreviation = list(words), language.abbreviations["hon"]
    for index, word in enumerate(words):
        if word.text.lower().removesuffix(".") not in abbreviation.spoken:
            continue
        title = index + (3 if _key(words, index + 1) == "and" else 1)
        # "An honourable member of his community" is praise, and no title.
        praised = _key(words, index - 1) in ("an", "very", "most") or (
            _key(words, title + 1) == "of" and _key(words, title + 3) != "house"
        )
        if praised and len(bare(word.text)) > len(abbreviation.written):
            continue
        if re.sub("'s?$", "", _key(words, title)) in language.lists["honoured"]:
            opens = not index or words[index - 1].text == "\n" or ends_sentence(words[index - 1].text)
            result[index] = word._replace(text=capitalised(abbreviation.written) if opens else abbreviation.written)
            result[title] = words[title]._replace(text=capitalised(words[title].text))
    return result
