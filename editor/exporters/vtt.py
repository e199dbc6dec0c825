"""WebVTT subtitles, with speakers as voices."""

from functools import partial
from html import escape

from editor.clock import precise_time
from editor.exporters.cues import cues_of
from editor.exporters.transcript import Transcript

_as_text = partial(escape, quote=False)


def render(transcript: Transcript) -> bytes:
    entries = ["WEBVTT\n"]
    for cue in cues_of(transcript, names_in_text=False):
        voice = cue.speaker and f"<v {_as_text(cue.speaker)}>"
        entries.append(f"{precise_time(cue.start)} --> {precise_time(cue.end)}\n{voice}{cue.text(_as_text)}\n")
    return "\n".join(entries).encode()
