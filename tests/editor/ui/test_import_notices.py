import json
from contextlib import closing

import pytest

from editor.importers import sample
from editor.job.import_warnings import is_about_audio
from editor.store.store import Store

WORDS = [{"word": word, "start": at, "end": at + 1, "conf": 1.0} for at, word in enumerate(["good", "morning"])]


def opened(typist, path):
    typist.window.open_path(path)
    typist.until(lambda: typist.window.page)
    return typist.window.page.job


def test_a_warning_about_the_text_is_not_taken_for_one_about_audio(typist):
    """The word "audio" in the file's name once hid the warning behind the notice of missing audio."""
    path = typist.folder / "audio.srt"
    path.write_text("1\n00:00:01,000 --> 00:00:02,000\nTake 5\ufffd10 mg\n", "utf-8")
    job = opened(typist, path)
    assert [is_about_audio(warning, job.facts) for warning in job.facts["warnings"]] == [False, True]
    with closing(Store(job.path, read_only=True)) as store:
        assert store.facts()["warnings_seen"]


def test_warnings_that_a_release_stored_have_no_kinds_and_go_by_their_wording():
    facts = {"warnings": ["There is no audio of the same name. Give it with --audio.", "a.srt has damaged characters."]}
    assert [is_about_audio(warning, facts) for warning in facts["warnings"]] == [True, False]


@pytest.mark.parametrize("asking", [False, True])
def test_the_window_parses_a_json_source_once(typist, monkeypatch, asking):
    """It was parsed again for each of the format, the dialog's rows and the reading."""
    parsed, parse = [], sample.parse_documents
    monkeypatch.setattr(sample, "parse_documents", lambda text, path: parsed.append(path) or parse(text, path))
    path = typist.folder / "talk.json"
    path.write_text(json.dumps({"result": WORDS, "text": "good morning"}))
    (typist.window.opening.offer if asking else typist.window.open_path)(path)
    if asking:
        dialog = typist.dialog()
        typist.until(lambda: dialog.preview)
        dialog.accept()
    typist.until(lambda: typist.window.page)
    assert parsed == [path]
