"""What a folder says about its work, in a `redraft.toml` of `key = value` lines. Nearer folders override outer ones.

Each line is given to the TOML reader alone, so that every fault has a line number. Before that, what an office types
without thinking of TOML is made good: curly quotes, and the backslashes of a Windows path, where "out\\new" would
otherwise hold a line break.
"""

from __future__ import annotations

import difflib
import json
import os
import re
import tomllib
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path, PureWindowsPath
from typing import Any

from editor.document.routing import PRIORITIES, Routing
from editor.files import stamp, written_atomically
from editor.kinds import MEDICAL, PARLIAMENT, VERBATIM
from editor.sharing import RULE_FILE, treat_as_shared
from lattice.base.disk import cannot_be
from lattice.base.errors import RedraftError
from lattice.base.textfile import read_text

NAMED_PROFILES = (PARLIAMENT, MEDICAL, VERBATIM)
PATH_KEYS = ("letterhead", "export_folder", "glossary")
MOST_DUE_HOURS = 24 * 366
_FILE_NAMES = (RULE_FILE, f"{RULE_FILE}.txt", RULE_FILE.capitalize())
"""Notepad adds .txt, and Explorer hides that it did."""
_LONGEST_BYTES = 1 << 16
_QUOTED = re.compile(r"""\s*([\w -]+?)\s*=\s*(["“”„'‘’])(.*?)["“”'‘’]\s*(#.*)?""")
_URGENCY = re.compile(r"(?<![^\W\d_])((?:non|not|no|semi|less)[\W_]*)?(?:urgent|stat)(?![^\W\d_])", re.IGNORECASE)


class BrokenRule(RedraftError):
    """Nothing is guessed in its place."""


@dataclass(frozen=True)
class Rule:
    """What no folder sets is empty. Paths are absolute."""

    author: str = ""
    organisation: str = ""
    profile: str = ""
    """One of `NAMED_PROFILES`, or a folder."""
    letterhead: Path | None = None
    export_folder: Path | None = None
    export_format: str = ""
    priority: str = "normal"
    due_hours: float = 0.0
    second_reader: bool = False
    language: str = ""
    """That which is spoken, as the recogniser names it."""
    document_language: str = ""
    """Such as en-GB."""
    glossary: Path | None = None
    speakers: int = 0
    recognise: bool = True
    """Whether recordings are recognised unasked."""

    def routing(self, arrived: float) -> Routing:
        return Routing(self.priority, arrived + self.due_hours * 3600 if self.due_hours else 0.0, self.second_reader)

    def profile_or(self, default: str | None) -> str | None:
        """None for a verbatim job."""
        return None if self.profile == VERBATIM else self.profile or default

    def check_files(self) -> None:
        folder = None if self.profile in ("", *NAMED_PROFILES) else Path(self.profile)
        for key, path in ("letterhead", self.letterhead), ("glossary", self.glossary), ("profile", folder):
            if path and not os.path.exists(path):  # noqa: PTH110
                raise BrokenRule(f"{path} does not exist, and the folder's {RULE_FILE} names it as the {key}.")


def rule_for(path: Path, work_folder: Path) -> Rule:
    """For a recording, a job or a folder. Outside the work folder there are no rules. Raises BrokenRule.

    From now on, what this process writes in the work folder and the export folder is for colleagues too.
    """
    root, names = _placed(path, work_folder)
    if root is None:
        return Rule()
    treat_as_shared(root)
    values: dict[str, Any] = {}
    for depth in range(len(names) + os.path.isdir(path)):  # noqa: PTH112
        folder = root.joinpath(*names[:depth])
        values |= {key: _located(key, value, folder) for key, value in own_values(folder).items()}
    rule = Rule(**values)
    if rule.export_folder:
        treat_as_shared(rule.export_folder)
    return replace(rule, priority="urgent") if _says_urgent(names) else rule


def share_folders_of(job: Path, work_folder: Path | None = None) -> None:
    """Before a job is exported by hand, perhaps to its export folder. The work folder need not be known."""
    outermost = next((one for one in reversed(job.absolute().parents) if os.path.exists(one / RULE_FILE)), None)  # noqa: PTH110
    for folder in filter(None, (work_folder, outermost)):
        with suppress(BrokenRule):
            rule_for(job, folder)


