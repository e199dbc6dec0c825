"""What one job may and may not do to the next."""

import shutil
from collections import Counter
from dataclasses import replace
from pathlib import Path

import pytest

from editor.assist import carry_over
from editor.assist.glossary import save_personal_glossary
from editor.assist.profiles import load_profile
from editor.folders import data_folder
from editor.recognition.expected import expected_words
from models.draft.phrasing import Phrasing
from models.rescoring.ranking_model import RankingModel
from models.text.words import bare
from tests.support.earlier_jobs import new_job as new_job
from tests.support.earlier_jobs import proposed, remember
from tests.support.jobs import sentence

GARBLED = [
    ("she has a [new birth or ax] now", "pneumothorax"),
    ("she has a [new mow thorax] now", "pneumothorax"),
    ("she takes [met forming] now", "metformin"),
    ("she takes [metforman] now", "metformin"),
    ("she takes [metro paul all] now", "metoprolol"),
    ("she has [high per tension] now", "hypertension"),
    ("she has [a trial] fibrillation now", "atrial"),
    ("she takes [a ten a lol] now", "atenolol"),
    ("she takes [a tour of a statin] now", "atorvastatin"),
    ("she is on [eloquence] now", "Eliquis"),
    ("and the [palaces] regular", "pulse is"),
    ("seen by doctor [crash na mercy] today", "Krishnamurthy"),
]


@pytest.mark.parametrize(
    ("text", "new"),
    [("we will [widen] it", "tighten"), ("he has hepatitis [see]", "c"), ("she spoke with [eloquence]", "Eliquis")],
)
def test_in_medicine_not_even_an_everyday_word_is_put_for_another(new_job, text, new):
    with new_job(sentence(remember(text, new))) as job:
        assert proposed(job) == []


@pytest.mark.parametrize(("text", "new"), GARBLED)
def test_garbled_words_put_right_carry_over(new_job, text, new):
    with new_job(sentence(remember(text, new))) as job:
        assert proposed(job) == new.lower().split()


def test_one_fix_of_a_garbled_drug_carries_over_and_is_marked(new_job):
    draft = sentence("she takes met forming now")
    with new_job(draft) as job:
        job.correct("s1", 2, 4, ["metformin"])
    with new_job(draft) as job:
        assert [(bare(one.words[0]), one.marked) for one in job.proposals("s1")] == [("metformin", "drug")]
        assert job.completions("s1", 2, "m")[0] == "metformin"


def test_a_dose_fixed_in_one_job_does_not_tip_a_close_call_in_the_next(new_job):
    close = "0 1 methotrexate 0\n1 2 fifteen 0\n1 2 fifty 0.3\n2 3 milligrams 0"
    with new_job(close, close, close) as job:
        for segment in job.segment_ids[:2]:
            job.correct(segment, 1, 2, ["50"])
            job.confirm(segment)
        assert proposed(job) == ["50"]
    with new_job(sentence("hugh is well"), close) as job:
        job.correct("s1", 0, 1, ["She"])
        assert proposed(job) == []
        assert job.alternatives("s2", 1)[0].words == ["50"]


def test_weights_from_other_jobs_propose_no_number(new_job):
    state = RankingModel().state()
    weights = dict(zip(state["next_word"]["names"], state["next_word"]["weights"], strict=True))
    state["next_word"]["weights"] = list(
        (weights | {"stands": -6.0, "none of these": -9.0, "off the lattice": -20}).values()
    )
    carry_over.keep("a", "parliament", {}, {}, state)
    calls = [f"0 1 take 0\n1 2 {text} 0\n1 2 {rival} 2\n2 3 now 0" for text, rival in (("ten", "two"), ("it", "in"))]
    with new_job(sentence("hugh is well"), *calls, profile="parliament") as job:
        job.correct("s1", 0, 1, ["She"])
        assert ("in" in proposed(job), {"two", "2"}.isdisjoint(proposed(job))) == (True, True)


def test_outside_medicine_a_name_carries_over_unless_the_draft_is_clinical(new_job):
    draft = sentence(remember("we saw mister [johnson] today", "Johnston", "parliament"))
    with new_job(draft, profile="parliament") as job:
        assert proposed(job) == ["johnston"]
    with new_job(draft, sentence("he has pneumonia"), profile="parliament") as job:
        assert proposed(job) == []


def test_a_profile_trained_on_reports_counts_as_medical(new_job, tmp_path):
    load_profile("medical").save(office := tmp_path / "office")
    draft = sentence(remember("we saw mister [johnson] today", "Johnston", str(office.resolve())))
    with new_job(draft, profile=str(office)) as job:
        assert proposed(job) == []


def test_the_memory_of_an_earlier_release_is_vetted_too(new_job):
    shutil.copy(Path(__file__).parents[2] / "released" / "1" / "memory.sqlite", data_folder())
    with new_job(sentence("we saw hugh today"), sentence("he has pneumonia"), profile="parliament") as job:
        assert proposed(job) == []
        assert "hughie" not in map(bare, job.completions("s1", 2, "h")[:1])


def test_the_personal_glossary_does_not_put_one_drug_for_another(new_job):
    save_personal_glossary(["hydralazine"])
    with new_job("0 1 takes 0\n1 2 hydroxyzine 0\n1 2 hydralazine 0.2\n2 3 now 0") as job:
        assert proposed(job) == []


def test_a_unit_keeps_its_case_whatever_another_job_wrote(new_job):
    remember("her [and gee] is low", "Mg")
    with new_job("0 1 take 0\n1 2 five 0\n2 3 millimeters 0\n2 3 milligrams 1\n3 4 now 0") as job:
        assert job.alternatives("s1", 2)[0].words == ["mg"]


def test_whisper_is_not_told_to_expect_earlier_patients():
    for name, expected in (("medical", False), ("parliament", True)):
        phrasing = Phrasing.load(name)
        counts, cased = Counter(phrasing.counts) + Counter(okonkwo=5), phrasing.cased | {"okonkwo": "Okonkwo"}
        assert (
            "Okonkwo" in expected_words(replace(phrasing, counts=counts, find_cased=cased.copy), []).used
        ) == expected
