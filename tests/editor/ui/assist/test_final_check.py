"""Guesses, open points and what was heard, against a sound device that takes no time."""

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from editor.document.details import Details
from editor.exporters.formats import export
from editor.importers.job_json import create_job_from_json
from editor.job.editing import EditingJob
from tests.support.drafts import AMOXICILLIN, DOSE, PREAMBLE, guessed, left_out, paragraph, plain, word
from tests.support.final_check import finish_says, play
from tests.support.final_check import start as start
from tests.support.jobs import make_job

CRAMPS = plain("Has cramps."), left_out("mark", "period", "wrote=."), plain("She is well.")
FILLING = [one for _ in range(40) for one in (*paragraph(), *plain("More words."))]
GREY_PREAMBLE = "This is Dr. Chen dictating a note on Paul Brown, number 817328"


def open_kinds(typist):
    return [point.kind for point in typist.page.points.all()]


def test_a_job_without_audio_or_confidences_says_so(typist, start):
    start(plain("Give ten tablets."), audio=None, confidence=1.0)
    assert finish_says(typist) == [
        "Still open: 1 number to check, 1 unit to check.",
        "The recogniser gave no confidences, so every word that could do harm is in doubt.",
        "0:02 of speech was never heard: 0:00–0:02.",
        "There is no audio for it, so it cannot be checked here.",
    ]


def test_a_guess_that_was_played_out_of_view_stays_open(typist, start):
    start(plain("Take"), DOSE, FILLING, paragraph(), AMOXICILLIN, word("mg", "milligrams"), doubtful=["milligrams"])
    typist.type("Do ")  # The view stays with the typist.
    play(typist, "Ctrl+Space")
    assert [point.guess.text for point in typist.page.points.all()] == ["500 three"]


def test_one_key_turns_the_guess_at_the_caret_and_that_brings_no_proposal(typist, start):
    start(plain("Take"), AMOXICILLIN, plain("times."))
    typist.until(lambda: typist.view.layer_texts("flags") == ["500", " ", "three"])
    typist.do("Ctrl+7")
    assert "There is no guess at the caret." in typist.page.hints.plain
    typist.do("Ctrl+5")
    label = typist.page.guess_switch.label
    assert (label.isVisible(), label.text()) == (True, "Ctrl+7  make it “503”")
    typist.do("Ctrl+7")
    assert (typist.text, typist.offers, open_kinds(typist), label.isVisible()) == ("Take 503 times.", [], [], False)
    typist.do("Ctrl+7")
    assert typist.text == "Take 500 three times."
    typist.do("Ctrl+Z", "Ctrl+Z")
    assert open_kinds(typist) == ["guess"]
    typist.do("Ctrl+5", "Ctrl+L", "Alt+1")
    assert typist.text == "Take 503 times."


def test_playing_from_the_first_word_includes_the_preamble_before_it(typist, start):
    start(PREAMBLE, plain("Well."))
    play(typist, "F5")
    assert (typist.page.playback.unheard(), open_kinds(typist)) == ([], [])


def test_turning_teaches_neither_a_mishearing_nor_a_spelling(typist, start):
    start(left_out("preamble", "Note for Ann Small", said="note for ann small"), plain("A small mole."))
    typist.do("Ctrl+7")
    assert typist.text == "Note for Ann Small.\nA small mole."
    proposer = typist.page.job.proposer
    assert (proposer.assess(0).proposals, proposer.own_fixes(), proposer.converter.shown("small")) == ([], {}, "small")


