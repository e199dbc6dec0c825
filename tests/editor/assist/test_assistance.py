import pytest

from editor import Job
from editor.assist import carry_over
from editor.assist.glossary import read_glossary, save_personal_glossary
from editor.folders import data_folder
from editor.job.editing import EditingJob
from editor.settings import Settings
from lattice.base.errors import RedraftError
from tests.support.jobs import BILL, brief, make_job, sentence

RAIN = sentence("we wait for rain now though to speak")


@pytest.fixture
def open_job(tmp_path):
    jobs = []

    def opened(*lattices, **options):
        jobs.append(EditingJob.open(make_job(tmp_path / f"{len(jobs)}.redraft", *lattices, **options)))
        return jobs[-1]

    yield opened
    for job in jobs:
        job.store.close()


def test_a_fix_that_the_lattice_lacks_rejoins_it_by_sound(open_job):
    job = open_job(BILL.replace("1 3 bill 1", "1 3 bills 0.1").replace("5 6 red 9", ""))
    job.correct("s1", 1, 2, ["billz"])
    assert brief(job.alternatives("s1", 3))[0] == (3, 4, ["read"])
    assert job.proposer.assess(0).confidences[4] < 0.5


def test_joining_words_offers_to_delete_the_rest_of_them(open_job):
    job = open_job(sentence("the out patient clinic is closed"))
    job.correct("s1", 1, 2, ["outpatient"])
    assert brief(job.proposals("s1")) == [(2, 3, [])]


def test_splitting_a_compound_offers_its_other_part(open_job):
    job = open_job(sentence("at bukit-batok today"), sentence("batok bukit"))
    job.correct("s1", 1, 2, ["bukit"])
    assert brief(job.proposals("s1")) == [(2, 2, ["batok"])]


def test_a_word_fixed_further_on_informs_the_words_before_it(open_job):
    lattice = "0 1 so 0\n0 1 now 1\n1 2 wreck 0\n2 4 beach 0\n1 3 recognise 3\n3 4 speech 0"
    job = open_job(lattice)
    job.correct("s1", 2, 3, ["speech"])
    job.correct("s1", 0, 1, ["now"])
    assert brief(job.proposals("s1")) == [(1, 2, ["recognise"])]


def test_a_name_fixed_once_is_proposed_where_no_lattice_holds_it_until_that_is_undone(open_job):
    job = open_job(RAIN, sentence("then rain now though sat down"), verbatim=False)
    job.correct("s1", 3, 6, ["Reynaldo"])
    assert brief(job.proposals("s2")) == [(1, 4, ["Reynaldo"])]
    job.undo()
    assert job.proposals("s2") == []


def test_one_slip_on_a_common_word_is_not_made_a_rule(open_job):
    job = open_job(sentence("pass the bill"), sentence("a vote on the motion"))
    job.correct("s1", 1, 2, ["a"])
    assert job.proposals("s2") == []


def test_a_confirmed_phrase_wins_a_close_call_further_on(open_job):
    close = "0 1 the 0\n1 2 standing 0\n2 3 borders 0\n2 3 orders 0.3"
    job = open_job(sentence("under the standing orders"), close)
    assert job.proposals("s2") == []
    job.confirm("s1")
    assert brief(job.proposals("s2")) == [(2, 3, ["orders"])]


def test_a_rejection_brings_out_the_next_reading(open_job):
    job = open_job("0 1 a 0\n1 3 cat 0\n0 2 the 2\n2 3 hat 0\n2 3 mat 1.5")
    job.correct("s1", 0, 1, ["the"])
    assert brief(job.proposals("s1")) == [(1, 2, ["hat"])]
    job.reject(job.proposals("s1")[0])
    assert brief(job.proposals("s1")) == [(1, 2, ["mat"])]


def test_eagerness_decides_whether_a_narrow_lead_is_proposed(open_job):
    job = open_job("0 1 a 0\n1 3 cat 0\n0 2 the 2\n2 3 hat 0\n2 3 cat 0.8")
    job.correct("s1", 0, 1, ["the"])
    assert brief(job.proposals("s1")) == [(1, 2, ["hat"])]
    job.proposer.set_threshold(0.8)
    assert job.proposals("s1") == []


def test_alternatives_include_several_words_and_deletion(open_job):
    job = open_job("0 1 it 0\n1 3 apart 0\n1 2 a 1\n2 3 part 0\n1 3 - 2\n3 4 works 0")
    alternatives = brief(job.alternatives("s1", 1))
    assert (alternatives[0], alternatives[-1]) == ((1, 2, ["a", "part"]), (1, 2, []))


