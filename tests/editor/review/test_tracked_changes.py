"""Word's verdicts are carried out on the XML, as its specification describes them."""

import random
from datetime import UTC, datetime

import docx
import pytest
from docx.oxml.ns import qn
from lxml.etree import QName

from editor.document.edits import structure
from editor.document.stages import Stage
from editor.document.tokens import BOLD, BREAK, CELL, QUERY, ROW
from editor.exporters.formats import export
from editor.exporters.tracking import SINCE_DRAFT, SINCE_REVIEW
from editor.exporters.transcript import Options
from editor.job.editing import EditingJob
from editor.review.verdicts import Verdicts
from tests.editor.review.office import TEXTS, become, changes_of, edit_at_random, hand_over, retype, set_tag, span
from tests.support.commands import redraft
from tests.support.jobs import make_job, sentence


def exported(job, since="", **options):
    path = job.path.with_suffix(".docx")
    export(job.store.snapshot(), path, options=Options(tracked_since=since, **options))
    return docx.Document(path).element.body


def judged(parent, *, accept):
    """Paragraphs as (style, letters with their looks), and tables as rows of cells."""
    dropped, found, letters = qn("w:del" if accept else "w:ins"), [], []

    def properties(owner, name):
        own = owner.find(qn(f"w:{name}"))
        earlier = own.find(f"{qn(f'w:{name}Change')}/{qn(f'w:{name}')}")
        return own if accept or earlier is None else earlier

    for part in parent:
        if part.tag == qn("w:tbl"):
            rows = [row for row in part.findall(qn("w:tr")) if row.find(f"{qn('w:trPr')}/{dropped}") is None]
            assert not (rows and letters)
            found += [[[judged(cell, accept=accept) for cell in row.findall(qn("w:tc"))] for row in rows]] * bool(rows)
        elif part.tag == qn("w:p"):
            for run in part.iter(qn("w:r")):
                assert (run.find(qn("w:t")) is None) or run.getparent().tag != qn("w:del")
                if run.getparent().tag != dropped and run.find(qn("w:commentReference")) is None:
                    looks = [one.tag for one in properties(run, "rPr") if one.tag in (qn("w:b"), qn("w:i"))]
                    text = run.findtext(qn("w:t")) or run.findtext(qn("w:delText")) or BREAK
                    letters += [(letter, looks) for letter in text]
            if part.find(f"{qn('w:pPr')}/{qn('w:rPr')}/{dropped}") is None:
                style = properties(part, "pPr").find(qn("w:pStyle"))
                found.append((None if style is None else style.get(qn("w:val")), letters))
                letters = []
    assert not letters
    return found


def revisions(body):
    marks = body.xpath(".//w:ins | .//w:del | .//w:rPrChange")
    return [
        (
            QName(one).localname,
            "".join(text.text for text in one.iter(qn("w:t"), qn("w:delText"))) or QName(one.getparent()).localname,
            one.get(qn("w:author")),
        )
        for one in marks
    ]


def make_table(job, *starts):
    for word, tag in starts:
        set_tag(job, structure.opening_at(job.document, span(job, word)[0]), tag)


@pytest.fixture
def job(tmp_path):
    with EditingJob.open(make_job(tmp_path / "a.redraft", *map(sentence, TEXTS))) as job:
        yield job


@pytest.mark.parametrize("seed", range(4))
def test_accepting_all_gives_the_plain_export_and_rejecting_all_the_earlier_one(job, seed):
    chance, options = random.Random(seed), {"timestamps": seed % 3 == 0, "speakers": seed % 4 != 0}
    if seed % 2:
        retype(job, "Ann", " in the n", "\nin the n")
        make_table(job, ("there", ROW), ("in the n", CELL), ("see", ROW), ("thanks", CELL))
    for _ in range(4):
        edit_at_random(job, chance)
    hand_over(job, "Ann", Stage.TYPED)
    earlier = judged(exported(job, **options), accept=True)
    for _ in range(8):
        edit_at_random(job, chance)
    tracked = exported(job, SINCE_REVIEW, **options)
    assert judged(tracked, accept=True) == judged(exported(job, **options), accept=True)
    assert judged(tracked, accept=False) == earlier
    assert {author for _, _, author in revisions(tracked)} <= {"Ann", "Ben", "Cy"}


def test_each_change_has_its_author_and_date_and_queries_stay_comments(job):
    retype(job, "Ann", "ten units", "two")
    retype(job, "Ben & Co", " in the night", "\nin the night")
    become("Cy")
    job.apply("format", structure.look_toggled(job.document, *span(job, "spring"), BOLD))
    cells = structure.words_between(job.document, *span(job, "two"))
    job.apply("flag", structure.retagged(job.document, cells, lambda token: token.with_value(QUERY, "Sure?")))
    body = exported(job, SINCE_DRAFT)
    assert revisions(body) == [
        ("del", "ten units", "Ann"),
        ("ins", "two", "Ann"),
        ("ins", "rPr", "Ben & Co"),
        ("del", " ", "Ben & Co"),
        ("rPrChange", "rPr", "Cy"),
    ]
    dated = datetime.fromisoformat(body.xpath(".//w:ins/@w:date")[0])
    assert dated == datetime.fromtimestamp(int(job.store.steps()[0].time), UTC)
    assert [len(body.xpath(f".//w:comment{part}")) for part in ("RangeStart", "RangeEnd", "Reference")] == [1, 1, 1]


def test_a_word_corrected_within_anothers_insertion_has_its_own_author(job):
    retype(job, "Ann", "thanks", "thanks for your kind letter")
    hand_over(job, "Ann", Stage.TYPED)
    hand_over(job, "Ben", Stage.IN_REVIEW)
    retype(job, "Ben", "kind", "long")
    words = [(text.split(), who) for _, text, who in revisions(exported(job, SINCE_DRAFT))]
    assert words == [(["for", "your"], "Ann"), (["long"], "Ben"), (["letter"], "Ann")]
    assert all(map(Verdicts(job.facts, "Ben").is_open, changes_of(job)))


def test_in_a_table_only_the_word_or_the_row_that_changed_is_tracked(job):
    make_table(job, ("she", ROW), ("there", CELL), ("see", ROW), ("thanks", CELL))
    hand_over(job, "Ann", Stage.TYPED)
    retype(job, "Ben", "ten", "two")
    retype(job, "Cy", "thanks", "thanks\nnew")
    make_table(job, ("new", ROW))
    assert revisions(exported(job, SINCE_REVIEW)) == [
        ("del", "ten", "Ben"),
        ("ins", "two", "Ben"),
        *[("ins", what, "Cy") for what in ("trPr", "rPr", "new", "rPr")],
    ]


def test_the_command_tracks_changes_in_word_documents_only(job, capsys):
    retype(job, "Ann", "ten", "two")
    output = job.path.with_suffix(".docx")
    assert redraft("export", job.path, "-o", output, "--track-changes") == 0
    assert revisions(docx.Document(output).element.body) == [("del", "ten", "Ann"), ("ins", "two", "Ann")]
    assert redraft("export", job.path, "-o", output, "--since-review") == 1
    assert redraft("export", job.path, "-o", output.with_suffix(".txt"), "--track-changes") == 1
    errors = capsys.readouterr().err
    assert "never been sent for review" in errors and "Word documents only" in errors
