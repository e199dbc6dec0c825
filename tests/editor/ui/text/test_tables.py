import pytest
from PySide6.QtCore import QMimeData
from PySide6.QtGui import QGuiApplication

from editor.document.tokens import BREAK, CELL, ROW, Token
from editor.job.editing import EditingJob
from editor.writing.abbreviations import Entry, save_entries
from tests.random_use.promises import State, check_view
from tests.support.jobs import BILL, make_job, sentence

RESULTS = [["sodium", "140"], ["potassium", "4.1 mmol"], ["urea", "6"]]


def grids(typist):
    typist.hurry()
    check_view(typist.page, state := State.of(typist.page))
    return [[[state.text[start:stop] for start, stop in row] for row in rows] for rows in state.tables]


def speech(typist):
    return [(segment.spoken, segment.settled) for segment in typist.page.job.document.segments]


def ask(typist, command, *keys):
    typist.window.run(command)
    typist.dialog()
    typist.press(*keys, "Return")
    typist.back()


def paste(typist, plain, html=None):
    data = QMimeData()
    data.setText(plain)
    if html:
        data.setHtml(html)
    QGuiApplication.clipboard().setMimeData(data)
    typist.press("Ctrl+V")


def select(typist, first, last):
    typist.page.binding.select(typist.text.index(first), typist.text.index(last) + len(last))


@pytest.fixture
def results(typist):
    typist.start(sentence("bloods: sodium 140, potassium 4.1 mmol, urea 6. all well"))
    before = speech(typist)
    select(typist, "sodium", "6.")
    ask(typist, "text-to-table")
    assert speech(typist) == before
    return typist


def test_dictated_results_become_a_table_and_text_again(results):
    assert grids(results) == [RESULTS]
    before = speech(results)
    results.window.run("table-to-text")
    assert (grids(results), speech(results)) == ([], before)
    assert results.text == "bloods:\nsodium, 140\npotassium, 4.1 mmol\nurea, 6\nall well"
    results.press("Ctrl+Z")
    assert grids(results) == [RESULTS]


def test_a_division_list_fills_columns_with_a_paragraph_at_either_end(typist):
    typist.start(sentence("abbott, diane; baker, steve; cash, william; dowd, peter"))
    ask(typist, "text-to-table")
    assert grids(typist) == [[["abbott, diane", "baker, steve", "cash, william"], ["dowd, peter", "", ""]]]
    for key, word in (("Ctrl+Home", "Ayes"), ("Ctrl+End", "Noes")):
        typist.press(key)
        typist.type(word)
    assert (len(grids(typist)[0]), typist.text[:5], typist.text[-5:]) == (2, "Ayes\n", "\nNoes")


def test_tab_goes_through_the_cells_and_adds_a_row(typist):
    typist.start(sentence("doses"))
    typist.press("End")
    ask(typist, "table", "2")
    for word in ("a", "b", "c\nd", "e", "f"):
        typist.type(word)
        typist.press("Tab")
    typist.press("Shift+Tab", "Shift+Tab")
    typist.type("x")
    assert grids(typist) == [[["a", "b"], ["c\nd", "x"], ["f", ""]]]


def test_rows_and_columns_come_and_go_without_touching_the_speech(results):
    before = speech(results)
    results.select("potassium")
    for command in ("row-above", "column-after", "header-row"):
        results.window.run(command)
    assert grids(results) == [[["sodium", "", "140"], ["", "", ""], ["potassium", "", "4.1 mmol"], ["urea", "", "6"]]]
    results.select("potassium")
    results.window.run("delete-row")
    results.window.run("delete-column")
    assert grids(results) == [[["", "140"], ["", ""], ["", "6"]]]
    results.window.run("delete-table")
    assert (grids(results), results.text, speech(results)) == ([], "bloods:\nall well", before)


def test_no_key_deletes_a_wall(results):
    text = results.text
    for word, side, keys in (
        *((word, "Left", ("Backspace", "Ctrl+Backspace")) for word in ("sodium", "140", "all")),
        *((word, "Right", ("Del", "Ctrl+Del", "Ctrl+Shift+M")) for word in ("bloods:", "sodium", "6")),
    ):
        results.select(word)
        results.press(side, *keys)
    assert (grids(results), results.text) == ([RESULTS], text)


def test_typing_over_a_column_empties_only_its_cells(results):
    select(results, "140", "mmol")
    results.type("x")
    assert grids(results) == [[["sodium", "x"], ["potassium", ""], ["urea", "6"]]]


def test_an_edit_of_the_job_across_cells_keeps_the_grid(results):
    with results.page.binding.changing_job():
        results.page.job.retype(results.text.index("ium"), results.text.index(" mmol"), "a\nb")
    assert grids(results) == [[["soda\nb", ""], ["", " mmol"], ["urea", "6"]]]


