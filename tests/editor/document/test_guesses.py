import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from editor.document.edits.other_reading import turned
from editor.document.guesses import Guesses, other_in_words
from editor.document.paragraphs import paragraphs_of, plain_text
from editor.exporters.formats import export
from editor.importers.job_json import create_job_from_json
from editor.job.editing import EditingJob
from tests.support.drafts import AMOXICILLIN, DOSE, PREAMBLE, drafted_job, guessed, left_out, paragraph, plain, word

PERIOD = guessed("mark", ".", ("period", "period"))
PLAN = guessed("heading", "plan", ("PLAN:", "plan"), tags=("heading",))
SPOKEN_PREAMBLE = "This is Dr. Chen dictating a note on Paul Brown, number 817328."
ONE, TWO = ([*paragraph("item"), *plain(text)] for text in ("Aspirin.", "Insulin."))

CASES = {
    "a number": ([plain("Take"), DOSE, word("mg.", "milligrams")], "Take two 50 mg."),
    "two numbers": ([plain("Take"), AMOXICILLIN, plain("times.")], "Take 503 times."),
    "marks at the edges": ([guessed("number", "two 50", ("(250).", "two fifty")), plain("So")], "(Two 50). So"),
    "a kept mark": ([plain("She had her,"), PERIOD, plain("she says.")], "She had her. She says."),
    "a kept mark before a name": ([plain("Her"), PERIOD, plain("Zoltan says.")], "Her. Zoltan says."),
    "a kept comma after initials": (
        [word("p.o.", "p o"), guessed("mark", ",", ("comma", "comma")), plain("daily")],
        "p.o., daily",
    ),
    "a kept bracket": (
        [plain("Pain"), guessed("mark", "(", ("open", "open"), ("bracket", "bracket")), plain("mild")],
        "Pain (mild",
    ),
    "a kept break": (
        [plain("Done."), guessed("mark", "\n", ("New", "new"), ("line", "line")), plain("placed today.")],
        "Done.\n\nPlaced today.",
    ),
    "a kept list number": (
        [
            plain("Drugs"),
            guessed("mark", "\n1.", ("number", "number"), ("1", "one")),
            plain("aspirin."),
            paragraph("item", "number=2"),
            plain("Insulin."),
        ],
        "Drugs.\n1. Aspirin.\n2. Insulin.",
    ),
    "a list number that opens the text": (
        [guessed("mark", "\n4.", ("Number", "number"), ("4", "four")), plain("aspirin.")],
        "4. Aspirin.",
    ),
    "a list number that opens a paragraph": (
        [plain("So."), paragraph(), guessed("mark", "\n1.", ("One", "one")), plain("aspirin.")],
        "So.\n1. Aspirin.",
    ),
    "an obeyed mark": (
        [plain("Has cramps."), left_out("mark", "period", "wrote=."), plain("She is")],
        "Has cramps period she is",
    ),
    "an obeyed mark at the end": ([plain("Had her."), left_out("mark", "period", "wrote=.")], "Had her period."),
    "an obeyed mark before I": (
        [plain("Her."), left_out("mark", "period", "wrote=."), plain("I see")],
        "Her period I see",
    ),
    "an obeyed break": (
        [plain("Done."), left_out("mark", "new line", "wrote=\n"), paragraph(), plain("Placed today.")],
        "Done. New line placed today.",
    ),
    "an obeyed list number": (
        [ONE, left_out("mark", "two", "wrote=\n2."), paragraph("item"), plain("Tablets."), TWO],
        "1. Aspirin. Two tablets.\n3. Insulin.",
    ),
    "a heading": ([plain("Ideation without."), paragraph(), PLAN, plain("He is")], "Ideation without plan. He is"),
    "a heading within a sentence": ([plain("Our"), paragraph(), PLAN, plain("Is rest.")], "Our plan is rest."),
    "a heading that opens the text": ([PLAN, plain("Is rest.")], "Plan is rest."),
    "words that may be a heading": (
        [plain("Stable,"), guessed("heading", "PLAN:", ("plan", "plan")), plain("rest at home.")],
        "Stable.\n\nPLAN: Rest at home.",
    ),
    "a heading that nobody said": (
        [
            plain("Well."),
            paragraph(),
            guessed("heading", "", ("EXAM:", ""), tags=["heading"]),
            paragraph(),
            plain("So."),
        ],
        "Well.\n\nSo.",
    ),
    "a preamble": ([PREAMBLE, plain("He is well.")], f"{SPOKEN_PREAMBLE}\n\nHe is well."),
    "a preamble before a list": ([PREAMBLE, ONE, TWO], f"{SPOKEN_PREAMBLE}\n1. Aspirin.\n2. Insulin."),
    "nothing but a preamble": ([PREAMBLE], SPOKEN_PREAMBLE),
    "a preamble that was kept": (
        [guessed("preamble", "", ("Name", "name"), ("Eve.", "eve")), plain("She is well.")],
        "She is well.",
    ),
    "a closing that was kept": ([plain("Well,"), guessed("closing", "", ("thanks.", "thanks"))], "Well."),
    "a closing": ([ONE, left_out("closing", "end of note thank you")], "1. Aspirin.\n\nEnd of note thank you."),
    "a closing within the text": (
        [plain("Clear."), left_out("closing", "end of note"), plain("Hold warfarin.")],
        "Clear. End of note. Hold warfarin.",
    ),
    "a dropped word": ([plain("He had"), left_out("word", "had"), plain("pain.")], "He had had pain."),
    "a dropped first word": ([left_out("word", "so"), plain("The pain went.")], "So the pain went."),
    "a dropped last word": ([plain("Seen in the."), left_out("word", "ER")], "Seen in the ER."),
    "a filler": ([plain("It is"), guessed("word", "", ("er,", "er")), plain("negative.")], "It is negative."),
    "a filler that opens": ([guessed("word", "", ("Er", "er")), plain("it is.")], "It is."),
    "a filler that closes": ([plain("It is"), guessed("word", "", ("er.", "er")), plain("Good.")], "It is. Good."),
}


