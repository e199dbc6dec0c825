"""Files that were misread. A model wrote those in samples/imports, and the voice there is synthetic."""

import gzip
import json
import re
from pathlib import Path

import docx
import pytest

from editor.document.tokens import clean
from editor.importers.detection import ImportOptions, read_source
from editor.importers.documents import read_document
from editor.importers.formats import format_of
from editor.importers.sample import Sample
from lattice.base.errors import RedraftError
from lattice.base.textfile import as_utf8, decode_text
from models.speech.sphinx.availability import is_installed
from tests.support.abbreviation_lists import listed as listed
from tests.support.commands import redraft
from tests.support.cue_files import CUE, POLISH, UNSURE, one_cue, words_of, written
from tests.support.cue_files import imported as imported
from tests.support.transcript_writers import DOSES, LAYOUTS, written_as
from tests.support.transcripts import read as read
from tests.support.transcripts import running_text, srt, starts, turns, warned

FOLDER = Path(__file__).parent / "samples" / "imports"
CASES = json.loads((FOLDER / "expected.json").read_text(encoding="utf-8"))
UNSPACED = ["会議は九時に始まります。", "明天用Excel算2.5个。", "สวัสดีครับ วันนี้อากาศดี"]
TOKENS_ONLY = ("ctm", "nbest", "vosk", "speechmatics")
WITH_SPEAKERS = "amazon deepgram assemblyai azure revai healthscribe elevenlabs elan vtt teams stamped"
ONE, TWO = "00:00:01,000 --> 00:00:02,000", "00:00:03,000 --> 00:00:04,000"
SPEECH = (
    "The roof needs work before winter and the boiler is nearly as old as the roof, so we must plan for both of them"
)


@pytest.mark.parametrize("name", CASES)
def test_a_reported_file_reads_right_or_is_refused_with_its_cause(name):
    """Each was refused or misread: numbers changed, speakers were lost, cues were doubled or letters were garbled."""
    expected = CASES[name]
    if name == "first-line-time.txt" and not is_installed():
        pytest.skip("Aligning needs PocketSphinx.")
    options = ImportOptions(audio=FOLDER / expected["audio"] if "audio" in expected else None)
    try:
        source = read_source(FOLDER / name, options)
    except RedraftError as error:
        assert re.search(expected["or_message"], str(error).replace(name, ""))
        return
    assert running_text(source) == expected["text"]
    if "speakers" in expected:
        assert [speaker for speaker, _ in turns(source)] == expected["speakers"]
    for word, seconds in expected.get("starts", {}).items():
        assert starts(source)[word] == pytest.approx(seconds, abs=0.15)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_numbers_keep_their_marks_however_the_file_is_saved(read, tmp_path, layout):
    """OpenAI's word lists turned '2.5 mg', '$1,200' and '15%' into '2 5 mg', '1 200' and '15'."""
    text, name = written_as(layout, DOSES), layout.split(":")[0]
    for form in (text.encode("utf-16"), gzip.compress(text.encode()), text.replace("\n", "\r\n"), text):
        source = read(form)
        assert running_text(source) == " ".join(DOSES)
        assert format_of(Sample(tmp_path / "talk.dat")).name == name
    assert [warning for warning in source.warnings if "audio" not in warning and "no times" not in warning] == []
    assert len(turns(source)) == (4 if name in WITH_SPEAKERS.split() else 1)
    if name not in ("nbest", "json-text"):
        assert starts(source)["Is"] == pytest.approx(6, abs=0.01)
    assert running_text(read(text, format=name)) == " ".join(DOSES)


