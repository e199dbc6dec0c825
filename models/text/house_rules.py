"""What a field of work demands of the written words, whatever its documents happened to do."""

import re
from collections.abc import Sequence

from models.text.drafted import Drafted
from models.text.language import Language
from models.text.words import bare, capitalised, ends_sentence, split_marks

MEDICAL, PARLIAMENT = "medical", "parliament"
_NAKED_POINT = re.compile(r"(?<![\w.,)\]'’\"”])\.(?=[0-9])")
_DECIMAL = re.compile(r"(?<![0-9.])[0-9]+\.[0-9]+(?!\.?[0-9])")
_MISREAD_UNITS = {"iu": "units", "i.u": "units", "u": "units", "µg": "mcg", "μg": "mcg", "ug": "mcg"}
_MISREAD_FREQUENCIES = {"qd": "daily", "qod": "every other day"}


def by_house_rules(words: Sequence[Drafted], field: str, language: Language) -> list[Drafted]:
    if field == MEDICAL:
        return [part for index in range(len(words)) for part in _safely(words, index, language)]
    return _as_hansard(words, language) if field == PARLIAMENT else list(words)


def _safely(words: Sequence[Drafted], index: int, language: Language) -> list[Drafted]:
    """Avoids the ISMP's error-prone forms: ".5" and "5.0" are read as 5 and 50, "U" as 0, "IU" as IV, "QD" as QID."""
    word = words[index]
    if word.text.isalpha() and len(word.text) > 3:
        return [word]
    opening, core, closing = split_marks(word.text)
    before = words[index - 1].text if index else ""
    after = bare(words[index + 1].text) if index + 1 < len(words) else ""
    if frequency := _MISREAD_FREQUENCIES.get(core.lower().replace(".", "")):
        if "." in core and after and not words[index + 1].text[0].isupper():
            closing = closing.removeprefix(".")
        core = capitalised(frequency) if not before or ends_sentence(before) else frequency
    else:
        core = _safe_amount(core, before, "" if closing else after, language)
    first, *rest = (opening + core + closing).split(" ")
    return [word._replace(text=first), *(word._replace(text=text, start=word.stop) for text in rest)]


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
        title = index + (3 if [bare(each.text) for each in words[index + 1 : index + 2]] == ["and"] else 1)
        if title < len(words) and re.sub("'s?$", "", bare(words[title].text)) in language.lists["honoured"]:
            opens = not index or words[index - 1].text == "\n" or ends_sentence(words[index - 1].text)
            result[index] = word._replace(text=capitalised(abbreviation.written) if opens else abbreviation.written)
            result[title] = words[title]._replace(text=capitalised(words[title].text))
    return result