def test_a_glossary_name_is_offered_and_completed_from_the_start(open_job):
    job = open_job(sentence("she takes met forming daily"), verbatim=False, glossary=["Metformin"])
    assert (2, 4, ["Metformin"]) in brief(job.alternatives("s1", 2) + job.proposals("s1"))
    assert job.completions("s1", 2, "Me")[0] == "Metformin"


def test_a_completion_that_was_passed_over_gives_way(open_job):
    job = open_job("0 1 notion 0\n0 1 motion 1\n0 1 motions 1.5")
    assert job.completions("s1", 0, "m")[0] == "motion"
    assert job.completions("s1", 0, "mo")[0] == "motions"


def teach(tmp_path, **options):
    with Job.open(make_job(tmp_path / "first.redraft", RAIN, **options)) as job:
        job.correct("s1", 3, 6, ["Reynaldo"])


def next_proposals(tmp_path, **options):
    with Job.open(make_job(tmp_path / "next.redraft", RAIN, **options)) as job:
        return brief(job.proposals("s1"))


def test_what_is_learned_carries_over_to_the_next_job(tmp_path):
    teach(tmp_path, verbatim=False)
    assert next_proposals(tmp_path, verbatim=False) == [(3, 6, ["Reynaldo"])]


@pytest.mark.parametrize("reason", ["verbatim", "demo", "other profile", "switched off", "cleared", "forgotten"])
def test_nothing_carries_over_when(tmp_path, reason):
    teach(tmp_path, verbatim=False)
    if reason == "switched off":
        Settings(carry_over="off").save()
    elif reason == "cleared":
        carry_over.forget_everything()
    elif reason == "forgotten":
        carry_over.forget_fixes([(("rain", "now", "though"), ("reynaldo",))])
    facts = {"other profile": {"profile": "other"}, "demo": {"hint": {}}}.get(reason, {})
    assert next_proposals(tmp_path, verbatim=reason == "verbatim", facts=facts) == []


def test_lessons_are_kept_by_speaker_and_once_for_each_job(tmp_path):
    teach(tmp_path, verbatim=False)
    with Job.open(tmp_path / "first.redraft") as job:
        job.confirm("s1")
    assert list(carry_over.recall("parliament", speakers={""}).lesson.fixes.values()) == [1]
    assert not carry_over.recall("parliament", speakers={"someone else"}).lesson.fixes


def test_a_damaged_memory_is_named_and_the_job_opens(open_job):
    data_folder().joinpath("memory.sqlite").write_text("not a database" * 20)
    job = open_job(RAIN, verbatim=False)
    assert "memory.sqlite" in job.proposer.trouble
    assert job.words("s1")[0] == "We"


def test_the_personal_glossary_applies_to_all_but_verbatim_jobs(open_job):
    save_personal_glossary(["Reynaldo"])
    assert open_job(RAIN, verbatim=False).completions("s1", 3, "re") == ["Reynaldo"]
    assert open_job(RAIN).completions("s1", 3, "re") == []


def test_a_roster_and_a_glossary_are_expected_only_in_their_kind_of_work(open_job):
    Settings(rosters={"parliament": ["Reynaldo MP"]}).save()
    save_personal_glossary(["Reykjavik"], "medical")
    assert open_job(RAIN, profile="parliament").completions("s1", 3, "rey") == ["Reynaldo"]
    assert open_job(RAIN, profile="medical").completions("s1", 3, "rey") == ["Reykjavik"]
    letter = open_job(RAIN, profile="parliament", facts={"kind": "medical"})
    assert letter.proposer.expected_words()[:1] == ["Reykjavik"] and "Reynaldo" not in letter.proposer.expected_words()


def test_a_glossary_reads_as_people_save_it_and_prose_is_refused(tmp_path):
    (tmp_path / "names.txt").write_text("# members\r\n\r\n Ní  Chuilín \r\n", encoding="utf-16")
    assert read_glossary(tmp_path / "names.txt") == ["Ní Chuilín"]
    (tmp_path / "names.txt").write_text("word " * 100)
    with pytest.raises(RedraftError, match=r"names\.txt: line 1"):
        read_glossary(tmp_path / "names.txt")


def test_a_lattice_of_countless_equal_paths_is_answered(open_job):
    job = open_job("\n".join(f"{slot} {slot + 1} w{slot}x{word} 0" for slot in range(200) for word in range(20)))
    job.correct("s1", 0, 1, ["w0x7"])
    assert job.proposals("s1") == []
    assert len(job.alternatives("s1", 100)) == 5


def test_with_no_other_evidence_a_word_common_in_the_profile_completes_first(open_job):
    job = open_job(sentence("we thank the kitty"), vocabulary=["commiserating", "committee"], verbatim=False)
    assert job.completions("s1", 3, "commi")[0].lower() == "committee"