@pytest.mark.parametrize(
    "content",
    [
        f"1\n{ONE}\nGive\n2\n\n2\n{TWO}\nunits\n",
        f"1\n{ONE}\nGive\n2\n2\n{TWO}\nunits\n",
        f"{ONE}\nGive\n2\n\n{TWO}\nunits\n",
        f"{ONE}\nGive\n2\n{TWO}\nunits\n",
        f"7\n\n{ONE}\nGive\n\n2\n\n8\n\n{TWO}\nunits\n",
        f"WEBVTT\n\n1\n{ONE}\nGive\n2\n\n{TWO}\nunits\n",
        f"WEBVTT\n\nintro\n{ONE}\nGive 2\n\nNOTE 5 mg\nor so\n\n9\n{TWO} line:0\nunits\n",
    ],
)
def test_a_number_that_ends_a_cue_is_not_the_next_cues(read, content):
    """A cue whose last line was '50' lost it."""
    assert running_text(read(content)) == "Give 2 units"


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("text", UNSPACED)
def test_unspaced_scripts_get_no_spaces(read, layout, text):
    """Chinese, Japanese and Thai were imported with spaces between their tokens."""
    # A list of tokens cannot show the space between two Thai phrases.
    expected = text.replace(" ", "") if layout in TOKENS_ONLY else text
    assert running_text(read(written_as(layout, [text]))).removeprefix("Nora Quill: ") == expected


@pytest.mark.parametrize(
    ("cues", "expected"),
    [
        (["Ann Lee: Hello.", "Note: it is late.", "Tom Reed: Yes."], ["Ann Lee", "Tom Reed"]),
        (["JOHN: Hello.", "And welcome.", "MARY: Yes.", "More.", "JOHN: Good."], ["JOHN", "MARY", "JOHN"]),
        (["Dr Lee: Thank you", "for coming."], ["Dr Lee"]),
        (["Interviewer: Why?", "Participant 2: Because."], ["Interviewer", "Participant 2"]),
        (
            ["Quill, Nora (NHS): Hi.", "jsmith: Yes.", "Nora’s iPad: No."],
            ["Quill, Nora (NHS)", "jsmith", "Nora’s iPad"],
        ),
        (["Front Desk: Hi.", "Ann Lee: Yes.", "Front Desk: 50."], ["Front Desk", "Ann Lee", "Front Desk"]),
        (["Sunday Okafor: Hi.", "Mark Price: Yes."], ["Sunday Okafor", "Mark Price"]),
        (
            ["María de los Ángeles López: Hi.", "tom@example.org: Yes."],
            ["María de los Ángeles López", "tom@example.org"],
        ),
        (["[Nora] Ready?", "[Tom] Yes.", "[Music]", "[Nora] Good."], ["Nora", "Tom", "Nora"]),
        ([">> NORA: Ready?", ">> TOM: Yes.", ">> NORA: Go.", ">> Who?"], ["NORA", "TOM", "NORA", "Unknown speaker"]),
        (["Speaker 2: Hello.", "Speaker 1: Hi."], ["Speaker 2", "Speaker 1"]),
        (["田中：おはよう。", "佐藤：はい。"], ["田中", "佐藤"]),
        (["Łukasz Wiśniewski: Tak.", "Zoë van Marsh: Nie."], ["Łukasz Wiśniewski", "Zoë van Marsh"]),
        (["- ANN: Ready?\n- TOM: Yes.", ">> ANN: Go."], ["ANN", "TOM", "ANN"]),
        (["[SPEAKER_01]: Hi.", "(speaker ?) Hm.", "(speaker 0) Yes."], ["Speaker 1", "Unknown speaker", "Speaker 2"]),
        (["<v Speaker0>Hi.", "<v Speaker1>Yes."], ["Speaker 1", "Speaker 2"]),
    ],
)
def test_names_become_speakers(read, cues, expected):
    """Zoom's 'Name:' cues and whisper.cpp's labels gave no speakers."""
    found = turns(read(srt(*cues)))
    assert [name for name, _ in found] == expected
    assert not any(name in text or ">" in text for name in expected for _, text in found)


