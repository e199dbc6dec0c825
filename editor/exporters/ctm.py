"""NIST CTM: recording, channel, start, duration, spoken word and confidence."""

from editor.exporters.transcript import Transcript


def render(transcript: Transcript) -> bytes:
    rows = []
    for placement, segment in zip(transcript.placements, transcript.segments, strict=True):
        recording = transcript.recordings[placement.recording]
        name = "_".join(recording.id.split())
        for count, word in enumerate(segment.spoken):
            confidence = 1.0 if segment.confirmed or count < segment.settled else word.confidence
            rows.append((name, (recording.channel or 0) + 1, word.start, word.end - word.start, word.word, confidence))
    rows.sort(key=lambda row: row[:3])
    return "".join("{} {} {:.2f} {:.2f} {} {:.2f}\n".format(*row) for row in rows).encode()
