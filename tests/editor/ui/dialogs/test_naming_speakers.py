import pytest
from PySide6.QtGui import QContextMenuEvent
from PySide6.QtWidgets import QApplication

from tests.support.jobs import sentence
from tests.support.speakers import TURNS, answer, click_label, label_of, speakers
from tests.support.speakers import debate as debate


def test_naming_a_voice_names_all_its_turns_in_one_undo_step(debate):
    debate.select("i rise")
    debate.press("Ctrl+T")
    answer(debate, "Ann Lee")
    assert speakers(debate) == ["Speaker 1", "Ann Lee"] * 2
    assert debate.window.settings.rosters == {"verbatim": ["Ann Lee"]}
    debate.do("Ctrl+Z")
    assert speakers(debate) == list(TURNS.values())


def test_giving_a_turn_to_another_unnamed_voice_moves_only_that_turn(debate):
    debate.select("thank")
    debate.press("Ctrl+T")
    answer(debate, "Speaker 1")
    assert speakers(debate) == ["Speaker 1", "Speaker 2", "Speaker 1", "Speaker 1"]
    assert debate.window.settings.rosters == {}


def test_taking_one_named_speaker_for_another_moves_only_that_turn(debate):
    for word, name in (("order", "Ann Lee"), ("rise", "Bob"), ("thank", "Ann Lee")):
        debate.select(word)
        click_label(debate, word)
        answer(debate, name)
    assert speakers(debate) == ["Ann Lee", "Bob", "Ann Lee", "Ann Lee"]


def test_the_command_renames_everywhere_even_to_somebody_who_speaks_already(debate):
    for word, name in (("order", "Ann Lee"), ("rise", "Bob"), ("thank", "Ann Lee")):
        debate.select(word)
        debate.press("Ctrl+Shift+N")
        answer(debate, name)
    assert speakers(debate) == ["Ann Lee"] * 4


@pytest.mark.parametrize("name", ["Ann", "Her"])
def test_a_new_name_is_not_taken_for_a_row_that_merely_holds_its_letters(debate, name):
    debate.press("Ctrl+Shift+N")
    answer(debate, "Joanna")
    debate.select("rise")
    debate.press("Ctrl+Shift+N")
    answer(debate, name)
    assert speakers(debate) == ["Joanna", name] * 2


def test_enter_before_any_name_leaves_the_question_open(debate):
    debate.press("Ctrl+Shift+N")
    answer(debate, "Ann", "Return")
    assert speakers(debate) == ["Ann", "Speaker 2"] * 2


def test_a_name_typed_in_full_comes_before_longer_ones(debate):
    debate.window.settings.rosters["verbatim"] = ["Ann Lee", "Ann"]
    debate.press("Ctrl+T")
    answer(debate, "Ann")
    assert speakers(debate)[0] == "Ann"


def test_a_new_turn_inside_an_unnamed_one_renames_nobody(debate):
    debate.select("rise")
    debate.press("Ctrl+T")
    answer(debate, "Ann")
    assert speakers(debate) == ["Speaker 1", "Speaker 2", "Ann", "Speaker 1", "Speaker 2"]


def test_the_labels_menu_renames(debate):
    point = label_of(debate, "rise")
    QApplication.sendEvent(debate.view.viewport(), QContextMenuEvent(QContextMenuEvent.Reason.Mouse, point, point))
    menu = QApplication.activePopupWidget()
    rename = next(action for action in menu.actions() if action.text().startswith("Rename"))
    menu.close()
    rename.trigger()
    answer(debate, "Ann")
    assert speakers(debate) == ["Speaker 1", "Ann"] * 2


def test_renaming_outside_any_turn_says_so(typist):
    typist.start(sentence("order order"))
    typist.do("Ctrl+Shift+N")
    assert "no speaker's turn" in typist.window.notice.text


def test_arrows_stop_at_the_ends_of_a_picker(debate):
    debate.window.settings.rosters["verbatim"] = ["Ann", "Bob"]
    debate.press("Ctrl+T")
    answer(debate, "", "Up", "Up", "PgUp", "PgDown", "Down", "PgUp", "Down")
    assert speakers(debate)[0] == "Bob"
