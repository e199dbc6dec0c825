"""No hidden character, code page or boundary between cues may change a number without a word."""

import json
import shutil
import subprocess

import pytest

from editor.assist.glossary import read_glossary
from editor.document.direction import in_safe_order
from editor.writing.importers.lists import read_list
from lattice.base.textfile import UnknownEncoding, decode_text
from tests.support.commands import redraft
from tests.support.cue_files import imported as imported
from tests.support.cue_files import one_cue


@pytest.mark.parametrize(
    ("given", "safe"),
    [
        ("Give \u200f1\u200f5 mg to Mr כהן", "Give 15 mg to Mr כהן"),
        ("Give \u200f10 - 20 mg to Mr כהן", "Give 10 - 20 mg to Mr כהן"),
        ("קח 1\u200f5 או 2\u200e.5 מג", "קח 15 או 2.5 מג"),
        ("اتصل \u202a+971 50 123\u202c اليوم", "اتصل \u200e+971 50 123\u200e اليوم"),
        ("טלפון \u2066+972 3\u2069 15 היום", "טלפון \u200e+972 3\u200e\u200f 15 היום"),
        ("\u2066+972 3\u2069 היום", "\u200f\u200e+972 3\u200e היום"),
        ("Give \u2067כהן\u2069 15 mg", "Give כהן\u200e 15 mg"),
        ("Call \u202a+44 20\u202c now", "Call +44 20 now"),
    ],
)
def test_direction_is_kept_only_where_it_cannot_reverse_a_number(imported, given, safe):
    assert in_safe_order(given) == in_safe_order(safe) == safe
    text, messages = imported(one_cue(given))
    assert text == safe and "order" in messages


def test_drafts_and_lists_lose_overrides_with_a_warning(tmp_path, capsys):
    bad, warnings = "give \u202e15\u202c or \u200f10 - 20", []
    (tmp_path / "a.txt").write_text(bad, "utf-8")
    (tmp_path / "b.ctm").write_text("".join(f"r 1 {at} 1 {word}\n" for at, word in enumerate(bad.split())), "utf-8")
    (tmp_path / "c.csv").write_text(f"gv,{bad}\n", "utf-8")
    assert redraft("draft", tmp_path, "--profile", "medical", "-o", tmp_path / "out") == 0
    assert capsys.readouterr().err.count("order") == 2
    assert [path.read_text("utf-8").isascii() for path in (tmp_path / "out").iterdir()] == [True, True]
    assert read_glossary(tmp_path / "a.txt", None, warnings) == ["give 15 or 10 - 20"] and "order" in warnings[0]
    listed = read_list(tmp_path / "c.csv")
    assert listed.entries[0].text == "give 15 or 10 - 20" and "order" in listed.remarks


@pytest.mark.parametrize(
    ("cues", "seconds", "text"),
    [
        (["剂量是二十", "五分钟以后"], 1, "剂量是二十 五分钟以后"),
        (["剂量是二点", "五分钟以后"], 1, "剂量是二点 五分钟以后"),
        (["剂量是5\n十分钟\n以后"], 1, "剂量是5 十分钟以后"),
        (["吃", "二", "十", "五", "片"], 0.3, "吃二十五片"),
        (["ผมมาครับ", "วันนี้\nดี \nมาก"], 1, "ผมมาครับ วันนี้ดี มาก"),
        (["วัน", "นี้", "อากาศ", "ดี"], 0.3, "วันนี้อากาศดี"),
    ],
)
def test_spaces_at_the_ends_of_cues(imported, cues, seconds, text):
    assert imported(one_cue(*cues, seconds=seconds))[0].replace("\n", " ") == text


def test_thai_keeps_its_phrases_through_subtitles(imported, tmp_path):
    text = "ผู้ป่วยรับประทานยาวันละ 2.5 มิลลิกรัม หลังอาหารเช้า เด็ก ๆ"
    imported(one_cue(text))
    assert redraft("export", tmp_path / "talk.redraft", "-o", tmp_path / "out.srt") == 0
    assert imported((tmp_path / "out.srt").read_bytes())[0] == text


@pytest.mark.parametrize(
    ("heard", "text"),
    [("患者 每天 服用 2.5 毫克", "患者每天服用2.5毫克"), ("剂量十五\n二十分钟\n今天很好", "剂量十五 二十分钟今天很好")],
)
def test_a_chinese_draft_has_spaces_only_between_numbers(tmp_path, heard, text):
    (tmp_path / "a.txt").write_text(heard, "utf-8")
    assert redraft("draft", tmp_path / "a.txt", "--profile", "medical", "-o", tmp_path / "out") == 0
    assert (tmp_path / "out" / "a.txt").read_text("utf-8") == f"{text}\n"


@pytest.mark.parametrize("text", ["Give 50 µg daily.", "Take ½ tablet.", "It was 37°C."])
def test_a_rival_reading_with_a_measure_is_not_passed_over(text):
    assert decode_text(text.encode("cp1252"), "a") == text
    with pytest.raises(UnknownEncoding, match=r"[µ½°]"):
        decode_text(text.encode("cp850"), "a")


def test_messages_quote_whole_numbers_count_words_and_doubt_a_format(imported):
    messages = imported(one_cue("患者每天服用2.5毫克华法林，情况良好。").encode("gbk"))[1]
    assert "服用2.5毫克" in messages and "16 words" in messages
    whisper = json.dumps({"text": "Yes.", "segments": [{"start": 0, "end": 2, "text": "Yes."}]})
    assert "looks more like JSON from Whisper" in imported(whisper, "--format", "nemo")[1]
    assert "looks more like" not in imported(whisper, "--format", "whisper")[1]


@pytest.mark.skipif(not shutil.which("pdftotext"), reason="needs Poppler")
@pytest.mark.parametrize("text", ["Give 15 mg to 王明.", "毎日 25 mg を服用します。", "门诊车长用2.5毫克"])
def test_a_pdf_can_be_searched_for_its_doses(qapp, imported, tmp_path, capsys, text):
    imported(one_cue(text))
    assert redraft("export", tmp_path / "talk.redraft", "-o", tmp_path / "out.pdf") == 0
    if "No installed font" in "".join(capsys.readouterr()):
        pytest.skip("needs a font with ideographs")
    read = subprocess.run(["pdftotext", tmp_path / "out.pdf", "-"], capture_output=True, check=True).stdout.decode()
    assert text.replace(" ", "") in read.replace(" ", "")