@pytest.mark.parametrize(
    ("cues", "text", "word", "start"),
    [
        (
            ["we mend", "we mend\nthe chair", "the chair\nwith glue", "with glue"],
            "we mend the chair with glue",
            "with",
            4,
        ),
        (["a\nb", "a\nb\nc", "b\nc\nd"], "a b c d", "d", 4),
        (["take", "take five", "take five mg", "then rest"], "take five mg then rest", "mg", 4),
        (["<u>No</u> no more", "No <u>no</u> more", "No no more", "No no <u>more</u>"], "No no more", "more", 6),
        (["<u>Go</u> on", "Go <u>on</u>", "<u>Go</u> on", "Go <u>on</u>"], "Go on Go on", "on", 2),
        ([(0, 2, "One."), (0, 2, "One."), (3, 4, "Two.")], "One. Two.", "Two.", 3),
        (
            [(0, 2, "no"), (2, 2.01, "no"), (2.01, 4, "no\nno"), (4, 4.01, "no"), (4.01, 6, "no\nyes")],
            "no no yes",
            "yes",
            4.01,
        ),
        (
            ["so we oil the legs", "oil the legs and rails", "legs and rails too"],
            "so we oil the legs and rails too",
            "too",
            4,
        ),
        (
            [(0, 4, "oil all the legs"), (3, 6, "all the legs now"), (6, 7, "a"), (7, 8, "b")],
            "oil all the legs now a b",
            "now",
            3,
        ),
        ([" Take", " 2", ".", "5", " m", "g", " now", "."], "Take 2.5 mg now.", "mg", 8),
        (["Stop it.", "<i>Stop it.</i>"], "Stop it. Stop it.", "Stop", 0),
        (
            ["Left.\nNo swelling.", "No swelling.\nRight.", "End."],
            "Left. No swelling. No swelling. Right. End.",
            "End.",
            4,
        ),
        (["No.", "No.", "No."], "No. No. No.", "No.", 0),
        (["I want", "I want to go."], "I want I want to go.", "I", 0),
        ([(0, 4, "aa"), (0, 4, "bb"), (5, 6, "cc")], "aa bb cc", "bb", 2),
        ([(0, 6, "aa bb"), (2, 8, "cc dd")], "aa bb cc dd", "bb", 1),
        ([(1, 1, "aa bb"), (1.4, 3, "cc")], "aa bb cc", "bb", 1.2),
    ],
)
def test_each_word_is_read_once_at_a_time_of_its_own(read, cues, text, word, start):
    """Cues that repeated, overlapped or were out of order multiplied the text or piled words on one time."""
    source = read(srt(*cues))
    assert running_text(source) == text
    assert starts(source)[word] == pytest.approx(start, abs=0.01)
    assert not warned(source) or warned(source).startswith("Words that a cue carries over")


@pytest.mark.parametrize(
    "times",
    ["00:00:03,000 --> 00:00:O4,000", "00:00:03,000 --> 00:00:04,0O0", "O0:00:03,000 --> 00:00:04,000",
     "00:00:03,000 --> 00:00:74,000", "00:00:03,000 00:00:04,000", "00:00:03,000 -->", "00;00:03,000 --> 00:00:04,000"],
)  # fmt: skip
def test_a_mistyped_time_is_refused_with_its_line(read, times):
    """A cue with a mistyped time was accepted with no word."""
    with pytest.raises(RedraftError, match="line 6"):
        read(f"1\n{ONE}\na\n\n2\n{times}\nb\n")


@pytest.mark.parametrize(
    "content",
    [
        "Roofs\nMon, May 04, 2026 2:05PM • 0:09\n\nSUMMARY KEYWORDS\ngate, key\n\n"
        "Ann Lee  00:01\nLock it.\n\nTom Reed  00:04\nI will.",
        "Ann Lee (00:01):\nLock it.\n\nTom Reed (00:04): I will.\n",
        "Audio file\na.mp3\nTranscript\n00:00:01 Ann Lee\nLock it.\n00:00:04 Tom Reed\nI will.\n",
        "[Ann Lee] 00:00:01\nLock it.\n\n[Tom Reed] 00:00:04\nI will.\n",
        "[Ann Lee] 14:05:00\nLock it.\n\n[Tom Reed] 14:05:04\nI will.\n",
        "Time\nSpeaker\nText\n00:00:01\nAnn Lee\nLock it.\n00:00:04\nTom Reed\nI will.\n",
        "Ann Lee   0:01\nLock it.\nTom Reed joined the meeting\nTom Reed   0:04\nI will.\n",
        "[0:01] Ann Lee: Lock it.\n\n[0:04] Tom Reed: I will.\n",
        "Ann Lee: Lock it. #00:00:04-0#\n\nTom Reed: I will. #00:00:06-2#\n",
        "\x1b[0mwhisper_init: loading\n\n[00:01.000 --> 00:02.000] Ann Lee: Lock\nit.\n"
        "[4.00s -> 5.00s] Tom Reed: I will.\n"
        "\nwhisper_print_timings: 5 ms\n",
        'start,end,speaker,text\n1000,2000,Ann Lee,"Lock it."\n4000,5000,Tom Reed,"I will."\n',
    ],
)
def test_names_and_time_stamps_do_not_become_words(read, content):
    """Time stamps in a transcript were imported as words."""
    source = read(content)
    assert turns(source) == [("Ann Lee", "Lock it."), ("Tom Reed", "I will.")]
    assert starts(source)["I"] == 4


