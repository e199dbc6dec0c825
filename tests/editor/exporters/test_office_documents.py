"""Tables, bullets, quotations, line breaks and levels in each format. Word has tests of its own."""

import json
import re
import shutil
from zipfile import ZipFile

import pytest
from lxml import etree, html
from markdown_it import MarkdownIt

from editor.exporters.formats import FORMATS, export
from editor.importers.job_json import create_job_from_json
from editor.job.editing import EditingJob
from lattice.base.errors import RedraftError
from tests.editor.exporters.samples import OFFICE_LETTER, exported, job_with, line, pdf_pages, row, text_of, words

CELLS = [
    ["Test", "Value", "Note"],
    ["HbA1c", "58", "high repeat"],
    ["Platelets", "", "250 × 109/L"],
    ["a|b <b>", "", ""],
]
needs_poppler = pytest.mark.skipif(not shutil.which("pdftotext"), reason="needs Poppler")


@pytest.fixture
def job(tmp_path):
    return job_with(tmp_path, OFFICE_LETTER, finished=True, spelling_language="en-GB")


def markdown(job):
    return html.fromstring(MarkdownIt().enable("table").render(text_of(job, "md")))


def tree_of(job, name):
    """Without namespaces."""
    if name == "odt":
        with ZipFile(exported(job, name)) as archive:
            return etree.fromstring(re.sub(rb"(?<=[< /])(?!xmlns)[a-z]+:", b"", archive.read("content.xml")))
    if name == "fhir":
        composition = json.loads(text_of(job, name))["entry"][0]["resource"]
        sections = [one for section in composition["section"] for one in (section, *section.get("section", ()))]
        return html.fromstring("".join(section["text"]["div"] for section in sections if "text" in section))
    if name in ("md", "html"):
        return markdown(job) if name == "md" else html.fromstring(text_of(job, name))
    return etree.fromstring(re.sub(rb' xmlns=".*?"', b"", exported(job, name).read_bytes()))


def texts(tree, path):
    for mark in tree.xpath("//br | //line-break"):
        mark.text = " "
    return [" ".join("".join(found.itertext()).split()) for found in tree.xpath(path)]


HTML = ("//ul/li", "//blockquote/p", "//u", "//h3", "//br")
PATHS = {
    "html": HTML,
    "md": HTML,
    "fhir": (*HTML[:2], "//span[contains(@style, 'underline')]", None, "//br"),
    "akn": ("//ul/li", "//embeddedStructure/p", "//u", "//debateSection/debateSection/heading", "//br"),
    "cda": (
        "//list[@listType='unordered']/item",
        "//paragraph[contains(@styleCode, 'xQuotation')]",
        "//content[@styleCode='Underline']",
        "//section//section/title",
        "//br",
    ),
    "odt": (
        "//list[@style-name='Bullets']/list-item",
        "//p[@style-name='Quotations']",
        "//span[@style-name='Underline']",
        "//h[@outline-level=2]",
        "//line-break",
    ),
}


@pytest.mark.parametrize("name", PATHS)
def test_structure_is_the_formats_own(job, name):
    tree, (bullets, quotation, underlined, minor, line_breaks) = tree_of(job, name), PATHS[name]
    rows = [texts(one, "*") for one in tree.xpath("//tr | //table-row")]
    assert rows == json.loads(json.dumps(CELLS).replace("109", "10⁹" if name == "md" else "109"))
    assert texts(tree, "//th | //table-header-rows//table-cell") == CELLS[0]
    assert texts(tree, "//sub | //span[@style-name='Subscript']") == ["1c"]
    assert texts(tree, "//sup | //span[@style-name='Superscript']") == ["9", "nd"][name == "md" :]
    assert texts(tree, bullets) == ["Walk every day", "No sugar"]
    assert texts(tree, quotation) == ["I feel well.", "Truly."]
    assert texts(tree, underlined) == ["every day"]
    assert len(tree.xpath(line_breaks)) == 3
    assert minor is None or texts(tree, minor) == ["Blood tests"]


def test_a_fhir_narrative_keeps_to_the_elements_it_may_have_and_sections_nest(job):
    composition = json.loads(text_of(job, "fhir"))["entry"][0]["resource"]
    assert [one["title"] for one in composition["section"][1]["section"]] == ["Blood tests"]
    assert not tree_of(job, "fhir").xpath("//u")


def test_plain_text_aligns_its_tables(job):
    assert text_of(job, "txt") == (
        "Dr Patel\n12 Quay Street\n\nResults\n\nBlood tests\n\n"
        "Test        Value   Note\n"
        "---------   -----   -----------\n"
        "HbA₁c       58      high\n"
        "                    repeat\n\n"
        "Platelets           250 × 10⁹/L\n\n"
        "a|b <b>\n\n"
        "Plan\n• Walk every day\n• No sugar\n\n1. Metformin\n   with food\n2. Review on the 2nd\n\n"
        "    I feel well.\n\n    Truly.\n"
    )


