"""SubRip subtitles."""

import re

from editor.clock import precise_time
from editor.exporters.cues import cues_of
from editor.exporters.transcript import Transcript

_MARKUP = re.compile(r"<(?=[A-Za-z/!])|--(?=>)|\{(?=\\|[A-Za-z]:)")


def render(transcript: Transcript) -> bytes:
    entries = []
    for number, cue in enumerate(cues_of(transcript, names_in_text=True), 1):
        times = f"{precise_time(cue.start)} --> {precise_time(cue.end)}".replace(".", ",")
        entries.append(f"{number}\n{times}\n{cue.text(_as_text)}\n\n")
    return "".join(entries).encode()


def _as_text(text: str) -> str:
    """SubRip has no escapes, so a zero-width space breaks up whatever a player would obey."""
    return _MARKUP.sub("\\g<0>\u200b", text)