def is_inside(path: Path, work_folder: Path) -> bool:
    return _placed(path, work_folder)[0] is not None


def is_named_urgent(path: Path, work_folder: Path) -> bool:
    return _says_urgent(_placed(path, work_folder)[1])


def rule_file(folder: Path) -> Path | None:
    found = {seen: folder / name for name in reversed(_FILE_NAMES) if (seen := stamp(folder / name))}
    if len(found) > 1:
        raise BrokenRule(f"{folder} has two rules, {' and '.join(file.name for file in found.values())}. Delete one.")
    return next(iter(found.values()), None)


def own_values(folder: Path) -> Mapping[str, Any]:
    """What this folder's own file sets, with paths as they are written there."""
    file = rule_file(folder)
    values, fault = _read(file, stamp(file)) if file else ({}, "")
    if fault:
        raise BrokenRule(fault)
    return values


def readable_values(folder: Path) -> tuple[dict[str, Any], str]:
    """As `own_values`, less the lines that are at fault, and with the first fault."""
    try:
        file = rule_file(folder)
        return _read(file, stamp(file)) if file else ({}, "")
    except BrokenRule as error:
        return {}, str(error)


def save_values(folder: Path, values: Mapping[str, Any]) -> None:
    """Comments, and lines whose value stays, are kept as they are."""
    file = rule_file(folder) or folder / RULE_FILE
    left, lines = {key: checked(key, value) for key, value in values.items()}, []
    for line in read_text(file, _LONGEST_BYTES).splitlines() if file.exists() else ():
        try:
            entry = _entry(line)
        except ValueError:
            lines.append(f"# {line}")
            continue
        if entry is None:
            lines.append(line)
        elif entry[0] in left:
            value = left.pop(entry[0])
            lines.append(line if value == entry[1] else _line(entry[0], value))
    lines += [_line(key, value) for key, value in left.items()]
    if lines:
        with written_atomically(file) as scratch:
            scratch.write_text("".join(f"{line}\n" for line in lines), encoding="utf-8")
        return
    try:
        file.unlink(missing_ok=True)
    except OSError as error:
        raise cannot_be("deleted", file, error) from error


def checked(key: str, value: object) -> Any:
    """The value as a rule holds it. Raises ValueError with what is wanted instead."""
    if key not in _CHECKS:
        alike = difflib.get_close_matches(key, _CHECKS, 1)
        hint = f"Did you mean “{alike[0]}”?" if alike else f"The settings are {', '.join(_CHECKS)}."
        raise ValueError(f"there is no setting called “{key}”. {hint}")
    try:
        return _CHECKS[key](value)
    except ValueError as wanted:
        raise ValueError(f"{key} must be {wanted}, not “{value}”.") from None


def _placed(path: Path, work_folder: Path) -> tuple[Path | None, tuple[str, ...]]:
    """The work folder, and the names that lead from it to the path. Either may be given through a link."""
    for absolute in (os.path.abspath, os.path.realpath):
        root, inner = Path(absolute(work_folder)), Path(absolute(path))
        if inner.is_relative_to(root):
            return root, inner.relative_to(root).parts
    return None, ()


def _says_urgent(names: tuple[str, ...]) -> bool:
    """The nearest name that speaks of urgency decides."""
    for name in reversed(names):
        if found := _URGENCY.findall(re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])", " ", name)):
            return not all(found)
    return False


def _located(key: str, value: Any, folder: Path) -> Any:
    if key in PATH_KEYS:
        return Path(os.path.normpath(folder / value)) if value else None
    return os.path.normpath(folder / value) if key == "profile" and value not in ("", *NAMED_PROFILES) else value


@lru_cache(1024)
def _read(file: Path, _version: tuple[int, ...]) -> tuple[dict[str, Any], str]:
    try:
        text = read_text(file, _LONGEST_BYTES)
    except RedraftError as error:
        raise BrokenRule(str(error).replace("Choose its encoding (--encoding), or save", "Save")) from error
    values: dict[str, Any] = {}
    fault = ""
    for number, line in enumerate(text.split("\n"), 1):
        try:
            if entry := _entry(line):
                if entry[0] in values:
                    raise ValueError(f"{entry[0]} is set twice.")
                values[entry[0]] = entry[1]
        except ValueError as error:
            fault = fault or f"{file}, line {number}: {error}"
    return values, fault


