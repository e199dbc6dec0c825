import math

import pytest

from editor.job.editing import EditingJob
from lattice.search import constrained_path
from models.rescoring.aligner import END, LatticeAligner
from models.rescoring.prefix_search import PartialPath, PrefixSearch
from tests.support.jobs import BILL, brief, make_job, sentence
from tests.support.lattices import lattice_from

# After "the", four words are nearly as likely as each other, and "cat" is not among them.
CROWDED = "0 1 a 0\n1 3 cat 0\n0 2 the 2\n2 3 hat 0\n2 3 mat 0.1\n2 3 bat 0.2\n2 3 rat 0.3\n3 4 fell 0"


@pytest.fixture
def open_job(tmp_path):
    jobs = []

    def opened(*lattices):
        jobs.append(EditingJob.open(make_job(tmp_path / f"{len(jobs)}.redraft", *lattices)))
        return jobs[-1]

    yield opened
    for job in jobs:
        job.store.close()


def detour(lattice, prefix, standing, *, pins=(), refused=()):
    aligner = LatticeAligner(lattice_from(lattice), pins)
    search, posterior, path = PrefixSearch(aligner.pinned_lattice), aligner.start, PartialPath()
    for word in prefix.split():
        posterior = posterior.after(word)
        path = search.after(path, word, posterior)
    for word in refused:
        posterior = posterior.without(word)
    return search.detour(path, standing, posterior)


def test_the_search_starts_from_any_state():
    lattice = lattice_from(BILL)
    after_the = int(lattice.target[0])
    assert constrained_path(lattice, ["bill"], origin=after_the).words == ["bill", "was", "read", "twice", "today"]
    assert constrained_path(lattice, ["the"], origin=after_the) is None
    assert constrained_path(lattice, [], origin=lattice.state_count - 1, whole=True).words == []
    with pytest.raises(IndexError):
        constrained_path(lattice, [], origin=lattice.state_count)


def test_the_margin_is_what_keeping_the_text_would_cost():
    assert detour(BILL, "the bill was", "red") == ("read", 9, True)
    assert detour(BILL, "the bill was", "rid") == ("read", math.inf, True)
    assert detour(BILL, "the bell was", "red") is None


def test_the_end_is_searched_for_like_a_word():
    assert detour("0 1 yes 0\n1 2 - 0\n1 2 sir 3", "yes", "sir") == (END, 3, True)
    assert detour("0 1 yes 0\n1 2 - 3\n1 2 sir 0", "yes", END) == ("sir", 3, True)


def test_spellings_that_differ_in_case_are_one_word():
    lattice = "0 1 BILL 1\n0 2 Bill 0\n1 3 Paid 0\n2 3 PLAYED 3"
    assert detour(lattice, "bill", "played") == ("paid", 2, True)


def test_a_prefix_that_left_the_lattice_is_searched_from_where_it_rejoined():
    assert detour(BILL, "thee bill was", "red") == ("read", 9, True)
    assert detour(BILL.replace("bill 1", "bill 0.1"), "the billz was", "red") == ("read", 9, False)


def test_a_pin_further_on_steers_the_search():
    lattice = "0 1 so 0\n1 2 wreck 0\n2 4 beach 0\n1 3 recognise 3\n3 4 speech 0"
    assert detour(lattice, "so", "wreck") is None
    assert detour(lattice, "so", "wreck", pins=[("speech", 0.9)]).word == "recognise"


def test_the_search_goes_round_a_refused_word():
    assert detour(CROWDED, "the", "cat", refused=["hat"]).word == "mat"
    assert detour(BILL, "the bill was", "red", refused=["read"]) is None


def test_many_parallel_arcs_do_not_multiply_the_work():
    arcs = [f"{at} {at + 1} w{at} {copy / 10}" for at in range(80) for copy in range(6)]
    assert detour("\n".join(arcs), " ".join(f"w{at}" for at in range(79)), "other").word == "w79"


def test_the_search_s_word_is_proposed_below_the_threshold_but_not_to_the_cautious(open_job):
    job = open_job(CROWDED)
    job.correct("s1", 0, 1, ["the"])
    assert brief(job.proposals("s1")) == [(1, 2, ["hat"])]
    assert job.proposals("s1")[0].probability < 0.5
    job.proposer.set_threshold(0.8)
    assert job.proposals("s1") == []


def test_after_a_rejection_the_search_needs_the_usual_grounds(open_job):
    job = open_job(CROWDED)
    job.correct("s1", 0, 1, ["the"])
    job.reject(job.proposals("s1")[0])
    assert job.proposals("s1") == []


def test_a_difference_of_several_words_is_one_proposal(open_job):
    rivals = "\n".join(f"4 5 {word} {at / 10}" for at, word in enumerate(["beach", "peach", "leech", "reach"]))
    job = open_job(f"0 1 to 0\n1 2 recognise 0\n2 5 speech 0\n0 3 you 3\n3 4 wreck 0\n{rivals}")
    job.correct("s1", 0, 1, ["you"])
    assert brief(job.proposals("s1")) == [(1, 3, ["wreck", "beach"])]


def test_a_deletion_is_a_fix_that_reroutes(open_job):
    job = open_job("0 1 a 0\n1 2 way 0\n2 4 to 0\n0 3 way 2 60\n3 4 too 0\n4 5 long 0")
    job.correct("s1", 0, 1, [])
    assert brief(job.proposals("s1")) == [(1, 2, ["too"])]


def test_deleted_noise_does_not_come_back_as_another_word(open_job):
    job = open_job("0 1 broom 0\n0 1 room 0.5\n0 1 groom 1\n1 2 room 0\n2 3 service 0")
    job.correct("s1", 0, 1, [])
    assert job.proposals("s1") == []


def test_letters_that_are_a_word_do_not_hide_a_likely_longer_one(open_job):
    job = open_job("0 1 bun 0\n0 1 ban 1\n0 1 band 1.5", sentence("order"))
    assert job.completions("s1", 0, "ban")[:2] == ["band", "ban"]
