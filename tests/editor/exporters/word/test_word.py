import docx
import pytest
from docx.oxml.ns import qn

from editor.exporters.word.markup import element
from tests.editor.exporters.samples import OFFICE_LETTER, exported, job_with, line, row


def old_letterhead(folder, language="en-US"):
    """From Word 2003: no styles but Normal, which has a language of its own, and no word on compatibility."""
    document = docx.Document()
    for style in document.styles.element.xpath("w:style[@w:styleId != 'Normal'] | w:docDefaults"):
        style.getparent().remove(style)
    document.styles["Normal"].element.get_or_add_rPr().append(element(f'<w:lang w:val="{language}"/>'))
    document.settings.element.remove(document.settings.element.find(qn("w:compat")))
    document.add_paragraph("{{ body }}")
    document.save(folder / "old.docx")
    return folder / "old.docx"


def word(folder, tokens, template=None, **facts):
    return docx.Document(exported(job_with(folder, tokens, finished=True, **facts), "docx", template=template))


def languages(document):
    return set(document.styles.element.xpath(".//w:lang/@w:val")), document.core_properties.language


@pytest.mark.parametrize("on_letterhead", [False, True])
def test_structure_is_words_own(tmp_path, on_letterhead):
    document = word(tmp_path, OFFICE_LETTER, on_letterhead and old_letterhead(tmp_path), spelling_language="en-GB")
    assert [(one.style.name, one.text) for one in document.paragraphs] == [
        ("Normal", "Dr Patel\n12 Quay Street"),
        ("Heading 1", "Results"),
        ("Heading 2", "Blood tests"),
        ("Heading 1", "Plan"),
        ("List Bullet", "Walk every day"),
        ("List Bullet", "No sugar"),
        ("List Number", "Metformin\nwith food"),
        ("List Number", "Review on the 2nd"),
        ("Quote", "I feel well."),
        ("Quote", "Truly."),
    ]
    assert document.styles["Quote"].paragraph_format.left_indent > 0
    (table,) = document.tables
    assert table.style.element.xpath(".//w:insideH")
    assert [[cell.text for cell in one.cells] for one in table.rows] == [
        ["Test", "Value", "Note"],
        ["HbA1c", "58", "high\nrepeat"],
        ["Platelets", "", "250 × 109/L"],
        ["a|b <b>", "", ""],
    ]
    find = document.element.xpath
    assert find("//w:tr[w:trPr/w:tblHeader]//w:t/text()") == ["Test", "Value", "Note"]
    assert find("//w:r[.//@w:val='subscript']/w:t/text()") == ["1c"]
    assert find("//w:r[.//@w:val='superscript']/w:t/text()") == ["9", "nd"]
    assert find("//w:r[.//w:u]/w:t/text()") == ["every day"]
    numbering = document.part.numbering_part.element.xpath
    shapes = [numbering(f"w:num[@w:numId={one}]/w:abstractNumId/@w:val")[0] for one in find("//w:numId/@w:val")]
    kinds = [numbering(f"w:abstractNum[@w:abstractNumId={one}]//w:numFmt/@w:val")[0] for one in shapes]
    assert kinds == ["bullet", "bullet", "decimal", "decimal"]
    assert languages(document) == ({"en-GB"}, "en-GB")
    assert document.settings.element.xpath("w:compat/*[@w:name='compatibilityMode']/@w:val") == ["15"]


def test_tables_that_meet_stay_two_and_one_in_hebrew_runs_from_the_right(tmp_path):
    document = word(tmp_path, [*row("a"), *line(""), *row("תרופה יומית", "10 - 20")])
    assert [one.tag.rpartition("}")[2] for one in document.element.body] == ["tbl", "p", "tbl", "p", "sectPr"]
    assert [bool(table._tbl.xpath("w:tblPr/w:bidiVisual")) for table in document.tables] == [False, True]
    assert document.element.xpath("//w:p[w:pPr/w:bidi]//w:t/text()") == ["תרופה יומית"]
    assert document.styles.element.xpath(".//w:lang/@w:bidi") == ["he"]


@pytest.mark.parametrize(
    ("text", "own", "expected"),
    [
        ("the patient feels well today", "en-AU", "en-AU"),
        ("the patient feels well today", "de-DE", "en"),
        ("mgonjwa anajisikia vizuri sana leo", "sw-KE", "sw-KE"),
        ("mgonjwa anajisikia vizuri sana leo", "en-US", ""),
    ],
)
def test_a_letterhead_adds_what_it_knows_of_the_language(tmp_path, text, own, expected):
    assert languages(word(tmp_path, line(text), old_letterhead(tmp_path, own))) == ({expected or "x-none"}, expected)
