"""Finds a Whisper model on disk. This is the only place from which one is ever downloaded."""

from __future__ import annotations

import re
from importlib.util import find_spec
from pathlib import Path

from lattice.base.errors import RedraftError

DEFAULT_MODEL = "small.en"

_HUB_NAME = re.compile(r"\w[\w.-]*/\w[\w.-]*")
# Without tokenizer.json, faster-whisper would fetch one unasked.
_FILES = ("model.bin", "config.json", "tokenizer.json")


class NotDownloaded(RedraftError):
    """The name is one for the hub, and the user has not agreed to fetch it."""


def require_whisper() -> None:
    if find_spec("faster_whisper") is None:
        raise RedraftError(
            "Whisper is not installed. In Redraft's folder, run `./run whisper`, or `pip install '.[whisper]'`."
        )


def missing_files(folder: Path) -> list[str]:
    return [name for name in _FILES if not (folder / name).is_file()]


def model_folder(model: str, *, download: bool = False) -> Path:
    """`model` is a folder or a hub name. The network is used only with `download`, for a name that is not on disk."""
    require_whisper()
    try:
        folder = Path(model).expanduser()
        if not folder.is_dir():
            folder = _from_hub(model, download)
        missing = missing_files(folder)
    except (OSError, RuntimeError) as error:
        raise RedraftError(f"The Whisper model {model} cannot be read: {error}") from error
    if missing:
        raise RedraftError(f"{folder} is not a faster-whisper model: it lacks {', '.join(missing)}.")
    return folder.resolve()


def _from_hub(name: str, download: bool) -> Path:
    from faster_whisper import utils

    if name not in utils.available_models() and not _HUB_NAME.fullmatch(name):
        raise RedraftError(f"{name}: no such folder, and not the name of a Whisper model, such as {DEFAULT_MODEL}.")
    try:
        folder = Path(utils.download_model(name, local_files_only=True))
        if not missing_files(folder):
            return folder
    except (OSError, ValueError):
        pass
    if not download:
        raise NotDownloaded(
            f"The Whisper model {name} is not on this computer. Name a model folder, or add --download to fetch it."
        )
    try:
        return Path(utils.download_model(name))
    except Exception as error:  # The hub's client raises those of whichever HTTP library it uses.
        cause = str(error).partition("\n")[0] or type(error).__name__
        raise RedraftError(f"The Whisper model {name} could not be downloaded: {cause}") from error
