"""Both layers with every word's times, which `editor.importers.job_json` reads back.

Times are each recording's own, as in CTM, whatever clock time the details give.
"""

import json
from dataclasses import asdict

from editor.document.tokens import without_overrides
from editor.exporters.blocks import timed_words
from editor.exporters.transcript import Transcript

FORMAT, VERSION = "redraft-transcript", 1


def render(transcript: Transcript) -> bytes:
    profile = str(transcript.facts.get("profile", ""))
    content = {
        "format": FORMAT,
        "version": VERSION,
        "title": without_overrides(str(transcript.facts.get("title", ""))),
        "details": asdict(transcript.details),
        "language": transcript.language,
        "finished": transcript.finished,
        "verbatim": transcript.verbatim,
        # A profile's folder means nothing on another computer.
        "profile": profile if profile.isalpha() else "",
        "recordings": [
            {"id": recording.id, "path": transcript.audio_link(recording), "channel": recording.channel}
            for recording in transcript.recordings
        ],
        "segments": [_segment(transcript, index) for index in range(len(transcript.segments))],
    }
    # A file name that is not Unicode comes out as JSON's own escapes.
    return (json.dumps(content, ensure_ascii=False) + "\n").encode(errors="backslashreplace")


def _segment(transcript: Transcript, index: int) -> dict[str, object]:
    segment, placement = transcript.segments[index], transcript.placements[index]
    words, tokens = timed_words(segment, index, transcript.placements), []
    for token in segment.tokens:
        entry = token._asdict() | {"spoken": [word._asdict() for word in token.spoken]}
        if token.is_word:
            word = next(words)
            entry |= {"start": word.start, "end": word.end}
        tokens.append(entry)
    return placement._asdict() | {"confirmed": segment.confirmed, "settled": segment.settled, "tokens": tokens}
