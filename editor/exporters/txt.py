"""Plain text, with a blank line between paragraphs."""

from editor.exporters.transcript import Transcript
from editor.job.paragraphs import plain_text


def render(transcript: Transcript) -> bytes:
    return plain_text(transcript.paragraphs).encode()
