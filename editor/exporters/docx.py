"""A Word document."""

from io import BytesIO

import docx
from docx.shared import Pt

from editor.exporters.transcript import Transcript
from editor.job.tokens import HEADING, clean


def render(transcript: Transcript) -> bytes:
    document = docx.Document()
    title = clean(transcript.title)
    document.core_properties.title = title[:255]
    document.core_properties.author = document.core_properties.comments = ""
    body = document.styles["Normal"]
    body.font.name, body.font.size = "Calibri", Pt(11)
    body.paragraph_format.space_after = Pt(8)
    for paragraph in transcript.paragraphs:
        written = document.add_paragraph(f"{paragraph.number}. " if paragraph.number else "")
        for place, word in enumerate(paragraph.words):
            written.add_run(" " * bool(place) + word.text).bold = HEADING in word.tags or None
    output = BytesIO()
    document.save(output)
    return output.getvalue()
