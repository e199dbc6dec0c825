from PySide6.QtGui import QFont

from editor.assist.profiles import own_copy
from editor.ui.text.text_styler import item_number
from tests.support.jobs import sentence

PLAN = "she is well period new paragraph plan period number one rest period number two fluids period"


def test_headings_are_bold_and_a_new_entry_renumbers_the_list(typist):
    typist.start(sentence(PLAN), profile="medical")
    typist.select("PLAN")
    assert typist.view.textCursor().charFormat().fontWeight() == QFont.Weight.Bold
    typist.select("Rest.")
    typist.press("End")
    typist.type("\nWalk.")
    typist.wait()
    numbers = [item_number(typist.view.document().find(word).block()) for word in ("Rest", "Walk", "Fluids")]
    assert numbers == [1, 2, 3]


def test_one_key_shows_the_spoken_words_and_a_digit_restores_one(typist):
    typist.start(sentence("she takes ten units period"), profile="medical")
    typist.do("Ctrl+K")
    assert "ten units" in typist.page.spoken.text()
    typist.do("Alt+1")
    assert typist.text.endswith("period")


def test_a_finished_job_teaches_the_typists_own_copy_of_the_profile(typist):
    typist.start(sentence(PLAN), profile="medical")
    typist.window.run("learn")
    assert "Finish the job first" in typist.window.notice.text
    typist.page.job.set_facts(finished=True)
    typist.window.run("learn")
    typist.wait()
    assert "has learned" in typist.window.notice.text
    assert own_copy("medical").is_dir()
