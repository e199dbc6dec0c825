import json
import re
from functools import cache

import jsonschema
import pytest
from lxml import etree

from tests.editor.exporters.samples import (
    DETAILS,
    HOSTILE,
    LETTER,
    OFFICE_LETTER,
    exported,
    hostile_job,
    job_with,
    line,
    row,
    text_of,
)
from tests.support.shared_data import shared

JOBS = {
    "finished": lambda folder: job_with(folder, LETTER, details=DETAILS, finished=True),
    "office": lambda folder: job_with(
        folder, [*line("Alone", "heading", "minor"), *OFFICE_LETTER, *row("שלום", header=True)]
    ),
    "bare": lambda folder: job_with(folder, LETTER),
    "empty": lambda folder: job_with(folder, line("")),
    "hostile": hostile_job,
}
SCHEMAS = {"akn": "akoma-ntoso-3.0/akomantoso30.xsd", "cda": "cda-r2/infrastructure/cda/CDA.xsd"}


@cache
def xml_schema(name):
    return etree.XMLSchema(etree.parse(shared(f"schemas/{SCHEMAS[name]}")))


@cache
def fhir_definitions():
    return json.loads(shared("schemas/fhir-r4/fhir.schema.json").read_text("utf-8"))["definitions"]


@pytest.mark.parametrize("name", SCHEMAS)
@pytest.mark.parametrize("kind", JOBS)
def test_xml_is_valid_and_final_only_when_finished(tmp_path, name, kind):
    tree = etree.parse(exported(JOBS[kind](tmp_path), f"{name}.xml", timestamps=True))
    xml_schema(name).assertValid(tree)
    text = "".join(tree.getroot().itertext())
    assert ("not finished" in text) == (kind != "finished")
    assert (HOSTILE in text) == (kind == "hostile")


@pytest.mark.parametrize("kind", JOBS)
def test_fhir_is_a_valid_document(tmp_path, kind):
    text = text_of(JOBS[kind](tmp_path), "fhir.json")
    bundle = json.loads(text)
    jsonschema.Draft6Validator({"$ref": "#/definitions/Bundle", "definitions": fhir_definitions()}).validate(bundle)
    composition = bundle["entry"][0]["resource"]
    assert (bundle["type"], composition["resourceType"]) == ("document", "Composition")
    assert all(
        [bundle["timestamp"], bundle["identifier"]["system"], *map(composition.get, ("type", "author", "title"))]
    )
    assert set(re.findall(r'"reference": "(.*)"', text)) == {entry["fullUrl"] for entry in bundle["entry"][1:]}
    assert not re.search(r': (""|\[\]|\{\}|null)', text)
    sections = [one for section in composition["section"] for one in section.get("section") or [section]]
    assert all("".join(etree.fromstring(one["text"]["div"]).itertext()).strip() for one in sections)
    if kind == "finished":
        assert (composition["status"], composition["date"]) == ("final", "2031-01-31")
        assert [section.get("title") for section in composition["section"]] == [None, "Medications", "Plan:"]
    else:
        assert (composition["status"], composition.get("date")) == ("preliminary", None)
        assert composition["_date"]["extension"][0]["valueCode"] == "unknown"


def test_what_is_lacking_is_marked_unknown_and_turns_become_speeches(tmp_path):
    job = JOBS["bare"](tmp_path)
    letter, debate = (etree.parse(exported(job, name)) for name in ("cda", "akn"))
    assert {element.get("nullFlavor") for element in letter.iter("{*}effectiveTime", "{*}name", "{*}time")} == {"UNK"}
    assert {element.get("name") for element in debate.iter("{*}FRBRdate")} == {"unknown"}
    assert [element.text for element in debate.iter("{*}from")] == ["Dr Lee", "Dr Lee", "Ann"]
