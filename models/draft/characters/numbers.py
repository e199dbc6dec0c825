"""Keeps corrections from changing the value of a number, and offers numbers in Chinese characters."""

import re
import unicodedata

from models.draft.characters.edits import Edit

_DIGITS = "〇一二三四五六七八九"
_PLACES = {"千": 1000, "百": 100, "十": 10}
_MYRIADS = {"兆": 10**12, "億": 10**8, "万": 10**4}
_NUMBER = re.compile(rf"[\d{_DIGITS}{''.join(_PLACES | _MYRIADS)}]{{1,40}}|(?<=\d)[.,:](?=\d)")


def values(line: str) -> list[int | str]:
    """The numbers in a line, and the marks inside them."""
    return [_value(found) if found not in ".,:" else found for found in _NUMBER.findall(line)]


def respellings(line: str) -> list[Edit]:
    """Each short number in digits, in characters."""
    found = re.finditer(r"(?<!\d)[1-9][0-9]{0,3}(?!\d)", line)
    return [Edit(number.start(), number.end(), _in_characters(int(number[0]))) for number in found]


def _value(number: str) -> int:
    total = group = digits = 0
    for character in number:
        if character in _PLACES:
            group, digits = group + (digits or 1) * _PLACES[character], 0
        elif character in _MYRIADS:
            total, group, digits = total + (group + digits or 1) * _MYRIADS[character], 0, 0
        else:
            digits = 10 * digits + int(unicodedata.numeric(character))
    return total + group + digits


def _in_characters(value: int) -> str:
    text = ""
    for character, place in _PLACES.items():
        count, value = divmod(value, place)
        text += (_DIGITS[count] if count > 1 else "") + (character if count else "")
    return text + (_DIGITS[value] if value else "")
