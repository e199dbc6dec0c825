"""Finds the profile that a name stands for. The typist's own copy, once there is one, takes its place."""

from __future__ import annotations

import hashlib
import os
from pathlib import Path
from typing import TYPE_CHECKING

from editor.folders import data_folder

if TYPE_CHECKING:
    from models.draft.profile import Profile

SHIPPED = ("parliament", "medical")


def profile_reference(name_or_folder: str) -> str:
    """What a job stores: a shipped name, or a folder's absolute path."""
    return name_or_folder if name_or_folder in SHIPPED else str(Path(name_or_folder).resolve())


def load_profile(name_or_folder: str) -> Profile:
    from models.draft.profile import Profile

    return Profile.load(profile_in_use(name_or_folder))


def profile_in_use(name_or_folder: str) -> Path | str:
    own = own_copy(name_or_folder)
    return own if own.is_dir() else name_or_folder


def own_copy(name_or_folder: str) -> Path:
    """A folder that is trained again gets a new copy, so that an old one never hides an office's update."""
    if name_or_folder in SHIPPED:
        return data_folder() / "profiles" / name_or_folder
    folder = Path(name_or_folder).resolve()
    changed = max((part.stat().st_mtime_ns for part in folder.glob("*.json")), default=0)
    digest = hashlib.sha256(os.fsencode(folder) + str(changed).encode()).hexdigest()[:8]
    return data_folder() / "profiles" / f"{folder.name}-{digest}"
