"""Reads a date as people write it."""

from __future__ import annotations

import re
from contextlib import suppress
from datetime import date, timedelta
from typing import NamedTuple

from PySide6.QtCore import QLocale

from lattice.base.errors import RedraftError

_ENGLISH = QLocale(QLocale.Language.English, QLocale.Country.UnitedKingdom)
_DAYS_AWAY = {"today": 0, "yesterday": -1, "tomorrow": 1}
_JOINING_WORDS = {"st", "nd", "rd", "th", "of", "the", "er", "de", "del", "den", "年", "月", "日", "년", "월", "일"}
_SHORTEST_NAME = 3
_YEARS_AHEAD = 20
_FIRST_YEAR, _LAST_YEAR = 1000, 2999


class Reading(NamedTuple):
    day: date
    rival: date | None = None
    """What the same figures mean where day and month are written the other way round."""


def read_date(typed: str, locale: QLocale, today: date, *, birth: bool = False) -> Reading:
    """Figures follow the locale's order where that gives a date. Raises where they give none."""
    text = typed.strip().casefold()
    reading = Reading(today + timedelta(_DAYS_AWAY[text])) if text in _DAYS_AWAY else _read(text, locale, today, birth)
    if reading is None:
        example = date(today.year, 5, 31)
        figures = "/".join({"d": "31", "m": "5", "y": str(example.year)}[part] for part in _order_of(locale))
        raise RedraftError(f"That is not a date. Try {figures} or {written(example, locale)}.")
    if birth and reading.day > today:
        raise RedraftError(f"{written(reading.day, locale)} is in the future.")
    return reading


def written(day: date, locale: QLocale) -> str:
    """With the month's name, so that nobody can misread it."""
    month = locale.monthName(day.month)
    if not month.isalpha() or _named(month.casefold(), _month_names(locale)) != day.month:
        month = _ENGLISH.monthName(day.month)
    return f"{month} {day.day}, {day.year}" if _order_of(locale) == "mdy" else f"{day.day} {month} {day.year}"


def _read(text: str, locale: QLocale, today: date, birth: bool) -> Reading | None:
    figures = re.findall(r"\d+", text)
    words = [word for word in re.findall(r"[^\s\d.,/\\'’–-]+", text) if word not in _JOINING_WORDS]
    # "mar" is a month in English and a weekday in Spanish, so the last word that can be a month is the month.
    months = [(at, month) for at, word in enumerate(words) if (month := _named(word, _month_names(locale)))]
    month_at, month = months[-1] if months else (-1, None)
    weekdays = {_named(word, _weekday_names(locale)) for at, word in enumerate(words) if at != month_at}
    found = [
        day
        for parts in _layouts(figures, month, _order_of(locale))
        if (day := _day_of(parts, today, birth)) and weekdays <= {day.isoweekday()}
    ]
    if not found:
        return None
    swapped = (day for day in found[1:] if day != found[0] and (day.month, day.day) == (found[0].day, found[0].month))
    return Reading(found[0], next(swapped, None))


def _layouts(figures: list[str], month: int | None, order: str) -> list[dict[str, str]]:
    """The ways to take the figures as day, month and year, the likeliest first."""
    swapped = "dmy" if order == "mdy" else "mdy"
    if month:
        orders = ["d", "dy", *["yd"] * (len("".join(figures[:1])) == 4)]
        return [dict(zip(one, figures, strict=True), m=str(month)) for one in orders if len(one) == len(figures)]
    if len(figures) == 1 and len(run := figures[0]) in (6, 8):
        orders = [order, swapped] if len(run) == 6 else [order, swapped, "dmy", "ymd"]
        widths = {"d": "..", "m": "..", "y": "." * (len(run) - 4)}
        matches = (re.fullmatch("".join(f"(?P<{part}>{widths[part]})" for part in one), run) for one in orders)
        return [match.groupdict() for match in matches if match]
    if len(figures) == 2:
        first = order.replace("y", "")
        orders = [first, first[::-1]]
    elif figures and len(figures[0]) == 4:
        orders = ["ymd"]
    elif order == "ymd":
        orders = ["dmy", "mdy"] if len("".join(figures[-1:])) == 4 else ["ymd"]
    else:
        orders = [order, swapped]
    return [dict(zip(one, figures, strict=True)) for one in orders if len(one) == len(figures)]


def _day_of(parts: dict[str, str], today: date, birth: bool) -> date | None:
    with suppress(ValueError, OverflowError):
        month, day, year = int(parts["m"]), int(parts["d"]), parts.get("y")
        if year is None:
            return None if birth else date(today.year, month, day)
        if len(year) == 2:
            latest = today.year if birth else today.year + _YEARS_AHEAD
            full = latest - (latest - int(year)) % 100
            return date(full - 100 * (birth and (full, month, day) > (today.year, today.month, today.day)), month, day)
        if len(year) == 4 and _FIRST_YEAR <= int(year) <= _LAST_YEAR:
            return date(int(year), month, day)
    return None


def _order_of(locale: QLocale) -> str:
    layout = re.sub(r"'[^']*'", "", locale.dateFormat(QLocale.FormatType.ShortFormat)).lower()
    order = "".join(sorted("dmy", key=layout.find))
    return order if order in ("mdy", "ymd") else "dmy"


def _month_names(locale: QLocale) -> list[tuple[str, int]]:
    namings = locale.monthName, locale.standaloneMonthName, _ENGLISH.monthName
    return [(name(month).casefold(), month) for name in namings for month in range(1, 13)]


def _weekday_names(locale: QLocale) -> list[tuple[str, int]]:
    return [(one.dayName(day).casefold(), day) for one in (locale, _ENGLISH) for day in range(1, 8)]


def _named(word: str, names: list[tuple[str, int]]) -> int | None:
    """A whole name, or a beginning that only one has."""
    whole = {number for name, number in names if name == word}
    begun = whole or {number for name, number in names if len(word) >= _SHORTEST_NAME and name.startswith(word)}
    return begun.pop() if len(begun) == 1 else None
