"""A FHIR R4 document Bundle: a Composition and everything that it refers to.

An unfinished one is `preliminary`. An unknown detail has the `data-absent-reason` extension.
"""

import json
from datetime import UTC, datetime
from html import escape
from uuid import uuid5

from editor.exporters.blocks import Run, Section, sections_of
from editor.exporters.clinical import document_title, section_code
from editor.exporters.markup import Markup
from editor.exporters.tables import Table
from editor.exporters.transcript import Transcript

_UNKNOWN = {
    "extension": [{"url": "http://hl7.org/fhir/StructureDefinition/data-absent-reason", "valueCode": "unknown"}]
}
_UNKNOWN_KIND = {"coding": [{"system": "http://terminology.hl7.org/CodeSystem/v3-NullFlavor", "code": "UNK"}]}


def render(transcript: Transcript) -> bytes:
    def address(kind: str) -> str:
        return uuid5(transcript.identifier, kind).urn

    details, title, language = transcript.details, document_title(transcript), transcript.language
    in_language = {"language": language} if language else {}
    resources: dict[str, dict[str, object]] = {
        "Composition": {
            **in_language,
            "text": _narrative(_lines(title, transcript.masthead, transcript.particulars), language=language),
            "status": "final" if transcript.finished else "preliminary",
            "type": _UNKNOWN_KIND,
            "subject": {"reference": address("Patient")},
            **_date("date", details.date),
            "author": [{"reference": address("Practitioner")}],
            "title": title,
            "section": [_section(section, language) for section in sections_of(transcript.blocks)],
        },
        "Patient": {
            "text": _narrative(_lines(details.patient or "Unknown patient", details.patient_id, details.birth_date)),
            "identifier": [{"value": details.patient_id} if details.patient_id else _UNKNOWN],
            "name": _names(details.patient),
            **_date("birthDate", details.birth_date),
        },
        "Practitioner": {"name": _names(details.author)},
    }
    if details.organisation:
        resources["Composition"]["custodian"] = {"reference": address("Organization")}
        resources["Organization"] = {"name": details.organisation}
    bundle = {
        "resourceType": "Bundle",
        **in_language,
        "identifier": {"system": "urn:ietf:rfc:3986", "value": transcript.identifier.urn},
        "type": "document",
        # When the bundle was put together, which FHIR demands. The document's own date is the Composition's.
        "timestamp": datetime.now(UTC).isoformat(timespec="seconds"),
        "entry": [
            {"fullUrl": address(kind), "resource": {"resourceType": kind, **content}}
            for kind, content in resources.items()
        ],
    }
    return (json.dumps(bundle, ensure_ascii=False, indent=2) + "\n").encode()


class _Narrative(Markup):
    """It has no style sheet, and may not use `u`."""

    def table(self, table: Table, attributes: str = "") -> str:
        return super().table(table, ' border="1" style="border-collapse: collapse" cellpadding="4"')

    def run(self, run: Run) -> str:
        markup = super().run(run._replace(underline=False))
        return f'<span style="text-decoration: underline">{markup}</span>' if run.underline else markup


def _section(section: Section, language: str) -> dict[str, object]:
    content: dict[str, object] = {"title": section.title} if section.title else {}
    if code := section_code(section.title):
        content["code"] = {"coding": [{"system": "http://loinc.org", "code": code}]}
    if section.blocks:
        content["text"] = _narrative(_Narrative().text(section.blocks), "additional", language)
    elif not section.subsections:
        content["text"] = _narrative(_lines("No text."), "empty")
    if section.subsections:
        content["section"] = [_section(subsection, language) for subsection in section.subsections]
    return content


def _narrative(xhtml: str, status: str = "generated", language: str = "") -> dict[str, str]:
    stated = language and f' lang="{language}" xml:lang="{language}"'
    return {"status": status, "div": f'<div xmlns="http://www.w3.org/1999/xhtml"{stated}>{xhtml}</div>'}


def _lines(*lines: str) -> str:
    return "".join(f"<p>{escape(line)}</p>" for line in lines if line)


def _names(name: str) -> list[object]:
    return [{"text": name} if name else _UNKNOWN]


def _date(field: str, date: str) -> dict[str, object]:
    return {field: date} if date else {f"_{field}": _UNKNOWN}
