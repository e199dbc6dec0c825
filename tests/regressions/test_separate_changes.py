"""A second reader was shown several changes as one, and reversing one of them undid or misplaced the others."""

import docx
import pytest

from editor.document.edits import structure
from editor.document.stages import Stage
from editor.document.tokens import BULLET, HEADING, ITALIC
from editor.exporters.formats import export
from editor.exporters.tracking import SINCE_DRAFT
from editor.exporters.transcript import Options
from editor.review.agenda import Agenda, still_to_judge
from editor.review.verdicts import Verdicts, usual_hand_over
from lattice.base.errors import RedraftError
from lattice.base.progress import no_progress
from tests.editor.review import office
from tests.editor.review.office import changes_of, retype, reverse, span, told
from tests.editor.review.test_tracked_changes import revisions


@pytest.fixture
def job(tmp_path):
    with office.open_letter(tmp_path) as job:
        yield job


def by(job, who):
    (change,) = (change for change in changes_of(job) if change.chief.who == who)
    return change


def style_at(job, word):
    return structure.opening_at(job.document, span(job, word)[0])[2].tags


def test_a_sentence_typed_beside_a_move_and_a_dose_changed_inside_it_outlast_its_reversal(job):
    office.type_at(job, "Ann", span(job, "today.")[1], " Bloods first.")
    office.move_paragraph(job, "Ben", "takes", "Thank")
    retype(job, "Cy", "500", "5000")
    assert by(job, "Cy").stakes == ["number"]
    reverse(job, "Di", by(job, "Ben"))
    assert told(job) == [("", "Bloods first.", "Ann typed"), ("500", "5000", "Cy typed")]


def test_a_dose_inside_a_move_is_reversed_alone_and_the_move_stays_accepted(job):
    office.move_paragraph(job, "Ann", "takes", "Thank")
    retype(job, "Ben", "500", "5000")
    key = by(job, "Ann").key
    reverse(job, "Di", by(job, "Ben"))
    assert "weeks.\nShe takes metformin 500 mg twice daily.\nThank" in job.document.text
    assert [change.key for change in changes_of(job)] == [key]


def test_a_style_stays_with_its_paragraph(job):
    office.type_at(job, "Ann", 0, "History\n")
    office.style_paragraph(job, "Ann", "History", HEADING)
    office.move_paragraph(job, "Ben", "takes", "Thank")
    office.style_paragraph(job, "Cy", "There", BULLET)
    for who in ("Ann", "Ben"):
        reverse(job, "Di", by(job, who))
    assert [style_at(job, word) for word in ("Patel", "takes", "There")] == [(), (), (BULLET,)]
    assert told(job) == [("", "¶", "Cy formatted")]


def test_a_table_its_values_and_a_later_column_are_changes_of_their_own(job):
    office.tabulate(job, "Ann", "sodium")
    retype(job, "Ben", "4.1", "4.7")
    office.alter_table(job, "Cy", lambda sheet: sheet.insert_columns(1, 1))
    office.type_at(job, "Di", span(job, "sodium")[1] + 1, "135")
    for held in ("Ann", "Cy"):
        with pytest.raises(RedraftError, match="Reverse those first"):
            reverse(job, "Eve", by(job, held))
    for who in ("Di", "Cy", "Ann"):
        reverse(job, "Eve", by(job, who))
    assert (job.document.tables, told(job)) == ([], [("4.1,", "4.7", "Ben typed")])


def test_a_look_or_a_name_given_to_anothers_insertion_has_its_own_author(job):
    retype(job, "Ann", "knee", "hip")
    office.type_at(job, "Ann", span(job, "six")[0], "\n")
    for who, name in (("Ann", "Cole"), ("Ben", "Coleman")):
        office.become(who)
        job.apply("format", structure.turn_set(job.document, span(job, "six")[0], name))
    job.apply("format", structure.look_toggled(job.document, *span(job, "hip"), ITALIC))
    export(job.store.snapshot(), path := job.path.with_suffix(".docx"), options=Options(tracked_since=SINCE_DRAFT))
    found = {(kind, text.strip(": "), who) for kind, text, who in revisions(docx.Document(path).element.body)}
    assert {("ins", "hip", "Ann"), ("rPrChange", "rPr", "Ben"), ("ins", "Coleman", "Ben")} <= found
    assert changes_of(job)[0].chief.who == "Ann"


def test_a_later_round_lists_what_was_left_unjudged_and_nothing_that_was_settled(job):
    def begin_round():
        office.hand_over(job, "Ann", Stage.TYPED)
        office.hand_over(job, "Ben", Stage.IN_REVIEW)
        agenda = Agenda(job.store, job.facts, "Ben", usual_hand_over(job.facts))
        return {one.edits[0].new[0].text: one for one in agenda.changes(job.document.segments, no_progress)}

    def accept(change):
        job.set_facts(**Verdicts(job.facts, "Ben").facts_with([change], accepted=True))

    retype(job, "Ann", "left", "right")
    for old, new in (("Patel", "Patil"), ("Patil", "Patell")):
        retype(job, "Ann", old, new)
        listed = begin_round()
        assert set(listed) == {new, "right"}
        accept(listed[new])
        assert "1 change," in still_to_judge(job.store, job.document.segments, "Ben", no_progress)
        office.hand_over(job, "Ben", Stage.RETURNED)
    listed = begin_round()
    assert set(listed) == {"right"}
    accept(listed["right"])
    assert not still_to_judge(job.store, job.document.segments, "Ben", no_progress)
