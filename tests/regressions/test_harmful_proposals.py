"""Proposals that would have changed a dose, a drug or a name, and proposals that came or went without cause."""

import pytest

from editor import Job
from editor.assist import carry_over
from editor.job.editing import EditingJob
from editor.workspace import demo_job
from lattice.base.progress import no_progress
from models.text.words import bare
from tests.support.earlier_jobs import new_job as new_job
from tests.support.earlier_jobs import proposed, remember
from tests.support.jobs import DOSE, brief, everywhere, make_job, sentence
from tests.support.whisper import ScriptedWhisper, whisper_job

NEVER = [
    ("methotrexate [fifteen] milligrams weekly", "fifty"),
    ("she takes five [milligrams] today", "micrograms"),
    ("it is the [left] knee", "right"),
    ("there is [now] sign of it", "no"),
    ("the order is [lawful] now", "unlawful"),
    ("it is two [point] five", "and"),
    ("she takes [hydroxyzine] now", "hydralazine"),
    ("she takes it every [evening] now", "morning"),
    ("she takes it [intravenously] now", "intramuscularly"),
    ("it was [for tea] in all", "forty"),
]
NOT_IN_MEDICINE = [
    ("she has [hypertension] now", "hypotension"),
    ("she has [hyper tension] now", "hypotension"),
    ("she has [high per tension] now", "hypotension"),
    ("her [heart rate] is low", "heartbeat"),
    ("we saw [mc dougall] today", "Macdonald"),
    ("she has [dysphagia] now", "dysphasia"),
    ("she has a [kidney stone] now", "gallstone"),
    ("she takes [tirzepatide] now", "teriparatide"),
    ("she takes [zorvatinib] now", "sorafenib"),
    ("we saw mister [johnson] today", "johnston"),
    ("we saw mister [okonkwo] today", "okonkwa"),
    ("we saw susan [baker] today", "barker"),
    ("we saw [baker] today", "Barker"),
    ("we saw [ann lee] today", "Ainsley"),
    ("the wound is [slightly] red", ""),
    ("we saw mister [van dyke] today", "Vandijk"),
    ("we saw doctor [van horn] today", "Vanhoorn"),
    ("we saw [mark white] today", "Marquardt"),
    ("we saw [rose hill] today", "rosell"),
    ("we saw doctor [de la cruz] today", "Delacroix"),
    ("we saw missus [crash na mercy] today", "Krishnamurthy"),
    ("this is stage [to be] disease", "i i b"),
    ("she takes [ten a lol] now", "atenolol"),
    ("she takes [iron] now", "Imuran"),
    ("the cells are [a typical] now", "atypical"),
]


def insert_before(job, text, typed):
    at = job.document.text.index(text)
    job.retype(at, at, typed)
    job.end_run()


@pytest.mark.parametrize(
    ("profile", "text", "new"),
    [("medical", *case) for case in NEVER + NOT_IN_MEDICINE] + [("parliament", *case) for case in NEVER],
)
def test_a_harmful_fix_is_not_proposed_listed_first_or_completed_in_the_next_job(new_job, profile, text, new):
    """After 15 was fixed to 50 for one patient, the next one's 'methotrexate 15 mg' was offered 50."""
    draft = sentence(remember(text, new, profile))
    with new_job(draft, profile=profile) as job:
        at = min(text.split("[")[0].count(" "), len(job.words("s1")) - 1)
        assert proposed(job) == []
        assert new.lower() not in [bare(word) for one in job.alternatives("s1", at)[:1] for word in one.words]
        if "]" in text.split()[at]:
            assert new.lower() not in map(bare, job.completions("s1", at, new[:2] or "s")[:1])


def test_spelling_out_an_ordinal_teaches_no_mishearing(tmp_path, monkeypatch):
    """Spelling out '15th' was learned as a mishearing, and '15th' was then proposed for '16th'."""
    ScriptedWhisper(monkeypatch, {})
    path = whisper_job(tmp_path / "a.redraft", "On the 15th and the 16th we met.", {"16th > 15th": 0.5})
    with Job.open(path) as job:
        job.correct("s1", 2, 3, ["fifteenth"])
        assert brief(job.proposals("s1")) == []
        job.confirm("s1")
    assert not carry_over.recall("parliament").lesson.fixes


@pytest.mark.parametrize("begun", [False, True])
def test_words_added_to_the_medical_demo_bring_no_proposal(tmp_path, begun):
    """Typing '[inaudible]' after 'insulin' proposed deleting 'every'; a word before 'aspirin 75' proposed '5'."""
    with EditingJob.open(demo_job("medical", tmp_path, no_progress)) as job:
        if begun:
            job.correct("medical-0000490", 8, 10, ["appointment."])
        before = everywhere(job)
        for place, typed in (("every evening", "[inaudible] "), ("aspirin", "enteric-coated "), ("pain", "wall ")):
            insert_before(job, place, typed)
            assert everywhere(job) == before


