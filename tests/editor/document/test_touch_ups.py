import pytest

from editor.document.edits import touch_ups


def after(edit_for, text):
    """`|` is the caret."""
    caret, text = text.index("|"), text.replace("|", "")
    edit = edit_for(text, caret)
    return text[: edit.start] + edit.text + text[edit.stop :] if edit else None


@pytest.mark.parametrize(
    ("text", "mark", "expected"),
    [
        ("we agree| they do not", ".", "we agree. They do not"),
        ("we ag|ree they", "?", "we agree? They"),
        ("we agree |they", ".", "we agree. They"),
        ("we agree.| They do", ",", "we agree, they do"),
        ("we agree.| London does", "", "we agree London does"),
        ("we agree.| NHS staff", ",", "we agree, NHS staff"),
        ("(we agree)| “they", ".", "(we agree). “They"),
        ("“we agree”|\nnext", ".", "“we agree.”\nnext"),
        ("one\n|", ".", None),
    ],
)
def test_a_mark_gives_the_next_word_its_case(text, mark, expected):
    usual = {"london": "London"}
    assert after(lambda *at: touch_ups.punctuated(*at, mark, lambda word: usual.get(word, word)), text) == expected


@pytest.mark.parametrize(("text", "expected"), [("o|'neill,", "O'neill,"), ("House|", "HOUSE"), ("|ÞING", "þing")])
def test_case_goes_round(text, expected):
    assert after(lambda text, caret: touch_ups.case_cycled(text, caret, caret), text) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [("one. tw|o", "one.\nTwo"), ("one.| two", "one.\nTwo"), ("one.|", "one.\n"), ("one\n|two", None), ("|one", None)],
)
def test_splitting_leaves_no_blank_and_starts_with_a_capital(text, expected):
    assert after(touch_ups.split_before_word, text) == expected


@pytest.mark.parametrize(("text", "expected"), [("o|ne\n\n two", "one two"), ("|\ntwo", "two"), ("one|", None)])
def test_joining_leaves_one_blank(text, expected):
    assert after(touch_ups.joined_with_next, text) == expected
