"""Two reporters on two computers, who have only the sitting's folder in common."""

from pathlib import Path
from shutil import copytree

import pytest

from editor import Job
from editor.assist.sitting.folder import GLOSSARY, NAMES, Member
from editor.document.edits import structure
from editor.office.members import keep_members, sitting_folder
from editor.office.turns.gathering import gather
from editor.office.turns.join import join_turns
from tests.support.sittings import editing, make_sitting, split


@pytest.fixture
def at_home(tmp_path, monkeypatch):
    return lambda name: monkeypatch.setenv("REDRAFT_HOME", str(tmp_path / name))


def offers(job, segment):
    return [" ".join(proposal.words).strip(",.") for proposal in job.proposals(segment)]


def test_a_fixed_name_is_proposed_in_an_open_turn_until_it_is_undone_or_rejected(tmp_path, at_home):
    made = split(make_sitting(tmp_path / "sitting.redraft"))
    at_home("Bob")
    with editing(made.jobs[2]) as bobs:
        words = bobs.words("s5")
        assert offers(bobs, "s5") == []
        at_home("Ann")
        with editing(made.jobs[0]) as anns:
            count = len(anns.words("s1"))
            anns.correct("s1", count - 2, count, ["Radcliffe."])
            anns.apply("format", structure.speaker_renamed(anns.document, "Speaker 2", "Jo Radcliffe"))
        at_home("Bob")
        assert offers(bobs, "s5") == ["Radcliffe"]
        assert bobs.words("s5") == words
        assert "Radcliffe" in bobs.completions("s6", 2, "Rad")
        assert "Radcliffe" in bobs.proposer.expected_words()
        assert bobs.proposer.sitting.voices == {"Speaker 2": ("Jo Radcliffe", 1)}
        bobs.reject(bobs.proposals("s5")[0])
        assert offers(bobs, "s5") == []
    at_home("Ann")
    with Job.open(made.jobs[0]) as anns:
        while anns.undo():
            pass
    with editing(made.jobs[1]) as third:
        assert (third.proposer.sitting.voices, third.proposer.sitting.terms) == ({}, [])


def test_members_and_glossary_from_before_the_split_reach_the_turns_wherever_they_go(tmp_path):
    sitting = make_sitting(tmp_path / "sitting.redraft")
    keep_members([Member("Siobhán Zieliński", "Leeds")], Path("members.csv"), sitting_folder(sitting))
    (sitting_folder(sitting) / GLOSSARY).write_text("Barnett formula\n")
    made = split(sitting, folder=tmp_path / "elsewhere")
    (made.folder / NAMES / "turn 0.json").write_text('{"format": 1, "members": [[1')
    with editing(made.jobs[1]) as job:
        assert "Zieliński" in job.completions("s3", 2, "Zi")
        assert {"Barnett formula", "Siobhán Zieliński", "Leeds"} <= set(job.proposer.expected_words())
        assert "turn 0.json is damaged" in job.proposer.trouble


def test_a_released_sitting_still_shares_its_names_and_joins(tmp_path):
    folder = copytree(Path(__file__).parents[3] / "released/3/sitting turns", tmp_path / "sitting turns")
    with editing(folder / "sitting turn 02.redraft") as job:
        assert offers(job, "s5") == ["Radcliffe"]
        assert job.proposer.sitting.members == [Member("Jo Radcliffe", "Leeds")]
    assert join_turns(gather([folder]), output := tmp_path / "joined.txt").remarks == []
    assert "Mister Radcliffe." in output.read_text() and "for this Bill, and" in output.read_text()
