"""The size of the page."""

import ctypes
import locale
import os
import plistlib
import sys
from pathlib import Path
from typing import NamedTuple

from editor.exporters.language import LanguageTag


class Paper(NamedTuple):
    width: float
    """In millimetres."""
    height: float


A4, LETTER = Paper(210, 297), Paper(215.9, 279.4)
_LETTER_REGIONS = frozenset(["BZ", "CA", "CL", "CO", "CR", "GT", "MX", "NI", "PA", "PH", "PR", "SV", "US", "VE"])


def paper_for(language: LanguageTag) -> Paper:
    """American settings are the default of many computers and dictionaries, so any sign of A4 outweighs them."""
    regions = {language.region, LanguageTag.parse(system_locale()).region} - {""}
    return LETTER if regions and regions <= _LETTER_REGIONS else A4


def system_locale() -> str:
    named = next(filter(None, map(os.environ.get, ("LC_ALL", "LC_PAPER", "LANG"))), "")
    if sys.platform == "win32":
        return named or locale.windows_locale.get(ctypes.windll.kernel32.GetUserDefaultLCID(), "")
    if sys.platform == "darwin" and not named:  # Only a terminal sets those.
        try:
            preferences = plistlib.loads((Path.home() / "Library/Preferences/.GlobalPreferences.plist").read_bytes())
        except (OSError, ValueError):
            return ""
        return str(preferences.get("AppleLocale", ""))
    return named
