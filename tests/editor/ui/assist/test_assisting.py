from editor.assist import carry_over
from editor.ui.dialogs.memory import MemoryDialog
from tests.support.jobs import sentence

CHOICE = "0 1 the 0\n1 2 commit 0\n1 2 committee 2\n2 3 met 0"


def test_a_completion_shows_in_grey_and_tab_takes_it(typist):
    typist.start(CHOICE)
    typist.fix("commit", "c")
    assert (typist.text, typist.page.inline_completer.word) == ("the c met", "committee")
    assert ("", "ommittee") in typist.offers
    typist.do("Tab")
    assert (typist.text, typist.offers) == ("the committee met", [])


def test_esc_or_a_blank_keeps_what_was_typed(typist):
    typist.start(CHOICE)
    typist.fix("commit", "com")
    typist.do("Esc")
    assert (typist.text, typist.page.inline_completer.word) == ("the com met", None)


def test_completion_can_be_switched_off(typist):
    typist.start(CHOICE)
    typist.window.run("complete_words")
    typist.fix("commit", "c")
    assert typist.page.inline_completer.word is None


def test_a_name_fixed_once_is_proposed_further_down(typist):
    typist.start(sentence("ask rain now though"), sentence("thank rain now though again"))
    typist.fix("rain now though", "Reynaldo")
    assert typist.offers == [("rain now though", "Reynaldo")]


def test_a_fix_further_on_passes_the_segment_before_as_right(typist):
    close = "0 1 see 0\n1 2 the 0\n2 3 standing 0\n3 4 borders 0\n3 4 orders 0.2"
    typist.start(sentence("wonder the standing orders"), sentence("hit follows"), close)
    typist.fix("wonder", "under")
    assert typist.offers == []
    typist.fix("hit", "it")
    assert typist.offers == [("borders", "orders")]


def test_an_edit_further_on_passes_nothing(typist):
    close = "0 1 see 0\n1 2 the 0\n2 3 standing 0\n3 4 borders 0\n3 4 orders 0.2"
    typist.start(sentence("wonder the standing orders"), sentence("it follows"), close)
    typist.fix("wonder", "under")
    typist.select("follows")
    typist.press("Left")
    for letters in ("plain", "ly "):
        typist.type(letters)
        typist.wait()
    typist.hurry()
    assert (typist.page.job.words("s2"), typist.offers) == (["it", "plainly", "follows"], [])


def test_the_memory_can_be_seen_and_cleared_and_a_glossary_added(typist):
    path = typist.start(sentence("ask rain now though"), verbatim=False)
    typist.fix(typist.text.partition(" ")[2], "Reynaldo")
    typist.window.close_job()
    typist.window.run("memory")
    typist.wait()
    dialog = typist.window.findChild(MemoryDialog)
    assert [dialog.fixes.topLevelItem(0).text(column) for column in (0, 1)] == ["rain now though", "reynaldo"]
    dialog.forget_all()
    typist.wait()
    assert dialog.fixes.topLevelItemCount() == 0 and not carry_over.recall(None).lesson.said
    dialog.glossaries["parliament"].setPlainText("Zopiclone")
    dialog.accept()
    typist.open(path)
    assert typist.page.job.completions("s1", 0, "z") == ["Zopiclone"]