def test_cut_cells_keep_their_times_where_they_are_pasted(results):
    def times():
        tokens = (token for segment in results.page.job.document.segments for token in segment.tokens)
        return {token.text: token.said for token in tokens if token.is_word}

    before = times()
    select(results, "sodium", "mmol")
    results.press("Ctrl+X")
    assert QGuiApplication.clipboard().text() == "sodium\t140\npotassium\t4.1 mmol"
    html = QGuiApplication.clipboard().mimeData().html()
    results.press("Ctrl+End", "Ctrl+V")
    assert (grids(results), times()) == ([[["", ""], ["", ""], ["urea", "6"]], RESULTS[:2]], before)
    results.press("Ctrl+End")
    paste(results, "", html)
    assert grids(results)[2] == RESULTS[:2]


def test_pasted_cells_grow_the_table_and_tell_of_what_they_replace(results):
    results.select("6")
    paste(results, "7\thigh\n8\t\n")
    assert grids(results) == [[[*RESULTS[0], ""], [*RESULTS[1], ""], ["urea", "7", "high"], ["", "8", ""]]]
    assert "other text in 1" in results.window.notice.text


def test_paragraphs_pasted_into_a_cell_become_its_lines(results):
    results.select("140")
    paste(results, "a b", "<h1>a</h1><ul><li>b</li></ul>")
    assert grids(results) == [[["sodium", "a\nb"], *RESULTS[1:]]]


def test_merged_cells_of_another_program_leave_the_others_in_their_columns(typist):
    typist.start(sentence("so"))
    rows = "<tr><th colspan=2>Drug<th>Dose<tr><td rowspan=2><p>a</p><p>b</p><td>&nbsp;<td>5<tr><td>c<td>10<sup>3</sup>"
    paste(typist, "", f"<table>{rows}</table>")
    assert grids(typist) == [[["Drug", "", "Dose"], ["a\nb", "", "5"], ["", "c", "10³"]]]
    assert typist.page.job.document.tables[0].headers == {0}


def test_tab_in_a_cell_accepts_only_the_proposal_at_the_caret(typist):
    typist.start(BILL)
    ask(typist, "text-to-table")
    typist.window.run("column-after")
    typist.fix("bell", "bill")
    assert typist.offers == [("red", "read")]
    typist.do("Tab", "Shift+Tab", "Tab", "Shift+Tab")
    assert grids(typist) == [[["the bill was red twice today", "", "", ""]]]
    typist.do("Left", "Ctrl+J", "Tab")
    assert grids(typist)[0][0][0] == "the bill was read twice today"


def test_a_table_that_fills_the_whole_text_gets_room_to_type(typist):
    path = make_job(typist.folder / "bare.redraft", sentence("a b c"))
    with EditingJob.open(path) as job:
        words = [token._replace(space="") for token in job.document.segments[0].tokens[1:]]
        breaks = [Token(BREAK, tags=(tag,)) for tag in (CELL, CELL, ROW)]
        tokens = tuple(token for pair in zip(breaks, words, strict=True) for token in pair)
        job.apply("format", {0: job.document.segments[0]._replace(tokens=tokens)})
    typist.open(path)
    assert grids(typist) == [[["a", "b"], ["c", ""]]]


def test_a_template_brings_its_structure_and_its_first_field(typist):
    typist.start(sentence("so"))
    typist.press("End")
    template = "## Bloods\n| Test | Value |\n|---|---|\n| Hb | [[low|high]] |\n| K | |\n- Repeat\n> 5 mg"
    typist.page.aids._fields.insert_template(template)
    assert grids(typist) == [[["Test", "Value"], ["Hb", "[[low|high]]"], ["K", ""]]]
    breaks = [token.tags for token in typist.page.job.document.segments[0].tokens if token.text == BREAK]
    assert breaks[1:3] + breaks[-2:] == [("heading", "minor"), ("row", "heading"), ("bullet",), ()]
    assert (typist.view.textCursor().selectedText(), typist.text[-6:]) == ("[[low|high]]", "> 5 mg")


def test_writing_aids_read_the_text_in_and_after_cells(typist):
    """They read it through a selection, which Qt widened to whole cells: words were misplaced or missed."""
    save_entries([Entry("pt", "patient")])
    typist.start(sentence("sodium 140, pottasium 4"), sentence("all wel"))
    ask(typist, "text-to-table")
    typist.select("140")
    typist.type("pt ")
    typist.wait()
    typist.until(lambda: typist.view.layer_texts("spelling") == ["pottasium", "wel"])
    assert grids(typist)[0][0] == ["sodium", "patient "]


@pytest.mark.parametrize(("key", "word"), [("Tab", "c"), ("Right", "committee")])
def test_in_a_cell_the_right_arrow_takes_a_completion_and_tab_does_not(typist, key, word):
    typist.start("0 1 the 0\n1 2 commit 0\n1 2 committee 1")
    ask(typist, "text-to-table")
    typist.fix("commit", "c")
    assert typist.page.inline_completer.word == "committee"
    typist.do(key)
    assert (grids(typist), typist.page.inline_completer.word) == ([[[f"the {word}", "", ""]]], None)
