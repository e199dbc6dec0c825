"""The plain-text matches of an espanso file."""

from __future__ import annotations

import re
from collections.abc import Iterator

import yaml

from editor.writing.abbreviations import Entry
from lattice.base.errors import RedraftError

# The base loader makes only strings, lists and mappings: no tag is obeyed, and a trigger "no" stays a word.
_LOADER = yaml.CBaseLoader if yaml.__with_libyaml__ else yaml.BaseLoader
_DEEPEST = 20
_MOST_ALIASES = 1000
_MOST_EVENTS = 600_000
_VARIABLE = re.compile(r"\{\{\s*[\w.]+\s*\}\}")
_CARET_HINT = "$|$"


def read_matches(text: str, name: str) -> Iterator[Entry | str]:
    try:
        _check_limits(text, name)
        documents = list(yaml.load_all(text, _LOADER))
    except (yaml.YAMLError, ValueError) as error:
        mark = getattr(error, "problem_mark", None)
        raise RedraftError(f"{name} is not valid YAML{f' at line {mark.line + 1}' if mark else ''}.") from error
    for document in documents:
        matches = document.get("matches") if isinstance(document, dict) else None
        for match in matches if isinstance(matches, list) else ():
            yield from _entries(match if isinstance(match, dict) else {})


def _check_limits(text: str, name: str) -> None:
    """Before anything is built, since depth overflows the stack and aliases multiply what a file holds."""
    depth = aliases = 0
    for number, event in enumerate(yaml.parse(text, _LOADER)):
        depth += isinstance(event, yaml.CollectionStartEvent) - isinstance(event, yaml.CollectionEndEvent)
        aliases += isinstance(event, yaml.AliasEvent)
        if depth > _DEEPEST or aliases > _MOST_ALIASES or number > _MOST_EVENTS:
            limits = f"{_DEEPEST} levels, {_MOST_ALIASES:,} aliases and {_MOST_EVENTS:,} items"
            raise RedraftError(f"{name} is too intricate: the limits are {limits}.")


def _entries(match: dict[str, object]) -> Iterator[Entry | str]:
    triggers, text = match.get("triggers", [match.get("trigger")]), match.get("replace")
    if "regex" in match:
        yield "a pattern for a trigger"
    elif not isinstance(text, str):
        yield "a form, an image or formatted text" if match.keys() - {"trigger", "triggers", "replace"} else "no text"
    elif match.get("vars") or _VARIABLE.search(text):
        yield "variables or a script"
    else:
        text = text.replace(_CARET_HINT, "[[…]]")
        for trigger in triggers if isinstance(triggers, list) else [triggers]:
            yield Entry(trigger if isinstance(trigger, str) else "", text)