def test_resumed_speech_is_named_again(tmp_path):
    """After an interruption, an SRT export gave the resumed speech to the interrupter."""
    cues = [("00:01.000 --> 00:15.000", "Nora Quill", SPEECH), ("00:02.000 --> 00:02.500", "Tom", "Agreed.")]
    cues.append(("00:07.000 --> 00:07.400", "Zoë", "Quite!"))
    cues.append(("00:20.000 --> 00:21.000", "Nora Quill", "Tom: absent."))
    (tmp_path / "a.vtt").write_text("WEBVTT\n" + "".join(f"\n{t}\n<v {v}>{s}\n" for t, v, s in cues), "utf-8")
    assert redraft("import", tmp_path / "a.vtt", "--verbatim", "-o", tmp_path / "a.redraft") == 0
    assert redraft("export", tmp_path / "a.redraft", "-o", tmp_path / "a.srt") == 0
    said, speaker = {}, None
    for cue in (tmp_path / "a.srt").read_text("utf-8").strip().split("\n\n"):
        lines = cue.split("\n")[2:]
        assert len(lines) <= 2
        assert max(map(len, lines)) <= 42
        name, text = re.fullmatch(r"(?:([^:]+): )?(.*)", " ".join(lines)).groups()
        said.setdefault(speaker := name or speaker, []).append(text)
    assert {name: " ".join(texts) for name, texts in said.items()} == {
        "Nora Quill": f"{SPEECH} Tom: absent.",
        "Tom": "Agreed.",
        "Zoë": "Quite!",
    }


@pytest.mark.parametrize(
    "letter",
    [
        "Clinic letter dictated at 14:05\nShe is well.",
        "See John 3:16\n",
        "Results\n120 80 mmHg\n72 98 percent\n",
        "Admitted 14:05\nShe was in pain.\nDischarged 16:30\nShe was well.\n",
        "Paracetamol 08:00\nOne gram.\nIbuprofen 12:00\nWith food.\n",
        "Hb 13.5 12.9\nCRP 120 140\n",
        "Take 2 tablets in the morning\nTake 1 tablet at night\n",
        "Dose 2.5 mg at night\nDose 7.5 mg at noon\n",
        "John 3:16\nFor God so loved.\n\nRomans 8:28\nAnd we know.\n",
        "The trial was small.\nN=12 in all.\n",
        "Dr Lee | Cardiology |\nDear Ann,\n",
        "The dose rose 5 --> 10 mg.\n",
    ],
)
def test_a_letter_is_plain_text(tmp_path, letter):
    """A letter whose first line ended in '14:05' was read as a Kaldi script, and a prescription as an n-best list."""
    (tmp_path / "lattice.txt").write_text(letter)
    assert format_of(Sample(tmp_path / "lattice.txt")).name == "text"


@pytest.mark.parametrize("hidden", "\x96\x85\x01\x7f\xad\u200b\ufeff")
def test_two_digits_are_never_fused(imported, hidden):
    """A hidden character between digits was deleted, so that '5–10 mg' became '510 mg'."""
    text = f"Give 5{hidden}10 mg."
    assert clean(text) == "Give 5\ufffd10 mg."
    for content in (one_cue(text), json.dumps({"segments": [{"start": 0, "end": 2, "text": text}]})):
        read, messages = imported(content)
        assert read == "Give 5\ufffd10 mg." and messages.count("damaged characters") == 1


