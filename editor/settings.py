"""The typist's settings, in a JSON file."""

from __future__ import annotations

import json
import re
from dataclasses import asdict, dataclass, field, fields
from functools import lru_cache
from pathlib import Path
from typing import Any

from editor.files import written_atomically
from editor.folders import config_folder, data_folder
from editor.kinds import kind_of_profile
from editor.sharing import treat_as_shared
from lattice.base.errors import RedraftError
from lattice.base.textfile import read_text

FORMAT_VERSION = 3
LONGEST_NAME = 60


def _choice(*choices: str) -> Any:
    return field(default=choices[0], metadata={"valid": choices.__contains__})


def _between(default: float, lowest: float, highest: float) -> Any:
    return field(default=default, metadata={"valid": lambda value: lowest <= value <= highest})


def _are_texts(values: object) -> bool:
    return type(values) is list and all(type(value) is str for value in values)


@dataclass
class Settings:
    name: str = field(default="", metadata={"valid": lambda name: name == tidy_name(name)})
    """The typist's, or "" for the login's."""
    theme: str = _choice("system", "light", "dark")
    font_size: int = _between(14, 8, 48)
    shade_doubt: bool = True
    eagerness: str = _choice("normal", "cautious", "eager")
    profile: str = "parliament"
    """For new jobs: a shipped name or a folder."""
    engine: str = _choice("whisper", "sphinx")
    """For recordings that are opened in the window."""
    whisper_model: str = ""
    """A folder or a hub name, or "" for the built-in one."""
    complete_words: bool = True
    carry_over: str = _choice("profile", "speaker", "off")
    speed: float = _between(1.0, 0.5, 2.5)
    step_back_seconds: float = _between(1.5, 0.0, 10.0)
    """On pausing."""
    jump_seconds: float = _between(3.0, 0.5, 60.0)
    boost_db: float = _between(0.0, 0.0, 30.0)
    skip_silences: bool = False
    pause_while_typing: bool = False
    review_mode: bool = False
    device: str = ""
    """The output's name, or "" for the system's."""
    pedals: dict[str, Any] = field(default_factory=dict)
    """What the set-up learned about a pedal."""
    spelling: str = "en_US"
    """A Hunspell dictionary's name or path, or "" for none."""
    expand_abbreviations: bool = True
    capitalise_sentences: bool = True
    quotes: str = _choice("house", "curly", "straight", "typed")
    """For typed apostrophes and quotation marks. The house's form is that of the job's draft, or its profile."""
    rosters: dict[str, list[str]] = field(
        default_factory=dict, metadata={"valid": lambda rosters: all(map(_are_texts, rosters.values()))}
    )
    """The speakers of each kind of work."""
    recent: list[str] = field(default_factory=list, metadata={"valid": _are_texts})
    speaker_models: dict[str, str] = field(
        default_factory=dict, metadata={"valid": lambda models: all(type(m) is str for m in models.values())}
    )
    """The folder of each speaker's adapted model."""
    work_folder: str = ""
    """Where new jobs go, or "" for the data folder."""
    recognise_arrivals: bool = True
    """Whether recordings in the work folder are recognised in the background."""

    def save(self) -> None:
        with written_atomically(_path()) as scratch:
            stored = {"format": FORMAT_VERSION, **asdict(self)}
            scratch.write_text(json.dumps(stored, indent=2, ensure_ascii=False), encoding="utf-8")


def work_folder(settings: Settings) -> Path:
    if not settings.work_folder:
        return data_folder() / "jobs"
    treat_as_shared(folder := Path(settings.work_folder))
    return folder


def language_tag(spelling: str) -> str:
    """The language of a dictionary's name or path, as "en-GB". Empty if it has none, or its name does not tell."""
    name = re.split(r"[/\\]", spelling)[-1]
    found = re.match(r"([a-z]{2}|[a-z]{3}(?=[-_][A-Z]))(?:[-_]([A-Z][a-z]{3}))?(?:[-_]([A-Z]{2}))?(?![A-Za-z])", name)
    return "-".join(filter(None, found.groups())) if found else ""


def load_settings() -> tuple[Settings, str | None]:
    """The settings, and a notice if some had to fall back to their defaults."""
    settings = Settings()
    try:
        if not _path().exists():
            return settings, None
        stored = dict(json.loads(read_text(_path())))
    except (RedraftError, ValueError, TypeError, RecursionError) as error:
        cause = str(error) if isinstance(error, RedraftError) else f"{_path()} is damaged."
        return settings, f"{cause} The default settings are in use."
    if stored.get("format", 1) == 1:
        stored = _from_format_1(stored)
    if "rosters" not in stored and stored.get("roster"):
        stored = _from_one_roster(stored)
    refused = []
    for known in fields(settings):
        default = getattr(settings, known.name)
        value = stored.get(known.name, default)
        value = float(value) if type(value) is int and type(default) is float and abs(value) < 1e9 else value
        if type(value) is type(default) and known.metadata.get("valid", lambda _: True)(value):
            setattr(settings, known.name, value)
        else:
            refused.append(known.name)
    return (
        settings,
        f"{_path()} has bad values for {', '.join(refused)}. Their defaults are in use." if refused else None,
    )


def tidy_name(typed: str) -> str:
    """It becomes part of the name of a job's copy, so it has nothing that a file's name cannot hold."""
    usable = (letter if letter.isprintable() or letter in "\u200c\u200d" else " " for letter in typed)
    return " ".join("".join(" " if letter in '<>:"/\\|?*' else letter for letter in usable).split())[
        :LONGEST_NAME
    ].strip()


def chosen_name() -> str:
    """It is asked for at every edit, so the file is read only when it has changed."""
    try:
        status = _path().stat()
    except (OSError, RedraftError):
        return ""
    return _name_while(_path(), status.st_ino, status.st_mtime_ns, status.st_size)


@lru_cache(1)
def _name_while(*unchanged: object) -> str:
    return load_settings()[0].name


def _from_format_1(stored: dict[str, Any]) -> dict[str, Any]:
    """Its defaults were PocketSphinx and, for Whisper, small.en, and it stored them as if they had been chosen."""
    if stored.get("engine", "sphinx") == "sphinx":
        return stored | {"engine": "sphinx" if stored.get("speaker_models") else "whisper"}
    if stored.get("whisper_model", "") == "":
        from models.speech.whisper.catalogue import LISTED_MODELS, is_on_this_computer

        if is_on_this_computer(LISTED_MODELS["small.en"]):
            return stored | {"whisper_model": "small.en"}
    return stored


def _from_one_roster(stored: dict[str, Any]) -> dict[str, Any]:
    """Formats 1 and 2 had one for all jobs. It goes to the typist's usual work: that of the profile for new jobs."""
    profile = stored.get("profile")
    kind = kind_of_profile(profile if isinstance(profile, str) else Settings.profile)
    return stored | {"rosters": {kind: stored["roster"]}}


def _path() -> Path:
    return config_folder() / "settings.json"
