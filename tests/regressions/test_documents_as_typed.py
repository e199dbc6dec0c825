"""Formatting, tables, typing aids and spelling did other than an office's typist expects."""

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from editor.document.tables.pairs import reading_of
from editor.document.tokens import LOOKS
from editor.writing.capitals import begins_sentence
from tests.editor.exporters.samples import text_of
from tests.editor.ui.text.test_styles import levelled_letters
from tests.editor.ui.text.test_tables import RESULTS, ask, grids, paste, speech
from tests.editor.ui.text.test_tables import results as results
from tests.editor.writing.test_spelling import medical
from tests.support.jobs import BILL, sentence


def start(typist, *lattices):
    typist.window.settings.complete_words = False
    typist.start(*lattices, verbatim=False)


def keys(typist, script):
    """Keys stand between bars."""
    for at, part in enumerate(script.split("|")):
        typist.press(*part.split()) if at % 2 else typist.type(part)
    typist.hurry()


def tokens(typist):
    return [token for segment in typist.page.job.document.segments for token in segment.tokens]


def looks(typist):
    return {token.text: "".join(tag[0] for tag in LOOKS if tag in token.tags) for token in tokens(typist) if token.tags}


def preview(dialog):
    table = dialog.preview
    return [
        (table.item(row, 0).text(), table.item(row, 1).text(), table.verticalHeaderItem(row).text().strip())
        for row in range(table.rowCount())
    ]


def test_a_look_is_a_mode_for_what_is_typed_next(typist):
    """Ctrl+U after "Do " underlined "Do", and left the "not" that followed plain."""
    start(typist, sentence("rest"))
    keys(typist, "|End| do|Ctrl+U| not sto")
    keys(typist, "|Ctrl+B|p|Ctrl+U Ctrl+B|, it |Ctrl+I|ever\nnow|Ctrl+Home Right Right Right Right| well")
    assert typist.text == "Rest well. Do not stop, it ever\nNow"
    assert {word: look for word, look in looks(typist).items() if look} == {
        "not": "u", "stop,": "bu", "ever": "i", "Now": "i"
    }  # fmt: skip
    keys(typist, "|Home Right Ctrl+B|")
    assert looks(typist)["Rest"] == "b"


def test_a_closing_mark_ends_a_superscript(typist):
    """The comma of "m2," and the unit of "10^9/L" were raised too."""
    start(typist, sentence("see"))
    keys(typist, "|End Backspace| (m|Ctrl+Up|2), 10|Ctrl+Up|9/L m|Ctrl+Up|2/24h m|Ctrl+Up|2. A|Ctrl+Up|(n)")
    assert (typist.text, levelled_letters(typist)) == ("See (m²), 10⁹/L m²/24h m². A⁽n⁾", [("n", "raised")])
    keys(typist, " m|Ctrl+Up|2.7 ")
    assert typist.text.endswith("m².⁷ ") and levelled_letters(typist)[-1] == (".", "raised")


@pytest.mark.parametrize(
    ("said", "name", "doubtful"),
    [
        ("NovoMix 30 12 units", "NovoMix 30", True),
        ("CA 19-9 12", "CA 19-9", True),
        ("COVID 19 negative", "COVID 19", True),
        ("saline 0.9% 500 mL", "saline 0.9%", True),
        ("type 2 diabetes", "type", True),
        ("sodium 140 normal", "sodium", True),
        ("vitamin B12 350", "vitamin B12", False),
        ("24 hour protein 0.3 g", "24 hour protein", False),
        ("pressure 140 over 90", "pressure", False),
        ("troponin < 5", "troponin", False),
        ("HIV not detected", "HIV", False),
        ("CA 125: 35", "CA 125:", False),
    ],
)
def test_a_number_that_may_be_part_of_a_name_is_a_doubt(said, name, doubtful):
    """The insulin dose of "NovoMix 30 12 units" silently began with 30."""
    assert reading_of(said.split()) == (len(name.split()), doubtful)


def test_results_part_at_and_and_the_typist_settles_a_doubt(typist):
    """The result after "and" went into the row before, and the preview could not be put right."""
    typist.start(sentence("iron 5 mg noon and night for 2 weeks, saline 0.9% 500 mL, and urea 6 and creatinine 88."))
    before = speech(typist)
    typist.window.run("text-to-table")
    shown = preview(typist.dialog())
    assert shown[1:] == [("saline 0.9%", "500 mL", "?"), ("urea", "6", ""), ("creatinine", "88", "")]
    typist.press("Down", "Left", "Right", "Right", "Return")
    typist.back()
    assert grids(typist)[0][:2] == [["iron", "5 mg noon and night for 2 weeks"], ["saline", "0.9% 500 mL"]]
    assert speech(typist) == before


def test_names_fill_down_the_columns_and_keep_their_times(typist):
    """A division list could only be read across."""
    typist.start(sentence("ann, bo li, cy, di,"), sentence("ed, flo and gus"))
    before, times = speech(typist), {token.text.strip(","): token.said for token in tokens(typist) if token.is_word}
    typist.page.view.selectAll()
    typist.window.run("text-to-table")
    typist.dialog().downwards.click()
    typist.press("Return")
    typist.back()
    assert grids(typist) == [[["ann", "di", "flo"], ["bo li", "ed", "gus"], ["cy", "", ""]]]
    assert speech(typist) == before and all(
        token.said == times[token.text] for token in tokens(typist) if token.is_word
    )


