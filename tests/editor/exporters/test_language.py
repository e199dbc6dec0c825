import json
import re
from zipfile import ZipFile

import docx
import pytest

from editor.exporters import paper
from editor.exporters.language import LanguageTag, document_language
from models.speech.language_codes import LANGUAGE_CODES
from tests.editor.exporters.samples import exported, job_with, line, text_of
from tests.support.commands import redraft

ENGLISH = "She takes insulin glargine at night and a thiazide in the morning."
GERMAN = "Der Patient war heute in der Klinik und hat keine Schmerzen, also warten wir noch eine Woche."


@pytest.mark.parametrize(
    ("text", "recognised", "spelling", "expected"),
    [
        (ENGLISH, None, None, "en"),
        (ENGLISH, "en", "en_GB", "en-GB"),
        (ENGLISH, None, "de-DE", "en"),
        (ENGLISH, '"><b>', 7, "en"),
        (GERMAN, "de", "en-GB", "de"),
        (GERMAN, "de", "de-AT", "de-AT"),
        (GERMAN, "en", "en-US", ""),
        ("Le patient a une question importante sur son traitement pour les migraines.", None, "en-US", ""),
        ("Пациент чувствует себя хорошо", "en", None, ""),
        ("アスピリンを aspirin 食後に飲む", "en", None, "ja"),
        ("Ayes", "en", None, "en"),
        ("", None, "en-US", ""),
    ],
)
def test_english_is_claimed_only_for_english(text, recognised, spelling, expected):
    assert document_language({"language": recognised, "spelling_language": spelling}, text) == expected


@pytest.mark.parametrize(("stated", "expected"), [("de", "de"), ("deu", "de"), ("de_at", "de-AT"), ([1], "")])
def test_an_imported_transcript_brings_its_language(tmp_path, stated, expected):
    source = tmp_path / "talk.json"
    source.write_text(json.dumps({"language": stated, "segments": [{"text": GERMAN, "start": 0, "end": 6}]}))
    assert redraft("import", source, "-o", tmp_path / "talk.redraft", "--verbatim") == 0
    assert json.loads(text_of(tmp_path / "talk.redraft", "json"))["language"] == expected


def test_every_language_that_can_be_recognised_has_its_three_letters():
    assert len({LanguageTag.parse(code).three_letters for code in LANGUAGE_CODES} - {""}) == len(LANGUAGE_CODES)


@pytest.mark.parametrize(
    ("name", "stated"),
    [
        ("odt", 'style:language-complex="ar" style:country-complex="EG"'),
        ("pdf", "/Lang (ar-EG)"),
        ("html", '<html lang="ar-EG"'),
        ("akn", '<FRBRlanguage language="ara"/>'),
        ("cda", '<languageCode code="ar-EG"/>'),
        ("fhir", '"language": "ar-EG"'),
    ],
)
def test_formats_carry_the_language(qapp, tmp_path, name, stated):
    file = exported(job_with(tmp_path, line("مرحبا"), language="ar", spelling_language="ar-EG"), name)
    if name == "odt":
        with ZipFile(file) as archive:
            file = tmp_path / archive.extract("styles.xml", tmp_path)
    assert stated.encode() in file.read_bytes()


@pytest.mark.parametrize(
    ("language", "locale", "width"),
    [("en-US", "C.UTF-8", 215.9), ("en", "en_CA.UTF-8", 215.9), ("en-US", "en_AU", 210), ("en-GB", "en_US", 210)],
)
def test_paper_is_letter_only_where_nothing_speaks_for_a4(qapp, tmp_path, monkeypatch, language, locale, width):
    monkeypatch.setattr(paper, "system_locale", lambda: locale)
    job = job_with(tmp_path, line(ENGLISH), spelling_language=language)
    assert docx.Document(exported(job, "docx")).sections[0].page_width.mm == pytest.approx(width, abs=0.1)
    points = re.search(rb"/MediaBox \[0 0 ([\d.]+)", exported(job, "pdf").read_bytes())[1]
    assert float(points) == pytest.approx(width / 25.4 * 72, abs=1)
