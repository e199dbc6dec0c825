"""The hotstrings of an AutoHotkey script that only type text. The script is read, never run."""

from __future__ import annotations

import re
from collections import deque
from collections.abc import Iterator

from editor.writing.abbreviations import Entry

_HOTSTRING = re.compile(r":([^:]{0,40}):(.+?)::(.*)")
_DEFAULTS = re.compile(r"#Hotstring\s+(?!EndChars|NoMouse)([^;]*)", re.IGNORECASE)
_OPTION = re.compile(r"([XRTB?])(0?)")
_COMMENT = re.compile(r"(^|\s);.*")
_ESCAPE = re.compile("`(.)")
_ESCAPED = {"n": "\n", "r": "", "t": " ", "s": " ", "b": "\b"}
_KEY = re.compile(r"\{(\}|[^{}]+)\}|[\^!+#][A-Za-z]")
_TYPING_KEYS = {"enter": "\n", "return": "\n", "space": " ", "tab": " "}
_TEXT_MODE = re.compile(r"\{(raw|text)\}", re.IGNORECASE)


def read_hotstrings(text: str, name: str) -> Iterator[Entry | str]:
    lines = deque(line.strip() for line in text.split("\n"))
    defaults = {"B": True}
    while lines:
        line = lines.popleft()
        if line.startswith("/*"):
            while lines and not (line.startswith("*/") or line.endswith("*/")):
                line = lines.popleft()
        elif directive := _DEFAULTS.match(line):
            defaults |= _options(directive[1])
        elif hotstring := _HOTSTRING.fullmatch(line):
            options, sent = defaults | _options(hotstring[1]), _COMMENT.sub("", hotstring[3]).strip()
            if not sent and lines and lines[0].startswith("("):
                sent, options["T"] = _continuation(lines), True
            yield _entry(_unescaped(hotstring[2]), _unescaped(sent), options)


def _options(letters: str) -> dict[str, bool]:
    return {letter: not off for letter, off in _OPTION.findall(letters.upper())}


def _continuation(lines: deque[str]) -> str:
    """Empty if the section never ends."""
    lines.popleft()
    section: list[str] = []
    while lines:
        if (line := lines.popleft()).startswith(")"):
            return "\n".join(section)
        section.append(line)
    return ""


def _unescaped(text: str) -> str:
    return _ESCAPE.sub(lambda escape: _ESCAPED.get(escape[1], escape[1]), text.removesuffix(" `"))


def _entry(abbreviation: str, sent: str, options: dict[str, bool]) -> Entry | str:
    if options.get("X") or sent in ("", "{"):
        return "a script to run"
    if options.get("?"):
        return "a trigger inside words"
    if not options["B"] or "\b" in sent:
        return "keys to press"
    if mode := _TEXT_MODE.match(sent):
        return Entry(abbreviation, sent[mode.end() :])
    if options.get("R") or options.get("T"):
        return Entry(abbreviation, sent)
    if any(_typed(key) is None for key in _KEY.finditer(sent)):
        return "keys to press"
    return Entry(abbreviation, _KEY.sub(lambda key: _typed(key) or "", sent))


def _typed(key: re.Match[str]) -> str | None:
    name = key[1] or ""
    return name if len(name) == 1 else _TYPING_KEYS.get(name.lower())