def test_selected_cells_stay_in_their_column_and_come_back_with_one_undo(results):
    """Shift+End took in the next column, and typing over cells took two undos."""
    for refill in (lambda: (keys(results, "x"), keys(results, "y")), lambda: paste(results, "xy")):
        results.page.binding.select(*[results.text.index("sodium")] * 2)
        results.press("Shift+Down", "Shift+End")
        refill()
        assert grids(results) == [[["xy", "140"], ["", "4.1 mmol"], RESULTS[2]]]
        results.press("Ctrl+Z")
        assert grids(results) == [RESULTS]
    results.press("Ctrl+Shift+Z")
    assert grids(results)[0][0] == ["xy", "140"]


def test_a_tables_notices_go_at_the_next_edit(results):
    """The offer to undo stayed after the undo, and invited one too many."""
    results.select("sodium")
    results.press("Ctrl+2")
    assert "cannot be a heading" in results.window.notice.text
    results.type("x")
    results.wait()
    assert not results.window.notice.text
    paste(results, "a\tb\nc\td")
    results.wait()
    assert "Undo brings it back" in results.window.notice.text
    results.press("Ctrl+Z")
    assert not results.window.notice.text


def test_the_caret_after_a_table_is_where_its_text_will_be(typist):
    """It sat at the table's lower right corner."""
    typist.start(sentence("sodium 140, urea 6"))
    ask(typist, "text-to-table")
    typist.press("Ctrl+End")
    empty = typist.view.cursorRect().topLeft()
    keys(typist, "A|Home|")
    assert (typist.view.cursorRect().topLeft() - empty).manhattanLength() <= 2


@pytest.mark.parametrize("unit", ["5 mg.", "10ml.", "40 yrs.", "4 oz.", "3 mmol/L.", "6 mos."])
def test_a_units_stop_ends_a_sentence_only_before_a_word_that_begins_one(unit):
    """It wrote "40 yrs. Old" and "5 mg. Daily"."""
    assert [begins_sentence(f"{unit} ", word) for word in ("daily", "old", "she's")] == [False, False, True]


def test_backspace_takes_back_one_aid_only(typist):
    """Straightening the apostrophe of "she's" cost its capital."""
    typist.window.settings.quotes = "curly"
    start(typist, sentence("see"))
    keys(typist, "|End| she'|Backspace|s well.")
    assert typist.text == "See. She's well."


def test_the_houses_quotes_are_of_one_style(typist):
    """The medical profile gave straight apostrophes beside curly quotation marks."""
    typist.start(sentence("see"), verbatim=False, profile="medical")
    keys(typist, "|End Backspace| she's \"so\" 'so'")
    assert typist.text.endswith("she's \"so\" 'so'")


def test_a_first_word_that_is_typed_and_left_gets_its_capital(typist):
    """It got one only from a space or a mark."""
    start(typist, BILL)
    for leave, word, written in (
        (lambda: typist.press("Right"), "that", "That"),
        (lambda: typist.press("Ctrl+D"), "one", "One"),
        (lambda: QTest.mouseClick(typist.view.viewport(), Qt.MouseButton.LeftButton, pos=QPoint(400, 200)), "a", "A"),
        (lambda: typist.press("Tab"), "our", "Our"),
        (lambda: typist.press("End"), "eGFR", "eGFR"),
        (lambda: typist.press("End"), "mg", "mg"),
        (lambda: typist.press("Ctrl+I"), "an", "an"),
    ):
        was = typist.text
        typist.select(was.split()[0])
        typist.type(word)
        leave()
        typist.hurry()
        assert typist.text.split()[0] == written
        typist.press("Ctrl+Z")
        assert typist.text == was


def test_the_recognisers_american_words_do_not_pass_as_british(typist):
    """In a medical job "hemoglobin" passed, as did "tonsilitis" anywhere, while units were underlined."""
    typist.window.settings.spelling = "en_GB"
    typist.start(sentence("see"), verbatim=False, profile="medical")
    assert "hemoglobin" not in typist.page.job.proposer.expected_words()
    speller = medical("en_GB")
    assert all(map(speller.is_right, ["µg", "nmol", "mol", "anti-TPO", "von", "Sats"]))
    assert not speller.is_right("tonsilitis")


def test_tab_gives_the_capital_and_still_accepts(typist):
    """The capital must not cost the proposal that the same key is for."""
    start(typist, BILL)
    typist.fix("bell", "bill")
    typist.fix("The", "our")
    typist.do("Tab")
    assert typist.text.startswith("Our bill was read")


def test_plain_text_sets_lists_apart(typist):
    """A paragraph, its bullets and a numbered list ran together."""
    path = typist.start(sentence("plan"))
    keys(typist, "|End|\nRest|Ctrl+Shift+X|\nWalk\nReview|Ctrl+2|")
    typist.window.close_job()
    assert text_of(path, "txt") == "plan\n\n• Rest\n• Walk\n\n1. Review\n"
