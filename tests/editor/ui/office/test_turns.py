from PySide6.QtWidgets import QApplication

from editor.document.edits import structure
from tests.support.sittings import editing, facts_of, finish, make_sitting, split


def rows(table):
    items = map(table.topLevelItem, range(table.topLevelItemCount()))
    return [[item.text(column) for column in range(table.columnCount())] for item in items]


def test_a_sitting_is_split_given_members_and_joined_by_keyboard(typist):
    window, folder = typist.window, typist.folder / "sitting turns"
    typist.open(sitting := make_sitting(typist.folder / "sitting.redraft"))
    (members := typist.folder / "members.csv").write_text("Surname;First name;Seat\nLee;Ann;Hove\n")
    window.run("members")
    dialog = typist.dialog()
    typist.type(f"{members}\n")
    typist.until(lambda: rows(dialog.members) == [["Ann Lee", "Hove", "", ""]])
    typist.type("\n")
    typist.until(lambda: "1 member" in window.notice.text)
    typist.back()
    window.run("split-sitting")
    dialog = typist.dialog()
    typist.type("\n")
    typist.until(lambda: "no place to cut" in dialog.status.text())
    dialog.minutes.setValue(0.4)
    typist.type("\n")
    typist.until(lambda: window.page is None)
    assert "split into 3 turns" in window.notice.text and facts_of(sitting)["archived"]

    turns = sorted(folder.glob("*.redraft"))
    finish(*turns[:2])
    typist.open(turns[1])
    assert typist.page.sitting.above.words.endswith("years for this")
    assert typist.page.playback.own_part == (10, 40)
    window.run("rename-speaker")
    picker = typist.dialog()
    typist.type("hove")
    assert rows(picker.list)[0] == ["Ann Lee", "Hove"]
    picker.reject()
    typist.back()
    window.run("join-turns")
    dialog = typist.dialog()
    typist.until(lambda: "2 of 3 turns are ready" in dialog.status.text())
    typist.type("\n")
    typist.until(lambda: "Turn 3 (0:50–1:00) is not finished" in dialog.status.text())
    finish(turns[2])
    typist.type("\n")
    typist.until(lambda: window.page and window.page.job.path.name == "sitting joined.redraft")
    assert QApplication.activeModalWidget() is None
    typist.select("hope")
    assert typist.page.sitting.above.heading.text().startswith("Turn 3 of 3")


def test_what_a_colleague_names_reaches_the_open_window(typist, tmp_path, monkeypatch):
    made = split(make_sitting(typist.folder / "sitting.redraft"))
    typist.open(made.jobs[2])
    with monkeypatch.context() as other_computer:
        other_computer.setenv("REDRAFT_HOME", str(tmp_path / "Ann"))
        with editing(made.jobs[0]) as anns:
            count = len(anns.words("s1"))
            anns.correct("s1", count - 2, count, ["Radcliffe."])
            anns.apply("format", structure.speaker_renamed(anns.document, "Speaker 2", "Jo Radcliffe"))
    typist.page.sitting.exchange_names()
    typist.until(lambda: [offer.proposal.words for offer in typist.page.proposal_overlay.offers] == [["Radcliffe"]])
    assert "rat cliff" in typist.text
    typist.select("hope")
    typist.window.run("rename-speaker")
    assert rows(typist.dialog().list)[0] == ["Jo Radcliffe", "named so in turn 1"]
    typist.type("\n")
    assert structure.speaker_at(typist.page.job.document, len(typist.text)) == "Jo Radcliffe"
