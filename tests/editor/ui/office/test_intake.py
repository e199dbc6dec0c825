import time

from editor.document.details import Details
from editor.office.intake import marks
from editor.office.rules import own_values
from editor.store.lock import held
from editor.ui.office.intake import desk
from tests.support.intake import Office, record


def work_in(typist):
    (folder := typist.folder / "work" / "lee").mkdir(parents=True)
    typist.window.settings.work_folder = str(folder.parent)
    return folder


def test_a_rule_is_edited_by_keyboard_and_a_bad_value_is_refused(typist):
    folder = work_in(typist)
    (folder.parent / "redraft.toml").write_text('author = "Dr Rao"\n')
    typist.window.run("folder-rule")
    dialog = typist.dialog()
    typist.press("Down")
    assert dialog.fields["author"].placeholderText() == "As above: Dr Rao"
    for text in ("Dr Lee", "", "U", "soon\n"):
        typist.press("Tab")
        typist.type(text)
    assert "Due within hours must be a number" in dialog.message.text() and dialog.fields["due_hours"].hasFocus()
    dialog.fields["export_folder"].setText(str(folder.parent / "out"))
    typist.press("Ctrl+A")
    typist.type("1,5\n")
    typist.until(lambda: own_values(folder))
    assert own_values(folder) == {"author": "Dr Lee", "priority": "urgent", "due_hours": 1.5, "export_folder": "../out"}
    assert own_values(folder.parent) == {"author": "Dr Rao"}


def test_a_waiting_recording_opened_by_hand_gets_one_job_beside_it_by_its_rule(typist):
    recording = record(work_in(typist) / "a.wav")
    recording.with_name("redraft.toml").write_text('author = "Dr Lee"\nprofile = "verbatim"')
    with Office(recording.parents[1]).standing_in() as office:
        for _ in range(2):
            typist.open(recording)
            assert typist.page.job.path == recording.with_suffix(".redraft")
            assert Details.of(typist.page.job.facts).author == "Dr Lee" and typist.page.job.facts["verbatim"]
            typist.window.close_job()
        assert (office.once(), office.heard) == (["lee/a.redraft"], ["lee/a.wav"])


def test_the_window_recognises_only_once_launched_and_lets_go_when_switched_off(typist, monkeypatch):
    monkeypatch.setattr(desk, "_PATIENCE_SECONDS", 60)
    recording, intake = record(work_in(typist) / "a.wav"), typist.window.intake
    assert not intake._timer.isActive()
    intake._timer.setInterval(10)
    intake.begin()
    typist.until(lambda: held(recording) and marks.last_mark(recording))
    child, asked = intake._child, time.monotonic()
    typist.window.run("recognise_arrivals")
    typist.until(lambda: not child.running)
    assert time.monotonic() - asked < 30 and not held(recording) and marks.last_mark(recording) is None
