import re

import docx
import pytest

from editor.importers.detection import ImportOptions, read_source
from tests.support.transcripts import running_text, srt, starts, turns, warned


@pytest.mark.parametrize(
    "cues",
    [
        ["Note: fast from midnight.", "Then rest.", "Note: no driving."],
        ["Assessment: stable.", "Plan: rest.", "Assessment: better.", "Plan: home."],
        ["Past Medical History: none.", "Chief Complaint: cough."],
        ["Patient: John Smith", "He is well.", "He walks.", "He eats."],
        ["Metformin: 500 mg", "Ramipril: five mg", "Zyloprax: 20 mg"],
        ["Lungs: clear.", "Heart: regular.", "Abdomen: soft.", "Skin: warm."],
        ["Lungs: clear.", "Neuro: intact.", "Psych: calm."],
        ["Dear Nora: thank you", "for the letter."],
        ["Right Eye: Clear.", "Left Eye: Red.", "Right Eye: Dry.", "Left Eye: Wet."],
        ["Specimen A: Skin.", "Specimen B: Fat.", "Specimen A: Benign."],
        ["L4-L5: Narrow.", "L5-S1: Normal.", "L4-L5: Worn."],
        ["Morning: One.", "Evening: Two.", "Morning: Three."],
        ["Hinweis: nüchtern.", "Befund: gut."],
        ["There are two ways: rest or run.", "At 14:05 we left.", "[Music] Yes."],
        ["Chapter 1: Roofs", "Chapter 2: Walls"],
        ["We met.", "London: a city.", "It rained."],
    ],
)
def test_headings_stay_text(read, cues):
    assert turns(read(srt(*cues))) == [("", " ".join(cues))]


@pytest.mark.parametrize(
    ("cues", "text", "start", "warning"),
    [
        ([(0, 1, "a"), (4, 5, "c"), (2, 3, "b")], "a b c", 2, r"order.*line 6 and 10"),
        ([(0, 1, "a"), (2, 1, "b"), (4, 5, "c")], "a b c", 2, r"ends before.*line 6"),
        ([(0, 1, "a"), (602, 3, "b"), (4, 5, "c")], "a b c", 2.6, r"ends before.*line 6"),
        ([(0, 1, "a"), (2, 3603, "x b"), (4, 5, "c")], "a x b c", 2.2, r"longer.*line 6"),
        ([(0, 1, "a"), (2, 24, "x b"), (4, 5, "c")], "a x b c", 2.2, r"longer.*line 6"),
        ([(0, 1, "a"), (3602, 3603, "b"), (4, 5, "c")], "a b c", 2, r"mistyped.*line 6"),
        ([(5, 6, "a"), (0, 8, "b"), (9, 10, "c")], "a b c", 6, r"mistyped.*line 6"),
        ([(0, 1, "a"), (2, 3, "c"), (36004, 36005, "b")], "a c b", 4, r"mistyped.*line 10"),
        ([(0, 2, "a"), (2, 4, "b"), (0, 2, "c"), (2, 4, "d")], "a b c d", 2, r"start again.*line 10"),
    ],
)
def test_times_that_cannot_be_right_are_reported(read, cues, text, start, warning):
    source = read(srt(*cues))
    assert running_text(source) == text
    assert starts(source)["b"] == pytest.approx(start, abs=0.3)
    assert re.search(warning, warned(source))


def test_a_reply_on_another_channel_parts_the_words_around_it(read):
    source = read("a A 0 0.5 any\na A 0.5 0.5 pain\na B 1.2 0.3 no\na A 1.8 0.3 good\n")
    assert [text for _, text in turns(source)] == ["any pain", "no", "good"]


def test_teams_word_transcript_with_a_time_at_each_turn(tmp_path):
    document = docx.Document()
    for text in ("Roofs-20260504-Meeting Recording", "4 May 2026, 02:05pm", "9m 3s", "Ann Lee started transcription"):
        document.add_paragraph(text)
    for text in ("\nLee, Ann (NHS)   6:03\nGive 5 mg\n14:05\nMonday 14:05", "\nTom Reed   6:09\nI will."):
        document.add_paragraph(text)
    document.add_paragraph("Cells: 10").add_run("9").font.superscript = True
    document.add_paragraph("It rang at [02:30] again.")
    document.save(tmp_path / "a.docx")
    source = read_source(tmp_path / "a.docx", ImportOptions())
    assert turns(source) == [
        ("Lee, Ann (NHS)", "Give 5 mg 14:05 Monday 14:05"),
        ("Tom Reed", "I will. Cells: 10⁹ It rang at [02:30] again."),
    ]
    assert "Left out as not spoken" in source.findings[1]


@pytest.mark.parametrize(
    "table",
    [
        'start\tend\ttext\n0\t2000\t"No," I said.\n2000\t4000\tYes.\n',
        'A title\n\ntext\t end \tid\tStart\n"""No,"" I said."\t2000.0\t1\t0.0\nYes.\t4000.0\t2\t2000.0\n\t\t\t\n',
        '"start";"end";"text"\n0;2;"""No,"" I\nsaid."\n2;4;Yes.\n',
        'start,end,text\n0:00,0:02,"""No,"" I said."\n0:02,0:04,Yes.\n',
    ],
)
def test_a_table_that_a_spreadsheet_saved_again(read, table):
    source = read(table)
    assert (running_text(source), starts(source)["Yes."]) == ('"No," I said. Yes.', 2)