def test_words_left_out_are_in_view_but_not_in_the_text_until_they_are_passed(typist, start):
    start(PREAMBLE, *CRAMPS, left_out("word", "um"), left_out("closing", "end of note " * 9 + "thanks"))
    typist.until(lambda: typist.greyed == [GREY_PREAMBLE, "period", "um", "end of note " * 9 + "thanks"])
    view = typist.view
    (_, above), (_, below) = view.shelves.areas()
    assert above.top() > 0 and above.bottom() < view.cursorRect().top() < view.cursorRect().bottom() < below.top()
    assert below.height() > 1.5 * view.cursorRect().height()
    typist.do("Ctrl+A", "Ctrl+C", "Ctrl+Home")
    assert QApplication.clipboard().text() == "Has cramps. She is well."
    typist.do("Ctrl+5", "Ctrl+6", "Ctrl+7")
    assert (typist.text, len(typist.greyed)) == ("Has cramps period she is well.", 2)
    QTest.mouseClick(view.viewport(), Qt.MouseButton.LeftButton, pos=view.shelves.areas()[0][1].center().toPoint())
    typist.do("Ctrl+7")
    assert (typist.text.partition("\n")[2][:11], typist.greyed) == ("End of note", ["um"])
    typist.do("Ctrl+7")
    assert (typist.text, typist.greyed) == ("Has cramps period she is well.", ["um"])


def test_the_caret_at_either_end_of_a_long_text_brings_the_passage_beyond_it_into_view(typist, start):
    start(PREAMBLE, plain("Well."), FILLING, left_out("closing", "end of note " * 9 + "thanks"))
    room = typist.view.viewport().rect().toRectF()
    for key, word_ in (("Ctrl+End", "end"), ("Ctrl+Home", "This")):
        typist.do(key)
        typist.until(lambda: [one for one, area in typist.view.shelves.areas() if room.contains(area)])
        assert [one.text.split()[0] for one, _ in typist.view.shelves.areas()] == [word_]


def test_heard_words_stay_grey_until_the_audio_has_moved_on(typist, start):
    start(*CRAMPS, plain("So " * 20))
    typist.until(lambda: typist.greyed)
    typist.do("Ctrl+5")
    play(typist, "Shift+F5")
    assert open_kinds(typist) == []
    typist.page.guess_switch.refresh()
    assert typist.greyed == ["period"]
    typist.do("F8", "F8", "F8")
    typist.until(lambda: typist.greyed == [])


def test_next_point_visits_each_of_those_at_one_place(typist, start):
    start(
        PREAMBLE, guessed("heading", "plan", ("PLAN:", "plan"), tags=["heading"]), *CRAMPS[:2], left_out("word", "um")
    )
    visited = []
    for _ in range(5):
        typist.do("Ctrl+5")
        visited.append(typist.page.guess_switch.current.kind)
    assert visited == ["preamble", "heading", "mark", "word", "preamble"]


def test_a_passage_between_paragraphs_keeps_its_room_while_they_are_edited(typist, start):
    start(plain("Clear."), left_out("closing", "end of note " * 9 + "thanks"), paragraph(), plain("Next."))
    typist.until(lambda: typist.greyed)
    typist.type("A\nB\n")
    typist.wait()
    document = typist.view.document()
    margins = [document.findBlockByNumber(number).blockFormat().bottomMargin() for number in range(4)]
    assert [margin > 0 for margin in margins] == [False, False, True, False]
    assert typist.page.job.document.text == typist.text == "A\nB\nClear.\nNext."


def test_named_details_are_offered_and_never_overwrite(typist, start):
    start(PREAMBLE, plain("Well."))
    job = typist.page.job
    assert "patient Paul Brown, number 817328, author Dr. Chen. Ctrl+9" in typist.window.notice.text
    assert Details.of(job.facts).patient == ""
    job.set_facts(details={"author": "Dr Lee"})
    typist.do("Ctrl+9")
    assert Details.of(job.facts) == Details("Talk", author="Dr Lee", patient="Paul Brown", patient_id="817328")
    job.set_facts(details={"patient": "Ann Wu"})
    typist.press("Ctrl+9")
    assert any("differs from the patient above" in text for text in typist.labels())
    assert Details.of(job.facts).patient_id == ""
    typist.press("Alt+F")
    typist.until(typist.dialog().fields["author"].text)
    typist.press("Return")
    typist.back()
    assert (Details.of(job.facts).patient, Details.of(job.facts).author) == ("Ann Wu", "Dr. Chen")


