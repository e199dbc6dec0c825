import shutil
from pathlib import Path

import pytest

from editor.document.edits import structure
from editor.document.routing import Routing
from editor.document.stages import Stage, reader_of, stage_of
from editor.document.tables.tabulating import Site, Split
from editor.document.tokens import BOLD, ITALIC, QUERY
from editor.job.editing import EditingJob
from editor.office.queue.finish import finish_facts
from editor.review.verdicts import Verdicts
from editor.review.wording import remarks_on
from editor.store.history import segments_at
from lattice.base.progress import no_progress
from tests.editor.review.office import alter_table, become, changes_of, hand_over, move, retype, reverse, span, told
from tests.support.jobs import BILL, make_job, sentence


@pytest.fixture
def job(tmp_path):
    texts = "she takes ten units of insulin daily", "there is no pain at night", "see her in the the spring"
    with EditingJob.open(make_job(tmp_path / "a.redraft", *map(sentence, texts))) as job:
        yield job


def style(job, who, words, tag):
    become(who)
    job.apply("format", structure.look_toggled(job.document, *span(job, words), tag))


def test_each_of_several_people_in_one_sentence_has_their_own_words(job):
    retype(job, "Ann", "takes", "needs")
    retype(job, "Ben", "ten", "two")
    retype(job, "Cy", "daily", "weekly")
    retype(job, "Ben", "weekly", "weekly,")
    assert told(job) == [
        ("takes", "needs", "Ann typed"),
        ("ten", "two", "Ben typed"),
        ("daily", "weekly,", "Cy typed, Ben typed"),
    ]


def test_words_that_read_as_before_are_nobodys(job):
    retype(job, "Ann", "ten", "two")
    retype(job, "Ben", "two", "ten")
    retype(job, "Ann", "there is no pain at night", "there is no ache at night")
    assert told(job) == [("pain", "ache", "Ann typed")]
    retype(job, "Cy", "ten", "six")
    assert told(job)[0] == ("ten", "six", "Cy typed")


def test_an_accepted_proposal_is_told_from_typing(tmp_path):
    with EditingJob.open(make_job(tmp_path / "a.redraft", BILL)) as job:
        retype(job, "Ann", "bell", "bill")
        job.accept(job.proposals("s1")[0])
        assert told(job) == [("bell", "bill", "Ann typed"), ("red", "read", "Ann accepted a proposal")]


def test_numbers_drugs_and_negations_are_at_stake_and_commas_are_not(job):
    for old, new in (("ten", "two"), ("insulin", "heparin"), ("no ", ""), ("spring", "autumn")):
        retype(job, "Ann", old, new)
    assert [change.stakes[:1] for change in changes_of(job)] == [["number"], ["drug"], ["negation"], []]
    hand_over(job, "Ann", Stage.TYPED)
    retype(job, "Ben", "two", "two,")
    assert [change.stakes for change in changes_of(job, 0)] == [[]]


def test_looks_paragraphs_and_speakers_go_to_whoever_set_what_stands(job):
    style(job, "Ann", "ten units", BOLD)
    style(job, "Ben", "ten units", ITALIC)
    style(job, "Cy", "ten units", BOLD)
    retype(job, "Cy", " at night", "\nat night")
    become("Ann")
    job.apply("format", structure.turn_set(job.document, span(job, "see her")[0], "Dr Wu"))
    assert told(job) == [("", "ten units", "Ben formatted"), ("", "¶", "Cy typed"), ("", "¶", "Ann formatted")]
    assert list(map(remarks_on, changes_of(job))) == [["italic"], [], ["speaker: none → Dr Wu"]]


def test_a_move_is_one_change_and_is_reversed_whole(job):
    draft = job.document.segments.copy()
    retype(job, "Ann", "no pain", "no real pain")
    move(job, "Ben", "no real pain ", "daily")
    assert told(job) == [("no pain", "no real pain", "Ben cut, Ben pasted"), ("", "real", "Ann typed")]
    assert remarks_on(changes_of(job)[0]) == ["moved"]
    reverse(job, "Cy", changes_of(job)[0])
    assert told(job) == [("", "real", "Ann typed")]
    reverse(job, "Cy", changes_of(job)[0])
    assert [state.tokens for state in job.document.segments] == [state.tokens for state in draft]


def test_undoing_and_redoing_anothers_step_leaves_it_theirs(job):
    retype(job, "Ann", "ten", "two")
    hand_over(job, "Ann", Stage.TYPED)
    become("Ben")
    job.undo()
    assert (told(job), told(job, 0)) == ([], [("two", "ten", "Ben undid a step")])
    job.redo()
    assert (told(job), told(job, 0)) == ([("ten", "two", "Ann typed")], [])


def test_an_undone_step_that_has_left_the_journal_is_still_a_change_since_the_hand_over(job):
    retype(job, "Ann", "ten", "two")
    retype(job, "Ann", "daily", "weekly")
    hand_over(job, "Ann", Stage.TYPED)
    for who in ("Ben", "Cy"):
        become(who)
        job.undo()
    retype(job, "Di", "pain", "ache")
    assert told(job, 0) == [
        ("two", "ten", "Cy undid a step"),
        ("weekly", "daily", "Ben undid a step"),
        ("pain", "ache", "Di typed"),
    ]


def test_whoever_redoes_what_another_took_back_answers_for_it_too(job):
    retype(job, "Ann", "ten", "two")
    job.undo()
    hand_over(job, "Ann", Stage.TYPED)
    become("Ben")
    job.redo()
    assert told(job) == told(job, 0) == [("ten", "two", "Ann typed, Ben redid a step")]


