"""The window crashed, typed in the wrong place, hid a warning or got in the typist's way."""

import ast
import json
import re
import threading
from contextlib import closing
from datetime import date
from pathlib import Path

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from editor.document.played import Played
from editor.job.import_warnings import is_about_audio
from editor.settings import load_settings
from editor.store.store import Store
from editor.ui.text.draft_view import DraftView
from editor.ui.theme import choose_theme
from editor.ui.wording import for_typist
from tests.editor.exporters.samples import LETTER, job_with
from tests.support.details import APRIL_3, MARCH_4, PATIENT, begin, details, hidden, offered_speakers, read_typed
from tests.support.drafts import plain, word
from tests.support.final_check import finish_says, play
from tests.support.final_check import start as start
from tests.support.jobs import BILL, DOSE, PULSE, sentence
from tests.support.opening import jobs as jobs
from tests.support.opening import recognised as recognised
from tests.support.speakers import TURNS, answer, click_label, speakers
from tests.support.speakers import debate as debate
from tests.support.still_player import playback as playback
from tests.support.typist import pill

PRESSURE = plain("Pressure is"), word("140/90", "one forty over ninety"), plain("and the palaces fine.")
CHANGES = {
    "narrower": lambda view: view.resize(450, 600),
    "narrower and lower": lambda view: view.resize(500, 120),
    "wider": lambda view: view.resize(1400, 600),
    "larger": lambda view: view.restyle(view.theme, 22),
    "smaller": lambda view: view.restyle(view.theme, 9),
}
ROOT = Path(__file__).parents[2]
FOR_PROGRAMMERS = re.compile(r"(?<![\w-])--[a-z]|`(redraft|pip) ")
NEVER_IN_THE_WINDOW = (
    "editor/cli/", "editor/archive/", "editor/ui/shell/launch.py", "editor/ui/wording.py", "lattice/kaldi/layout.py",
    "editor/exporters/formats.py", "models/speech/adaptation/installing.py", "editor/desktop/",
)  # fmt: skip
AMAZON = {"results": {"transcripts": [], "items": [
    {"type": "pronunciation", "start_time": "0", "end_time": "1", "alternatives": [{"content": "hello"}]}
]}}  # fmt: skip


def opened(typist, path):
    typist.window.open_path(path)
    typist.until(lambda: typist.window.page)
    return typist.window.page.job


def texts_in(node):
    if isinstance(node, ast.JoinedStr):
        yield "".join(part.value if isinstance(part, ast.Constant) else "x" for part in node.values)
    elif isinstance(node, ast.Constant) and isinstance(node.value, str):
        yield node.value
    elif not (isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)):
        for child in ast.iter_child_nodes(node):
            yield from texts_in(child)


@pytest.mark.parametrize("key", ["Ctrl+P", "Ctrl+T"])
def test_up_on_the_first_row_stays_there(typist, key):
    """Ctrl+P or Ctrl+T and then Up killed the program with an endless recursion."""
    typist.window.settings.rosters["verbatim"] = ["Ann", "Bob"]
    typist.start(BILL)
    typist.press(key)
    rows = typist.dialog().list
    for key, row in (("Up", 0), ("Down", 1), ("Up", 0), ("Up", 0)):
        typist.press(key)
        assert rows.currentIndex().row() == row


@pytest.mark.parametrize("key", ["Ctrl+K", "Ctrl+L", "F12", "Ctrl+5"])
@pytest.mark.parametrize("typed", ["74", "12", "21"])
def test_a_number_typed_over_another_replaces_just_that(typist, key, typed):
    """With the spoken words shown, typing '74' over '72' inserted 'period' in two other places."""
    typist.start(PULSE, PULSE, PULSE, profile="medical")
    draft = typist.text
    typist.select("72")
    typist.do(key)
    typist.select("72")
    typist.type(typed)
    typist.wait()
    assert typist.text == draft.replace("72", typed, 1)


