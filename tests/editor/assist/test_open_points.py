import pytest

from editor.assist.open_points import OpenPoints, settled
from editor.document.edits.other_reading import turned
from editor.document.navigation import doubtful_places
from editor.document.played import Played, Stretch, Stretches, unheard_speech
from editor.job.editing import EditingJob
from tests.editor.audio.sounds import noise, write_wav
from tests.support.commands import redraft
from tests.support.drafts import AMOXICILLIN, DOSE, PREAMBLE, drafted_job, guessed, left_out, plain, word
from tests.support.jobs import make_job, sentence

PRESSURE = plain("Pressure is"), word("140/90", "one forty over ninety"), plain("and the palaces fine")


@pytest.fixture
def start(tmp_path):
    jobs = []

    def start(*parts, **options):
        jobs.append(job := EditingJob.open(drafted_job(tmp_path / "a.redraft", *parts, **options)))
        played = Played.of({})
        return job, played, OpenPoints(job.document, played, job.store.draft, job.proposer.warnings)

    yield start
    jobs[0].close()


def brief(job, points):
    return [(point.kind, job.document.text[slice(*point.span(job.document))]) for point in points.all()]


def test_each_kind_of_doubtful_word_is_open(start):
    said = "she denies left pain on ten mg of Warfarin"
    job, _, points = start(plain(said), doubtful=said.lower().split())
    assert [kind for kind, _ in brief(job, points)] == ["negation", "side", "number", "unit", "drug"]


def test_edits_around_a_doubtful_word_leave_it_open_and_retyping_closes_it(start):
    job, _, points = start(*PRESSURE, doubtful=["forty"])
    job.correct("s1", 5, 6, ["pulse", "is"])
    job.correct("s1", 1, 4, ["was", "140/90,", "but"])
    assert brief(job, points) == [("number", "140/90,")]
    job.correct("s1", 2, 3, ["140/80"])
    assert brief(job, points) == []
    job.undo()
    assert brief(job, points) == [("number", "140/90,")]


@pytest.mark.parametrize("tags", [(), ("marked",)])
def test_a_word_that_a_proposal_only_spans_or_a_mark_only_recases_stays_open(start, tags):
    job, _, points = start(plain("Pain"), word("no", "no", *tags), plain("fever"), doubtful=[] if tags else ["no"])
    segment = job.document.segments[0]
    job.apply("accept", {0: segment._replace(tokens=tuple(t._replace(touched=True, tags=()) for t in segment.tokens))})
    job.retype(4, 6, ". N")
    assert brief(job, points) == [("negation", "No")]


def test_a_word_is_heard_once_all_of_it_has_been_played_in_whichever_segment(start):
    job, played, points = start(*PRESSURE, doubtful=["ninety"], cuts=[4])
    for start_, end in ((0, 1.6), (1.9, 2.7), (2.7, 3.0)):
        played.heard.add(Stretch(0, start_, end))
        assert brief(job, points) == [("number", "140/90")]
    played.heard.add(Stretch(0, 1.6, 1.9))
    assert brief(job, points) == []


def test_a_guess_is_one_point_that_names_the_other_reading_and_must_be_seen_while_it_plays(start):
    parts = PREAMBLE, AMOXICILLIN, plain("days."), left_out("mark", "period", "wrote=.")
    _, played, points = start(*parts, doubtful=["five", "three"], cuts=[5, 19])
    played.heard.add(Stretch(0, 0, 20))
    assert [point.note for point in points.all()] == [
        "“This is Dr. Chen dictating a note on Paul Brown, number 817328” was left out",
        "“500 three” may be “503”",
        "“period” was taken for a full stop",
    ]
    played.watched.add(Stretch(0, 0, 9.5))
    assert len(points.all()) == 2
    played.watched.add(Stretch(0, 9.5, 20))
    assert points.all() == []


def test_a_heading_that_nobody_said_is_heard_with_the_word_after_it(start):
    _, played, points = start(guessed("heading", "", ("EXAM:", ""), tags=["heading"]), plain("Well today"))
    assert [point.note for point in points.all()] == ["“EXAM:” was not said"]
    played.watched.add(Stretch(0, 0, 0.5))
    assert points.all() == []


