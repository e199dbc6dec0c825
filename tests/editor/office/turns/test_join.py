import shutil
from contextlib import closing

import pytest

from editor import Job
from editor.document.edits import structure
from editor.document.paragraphs import paragraphs_of
from editor.document.stages import HandOver, Stage, handed_over
from editor.document.tokens import QUERY
from editor.document.turn import joined_turns
from editor.office.counts.earnings import read_earnings
from editor.review.comparison import Comparison
from editor.store.store import Store
from lattice.base.errors import RedraftError
from tests.support.sittings import SPEECH, document_of, editing, facts_of, finish, join, make_sitting, retype, split


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    return make_sitting(tmp_path_factory.mktemp("model") / "sitting.redraft").read_bytes()


@pytest.fixture
def made(model, tmp_path):
    """The first seam is in mid-sentence, between "for this" and "bill and"."""
    (sitting := tmp_path / "sitting.redraft").write_bytes(model)
    return split(sitting)


def joined(made, **options):
    finish(*filter(lambda job: job.exists(), made.jobs))
    job, result = join(made, **options)
    return document_of(job), result.remarks


def queries(document):
    return [query for _, _, token in document.tokens_after(0, 0) if (query := token.value(QUERY))]


def speakers(document):
    return [paragraph.speaker for paragraph in paragraphs_of(document.segments)]


def insert(job, position, text):
    with editing(job) as opened:
        at = len(opened.document.text) if position < 0 else position
        opened.retype(at, at, text)


def rename(job, old, new):
    with editing(job) as opened:
        opened.apply("format", structure.speaker_renamed(opened.document, old, new))


def test_a_sentence_across_the_seam_is_one_paragraph_with_one_speaker(made):
    assert speakers(document_of(made.jobs[1])) == ["Speaker 2"]
    document, remarks = joined(made)
    assert "for this bill, and" in document.text.lower()
    assert (speakers(document), remarks) == (["Speaker 1", "Speaker 2", "Speaker 1", "Speaker 2"], [])


@pytest.mark.parametrize("named", [(0,), (1,), (0, 1)])
def test_a_voice_named_on_either_side_is_announced_once(made, named):
    for at in named:
        rename(made.jobs[at], "Speaker 2", "Ann Lee")
    document, remarks = joined(made)
    assert speakers(document) == ["Speaker 1", "Ann Lee", "Speaker 1", "Speaker 2"]
    assert "“Speaker 2” is still unnamed in turn 3." in remarks


def test_an_interjection_at_a_turns_end_does_not_take_over_the_next_turns_speech(made):
    """The carried speaker was dropped whenever its reporter had left it alone."""
    insert(made.jobs[0], -1, "\nOrder.")
    with editing(made.jobs[0]) as job:
        job.apply("format", structure.turn_set(job.document, len(job.document.text), "The Chair"))
    assert speakers(joined(made)[0])[1:4] == ["Speaker 2", "The Chair", "Speaker 2"]


def test_two_names_for_one_speech_get_a_query(made):
    rename(made.jobs[0], "Speaker 2", "Ann Lee")
    rename(made.jobs[1], "Speaker 2", "Bob Ray")
    document, _ = joined(made)
    assert queries(document) == ["The speech runs on here, but is given to Ann Lee before and to Bob Ray after."]


@pytest.mark.parametrize(
    ("turn", "position", "typed"),
    [
        (0, -1, "Bill, and the peoples of my city"),
        (0, -1, "bill"),
        (0, -1, "measure, which my constituents applaud"),
        (1, 0, "We've waited many years for this "),
    ],
)
def test_words_typed_from_the_overlap_stay_and_get_a_query(made, turn, position, typed):
    insert(made.jobs[turn], position, typed)
    words = [word for job in made.jobs for word in document_of(job).text.split()]
    document, remarks = joined(made)
    assert document.text.split() == words
    assert [query.split()[0] for query in queries(document)] == ["Doubled?"]
    assert queries(document)[0] in remarks[0]
    assert not facts_of(made.folder.parent / "joined.redraft")["finished"]


