"""Kaldi's `text` file: each segment's id and spoken words, sorted by id as Kaldi requires."""

from editor.exporters.transcript import Transcript


def render(transcript: Transcript) -> bytes:
    lines = [
        [placement.id, *(segment.words if transcript.verbatim else (word.word for word in segment.spoken))]
        for placement, segment in zip(transcript.placements, transcript.segments, strict=True)
    ]
    return "".join(" ".join(line) + "\n" for line in sorted(lines)).encode()
