import json

import pytest

from editor.importers import sample
from editor.job.import_warnings import is_about_audio

WORDS = [{"word": word, "start": at, "end": at + 1, "conf": 1.0} for at, word in enumerate(["good", "morning"])]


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
    (typist.window.opener.offer if asking else typist.window.open_path)(path)
    if asking:
        dialog = typist.dialog()
        typist.until(lambda: dialog.preview)
        dialog.accept()
    typist.until(lambda: typist.window.page)
    assert parsed == [path]