def test_keys_close_guesses_but_turning_and_passing_keep_doubtful_words_open(start):
    parts = DOSE, AMOXICILLIN, plain("days."), left_out("closing", "hold warfarin")
    job, _, points = start(*parts, doubtful=["two", "five", "warfarin"])
    job.apply("flag", settled(job.document, points.all()[:1]))
    for at in (1, 1, 2):
        job.apply("turn", turned(job.document, points.guesses.all()[at], job.proposer.speak, str))
    job.mark_confirmed(0)
    assert brief(job, points) == [("number", "500"), ("drug", "warfarin.")]


def test_without_confidences_nothing_vouches_for_a_dose(start):
    job, _, points = start(plain("Give ten units daily"), confidence=1.0)
    job.correct("s1", 4, 4, ["not", "weekly"])
    assert brief(job, points) == [("number", "ten"), ("unit", "units"), ("frequency", "daily")]


def test_only_speech_counts_as_unheard_and_so_does_a_segment_with_no_words(tmp_path):
    with EditingJob.open(make_job(tmp_path / "a.redraft", sentence("a b c"), None, sentence("d e"), gap=10)) as job:
        a, _, c, d, e = (said for segment in job.document.segments for said in segment.spoken)
        heard = Stretches([[0, a.end, c.start], [0, d.start, e.end - 0.01]])
        blank = job.document.placements[1]
        unheard = unheard_speech(job.document.placements, job.proposer.first_drafts, heard)
        assert unheard == [(0, *a[1:3]), (0, *c[1:3]), (0, blank.start, blank.end)]


def test_what_was_played_is_stored_merged_and_nonsense_counts_as_unplayed():
    rows = [[0, 5, 6], [1, 0, 1], [0, 1, 2], [0, 2.01, 5], [0, 9, 8], [0, 0, float("inf")], [-1, 0, 1], "x", [0, 1]]
    assert Played.of({"heard": rows, "watched": 7}).as_facts() == {"heard": [[0, 1, 6], [1, 0, 1]], "watched": []}


def test_what_would_get_a_warning_is_open_and_every_doubted_word_is_shaded(start):
    doubtful = ["unable", "afebrile", "potassium", "puffs", "weekly", "intravenously", "zorbex", "zebra"]
    parts = plain("She is unable and afebrile so potassium puffs weekly intravenously and a zebra and zorbex 500 mg")
    job, _, points = start(parts, doubtful=doubtful, cuts=[15])
    assert [text for _, text in brief(job, points)] == doubtful[:-1]
    shaded = doubtful_places(job.document, 0, job.proposer.assess(0).confidences)
    assert {job.document.text[place.start : place.stop] for place, _ in shaded} == set(doubtful)


def test_passing_closes_harmless_guesses_and_lets_hearing_close_the_rest(start):
    job, played, points = start(plain("Cramps."), left_out("mark", "period", "wrote=."), plain("Take"), DOSE)
    job.mark_confirmed(0)
    assert brief(job, points) == [("guess", "250")]
    played.heard.add(Stretch(0, 0, 9))
    assert points.all() == []


def test_words_that_were_deleted_are_still_speech_that_was_never_heard(start):
    job, played, _ = start(plain("She is not well"))
    for stretch in (Stretch(0, 0, 1), Stretch(0, 1.5, 2)):
        played.heard.add(stretch)
    job.correct("s1", 2, 3, [])
    assert unheard_speech(job.document.placements, job.proposer.first_drafts, played.heard) == [(0, 1, 1.5)]


@pytest.mark.parametrize("stored", [True, False])
def test_a_word_whose_time_is_estimated_is_heard_with_its_whole_cue(tmp_path, stored):
    (tmp_path / "a.srt").write_text("1\n00:00:01,000 --> 00:00:09,000\nShe takes warfarin and then she sleeps.\n")
    write_wav(tmp_path / "a.wav", noise(8 * 8000), 8000)
    assert redraft("import", tmp_path / "a.srt", "-o", tmp_path / "a.redraft", "--verbatim") == 0
    with EditingJob.open(tmp_path / "a.redraft") as job:
        facts = {name: value for name, value in job.facts.items() if stored or name != "estimated"}
        played = Played.of(facts, job.document.placements)
        points = OpenPoints(job.document, played, job.store.draft)
        played.heard.add(Stretch(0, 1, 7))
        assert brief(job, points) == [("drug", "warfarin")]
        played.heard.add(Stretch(0, 7, 8 if stored else 9))
        assert points.all() == []