def test_a_number_stays_open_past_a_later_fix_until_it_is_heard_and_the_job_remembers(typist, start):
    """Fixing 'palaces' closed the point on '140/90', and Finish said 'Nothing is open' with no audio played."""
    path = start(*PRESSURE, doubtful=["forty"])
    typist.fix("palaces", "pulse is")
    typist.until(lambda: typist.view.layer_texts("flags") == ["140/90"])
    assert finish_says(typist) == ["Still open: 1 number to check.", "0:05 of speech was never heard: 0:00–0:05."]
    typist.do("Ctrl+5")
    play(typist, "Shift+F5")
    typist.until(lambda: typist.view.layer_texts("flags") == [])
    waveform = typist.page.transport.waveform
    heard = waveform.heard.boundingRect()
    assert (heard.left(), heard.right()) == pytest.approx(
        (waveform.x_of(0.95), waveform.x_of(3.08)), abs=waveform.x_of(0.05)
    )
    typist.do("Ctrl+5")
    assert "No point is open, but 0:03 of speech was never heard." in typist.page.hints.plain

    def heard_after_a_crash():
        with closing(Store(path, read_only=True)) as store:
            return Played.of(store.facts()).heard.stored()

    typist.until(lambda: heard_after_a_crash() == [[0, 0.95, 3.08]])
    typist.do("Ctrl+W")
    typist.open(path)
    assert finish_says(typist, "Return") == ["0:03 of speech was never heard: 0:00–0:01, 0:03–0:05."]
    assert not typist.page.job.finished
    typist.until(lambda: not typist.page.playback.playing)
    play(typist, "Ctrl+8")
    assert finish_says(typist, "Return") == ["Nothing is open."]
    assert typist.page.job.finished


def test_a_warning_about_the_text_is_not_taken_for_one_about_audio(typist):
    """The word 'audio' in a file's name hid a warning about its text behind the notice of missing audio."""
    path = typist.folder / "audio.srt"
    path.write_text("1\n00:00:01,000 --> 00:00:02,000\nTake 5\ufffd10 mg\n", "utf-8")
    job = opened(typist, path)
    assert [is_about_audio(warning, job.facts) for warning in job.facts["warnings"]] == [False, True]
    with closing(Store(job.path, read_only=True)) as store:
        assert store.facts()["warnings_seen"]


@pytest.mark.parametrize("keys", [["Alt+R"], ["Tab", "Space"]])
def test_the_keyboard_limits_a_name_to_one_turn_or_widens_it_to_all(debate, keys):
    """Renaming a speaker everywhere stalled from the keyboard."""
    debate.press("Ctrl+T")
    answer(debate, "Ann", *keys)
    assert speakers(debate) == ["Ann", "Speaker 2", "Speaker 1", "Speaker 2"]
    debate.select("sit")
    debate.press("Ctrl+T")
    answer(debate, "Ann")
    debate.press("Ctrl+T")
    answer(debate, "Bob", *keys)
    assert speakers(debate) == ["Bob", "Speaker 2"] * 2


def test_the_palette_renames_from_inside_a_turn_and_offers_the_roster_first(debate):
    """The palette did not offer to rename a speaker everywhere."""
    debate.window.settings.rosters["verbatim"] = ["Ann"]
    debate.select("down")
    debate.press("Ctrl+P")
    debate.dialog()
    debate.type("rename everywhere\n")
    debate.until(lambda: debate.dialog().windowTitle() == "Who is “Speaker 1”?")
    answer(debate, "", "Down")
    assert (speakers(debate), debate.text) == (["Ann", "Speaker 2"] * 2, "\n".join(TURNS))


def test_a_click_on_the_label_renames(debate):
    """A speaker's label did not offer to rename them."""
    click_label(debate, "rise")
    answer(debate, "Ann")
    assert speakers(debate) == ["Speaker 1", "Ann"] * 2


def test_a_click_accepts_the_proposal_that_it_is_on(typist):
    """The mouse could do nothing with a proposal."""
    typist.start(DOSE)
    typist.fix("hugh", "she")
    QTest.mouseClick(typist.view.viewport(), Qt.MouseButton.LeftButton, pos=pill(typist, "quickly"))
    typist.wait()
    assert typist.text == "she gave ten milligrams of it quickly"
    assert typist.offers == [("ten", "two")]


