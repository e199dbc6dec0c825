"""The house's apostrophes and quotation marks, and where a typed one is a prime or a measure instead."""

from __future__ import annotations

import re
from typing import NamedTuple

_BEFORE_OPENING = " ([{—–/“‘«"
_MAY_BE_PRIME = re.compile(r"(?:\d|(?<!\w)\w|[A-Z]|')$")
"""As in 5'10", 5'-nucleotidase, E/e' and rSR'."""
_FEET = re.compile(r"\d['’] ?[\d.½¼¾]+$")
_ELIDED = re.compile(r"‘(?:\d0s|0\d|em|til|tis|twas|n’)$", re.IGNORECASE)
_STRAIGHTENED = str.maketrans("‘’“”", "''\"\"")


class QuoteStyle(NamedTuple):
    """Whether each is curly. None leaves it as it is typed."""

    apostrophes: bool | None = None
    quotation_marks: bool | None = None

    def filled_from(self, other: QuoteStyle) -> QuoteStyle:
        return QuoteStyle(*(own if own is not None else more for own, more in zip(self, other, strict=True)))


def style_of_text(text: str) -> QuoteStyle:
    """By the majority. None where the text does not tell."""

    def is_curly(curly: str, straight: str) -> bool | None:
        lead = len(re.findall(curly, text)) - len(re.findall(straight, text))
        return lead > 0 if lead else None

    return QuoteStyle(is_curly(r"’(?<=\w’)\w", r"'(?<=[^\W\d]')\w"), is_curly("[“”]", r'"(?<!\d")'))


def style_of_profile(name_or_folder: str) -> QuoteStyle:
    """Reads none of the profile's models."""
    from editor.assist.profiles import profile_in_use
    from models.draft import storage
    from models.draft.phrasing import stored_style

    folder = storage.find_folder(profile_in_use(name_or_folder))
    with storage.understanding(folder):
        settings = storage.read_json(storage.verified_parts(folder) / "settings.json")
        if settings["characters"]:
            return QuoteStyle()
        style = stored_style(settings, folder)
    return QuoteStyle(style.pick("apostrophe", "'") == "’", style.pick("quotes", '"') == "“")


def straightened(text: str) -> str:
    return text.translate(_STRAIGHTENED)


def mark_for(key: str, before: str, style: QuoteStyle) -> str:
    """What a typed mark becomes after the paragraph's text so far."""
    is_single = key in "'‘’"
    curly = style.apostrophes if is_single else style.quotation_marks
    if not curly or key not in "'\"":
        return straightened(key) if curly is False else key
    if not before or before[-1] in _BEFORE_OPENING or (is_single and re.search(r'(?:^| )"$', before)):
        return "‘" if is_single else "“"
    if is_single:
        is_quoting = re.search(r"‘(?:[^’]|’(?=\w))*$", before)
        return key if _MAY_BE_PRIME.search(before) and not is_quoting else "’"
    is_inches = _FEET.search(before) or (before[-1].isnumeric() and before.rfind("“") <= before.rfind("”"))
    return key if is_inches else "”"


def second_thought(key: str, before: str) -> tuple[int, str] | None:
    """Where the next key shows that a single mark was an apostrophe after all, or a measure: its place and its form."""
    if key.isalpha() and re.search(r"[^\W\d_]'$" if key != "s" else r"\w'$", before):
        return len(before) - 1, "’"
    if key.isdigit() and re.search(r"\d’$", before):
        return len(before) - 1, "'"
    if not key.isalnum() and (elided := _ELIDED.search(before)):
        return elided.start(), "’"
    return None
