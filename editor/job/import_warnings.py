"""An import's warnings as facts of its job."""

from collections.abc import Mapping, Sequence
from typing import Any

from lattice.base.warning_kinds import AudioWarning


def warnings_as_facts(warnings: Sequence[str]) -> dict[str, list[str]]:
    return {"warnings": list(warnings), "audio_warnings": [one for one in warnings if isinstance(one, AudioWarning)]}


def is_about_audio(warning: str, facts: Mapping[str, Any]) -> bool:
    """Jobs of earlier releases stored no kinds, so there the wording must tell."""
    listed = facts.get("audio_warnings")
    return warning in listed if isinstance(listed, list) else "audio" in warning
