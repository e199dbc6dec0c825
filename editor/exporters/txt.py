"""Plain text, with a blank line between paragraphs."""

from editor.exporters.transcript import Transcript


def render(transcript: Transcript) -> bytes:
    return "\n".join(paragraph.text + "\n" for paragraph in transcript.paragraphs).encode()
