import os
import shutil
import subprocess
import sys
from html import unescape
from urllib.parse import unquote
from zipfile import ZIP_DEFLATED, ZipFile

import docx
import pytest
from lxml import etree, html
from markdown_it import MarkdownIt

from editor.clock import precise_time
from lattice.base.errors import RedraftError
from tests.editor.exporters.samples import (
    DETAILS,
    HOSTILE,
    LETTER,
    exported,
    hostile_job,
    job_with,
    line,
    text_of,
    words,
)
from tests.support.commands import redraft


def test_plain_text_holds_only_the_document(tmp_path):
    job = job_with(tmp_path, LETTER, details={"title": "Talk", "patient": "Ann"})
    assert text_of(job, "txt", speakers=False) == (
        "Thank you for coming.\n\nMedications\n1. Aspirin daily\n2. Insulin ten\n\n1. Again\n\n5. Fifth\n\nPlan: rest\n"
    )


def test_time_stamps_follow_the_clock(tmp_path):
    job = job_with(tmp_path, LETTER, start=5, details={"clock_offset": 14.5 * 3600, "title": "Review"})
    assert redraft("export", job, "-o", tmp_path / "a.txt", "--timestamps") == 0
    assert (tmp_path / "a.txt").read_text("utf-8").startswith("Review\n\n[14:30:05] Dr Lee: Thank")
    assert precise_time(3599.9996) == "01:00:00.000"


def test_word_has_styles_lists_comments_and_page_numbers(tmp_path):
    document = docx.Document(exported(job_with(tmp_path, LETTER, details=DETAILS), "docx"))
    assert [p.style.name for p in document.paragraphs] == [
        "Title",
        "Normal",
        "Heading 1",
        *["List Number"] * 4,
        "Normal",
    ]
    lists = document.element.xpath("//w:numId/@w:val")
    numbering = document.part.numbering_part.element
    assert lists[0] == lists[1] != lists[2]
    assert [numbering.xpath(f"w:num[@w:numId={n}]//w:startOverride/@w:val")[0] for n in lists] == ["1", "1", "1", "5"]
    assert [comment.text for comment in document.comments] == ["Ten or two?"]
    assert "PAGE" in document.sections[0].footer._element.xml
    assert "Patient: Ann" in document.sections[0].header.paragraphs[0].text


def letterhead(folder, *paragraphs):
    document = docx.Document()
    for piece in ("From {", "{ organ", "isation }} on {{date}}."):
        document.sections[0].header.paragraphs[0].add_run(piece)
    document.add_table(1, 1).cell(0, 0).text = "{{ patient }}"
    for text in paragraphs:
        document.add_paragraph(text)
    document.save(folder / "head.docx")
    return folder / "head.docx"


def test_a_letterhead_is_filled_and_the_typists_braces_stay(tmp_path):
    template = letterhead(tmp_path, "Dear colleague,", "{{ body }}", "Yours")
    document = docx.Document(exported(hostile_job(tmp_path), "docx", template=template))
    assert document.sections[0].header.paragraphs[0].text == f"From {HOSTILE} on [unknown]."
    assert document.tables[0].cell(0, 0).text == HOSTILE
    texts = [paragraph.text for paragraph in document.paragraphs]
    assert texts == [
        "Dear colleague,",
        f"{HOSTILE}: {HOSTILE} x",
        HOSTILE,
        HOSTILE,
        "1. no list",
        "---",
        "End",
        "Yours",
    ]


@pytest.mark.parametrize(
    ("paragraphs", "extra", "cause"),
    [
        (["{{ colour }}"], b"", "placeholders are: body, title"),
        (["{{ body }}", "{{body}}"], b"", "only once"),
        ([], b"\1", "at most 50 MB"),
        ([], b'<!DOCTYPE a [<!ENTITY b "c">]><a/>', "entities"),
    ],
)
def test_a_bad_letterhead_is_refused(tmp_path, paragraphs, extra, cause):
    template = letterhead(tmp_path, *paragraphs)
    with ZipFile(template, "a", ZIP_DEFLATED) as archive:
        archive.writestr("extra.xml", extra * (51 << 20 if len(extra) == 1 else 1))
    with pytest.raises(RedraftError, match=cause):
        exported(job_with(tmp_path, LETTER), "docx", template=template)
    assert not (tmp_path / "out.docx").exists()