def text(job):
    return plain_text(paragraphs_of(job.document.segments)).strip()


def turn(job, which=0):
    guess = Guesses(job.document).all()[which]
    job.apply("turn", turned(job.document, guess, job.proposer.speak, job.proposer.converter.shown))


def headings(segments):
    return [token.text for segment in segments for token in segment.tokens if "heading" in token.tags]


def links(job):
    return [(t.text, " ".join(w.word for w in t.spoken)) for s in job.document.segments for t in s.tokens if t.is_word]


@pytest.mark.parametrize("split", [False, True], ids=["in one segment", "with a segment for each word"])
@pytest.mark.parametrize("case", CASES)
def test_a_guess_is_turned_and_turned_back(tmp_path, case, split):
    parts, other = CASES[case]
    cuts = range(1, sum(len(said) for part in parts for _, said, _ in part)) if split else ()
    with EditingJob.open(drafted_job(tmp_path / "a.redraft", *parts, cuts=cuts)) as job:
        first, shown, spoken = text(job), job.document.text, [s.spoken for s in job.document.segments]
        for expected in (other, first, other, first):
            turn(job)
            assert text(job) == expected
            assert [(s.spoken, s.settled, s.refusals) for s in job.document.segments] == [(w, 0, ()) for w in spoken]
            assert [guess.is_marked for guess in Guesses(job.document).all()] == [False]
            assert not any(odd in f"\n{job.document.text}\n" for odd in ("  ", " \n", "\n "))
        assert job.document.text == shown
        assert headings(job.document.segments) == headings(job.store.drafts())
        while job.undo():
            pass
        assert job.document.segments == job.store.drafts()


def test_each_word_gets_the_spoken_words_that_it_stands_for(tmp_path):
    with EditingJob.open(drafted_job(tmp_path / "a.redraft", PREAMBLE, DOSE, AMOXICILLIN)) as job:
        for which in (0, 1, 2, 2):
            turn(job, which)
        assert links(job)[2] == ("Dr.", "doctor")
        assert links(job)[-5:] == [
            ("817328.", "eight one seven three two eight"),
            ("Two", "two"),
            ("50", "fifty"),
            ("500", "five hundred"),
            ("three", "three"),
        ]