def test_the_dash_of_another_code_page_is_damage_in_every_reader(tmp_path):
    """Read in another code page, the dash of '5–10' became a control character and was deleted."""
    warnings, document = [], docx.Document()
    document.add_paragraph("5\x9610")
    document.save(tmp_path / "a.docx")
    assert read_document(tmp_path / "a.docx", None, warnings) == "5\ufffd10\n"
    assert decode_text(b"5\x9610 denn\xec", "a", "latin2", warnings) == "5\ufffd10 denně"
    assert as_utf8("5\x9610".encode(), "a", None, warnings).decode() == "5\ufffd10"
    assert sum("damaged" in warning for warning in warnings) == 3
    assert clean("hy\xadphen\u200b 5") == "hyphen 5"


def test_train_and_draft_tell_of_code_pages_and_damage(tmp_path, capsys):
    """Training and drafting silently garbled Polish text in Windows-1250."""
    (pairs := tmp_path / "pairs").mkdir()
    written(pairs, {"a.asr.txt": POLISH.encode("cp1250"), "a.final.txt": POLISH.encode()})
    written(pairs, {"b.asr.txt": b"mr %b spoke" % UNSURE, "b.final.txt": b"Mr %b spoke." % UNSURE})
    assert redraft("train", pairs, "-o", tmp_path / "profile", "--method", "rules") == 0
    told = capsys.readouterr()
    assert "from 1 document" in told.out and "read as Windows-1250" in told.err and "b.asr.txt is not" in told.err

    written(pairs, {"c.asr.txt": "\x1b[32mcafé\x1b[0m crème ".encode() + b"\xff"})
    command = "draft", "--profile", tmp_path / "profile", "-o", tmp_path / "out"
    assert redraft(*command, pairs) == 1
    assert "c.asr.txt has damaged characters" in capsys.readouterr().err
    assert redraft(*command, pairs / "b.asr.txt", "--encoding", "turkish") == 0
    a, b, c = (path.read_text("utf-8").lower() for path in sorted((tmp_path / "out").iterdir()))
    assert "wiśniewska" in a and "doğan" in b and c.startswith("café crème")


def test_a_glossary_has_a_code_page_of_its_own(tmp_path, capsys):
    """'Wiśniewska' in a Windows-1250 glossary was garbled silently."""
    source = written(tmp_path, {"a.srt": CUE % "Doğan".encode(), "names.txt": "Wiśniewska\nWałęsa\n".encode("cp1250")})
    command = "import", source, "--verbatim", "--glossary", tmp_path / "names.txt", "-o"
    assert redraft(*command, tmp_path / "a.redraft") == 0
    assert "Windows-1250 (Central European): “Wiśniewska, Wałęsa”" in capsys.readouterr().err
    assert redraft(*command, tmp_path / "b.redraft", "--encoding", "1250") == 0
    assert words_of(tmp_path / "b.redraft") == ["Doğan"]
    assert redraft(*command, tmp_path / "c.redraft", "--encoding", "base64") == 1


@pytest.mark.parametrize(
    "text",
    [
        '"bd","twice daily","Dosing"\n"hx","history","Notes"\n',
        "bd,twice daily,Dosing,1\nhx,history,,2\n",
        "1;bd;twice daily\n2;hx;history\n",
        "Dosage\tbd\ttwice daily\nNotes\thx\thistory\n",
        "Abbreviation/Shorthand,Meaning\nbd,twice daily\nhx,history\n",
        "Medical abbreviation,What it stands for\nbd,twice daily\nhx,history\n",
        "Description,Full text,Acronym(s)\nDosing,twice daily,bd\nNotes,history,hx\n",
        "Abkürzung;Ausgeschrieben;Gruppe\nbd;twice daily;a\nhx;history;b\n",
        "shortForm,longForm\nbd,twice daily\nhx,history\n",
    ],
)
def test_titles_and_further_columns_are_no_entries(listed, text):
    """Abbreviation lists with a row of titles or a third column were misread."""
    entries, imported = listed("a.csv", text)
    assert (entries, imported.passed_over) == ({"bd": "twice daily", "hx": "history"}, {})


def test_terminal_codes_are_not_text():
    """A terminal's colour codes stayed in the text of a draft."""
    assert decode_text(b"\x1b[38;5;71m25\x1b[0m mg\x1b(B\x1b[m [31m\x1b]0;title\x07", "a") == "25 mg [31m"