def test_passing_every_segment_neither_finishes_the_job_nor_closes_a_dose(typist, start):
    path = start(plain("Take ten now."), paragraph(), plain("No fever."), doubtful=["ten", "no"])
    typist.do("Ctrl+Return")
    assert "Passed, but still open there: 1 number to check, 1 negation to check." in typist.page.hints.plain
    typist.do("Ctrl+A", "Ctrl+X", "Ctrl+V", "Ctrl+Return")
    assert (open_kinds(typist), typist.page.job.finished) == (["number", "negation"], False)
    typist.do("Ctrl+W")
    assert "not finished" in export(path, typist.folder / "a.json")
    create_job_from_json(typist.folder / "a.json", typist.folder / "again.redraft")
    for one in (path, typist.folder / "again.redraft"):
        with EditingJob.open(one) as job:
            assert not job.finished
            job.confirm("s1")
            assert job.finished


def test_export_repeats_what_was_left_open_on_finishing(typist, start):
    path = start(plain("Take ten now."), doubtful=["ten"])
    typist.press("Ctrl+Shift+Return")
    typist.dialog().accept()
    typist.back()
    assert export(path, typist.folder / "a.txt") == (
        "The job is final, but was finished with its check incomplete. "
        "Still open: 1 number to check. 0:02 of speech was never heard."
    )


def test_a_proposal_with_a_warning_is_open_until_it_is_judged(typist):
    lattice = "0 1 he 0\n1 2 rode 0\n2 5 fifteen 0\n1 3 wrote 5\n3 5 fifty 0\n5 6 here 0"
    path = make_job(typist.folder / "a.redraft", lattice)
    typist.open(path)
    typist.fix("rode", "wrote")
    assert finish_says(typist)[0] == "Still open: 1 ⚠ proposal to judge."
    typist.do("Ctrl+Return")
    assert "Judge the proposal" in typist.page.hints.plain
    typist.page.job.proposer.save_shown()
    assert "1 ⚠ proposal to judge" in export(path, typist.folder / "a.txt")
    typist.do("Ctrl+Home", "Ctrl+5", "Ctrl+6")
    assert (open_kinds(typist), typist.offers, typist.text) == ([], [], "he wrote fifteen here")


def test_replaying_a_word_whose_time_is_estimated_plays_its_whole_cue(typist, start):
    path = start(plain("Take ten now and then."), doubtful=["ten"])
    typist.page.job.set_facts(estimated=[[0, 0, 2.5]])
    typist.do("Ctrl+W")
    typist.open(path)
    typist.do("Ctrl+5")
    play(typist, "Shift+F5")
    assert (open_kinds(typist), typist.page.playback.unheard()) == ([], [])


def test_doubtful_details_say_so_and_are_taken_only_once_heard(typist, start):
    start(PREAMBLE, plain("Well."), doubtful=["seven"])
    assert "patient Paul Brown, number 817328 (⚠ doubtful), author" in typist.window.notice.text
    typist.do("Ctrl+9")
    assert Details.of(typist.page.job.facts) == Details("Talk", author="Dr. Chen", patient="Paul Brown")
    play(typist, "F5")
    typist.do("Ctrl+9")
    assert Details.of(typist.page.job.facts).patient_id == "817328"


def test_details_are_offered_without_audio_too(typist, start):
    start(PREAMBLE, plain("Well."), audio=None)
    assert all(part in typist.window.notice.text for part in ("no audio", "patient Paul Brown"))


def test_words_left_out_in_a_table_are_shown_over_it(typist, start):
    start(plain("Bloods."), plain("\n"), plain("Na 140,"), left_out("aside", "sorry I mean " * 12), plain("K 4."))
    typist.page.binding.select(typist.text.index("Na"), len(typist.text))
    typist.window.run("text-to-table")
    typist.dialog().accept()
    typist.back()
    view = typist.view
    typist.until(view.shelves.areas)
    above, first = (view.cursorRect(view.document().find(word)) for word in ("Bloods", "Na"))
    ((_, area),) = view.shelves.areas()
    assert above.bottom() < area.top() < area.bottom() < first.top()