def test_a_restored_version_names_its_author_and_who_restored_it(job):
    retype(job, "Ann", "ten", "two")
    retype(job, "Ben", "two", "six")
    retype(job, "Ben", "pain", "ache")
    become("Cy")
    job.apply("version", dict(enumerate(segments_at(job.store, 1, no_progress))))
    assert told(job) == [("ten", "two", "Ann typed, Cy restored a version")]


def test_a_reversal_is_one_step_of_its_own_author_and_keeps_a_query(job):
    draft = job.document.segments[0].tokens
    retype(job, "Ann", "ten units", "twenty")
    hand_over(job, "Ann", Stage.TYPED)
    reverse(job, "Ben", changes_of(job)[0])
    assert job.document.segments[0].tokens == draft
    assert (told(job), told(job, 0)) == ([], [("twenty", "ten units", "Ben reversed a change")])
    job.undo()
    cells = structure.words_between(job.document, *span(job, "twenty"))
    job.apply("flag", structure.retagged(job.document, cells, lambda token: token.with_value(QUERY, "Sure?")))
    assert told(job, 0) == []
    reverse(job, "Ben", changes_of(job)[0])
    assert [token.text for token in job.document.segments[0].tokens if token.value(QUERY)] == ["units"]


def test_a_column_is_reversed_in_all_rows_at_once_and_each_row_by_itself(job):
    def shape():
        return [len(row) for table in job.document.tables for row in table.rows]

    retype(job, "Ann", "there is no pain at night", "sodium 140, potassium 4.1, urea 6")
    site = Site(job.document, *span(job, "sodium 140, potassium 4.1, urea 6"))
    job.apply("format", site.tabled(site.rows(Split.PAIRS, 2)))
    hand_over(job, "Ann", Stage.TYPED)
    for row in (3, 1):
        alter_table(job, "Ben", lambda sheet, row=row: sheet.insert_rows(row, 1))
    assert len(changes_of(job, 0)) == 2
    alter_table(job, "Cy", lambda sheet: sheet.insert_columns(1, 1))
    retype(job, "Cy", "4.1", "4.7")
    column = next(change for change in changes_of(job, 0) if remarks_on(change) == ["table column added"])
    assert (shape(), {act.who for act in column.acts}) == ([3] * 5, {"Cy"})
    reverse(job, "Di", column)
    for rows in (5, 4):
        assert shape() == [2] * rows
        reverse(job, "Di", next(change for change in changes_of(job, 0) if change.latest.who == "Ben"))
    assert (shape(), told(job, 0)) == ([2] * 3, [("4.1", "4.7", "Cy typed")])


def test_of_two_equal_words_the_one_that_was_deleted_is_heard(job):
    first = job.document.segments[2].tokens[4]
    become("Ann")
    job.correct("s3", 3, 4, [])
    assert changes_of(job)[0].edits[0].old == (first,)


def test_steps_from_before_format_3_have_no_author(tmp_path):
    old = shutil.copy(Path(__file__).parents[2] / "released" / "2" / "job.sqlite", tmp_path / "a.redraft")
    with EditingJob.open(old) as job:
        assert {act.who for change in changes_of(job) for act in change.acts} == {""}


def test_a_verdict_outlasts_reopening_and_edits_elsewhere_but_no_edit_there(job):
    def still_open(job, who="Ben"):
        return list(map(Verdicts(job.facts, who).is_open, changes_of(job)))

    retype(job, "Ann", "ten", "two")
    retype(job, "Ann", "daily", "weekly")
    job.set_facts(**Verdicts(job.facts, "Ann").facts_with(changes_of(job), accepted=True))
    assert (still_open(job, "Ann"), still_open(job)) == ([False, False], [True, True])
    job.set_facts(**Verdicts(job.facts, "Ben").facts_with(changes_of(job), accepted=True))
    job.close()
    with EditingJob.open(job.path) as again:
        retype(again, "Ann", "she", "now she")
        retype(again, "Ann", "weekly", "monthly")
        retype(again, "Ann", "monthly", "weekly")
        assert still_open(again) == [True, False, True]


@pytest.mark.parametrize("stage", [Stage.TYPED, Stage.IN_REVIEW, Stage.RETURNED])
def test_a_job_on_its_way_is_not_finished_though_every_segment_is_passed(job, stage):
    hand_over(job, "Ann", stage)
    for segment in job.segment_ids:
        job.confirm(segment)
    assert not job.finished


def test_a_typist_cannot_finish_a_review_that_somebody_else_has_begun(job):
    job.set_facts(**Routing(second_reader=True).as_facts())
    hand_over(job, "Ann", Stage.TYPED)
    hand_over(job, "Ben", Stage.IN_REVIEW)
    assert [finish_facts(job.facts, who)["finished"] for who in ("Ann", "Ben")] == [False, True]


@pytest.mark.parametrize(("editor", "stage", "reader"), [("Ben", Stage.IN_REVIEW, "Ben"), ("Ann", Stage.TYPING, None)])
@pytest.mark.parametrize("undoing", [False, True])
def test_an_edit_after_finishing_is_not_covered_by_the_review(job, editor, stage, reader, undoing):
    retype(job, "Ann", "ten", "two")
    for who, entered in (("Ann", Stage.TYPED), ("Ben", Stage.IN_REVIEW), ("Ben", Stage.FINISHED)):
        hand_over(job, who, entered)
    become(editor)
    job.undo() if undoing else retype(job, editor, "two", "six")
    facts = job.store.facts()
    assert (job.finished, stage_of(facts), reader_of(facts)) == (False, stage, reader)
    assert [words for words, _, _ in told(job, len(facts["hand_overs"]) - 1)] == ["two"]