@pytest.mark.parametrize(("turn", "words"), [(0, "many years for this"), (1, "bill, and the people "), (0, "this")])
def test_words_left_to_the_neighbour_are_quoted_in_a_query(made, turn, words):
    text = document_of(made.jobs[turn]).text
    retype(made.jobs[turn], text[(at := text.lower().rindex(words)) : at + len(words)], "")
    [query] = queries(joined(made)[0])
    assert query.lower().startswith(f"lost? “{words.strip()}” was deleted")


def test_words_that_changed_sides_and_plain_fixes_at_a_seam_need_no_query(made):
    retype(made.jobs[0], "for this", "")
    insert(made.jobs[1], 0, "for this ")
    retype(made.jobs[1], "put in it", "put into it. [Applause]")
    document, remarks = joined(made)
    assert remarks == []
    assert "many years for this bill" in " ".join(document.text.lower().split())


def test_every_problem_is_named_and_nothing_is_written(made, tmp_path):
    finish(made.jobs[0])
    shutil.copy(made.jobs[0], made.folder / "Ann's copy.redraft")
    made.jobs[1].write_bytes(made.jobs[1].read_bytes()[:9000])
    again = split(tmp_path / "sitting.redraft", folder=tmp_path / "again")
    other = split(make_sitting(tmp_path / "other.redraft", [*SPEECH, *SPEECH[:2]]))
    shutil.copy(again.jobs[1], made.folder / "x.redraft")
    shutil.copy(other.jobs[2], made.folder / "y.redraft")
    with pytest.raises(RedraftError) as error:
        join(made)
    told = str(error.value).splitlines()
    assert told[0].startswith("Turn 1 (0:00–0:20) is there twice: ")
    assert told[1].startswith("Turn 2 (0:20–0:40) cannot be read: ") and "02.redraft: the job is damaged" in told[1]
    assert told[2] == "Turn 3 (0:40–1:00) is not finished: sitting turn 03.redraft."
    assert told[3].endswith("x.redraft is turn 2 (0:20–0:40) of another split of this sitting.")
    assert told[4].endswith("y.redraft is turn 3 (0:40–1:00) of another sitting.")
    assert not (tmp_path / "joined.redraft").exists()


@pytest.mark.parametrize("gone", range(3))
def test_a_gap_that_is_asked_for_stands_in_the_text(made, gone):
    made.jobs[gone].unlink()
    finish(*(job for job in made.jobs if job.exists()))
    output, _ = join(made, "joined.txt", anyway=True)
    text = output.read_text().lower()
    assert f"[turn {gone + 1} ({made.turns[gone].times()}) is missing]" in text
    assert [word in text for word in ("leeds", "clause", "grateful")] == [at != gone for at in range(3)]
    assert text.count("speaker 2") == (1 + (gone == 1) if gone != 0 else 2)


def test_the_joined_job_names_its_typists_earns_nothing_and_keeps_their_work_from_undo(made, monkeypatch):
    monkeypatch.setattr("editor.store.store.user_name", lambda: "Bob")
    retype(made.jobs[1], "city", "town")
    for job, who in zip(made.jobs, ("Ann", "Bob", "Cy"), strict=True):
        with closing(Store(job)) as store:
            store.set_facts(handed_over(store.facts(), HandOver(Stage.FINISHED, who, 1.7e9)))
    output, _ = join(made)
    assert [(turn.segment, turn.typist) for turn in joined_turns(facts_of(output))] == [
        (0, "Ann"),
        (2, "Bob"),
        (4, "Cy"),
    ]
    assert not read_earnings(output).credits
    assert [read_earnings(job).credits != {} for job in made.jobs] == [True] * 3
    with closing(Store(output, read_only=True)) as store:
        assert [change.latest.who for change in Comparison(store).changes(store.document().segments)] == ["Bob"]
    with Job.open(output) as job:
        assert not job.undo()
        assert "town" in " ".join(job.words("s3"))
