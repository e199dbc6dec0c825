from editor.document.paragraphs import paragraphs_of, plain_text
from editor.document.tokens import Segment
from tests.editor.exporters.samples import OFFICE_LETTER, line, row


def paragraphs(*parts):
    return paragraphs_of([Segment(tuple(part)) for part in parts])


def test_training_text_has_no_marks_that_nobody_dictates():
    assert plain_text(paragraphs(OFFICE_LETTER)) == (
        "Dr Patel\n12 Quay Street\n\nResults\n\nBlood tests\n\n"
        "Test\tValue\tNote\nHbA₁c\t58\thigh\nrepeat\nPlatelets\t\t250 × 10⁹/L\na|b <b>\n\n"
        "Plan\nWalk every day\nNo sugar\n1. Metformin\nwith food\n2. Review on the 2nd\n\nI feel well.\n\nTruly.\n"
    )


def test_cells_keep_their_place_and_an_empty_paragraph_parts_tables():
    found = paragraphs(line("a", "cell"), line("", "cell"), row("", "b", header=True), line(""), row("c"))
    assert [(one.text, *one.cell) for one in found] == [
        ("a", 0, 0, False),
        ("", 0, 1, False),
        ("", 1, 0, True),
        ("b", 1, 1, True),
        ("c", 0, 0, False),
    ]
    assert not any(one.is_heading for one in found)


def test_line_breaks_count_only_between_words():
    empty = line("", "line")
    found = paragraphs(empty, line("Yours,", "line"), empty, line("Dr Lee", "line"), empty, line("Copy"))
    assert [one.text for one in found] == ["Yours,\n\nDr Lee", "Copy"]


def test_a_turn_on_a_line_break_is_not_lost():
    found = paragraphs(line("a", "item"), line("b", "line", "speaker=Ann"), line("c", "item"))
    assert [(one.number, one.speaker) for one in found] == [(1, None), (None, "Ann"), (2, None)]
    found = paragraphs(row("a"), line("b", "line", "speaker=Ann"), line("c"))
    assert [(one.text, one.speaker) for one in found] == [("a\nb", None), ("c", "Ann")]