def test_a_long_cell_wraps_in_its_own_column(tmp_path):
    lines = text_of(job_with(tmp_path, [*row("a", "word " * 60, "1"), *row("b", "药", "2")]), "txt").splitlines()
    assert max(map(len, lines)) <= 100 and "".join(lines).count("word") == 60
    assert lines[0].index("1") == lines[-1].index("2") + 1


@pytest.mark.parametrize("name", ["srt", "vtt"])
def test_subtitles_keep_cells_and_lines_apart(tmp_path, name):
    tokens = [*row("", "120", "", "80"), *row("10⁹", "5"), *line("6", "line"), *line("Rest", "bullet")]
    cues = [cue.splitlines()[-1] for cue in text_of(job_with(tmp_path, tokens), name).split("\n\n") if "-->" in cue]
    assert cues == ["| 120 | | 80", "10⁹ | 5", "6", "• Rest"]


def test_a_line_that_looks_like_markdown_stays_text(tmp_path):
    lines = ["1.", "- a", "===", ":-:", "> b", "# c"]
    tokens = [*line("x", "bullet"), *(token for text in lines for token in line(text, "line")), *row("a\\|b\\", "-")]
    tree = markdown(job_with(tmp_path, tokens, finished=True))
    assert texts(tree, "//li | //td") == [" ".join(["x", *lines]), "a\\|b\\", "-"]


def test_turns_and_times_around_a_table_are_kept(tmp_path):
    tokens = [*line("", "row", "speaker=Ann"), *line("a", "cell"), *line("b", "row", "speaker=Bob"), *line("c")]
    job = job_with(tmp_path, tokens, start=7)
    assert text_of(job, "txt", timestamps=True) == "[00:00:07] Ann:\n\n         a\nBob: b\n\n[00:00:07] c\n"
    assert texts(tree_of(job, "akn"), "//speech") == ["Ann aBob: b", "Bob c"]
    assert "Ann: | a" in text_of(job, "srt")


def test_json_brings_back_the_structure_and_the_language(job, tmp_path):
    create_job_from_json(exported(job, "json"), again := tmp_path / "again" / "talk.redraft")
    with EditingJob.open(job) as first, EditingJob.open(again) as second:
        assert second.document.segments == first.document.segments
        assert (second.facts["language"], second.facts["spelling_language"]) == ("en", "en-GB")


def test_any_change_of_structure_gives_another_identifier(tmp_path):
    tags = [
        (),
        ("line",),
        ("bullet",),
        ("quotation",),
        ("row",),
        ("row", "heading"),
        ("heading",),
        ("heading", "minor"),
    ]
    variants = [line("b", *own) for own in tags] + [words("b", *own) for own in ((), ["underline"], ["raised=0"])]
    found = set()
    for number, variant in enumerate(variants):
        job = job_with(tmp_path / str(number), [*line("a"), *variant], id="same")
        found.add(json.loads(text_of(job, "fhir"))["identifier"]["value"])
    assert len(found) == len(variants)


def test_an_empty_table_and_senseless_places_harm_no_format(qapp, tmp_path):
    job = job_with(tmp_path, [*row("", "", header=True), *line(""), *words("x", "raised=9,-1,²,", "lowered"), *row("")])
    for known in FORMATS:
        export(job, tmp_path / "out", known.name)
        assert (tmp_path / "out").stat().st_size


def test_a_table_too_wide_for_word_is_refused(tmp_path):
    job = job_with(tmp_path, row(*["a"] * 64))
    with pytest.raises(RedraftError, match="more than 63 columns"):
        exported(job, "docx")
    assert text_of(job, "json")


@needs_poppler
def test_pdf_pages_cut_no_figure_row_or_line_and_strand_no_heading(qapp, tmp_path):
    figures = [f"{n}2345.678" for n in range(10)]
    sections = [t for n in range(40) for t in (*line(f"Heading{n}", "heading"), *row("top"), *line("foot", "line"))]
    tall = [token for n in range(70) for token in line(f"tall{n}", "line")]
    pages = pdf_pages(exported(job_with(tmp_path, [*row(*figures), *sections, *row("x"), *tall], finished=True), "pdf"))
    assert pages[0][0].split() == figures
    assert not [page for page in pages if page[-2].startswith(("Heading", "top"))]
    assert [one for page in pages for one in page if "tall" in one] == [f"tall{n}" for n in range(70)]
