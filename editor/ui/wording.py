"""Messages as the window shows them: without what they tell users of the command line."""

import re

_ASIDE = re.compile(r" \((?:--[a-z]|`(?:redraft|pip) )[^()]*\)(?=[.,:;]|\s|$)")
_RELEASED_ADVICE = re.compile(
    r" (?:Give (?:it|its file or folder|the words\.txt of the decoding graph) with|If the words are wrong, use"
    r"|If the draft is poor, try|Check the audio and) --[a-z-]+(?: \d+)?\."
)
"""Jobs store their import's warnings, and an earlier release wrote the flags into these sentences."""


def for_typist(message: str) -> str:
    return _RELEASED_ADVICE.sub("", _ASIDE.sub("", message))
