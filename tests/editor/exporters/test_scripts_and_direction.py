"""Exports of scripts without spaces, and of text with characters that change its direction."""

import json
import re
import zipfile
from html import unescape

import pytest
from markdown_it import MarkdownIt
from PySide6.QtGui import QFontMetricsF

from editor.document.direction import has_direction_controls
from editor.document.edits.structure import look_toggled
from editor.document.tokens import BOLD
from editor.exporters.formats import FORMATS, export
from editor.importers.job_json import create_job_from_json
from editor.job.editing import EditingJob
from models.text.scripts import display_width
from tests.editor.exporters.samples import DETAILS, exported, job_with, line, text_of, words
from tests.support.unspaced import CHINESE, JAPANESE, THAI, written_job

TEXTS = [CHINESE, JAPANESE, THAI]


def content_of(job, name):
    export(job, path := job.with_name("out"), name)
    if name in ("docx", "odt"):
        with zipfile.ZipFile(path) as archive:
            return "".join(archive.read(part).decode() for part in archive.namelist() if part.endswith(".xml"))
    return path.read_text("utf-8")


@pytest.fixture
def job(tmp_path):
    """With bold words that end in a mark, in the middle of each paragraph."""
    path = written_job(tmp_path / "talk.redraft", *TEXTS)
    with EditingJob.open(path) as opened:
        for part in ("阿司匹林，", "「食後に」", "ยา"):
            start = opened.document.text.index(part)
            opened.apply("format", look_toggled(opened.document, start, start + len(part), BOLD))
    return path


@pytest.mark.parametrize("name", ["txt", "md", "html", "docx", "odt", "akn", "cda", "fhir"])
def test_documents_have_the_text_as_it_is_written(job, name):
    content = content_of(job, name)
    content = MarkdownIt().render(content) if name == "md" else content
    content = str(json.loads(content)) if name == "fhir" else content
    shown = unescape(re.sub("<[^>]*>", "", content))
    assert [text for text in TEXTS if text not in shown] == []


@pytest.mark.parametrize("name", ["srt", "vtt"])
def test_subtitles_wrap_by_width_and_between_words(job, name):
    lines = [re.sub("</?b>", "", one) for one in text_of(job, name).splitlines() if not one.isascii()]
    assert "".join(lines).replace(" ", "") == "".join(TEXTS).replace(" ", "")
    assert all(any(one in text for text in TEXTS) for one in lines)
    assert max(map(display_width, lines)) <= 42
    assert not [one for one in lines if one[0] in "，。、」”：ーっ" or one[-1] in "「“เแโใไ"]
    for word in ("2.5mg", "1,200", "医院", "ミリグラム", "ください", "อาหาร", "แพทย์", "สัปดาห์", "กลับ"):
        assert any(word in one for one in lines)


def test_a_sentence_stored_as_one_word_is_wrapped_too(tmp_path):
    lines = [one for one in text_of(job_with(tmp_path, line(CHINESE)), "srt").splitlines() if not one.isascii()]
    assert "".join(lines) == CHINESE
    assert max(map(display_width, lines)) <= 42 and not [one for one in lines if one[0] in "，。”"]


def test_json_comes_back_the_same(job, tmp_path):
    create_job_from_json(exported(job, "json"), tmp_path / "again.redraft")
    with EditingJob.open(job) as first, EditingJob.open(tmp_path / "again.redraft") as again:
        assert again.document.segments == first.document.segments


@pytest.mark.parametrize("name", [one.name for one in FORMATS if one.name != "pdf"])
def test_no_export_of_an_earlier_job_can_reorder_a_dose(tmp_path, name):
    bad = "\u202e15\u202c \u2067 mg\u2069"
    tokens = [*line(f"give {bad} or \u200f10 - 20", f"speaker={bad}"), *words("now", f"query={bad}")]
    job = job_with(tmp_path, tokens, title=bad, details=dict.fromkeys(DETAILS, bad))
    content = content_of(job, name)
    assert not has_direction_controls(content) and not re.search(r"\\u20[26]", content)
    assert name in ("ctm", "json", "html") or "give 15 mg or 10 - 20" in content


def test_overrides_go_from_imported_and_typed_text_and_hebrew_keeps_its_marks(tmp_path):
    hebrew = "קח aspirin\u200f 15\u200e מ״ג می\u200cخواهم"
    path = written_job(tmp_path / "talk.redraft", "give \u202e15\u202c mg", hebrew)
    with EditingJob.open(path) as job:
        job.retype(len(job.document.text), len(job.document.text), "\u200f")
        job.retype(0, 0, "\u2067\u200f1 - 2 ")
        assert job.document.text == f"1 - 2 give 15 mg\n{hebrew}\u200f"
    assert hebrew in text_of(path, "txt")


def test_a_pdf_tells_of_letters_that_no_font_has(qapp, tmp_path, monkeypatch):
    job = job_with(tmp_path, line("take 药"))
    monkeypatch.setattr(QFontMetricsF, "inFontUcs4", lambda _, letter: letter < 128)
    assert "letters such as “药”" in export(job, tmp_path / "out.pdf")
