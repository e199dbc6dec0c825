"""What the two clinical formats share."""

from editor.exporters.transcript import DRAFT_NOTICE, Transcript

# LOINC's codes for sections. A heading that could mean two things gets none.
_SECTION_CODES = {
    "allergies": "48765-2",
    "assessment": "51848-0",
    "assessment and plan": "51847-2",
    "chief complaint": "10154-3",
    "family history": "10157-6",
    "history of present illness": "10164-2",
    "medications": "10160-0",
    "past medical history": "11348-0",
    "physical examination": "29545-1",
    "plan": "18776-5",
    "review of systems": "10187-3",
    "social history": "29762-2",
}


def section_code(heading: str) -> str | None:
    return _SECTION_CODES.get(heading.lower().rstrip(":. "))


def document_title(transcript: Transcript) -> str:
    title = transcript.details.title or "Unknown"
    return title if transcript.finished else f"{title} ({DRAFT_NOTICE})"
