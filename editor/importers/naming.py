"""The title of a source and the ids of its recordings."""

from pathlib import Path


def title_of(path: Path) -> str:
    return path.absolute().name if path.is_dir() else Path(path.name.removesuffix(".gz")).stem


def recording_id(path: Path) -> str:
    return id_from(title_of(path))


def id_from(name: str, default: str = "recording") -> str:
    """Without spaces, which would break the columns of CTM and Kaldi files, and without bytes that are no text."""
    return "_".join(name.encode("utf-8", "replace").decode().split()) or default
