import csv
import io
import shutil
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from datetime import date, datetime
from decimal import Decimal
from pathlib import Path

import pytest

from editor.document.source import Recording
from editor.document.stages import HandOver, Stage
from editor.document.tokens import Placement, Segment, Token, tokenise
from editor.job.creating import write_job
from editor.office.counts.books import read_books
from editor.office.counts.deleted import KEPT_FOLDER, keep_counts
from editor.office.counts.earnings import read_earnings
from editor.office.counts.sheet import NO_NAME, Scope, sheet_of
from editor.office.counts.size import Size, size_of_text
from editor.office.counts.spreadsheet import as_csv, as_text
from editor.office.counts.time_spent import Role, present_share
from editor.settings import language_tag
from editor.store.job_files import delete_job
from editor.store.store import Store
from tests.support.commands import redraft

RELEASED = Path(__file__).parents[3] / "released"


def at(stage, who, moment):
    return HandOver(Stage(stage), who, datetime.fromisoformat(moment).timestamp())


FINISHED = at("finished", "ann", "2031-01-31 23:59")


def job(path, *hand_overs, tokens=None, **facts):
    """Three words, 13 characters and half a minute."""
    draft = [Segment(tuple(tokens or tokenise("\nOne two three")))]
    known = {"id": path.stem.encode().hex(), "title": path.stem, "hand_overs": hand_overs, **facts}
    write_job(path, known, [Recording("talk", None)], [Placement("s", 0, 0, 30)], draft)
    return path


def rows(folder, *columns, **scope):
    sheet = sheet_of(read_books(folder), Scope(**scope))
    return [tuple(str(row[sheet.columns.index(name)]) for name in columns) for row in sheet.rows]


@pytest.mark.parametrize(
    ("text", "size"),
    [
        ("Take 2.5 mg  b.i.d. \nThen stop.", (6, 28, 24)),
        ("well-known—yes, 1–2", (4, 19, 18)),
        ("cafe\u0301 caf\u00e9 q\u0323\u0307", (3, 11, 9)),
        ("👩🏽‍⚕️ 🇬🇧🇫🇷 ok", (3, 7, 5)),
        ("我吃了2片药。", (7, 7, 7)),
        ("กินข้าว แล้ว", (2, 9, 8)),
        ("", (0, 0, 0)),
    ],
)
def test_words_characters_and_visible_characters(text, size):
    assert size_of_text(text) == Size(*size)


def test_names_and_list_numbers_count_and_left_out_words_do_not(tmp_path):
    tokens = [Token("\n", tags=("speaker=Dr Li",)), Token("Plan", " "), Token(""), Token("\n", tags=("item",))]
    size = read_earnings(job(tmp_path / "a.redraft", tokens=[*tokens, Token("Rest")])).size
    assert size == Size(5, len("Dr Li: Plan1.Rest"), len("DrLi:Plan1.Rest"), 30)


def test_the_text_is_credited_once_in_each_role(tmp_path):
    story = [("typed", "ann"), ("in review", "bo"), ("returned", "bo"), ("typed", "cy"), ("in review", "bo")]
    story += [("finished", "bo"), ("finished", "ann")]
    spent = [["cy", "typist", "2031-04-01", 90], ["bo", "second reader", "2031-03-01", 30]]
    job(tmp_path / "a.redraft", *(at(*one, f"2031-0{n}-01") for n, one in enumerate(story, 1)), time_spent=spent)
    assert rows(tmp_path, "From", "Typist", "Role", "Words", "Editing minutes") == [
        ("2031-01-01", "ann", "typist", "3", "0.00"),
        ("2031-03-01", "bo", "second reader", "3", "0.50"),
        ("2031-04-01", "cy", "typist", "0", "1.50"),
    ]


def test_time_is_a_readers_only_while_the_job_is_being_read():
    facts = {"hand_overs": [at("typed", "ann", "2031-01-01"), at("in review", "bo", "2031-01-01")]}
    assert [present_share(facts, who).role for who in ("ann", "bo")] == [Role.TYPIST, Role.READER]
    facts["hand_overs"].append(at("returned", "bo", "2031-01-01"))
    assert present_share(facts, "cy").role == present_share({}, "cy").role == Role.TYPIST


def test_periods_include_both_days_and_rounding_comes_last(tmp_path):
    for name in "abc":
        job(tmp_path / "archive" / name / f"{name}.redraft", FINISHED, tokens=tokenise("\nA"))
    job(tmp_path / "next.redraft", at("finished", "ann", "2031-02-01 00:00"))
    day, columns = date(2031, 1, 31), ("From", "To", "Jobs", "Lines of 65 characters")
    assert rows(tmp_path, *columns, first=day, last=day) == [("2031-01-31", "2031-01-31", "3", "0.05")]
    assert rows(tmp_path, *columns, period="week") == [("2031-01-27", "2031-02-02", "4", "0.25")]
    assert rows(tmp_path, *columns, period="all") == [("2031-01-31", "2031-02-01", "4", "0.25")]
    assert rows(tmp_path, "Job", by_job=True, last=day) == [(f"archive/{n}/{n}.redraft",) for n in "abc"]


def test_copies_and_joined_sittings_are_not_paid_twice(tmp_path):
    spent = [["ann", "typist", "2031-01-31", 60]]
    copy = shutil.copy(job(tmp_path / "a.redraft", FINISHED, time_spent=spent), tmp_path / "copy.redraft")
    with closing(Store(copy)) as store:
        store.set_facts({"hand_overs": [at("finished", "bo", "2031-02-02")], "time_spent": [[*spent[0][:3], 120]]})
    job(tmp_path / "sitting.redraft", FINISHED, joined={"turns": 2}, time_spent=spent)
    job(tmp_path / "imported.redraft", finished=True)
    assert rows(tmp_path, "Typist", "Jobs", "Words", "Editing minutes") == [("ann", "1", "3", "3.00")]


