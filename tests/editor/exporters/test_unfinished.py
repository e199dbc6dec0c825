import shutil
import subprocess
from zipfile import ZipFile

import docx
import pytest
from docx.enum.section import WD_SECTION
from lxml import html

from editor.job.editing import EditingJob
from tests.editor.exporters.samples import DETAILS, LETTER, exported, job_with, line, text_of
from tests.support.commands import redraft
from tests.support.drafts import DOSE, PREAMBLE, drafted_job, plain

LONG = [token for number in range(90) for token in line(f"Line {number}")]


def sectioned_letterhead(folder):
    """Only some of its sections have their own headers for all, first and even pages."""
    document = docx.Document()
    document.settings.odd_and_even_pages_header_footer = True
    document.add_paragraph("Cover")
    for text in ("{{ body }}", "Enclosures"):
        document.add_section(WD_SECTION.NEW_PAGE)
        document.add_paragraph(text)
    cover, letter, enclosures = document.sections
    cover.different_first_page_header_footer = enclosures.different_first_page_header_footer = True
    for header, text in ((letter.header, "Quay Clinic"), (enclosures.first_page_header, "Enclosed")):
        header.is_linked_to_previous = False
        header.paragraphs[0].text = text
    document.save(folder / "head.docx")
    return folder / "head.docx"


@pytest.mark.parametrize("finished", [False, True])
def test_every_header_of_a_letterhead_reads_draft_once(tmp_path, finished):
    job = job_with(tmp_path, LETTER, finished=finished)
    sections = docx.Document(exported(job, "docx", template=sectioned_letterhead(tmp_path))).sections
    headers = [header for one in sections for header in (one.header, one.first_page_header, one.even_page_header)]
    lines = [[paragraph.text for paragraph in header.paragraphs] for header in headers]
    assert [own.count("Draft") for own in lines] == [not finished] * 9
    assert (lines[3][0], lines[7][0]) == ("Quay Clinic", "Enclosed")


@pytest.mark.parametrize("details", [{}, DETAILS])
@pytest.mark.parametrize("finished", [False, True])
def test_documents_say_draft_until_the_job_is_finished(tmp_path, finished, details):
    job = job_with(tmp_path, LETTER, finished=finished, details=details)
    with ZipFile(exported(job, "odt")) as archive:
        styles = archive.read("styles.xml").decode()
    page = html.fromstring(text_of(job, "html"))
    assert page.xpath("//meta[@itemprop='creativeWorkStatus']/@content") == ["Final" if finished else "Draft"]
    heads = (
        docx.Document(exported(job, "docx")).sections[0].header.paragraphs[0].text,
        styles.partition("<style:header>")[2],
        page.xpath("//header")[0].text_content(),
        text_of(job, "md"),
    )
    assert ["Draft" in head for head in heads] == [not finished] * 4
    assert not any("Draft" in text_of(job, name) for name in ("txt", "srt", "vtt"))


@pytest.mark.skipif(not shutil.which("pdftotext"), reason="needs Poppler")
@pytest.mark.parametrize("finished", [False, True])
def test_every_page_of_a_pdf_reads_draft(tmp_path, qapp, finished):
    pdf = exported(job_with(tmp_path, LONG, finished=finished), "pdf")
    pages = subprocess.check_output(["pdftotext", pdf, "-"], encoding="utf-8").split("\f")[:-1]
    assert len(pages) > 2 and {page.count("Draft") for page in pages} == {not finished}


def test_the_command_says_what_is_unfinished_and_leaves_greyed_words_out(tmp_path, capsys):
    job, output = drafted_job(tmp_path / "a.redraft", PREAMBLE, plain("Take"), DOSE), tmp_path / "a.txt"
    assert redraft("export", job, "-o", output) == 0
    assert capsys.readouterr().err == (
        "The job is not finished, and nothing in a file of this type says so. Still open: 2 guesses to check. "
        "0:10 of speech was never heard.\n"
    )
    assert output.read_text("utf-8") == "Take 250\n"
    assert not any("Brown" in text_of(job, name) for name in ("md", "html", "srt", "vtt", "akn", "cda", "fhir"))
    with EditingJob.open(job) as opened:
        opened.set_facts(finished=True)
    assert redraft("export", job, "-o", output) == 0
    assert capsys.readouterr().err == ""