def test_undo_takes_typing_back_a_sentence_at_a_time(typist):
    """One undo took back a whole burst of typing, across a paragraph break."""
    typist.start(sentence("order"))
    typist.press("End")
    typist.type(" now. Dr. Wu is late\nGo home")
    seen = []
    for _ in range(3):
        typist.do("Ctrl+Z")
        seen.append(typist.text)
    assert seen == ["order now. Dr. Wu is late\n", "order now. ", "order"]


@pytest.mark.parametrize(("runs_out_at", "repeats_from"), [(8.0, 3.0), (7.0, 2.0), (20.0, 3.0)])
@pytest.mark.parametrize("way", ["key", "pedal", "button"])
def test_play_at_the_end_repeats_the_last_seconds(typist, playback, way, runs_out_at, repeats_from):
    """Play at the end of the audio started again from its beginning."""
    typist.press("F9")
    playback._player.position, playback._player.playing = (0, runs_out_at), False
    if way == "key":
        typist.press("F9")
    elif way == "pedal":
        typist.window.run("hold-start")
    else:
        QTest.mouseClick(typist.page.transport.button, Qt.MouseButton.LeftButton)
    assert (playback.playing, playback.moment) == (True, (0, repeats_from))


def test_an_edit_during_the_search_for_a_proposal_ends_it(typist, monkeypatch):
    """The search for the next proposal raced with an edit."""
    typist.start(BILL)
    typist.fix("bell", "bill")
    proposer, found, edited = typist.page.job.proposer, threading.Event(), threading.Event()
    assess = proposer.assess

    def slow_assess(index):
        result = assess(index)
        found.set()
        edited.wait(30)
        return result

    monkeypatch.setattr(proposer, "assess", slow_assess)
    typist.press("Ctrl+J")
    assert found.wait(30)
    typist.press("Ctrl+A", "Ctrl+X")
    edited.set()
    typist.wait()
    assert typist.text == ""
    assert "went wrong" not in typist.window.notice.text


def test_typing_goes_on_during_a_slow_opening_and_never_lands_in_the_new_job(typist, jobs, recognised):
    """Typing cancelled a recognition that was under way."""
    typist.open(jobs[0])
    end = recognised()
    typist.press("End", "Space", "Return")
    typist.type("more")
    assert typist.window.opening_bar.text == "Opening…"
    end()
    typist.wait()
    assert typist.text.split() == ["one", "more"] and typist.window.opening_bar.text == ""
    assert typist.window.arrivals.bar.text == "two.redraft is waiting to be opened."
    typist.window.run("open-next")
    typist.wait()
    assert typist.text == "two"


@pytest.mark.parametrize("caret_in_view", [True, False])
@pytest.mark.parametrize("paragraph", [450, 599])
def test_a_long_text_keeps_its_place_as_it_rewraps(qtbot, paragraph, caret_in_view):
    """A long job lost its place when the window was resized."""
    qtbot.addWidget(view := DraftView())
    view.restyle(choose_theme("light"), 14)
    view.setPlainText("\n".join(f"s{number}" + " the minister said" * 7 for number in range(600)))
    view.resize(800, 600)
    view.show()
    view.document().size()
    position = view.document().findBlockByNumber(paragraph if caret_in_view else paragraph - 40).position()
    if caret_in_view:
        view.setTextCursor(view.cursor_over(position, position))
    view.reveal(position)
    for name, change in CHANGES.items():
        top = view.cursorForPosition(QPoint(0, 0))
        change(view)
        for _ in ("at once", "when all is laid out"):
            line = view.cursorRect(view.textCursor() if caret_in_view else top)
            assert 0 <= line.center().y() <= view.viewport().height() if caret_in_view else abs(line.top()) < 40, name
            view.document().size()
            qtbot.wait(1)


def test_no_message_in_the_program_reaches_the_window_with_a_flag():
    """Dialogs spoke to programmers: 'Give it with --audio'."""
    files = [file for package in ("editor", "models", "lattice") for file in (ROOT / package).rglob("*.py")]
    shown = [file for file in files if not file.relative_to(ROOT).as_posix().startswith(NEVER_IN_THE_WINDOW)]
    texts = [text for file in shown for text in texts_in(ast.parse(file.read_text(encoding="utf-8")))]
    helpful = list(filter(FOR_PROGRAMMERS.search, texts))
    assert len(helpful) > 10
    assert [text for text in helpful if FOR_PROGRAMMERS.search(for_typist(text))] == []


