import random
from itertools import pairwise

import pytest

from editor.job.editing import EditingJob
from tests.support.jobs import BILL, DOSE, brief, make_job, sentence, spoken


@pytest.fixture
def open_job(tmp_path):
    jobs = []

    def opened(*lattices, **options):
        jobs.append(EditingJob.open(make_job(tmp_path / "a.redraft", *lattices, **options)))
        return jobs[-1]

    yield opened
    for job in jobs:
        job.close()


def replace(job, old, new):
    start = job.document.text.index(old)
    job.end_run()
    job.retype(start, start + len(old), new)


def times(job):
    return {word.word: (word.start, word.end) for word in spoken(job)}


def test_retyped_split_and_joined_words_keep_their_place_in_the_audio(open_job):
    job = open_job(sentence("one two three four five"))
    replace(job, "one", "won")
    replace(job, "two", "to oh")
    replace(job, "three four", "threefour")
    assert times(job) == {
        "won": (0, 0.3), "to": (0.3, 0.45), "oh": (0.45, 0.6), "threefour": (0.6, 1.2), "five": (1.2, 1.5)
    }  # fmt: skip


def test_words_typed_into_a_gap_rise_and_stay_inside_it(open_job):
    job = open_job(sentence("before"), sentence("after"), gap=10)
    job.retype(6, 6, " a b c d e f g h i j")
    starts = [word.start for word in spoken(job)[1:-1]]
    assert len(starts) == 10 and starts == sorted(set(starts))
    assert starts[0] >= 0.3 and spoken(job)[-2].end <= 10.3


def test_words_that_are_a_path_take_the_lattices_times(open_job):
    job = open_job("0 3 today 0 100\n0 1 to 5 20\n1 3 day 0 80")
    replace(job, "today", "to day")
    assert times(job) == {"to": (0, 0.2), "day": (0.2, 1.0)}


def test_typing_letter_by_letter_is_one_edit_and_leaves_the_next_word_alone(open_job):
    job = open_job(sentence("we agree"))
    for at, letter in enumerate("all "):
        job.retype(3 + at, 3 + at, letter)
    assert job.document.text == "we all agree"
    assert [token.touched for token in job.document.segments[0].tokens[1:]] == [False, True, False]
    assert job.undo() and job.document.text == "we agree" and not job.undo()


def test_typing_and_taking_it_back_leaves_no_step(open_job):
    job = open_job(sentence("we agree"))
    job.retype(2, 2, "x")
    job.retype(2, 3, "")
    assert not job.undo()


def test_paragraphs_cut_across_segments_without_touching_the_spoken_layer(open_job):
    job = open_job(BILL, DOSE)
    before = spoken(job)
    replace(job, "\n", " ")
    replace(job, " red", "\n\nred")
    assert job.document.text.split("\n") == [
        "the bell was",
        "",
        "red twice today hugh gave ten milligrams of it slowly",
    ]
    assert spoken(job) == before
    assert [segment.settled for segment in job.document.segments] == [0, 0]


def test_pasted_blanks_and_control_characters_become_clean_words(open_job):
    job = open_job(sentence("a b"))
    job.retype(1, 1, "\u00a0c\x00\u200b\r\nd\te")
    assert job.words("s1") == ["a", "c", "d", "e", "b"]


def test_accept_all_is_one_step_and_passes_over_marked_proposals(open_job):
    job = open_job(BILL, DOSE)
    replace(job, "bell", "bill")
    replace(job, "hugh", "she")
    before = job.document.text
    assert job.take_all(job.proposals("s1") + job.proposals("s2")) == 2
    assert job.document.text == "the bill was read twice today\nshe gave ten milligrams of it quickly"
    assert brief(job.proposals("s2")) == [(2, 3, ["two"])]
    assert job.undo() and job.document.text == before


def test_correcting_at_the_edges_of_segments_keeps_single_blanks(open_job):
    job = open_job(sentence("a b"), sentence("c"), None, sentence("d"))
    for old, new in (("b\nc", "b c"), ("c\n\nd", "c d")):
        replace(job, old, new)
    job.correct("s2", 0, 1, [])
    job.correct("s3", 0, 0, ["x"])
    job.correct("s4", 0, 1, [])
    job.correct("s1", 2, 2, ["y"])
    assert job.document.text == "a b y x"


@pytest.mark.parametrize("seed", range(12))
def test_any_editing_keeps_the_text_the_order_of_times_and_the_way_back(open_job, seed):
    chance = random.Random(seed)
    job = open_job(BILL, DOSE, None, sentence("and so to bed"), BILL, verbatim=seed % 2)
    draft = list(job.document.segments)
    pieces = ["", " ", "\n", "bill", "she ", "x", ", ", "😀", "a b c\nd", "two", "."]
    for _ in range(120):
        text, segment = job.document.text, chance.choice(job.segment_ids)
        if chance.random() < 0.7:
            start = chance.randint(0, len(text))
            stop, typed = min(len(text), start + chance.choice([0, 0, 1, 4, 30])), chance.choice(pieces)
            job.retype(start, stop, typed)
            assert job.document.text == text[:start] + typed + text[stop:]
        elif offered := job.proposals(segment) + job.alternatives(segment, chance.randint(0, len(job.words(segment)))):
            chance.choice([job.accept, job.reject])(chance.choice(offered))
        else:
            chance.choice([job.undo, job.redo])()
        assert [word for name in job.segment_ids for word in job.words(name)] == job.document.text.split()
        assert all(a.start <= a.end <= b.start + 1e-6 for a, b in pairwise(spoken(job)))
    assert job.store.document().segments == job.document.segments
    while job.undo():
        pass
    assert job.document.segments == draft