def test_a_template_must_be_a_word_file_and_is_never_overwritten(tmp_path):
    job = job_with(tmp_path, LETTER)
    with pytest.raises(RedraftError, match="not a Word document"):
        exported(job, "docx", template=job)
    with pytest.raises(RedraftError, match="never written over"):
        exported(job, "docx", template=exported(job, "docx"))


def test_hostile_text_stays_text(tmp_path):
    job = hostile_job(tmp_path)
    rendered = html.fromstring(MarkdownIt().render(text_of(job, "md")))
    assert [e.text_content() for e in rendered.xpath("//h1 | //ol/li")] == [HOSTILE, HOSTILE]
    assert not rendered.xpath("//script | //hr | //em")
    page = html.fromstring(text_of(job, "html"))
    assert len(page.xpath("//script")) == 1
    assert page.xpath("//mark/@title") == [page.xpath("//h2")[0].text_content()] == [HOSTILE]
    with ZipFile(exported(job, "odt")) as archive:
        parts = {name: etree.fromstring(archive.read(name)) for name in archive.namelist()[1:]}
    assert "".join(parts["content.xml"].itertext()).count(HOSTILE) == 6
    assert text_of(job, "srt").count("-->") == text_of(job, "srt").count("\n\n")
    assert text_of(job, "vtt").count("-->") == text_of(job, "vtt").count("<v ")


def test_the_page_links_its_audio_relatively(tmp_path):
    audio = tmp_path / "Þingræða" / "é #1.wav"
    page = html.fromstring(text_of(job_with(tmp_path, LETTER, audio=audio), "html"))
    (link,) = page.xpath("//audio/@src")
    assert "#" not in link
    assert tmp_path / unquote(link) == audio
    assert page.xpath("//span[.='you']/@data-start") == ["0.300"]


def test_cues_are_short_end_with_phrases_and_read_back(tmp_path):
    text = (
        "Mr Speaker, it's true that fares & charges have risen every year, while the service has grown steadily worse. "
        "Two trains a day is < what anyone can rely on. Will the minister meet me before the summer recess?"
    )
    job = job_with(tmp_path, [*line("", "speaker=Ann"), *words(text)], start=3599.9996)
    cues = [cue.replace("<v Ann>", "").splitlines() for cue in text_of(job, "vtt").split("\n\n")[1:]]
    assert " ".join(unescape(row) for cue in cues for row in cue[1:]) == text
    assert all(len(cue) <= 3 and cue[-1][-1] in ",.?" and max(len(unescape(row)) for row in cue) <= 42 for cue in cues)
    times = [time for cue in cues for time in cue[0].split(" --> ")]
    assert times == sorted(times)
    assert text_of(job, "srt").startswith("1\n01:00:00,000 --> ")


@pytest.mark.skipif(not shutil.which("pdftotext"), reason="needs Poppler")
def test_pdf_needs_no_display(tmp_path):
    tokens = [token for n in range(90) for token in line(f"<b> line{n}")]
    job = job_with(
        tmp_path, [*tokens, *words(" ".join(f"line{n}" for n in range(90, 1500))), *line("line1500")], details=DETAILS
    )
    bare = {k: v for k, v in os.environ.items() if k not in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")}
    command = [sys.executable, "-c", "from editor.cli.app import main; main()", "export", job, "-o", tmp_path / "a.pdf"]
    subprocess.run(command, env=bare, check=True)
    text = subprocess.check_output(["pdftotext", tmp_path / "a.pdf", "-"], encoding="utf-8")
    assert [word for word in text.split() if word.startswith("line")] == [f"line{n}" for n in range(1501)]
    assert text.count("<b>") == 90
    assert text.count("Quay Clinic") == text.count("\f") > 1


def test_a_speakers_name_is_never_a_cue_by_itself(tmp_path):
    text = "Mr Speaker, thank you for calling me to speak in this important debate."
    first = text_of(job_with(tmp_path, line(text, "speaker=Jo Hart (Seaford) (Lab)")), "srt").split("\n\n")[0]
    assert "(Lab):" in first
    assert "Mr Speaker," in first.replace("\n", " ")