def test_a_turn_counts_its_own_audio_and_tables_and_bullets_count_as_text(tmp_path):
    tokens = [Token("\n", tags=("bullet",)), Token("A"), Token("\n", tags=("row",)), Token("Na")]
    tokens += [Token("\n", tags=("cell",)), Token("140"), Token("\n", tags=("line",)), Token("ok")]
    path = job(tmp_path / "a.redraft", tokens=tokens, turn={"start": 300, "end": 320})
    assert read_earnings(path).size == Size(5, 9, 9, 20)


def test_a_released_job_has_no_names_and_says_so(tmp_path):
    with closing(Store(Path(shutil.copy(RELEASED / "2/job.sqlite", tmp_path / "old.redraft")))) as store:
        store.set_facts({"finished": True, "worked_seconds": 90})
    assert rows(tmp_path, "Typist", "Jobs", "Editing minutes") == [(NO_NAME, "1", "1.50")]


def test_pay_outlives_jobs_that_are_deleted_at_once_and_the_patient_does_not(tmp_path):
    jobs = [job(tmp_path / f"Smith{n}.redraft", FINISHED, details={"patient": "Smith"}) for n in range(4)]
    before = sheet_of(read_books(tmp_path), Scope())
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(keep_counts, jobs * 2, [tmp_path] * 8))
    assert sheet_of(read_books(tmp_path), Scope()) == before
    for path in jobs:
        delete_job(path)
    assert sheet_of(read_books(tmp_path), Scope()) == before and before.rows[0][4] == 4
    kept = [file.name + file.read_text() for file in (tmp_path / KEPT_FOLDER).iterdir()]
    assert len(kept) == 8 and not any("Smith" in text or "three" in text for text in kept)


def test_released_counts_of_a_deleted_job_are_read():
    books = read_books(RELEASED / "3")
    (kept,) = (one for one in books.jobs if not one.name)
    assert [(share.who, credit.size) for share, credit in kept.credits.items()] == [("ann", Size(3, 13, 11, 30))]


def test_what_cannot_be_read_is_named(tmp_path):
    job(tmp_path / "good.redraft", FINISHED)
    for name in ("bad.redraft", "gone.redraft", "worse.counts"):
        (tmp_path / name).write_text("[1]")
    keep_counts(tmp_path / "gone.redraft", tmp_path)
    delete_job(tmp_path / "gone.redraft")
    sheet = sheet_of(read_books(tmp_path), Scope())
    assert len(sheet.rows) == 1 and len(sheet.warnings) == 3
    assert all(word in as_csv(sheet) for word in ("bad.redraft", "worse.counts", "was deleted on"))


@pytest.mark.parametrize(
    "text",
    [
        "=1+1",
        "+A1",
        "-x",
        "@SUM(A1)",
        "\t=x",
        "\r=x",
        "＝x",
        "\u200b=x",
        "00123",
        "1-2",
        "1E5",
        "Mar 5",
        "TRUE",
        "£5",
        "#N/A",
    ],
)
def test_what_a_spreadsheet_would_change_is_marked_as_text(text):
    assert as_text(text).startswith("'")


def test_other_text_is_left_alone_and_numbers_stay_numbers(tmp_path):
    assert all(as_text(text) == text for text in ("Zoë O'Neil", "Letter 12", "00123.redraft", NO_NAME, "tom1", ""))
    assert as_text("Ann;=A1") == "Ann;'=A1"
    job(tmp_path / "a.redraft", FINISHED)
    sheet = sheet_of(read_books(tmp_path), Scope())
    assert sheet.rows[0][5:] == (3, Decimal("0.20"), 13, 11, Decimal("0.50"), 0)
    assert "1;3;0,20;13;11;0,50;0,00\r\n" in as_csv(sheet, decimal_comma=True)


def test_the_command_counts_a_job_and_a_folder(tmp_path, capsys):
    path = job(tmp_path / "a.redraft", at("finished", "=Zoë", "2031-01-31"))
    assert redraft("counts", path) == 0
    assert "Words: 3\n" in capsys.readouterr().out
    assert redraft("counts", tmp_path, "--to", "2031-01-31", "-o", tmp_path / "pay.csv") == 0
    content = (tmp_path / "pay.csv").read_bytes()
    assert content.startswith(b"\xef\xbb\xbfFrom,")
    assert [row["Typist"] for row in csv.DictReader(io.StringIO(content.decode()))] == ["'=Zoë"]
    for bad in (("-o", path), ("--from", "31/1/31"), ("--from", "2031-02-01", "--to", "2031-01-01")):
        assert redraft("counts", tmp_path, *bad) == 1
    (tmp_path / "bad.redraft").write_text("nonsense")
    assert redraft("counts", tmp_path) == 1
    assert "Not counted: " in capsys.readouterr().err


@pytest.mark.parametrize(
    ("setting", "tag"),
    [
        ("en_GB", "en-GB"),
        (r"C:\words\de_DE_frami.dic", "de-DE"),
        ("/usr/share/hunspell/sr-Latn-RS.dic", "sr-Latn-RS"),
        ("ru", "ru"),
        ("/home/me/medical.dic", ""),
        ("", ""),
    ],
)
def test_a_dictionary_tells_its_language(setting, tag):
    assert language_tag(setting) == tag