def _entry(line: str) -> tuple[str, Any] | None:
    """None for a blank line or a comment."""
    if not line.strip() or line.lstrip().startswith("#"):
        return None
    if "\ufffd" in line:
        raise ValueError("it has a damaged character. Type it again, and save the file as UTF-8.")
    name, equals, written = line.partition("=")
    key = re.sub(r"[\s-]+", "_", name.strip().strip("\"'").lower())
    if not equals:
        raise ValueError('each line must set one thing, as in author = "Dr Lee".')
    quoted = _QUOTED.fullmatch(line)
    is_path = key in (*PATH_KEYS, "profile")
    if quoted and (quoted[2] not in "\"'" or (is_path and "\\" in quoted[3].replace("\\\\", ""))):
        return key, checked(key, quoted[3])
    try:
        value = tomllib.loads(f"value = {written.strip()}")["value"]
    except (tomllib.TOMLDecodeError, RecursionError):
        if quoted and not re.search(r'["\\]', quoted[3]):
            return key, checked(key, quoted[3])
        if key in _CHECKS:
            raise ValueError(
                f'{key} cannot be read. Text needs quotes, as in "Dr Lee"; numbers, true and false do not.'
            ) from None
        value = None
    return key, checked(key, value)


def _line(key: str, value: object) -> str:
    plain = int(value) if isinstance(value, float) and value.is_integer() else value
    return f"{key} = {json.dumps(plain, ensure_ascii=False)}"


def _text(value: object) -> str:
    if not isinstance(value, str) or re.search(r"[\0-\x1f\x7f]", value):
        raise ValueError("one line of text in quotes")
    return value.replace("\xa0", " ").strip()


def _path(value: object) -> str:
    text = _text(value).replace("\\", "/")
    if os.name != "nt" and PureWindowsPath(text).drive:
        raise ValueError('a path from this folder, such as "../Letters", which holds on every computer')
    return text


def _profile(value: object) -> str:
    text = _path(value)
    return text.lower() if text.lower() in NAMED_PROFILES else text


def _among(value: object, choices: tuple[str, ...]) -> str:
    if not isinstance(value, str) or value.strip().lower() not in choices:
        raise ValueError(f"one of {', '.join(filter(None, choices))}")
    return value.strip().lower()


def _export_format(value: object) -> str:
    from editor.exporters.formats import FORMATS

    return _among(value.removeprefix(".") if isinstance(value, str) else value, ("", *(one.name for one in FORMATS)))


def _language(value: object) -> str:
    from models.speech.language_codes import LANGUAGE_CODES

    return _among(value, ("", *LANGUAGE_CODES))


def _language_tag(value: object) -> str:
    if not isinstance(value, str) or not re.fullmatch(r"([A-Za-z]{2,3}([-_][A-Za-z0-9]{2,8})*)?", value):
        raise ValueError('a language tag such as "en-GB"')
    return value.replace("_", "-")


def _hours(value: object) -> float:
    if isinstance(value, bool) or not isinstance(value, int | float) or not 0 <= value <= MOST_DUE_HOURS:
        raise ValueError(f"a number of hours up to {MOST_DUE_HOURS:,}, without quotes")
    return float(value)


def _speakers(value: object) -> int:
    from editor.importers.recognising import MOST_SPEAKERS

    if type(value) is not int or not 0 <= value <= MOST_SPEAKERS:
        raise ValueError(f"a whole number up to {MOST_SPEAKERS}, without quotes")
    return value


def _switch(value: object) -> bool:
    if not isinstance(value, bool):
        raise ValueError("true or false, without quotes")
    return value


_CHECKS: dict[str, Callable[[object], object]] = {
    "author": _text,
    "organisation": _text,
    "profile": _profile,
    "letterhead": _path,
    "export_folder": _path,
    "export_format": _export_format,
    "priority": lambda value: _among(value, PRIORITIES),
    "due_hours": _hours,
    "second_reader": _switch,
    "language": _language,
    "document_language": _language_tag,
    "glossary": _path,
    "speakers": _speakers,
    "recognise": _switch,
}