@pytest.mark.parametrize(
    ("name", "content", "options"),
    [
        ("a.json", json.dumps(AMAZON), {"audio"}),
        ("a.srt", "1\n00:00:00,000 --> 00:00:01,000\nhello\n", {"audio"}),
        ("a.txt", "Text with no recording.", {"audio"}),
        ("a.slf", "N=2 L=1\nI=0 t=0\nI=1 t=1\nJ=0 S=0 E=1 W=hello\n", {"audio", "lm_weight"}),
        ("a.sau", "utt [ 1 1 ]\n", {"audio", "words", "frame_shift"}),
        ("lat.txt", "utt\n0 1 7 0,0,1_1\n1\n\n", {"audio", "words", "lm_weight", "frame_shift"}),
        ("a.bin", "\0\1\2", set()),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 8 and value.isprintable() else "",
)
def test_importing_offers_what_applies_to_the_file_even_if_it_cannot_be_read_yet(typist, name, content, options):
    """The import dialog asked for a language model's weight for Amazon's JSON."""
    (typist.folder / name).write_text(content)
    typist.window.opener.offer(typist.folder / name)
    dialog = typist.dialog()
    typist.wait()
    assert {option for option, row in dialog.rows.items() if row.isVisible()} == {"format", *options}
    assert not FOR_PROGRAMMERS.search(dialog.report.toPlainText())


@pytest.mark.parametrize(("profile", "absent"), [("parliament", PATIENT), ("medical", {"sitting"}), (None, set())])
def test_only_the_fields_of_the_jobs_kind_are_shown(typist, profile, absent):
    """A parliamentary job's details had fields for a patient."""
    begin(typist, "a", profile)
    assert hidden(details(typist)) == absent


def test_a_member_is_offered_in_the_next_debate_and_not_in_a_letter(typist):
    """One roster served all jobs, so an MP turned up in a clinic letter."""
    begin(typist, "debate", "parliament")
    typist.press("Ctrl+T")
    typist.dialog()
    typist.type("Ann Lee MP\n")
    typist.back()
    begin(typist, "letter", "medical")
    assert offered_speakers(typist) == []
    dialog = details(typist)
    assert dialog.roster.toPlainText() == ""
    dialog.roster.setPlainText("Dr Rao")
    dialog.accept()
    typist.back()
    begin(typist, "questions", "parliament")
    assert offered_speakers(typist) == ["Ann Lee MP"]
    assert load_settings()[0].rosters == {"parliament": ["Ann Lee MP"], "medical": ["Dr Rao"]}


@pytest.mark.parametrize(
    ("typed", "locale", "day"),
    [
        ("13/4/2031", "en_US", date(2031, 4, 13)),
        ("4/13/2031", "en_GB", date(2031, 4, 13)),
        ("4/4/31", "en_US", date(2031, 4, 4)),
        ("31-04-03", "sv_SE", APRIL_3),
        ("4. März 2031", "de_DE", MARCH_4),
        ("1er juil. 2031", "fr_FR", date(2031, 7, 1)),
        ("Yesterday", "en_GB", date(2031, 6, 14)),
        ("Sept 2, 99", "en_US", date(1999, 9, 2)),
    ],
)
def test_a_date_need_not_be_in_iso_form(typed, locale, day):
    """The details took only ISO dates."""
    assert read_typed(typed, locale) == (day, None)


@pytest.mark.parametrize(
    ("kind", "standards"), [("parliament", ["Akoma"]), ("medical", ["HL7", "FHIR"]), ("", ["Akoma", "HL7", "FHIR"])]
)
def test_only_the_professions_own_standards_are_offered(typist, tmp_path, kind, standards):
    """Export offered CDA and FHIR in parliamentary jobs."""
    typist.open(job_with(tmp_path, LETTER, kind=kind))
    typist.press("Ctrl+E")
    names = [name.split()[0] for name in typist.dialog().nameFilters()]
    assert [name for name in names if name in ("Akoma", "HL7", "FHIR")] == standards
    typist.dialog().reject()