@pytest.mark.parametrize(
    ("start", "stop", "words"),
    [(2, 2, ["really"]), (1, 2, []), (1, 3, ["[inaudible]"]), (1, 3, ["often", "quite"]), (0, 5, [])],
)
def test_an_edit_teaches_no_mishearing(tmp_path, start, stop, words):
    """A word that the typist added or dropped was taken for the fix of a mishearing."""
    text = sentence("she quite often walks home")
    with EditingJob.open(make_job(tmp_path / "a.redraft", text, text, text)) as job:
        for segment in ("s1", "s2"):
            job.correct(segment, start, stop, words)
            job.confirm(segment)
        assert (job.proposer.own_fixes(), job.proposals("s3")) == ({}, [])
        assert job.completions("s3", 1, "[") == []


@pytest.mark.parametrize(
    ("heard", "rival", "kind"),
    [("every", "very", "frequency"), ("orally", "early", "route"), ("aspirin", "aspiring", "drug")],
)
def test_accept_all_leaves_a_change_of_drug_frequency_or_route(tmp_path, heard, rival, kind):
    """A proposal to delete the 'every' of 'every evening' had no warning, and accept-all took it."""
    lattice = DOSE.replace(" ten ", f" {heard} ").replace(" two ", f" {rival} ")
    with EditingJob.open(make_job(tmp_path / "a.redraft", lattice)) as job:
        job.correct("s1", 0, 1, ["she"])
        assert [proposal.marked for proposal in job.proposals("s1")] == [kind, None]
        assert job.take_all(job.proposals("s1")) == 1
        assert heard in job.words("s1")


def test_the_search_s_number_needs_the_usual_grounds(tmp_path):
    """After a fix in a Kaldi job, another number was proposed at a probability as low as 0.1."""
    rivals = "\n".join(f"2 3 {word} {at / 10}" for at, word in enumerate(["fifty", "sixty", "forty", "thirty"]))
    lattice = f"0 1 a 0\n1 3 fifteen 0\n0 2 the 2\n{rivals}\n3 4 fell 0"
    with EditingJob.open(make_job(tmp_path / "a.redraft", lattice)) as job:
        job.correct("s1", 0, 1, ["the"])
        assert job.proposals("s1") == []
        assert job.proposer.assess(0).confidences[2] < 0.6


def test_in_the_demo_a_proposal_outlasts_a_fix_further_on(typist):
    """A fix further on withdrew a waiting proposal, and the right 'trains a day' got a wrong one."""
    typist.open(demo_job("parliament", typist.folder, no_progress))
    typist.fix("think", "thank")
    assert typist.offers == [("afford", "her for")]
    typist.fix("buy", "by")
    typist.hurry()
    assert typist.offers == [("afford", "her for")]


@pytest.mark.parametrize(
    ("heard", "typed", "is_taught"),
    [("change", "change.ls", False), ("change", "chains", True), ("gulf dot you kay", "gov.uk", True)],
)
def test_a_slip_is_not_proposed_elsewhere(typist, heard, typed, is_taught):
    """A deleted space made a word that was then proposed throughout the job."""
    typist.start(*(sentence(f"we {verb} the {heard} today") for verb in ("saw", "need", "want")))
    typist.fix(heard, typed)
    assert any(typed in new for _, new in typist.page.job.proposer.own_fixes()) == is_taught
    assert is_taught or typist.offers == []


@pytest.mark.parametrize("deleted", [1, 4])
def test_joining_paragraphs_too_far_proposes_nothing(typist, deleted):
    """A deleted paragraph break made a word that was then proposed throughout the job."""
    typist.start(*map(sentence, ["we need change.", "schools need change now", "they want change too"]))
    start = typist.text.index("\n")
    typist.view.setTextCursor(typist.view.cursor_over(start, start + deleted))
    typist.do("Delete")
    assert "change.schools" in typist.text or "change.ools" in typist.text
    assert typist.offers == [] and not typist.page.job.proposer.own_fixes()


def test_a_paragraph_keeps_its_capital_after_words_that_were_left_out(tmp_path, monkeypatch):
    """An untouched job proposed 'he' for 'He' after a preamble, and after 'New paragraph.'"""
    ScriptedWhisper(monkeypatch, {})
    text = "This is Dr. Lee dictating on Paul Brown. He takes aspirin daily. New paragraph. He has no pain."
    with EditingJob.open(whisper_job(tmp_path / "a.redraft", text, profile="medical")) as job:
        assert job.words("s1").count("He") == 2 and job.proposals("s1") == []
