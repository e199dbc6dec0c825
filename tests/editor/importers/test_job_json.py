import json
from contextlib import closing

import pytest

from editor import Job
from editor.importers.job_json import create_job_from_json, is_job_json
from editor.store.store import Store
from lattice.base.errors import RedraftError
from tests.editor.exporters.samples import DETAILS, LETTER, exported, job_with, text_of


def content(job):
    with closing(Store(job, read_only=True)) as store:
        return store.document().segments, store.document().placements, store.recordings()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_an_export_imports_again_whole(tmp_path, encoding):
    job = job_with(tmp_path, LETTER, audio=tmp_path / "é #1.wav", details=DETAILS, finished=True)
    text, copy = text_of(job, "json"), tmp_path / "copy.redraft"
    (tmp_path / "in.json").write_text(text, encoding)
    assert is_job_json(tmp_path / "in.json")
    assert not is_job_json(exported(job, "fhir"))
    create_job_from_json(tmp_path / "in.json", copy)
    assert content(copy) == content(job)
    assert text_of(copy, "json") == text
    with Job.open(copy) as reopened:
        reopened.correct("s1", 0, 1, ["Bless"])
        assert reopened.words("s1")[:2] == ["Bless", "you"]


def fields(node):
    for key, value in list(node.items() if isinstance(node, dict) else enumerate(node)):
        yield node, key
        if isinstance(value, dict | list):
            yield from fields(value)


def test_any_damaged_field_is_refused_or_harmless(tmp_path):
    whole = json.loads(text_of(job_with(tmp_path, LETTER[:2]), "json"))
    refused, copy = 0, tmp_path / "copy.redraft"
    for node, key in fields(whole):
        good = node[key]
        for node[key] in (None, -1, float("nan"), 10**400, "\ud800 \0", [[]]):
            (tmp_path / "in.json").write_text(json.dumps(whole))
            try:
                create_job_from_json(tmp_path / "in.json", copy)
            except RedraftError as error:
                refused += "in.json" in str(error)
                assert not copy.exists()
            else:
                assert text_of(copy, "vtt").startswith("WEBVTT")
                copy.unlink()
        node[key] = good
    assert refused > 200


def test_deep_nesting_is_refused(tmp_path):
    (tmp_path / "in.json").write_text("[" * 500_000)
    with pytest.raises(RedraftError, match="too deeply"):
        create_job_from_json(tmp_path / "in.json", tmp_path / "a.redraft")