def test_a_speakers_turn_outlives_the_heading_that_it_began_with(tmp_path):
    parts = plain("Well."), paragraph("speaker=Ann"), PLAN, plain("Is rest.")
    with EditingJob.open(drafted_job(tmp_path / "a.redraft", *parts)) as job:
        turn(job)
        assert [(p.speaker, p.text) for p in paragraphs_of(job.document.segments)][1] == ("Ann", "Plan is rest.")


def test_a_guess_outlives_edits_beside_it_and_a_json_export(tmp_path):
    parts = (
        plain("Take"),
        AMOXICILLIN,
        plain("times."),
        left_out("mark", "new line", "wrote=\n"),
        paragraph(),
        plain("Go"),
    )
    with EditingJob.open(drafted_job(tmp_path / "a.redraft", *parts, cuts=[2])) as job:
        job.correct("s1", 0, 1, ["Now", "give"])
        job.retype(len("Now give 500 three"), len("Now give 500 three times"), ", timed")
    export(tmp_path / "a.redraft", tmp_path / "a.json")
    create_job_from_json(tmp_path / "a.json", tmp_path / "b.redraft")
    with EditingJob.open(tmp_path / "b.redraft") as job:
        assert [other_in_words(guess) for guess in Guesses(job.document).all()] == ["“503”", "“new line”"]
        turn(job, 0)
        turn(job, 1)
        assert text(job) == "Now give 503, timed. New line go"


@pytest.mark.parametrize(("start", "stop", "typed"), [(5, 8, "600"), (9, 14, "four"), (8, 8, " mg"), (8, 14, "")])
def test_a_guess_that_an_edit_has_cut_into_has_no_other_reading(tmp_path, start, stop, typed):
    with EditingJob.open(drafted_job(tmp_path / "a.redraft", plain("Take"), AMOXICILLIN, plain("times"))) as job:
        guesses = Guesses(job.document)
        assert len(guesses.all()) == 1
        job.retype(start, stop, typed)
        assert guesses.all() == []


def test_the_rest_of_a_passage_can_be_put_back_after_one_of_its_words_was(tmp_path):
    parts = plain("Clear"), left_out("closing", "hold warfarin thanks")
    with EditingJob.open(drafted_job(tmp_path / "a.redraft", *parts)) as job:
        job.restore(0, 2, 3)
        turn(job)
        assert text(job) == "Clear hold warfarin thanks"


def test_the_caret_finds_the_guesses_that_it_touches(tmp_path):
    parts = (
        PREAMBLE,
        plain("Take"),
        AMOXICILLIN,
        plain("a"),
        left_out("word", "a"),
        plain("day"),
        left_out("closing", "bye"),
    )
    with EditingJob.open(drafted_job(tmp_path / "a.redraft", *parts, cuts=[3, 9, 19, 20, 22, 24])) as job:
        guesses = Guesses(job.document)
        found = [
            "".join(g.kind[0] for g in guesses.touching(at, at)) or "-" for at in range(len(job.document.text) + 1)
        ]
    assert "".join(found) == "p----nnnnnnnnnn-ww--c"


@settings(max_examples=25)
@given(st.lists(st.sampled_from(sorted(CASES)), min_size=2, max_size=4), st.randoms(use_true_random=False))
def test_turning_guesses_in_any_order_keeps_every_spoken_word_and_every_other_guess(tmp_path_factory, cases, random):
    parts = [part for case in cases for part in CASES[case][0]]
    count = sum(len(said) for part in parts for _, said, _ in part)
    cuts = sorted(random.sample(range(1, count), count // 3))
    with EditingJob.open(drafted_job(tmp_path_factory.mktemp("job") / "a.redraft", *parts, cuts=cuts)) as job:
        spoken, remembered = [segment.spoken for segment in job.document.segments], Guesses(job.document)
        for _ in range(6):
            turn(job, random.randrange(len(cases)))
            assert [segment.spoken for segment in job.document.segments] == spoken
            assert len(remembered.all()) == len(cases)
            assert remembered.all() == Guesses(job.document).all()
            assert job.document.text.split() == [word for s in job.document.segments for word in s.words]
            assert job.document.segments[0].tokens[0].text == "\n"
