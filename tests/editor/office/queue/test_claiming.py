import os
import subprocess
import sys
from contextlib import ExitStack, closing
from pathlib import Path

from editor import Job
from editor.document.stages import Stage, hand_overs
from editor.office.queue.amending import amend
from editor.office.queue.claiming import claim_next
from editor.settings import Settings
from editor.store.store import Store
from lattice.base.progress import no_progress
from tests.support.queues import facts_of, letter, looked_at

TYPIST = """
import sys
from pathlib import Path
from editor.office.queue.claiming import claim_next
from editor.office.queue.finish import finish_facts
from editor.office.queue.survey import Survey
from editor.settings import Settings

Settings(name=sys.argv[2]).save()
Survey(Path(sys.argv[1])).look()  # Only once, so that the index soon offers jobs that the other has finished.
print("ready", flush=True)
input()
own = []
while store := claim_next(without=own):
    own.append(store.path)
    store.set_facts(finish_facts(store.facts(), sys.argv[2]))
    print(store.path.stem, flush=True)
    store.close()
"""


def all_claimed(folder, recent=(), **how):
    looked_at(folder, recent)
    with ExitStack() as held:
        return [held.enter_context(closing(store)).path.stem for store in iter(lambda: claim_next(**how), None)]


def begun(job, who):
    Settings(name=who).save()
    with Job.open(job) as opened:
        opened.correct("s1", 0, 1, ["Thanks"])


def test_a_typist_gets_their_returned_jobs_then_the_most_urgent_and_nothing_of_anybody_elses(tmp_path):
    work = tmp_path / "work"
    begun(letter(work / "beas.redraft", priority="urgent"), "bea")
    begun(letter(work / "own.redraft", priority="high"), "ann")
    letter(work / "plain.redraft")
    letter(work / "urgent.redraft", priority="urgent")
    for who in ("ann", "bea"):
        letter(work / f"back to {who}.redraft", priority="low", stages=[(Stage.TYPED, who), (Stage.RETURNED, "cy")])
    for stage in (Stage.TYPED, Stage.IN_REVIEW, Stage.FINISHED):
        letter(work / f"{stage}.redraft", stages=[(stage, "ann")])
    for name, facts in {"archived": {"archived": True}, "demo": {"hint": ""}, "sitting": {"split": {"a": 1}}}.items():
        letter(work / f"{name}.redraft", facts=facts)
    with closing(Store(letter(work / "locked.redraft"))):
        claimed = all_claimed(work, [str(letter(tmp_path / "outside.redraft"))])
    assert claimed == ["back to ann", "urgent", "own", "plain"]


def test_a_reader_gets_nothing_that_they_typed_or_that_another_is_reviewing(tmp_path):
    Settings(name="ann").save()
    letter(tmp_path / "new.redraft")
    letter(tmp_path / "anns.redraft", stages=[(Stage.TYPED, "ann")])
    letter(tmp_path / "beas.redraft", stages=[(Stage.TYPED, "bea")], priority="high")
    for reader in ("ann", "cy"):
        letter(tmp_path / f"{reader} reads.redraft", stages=[(Stage.TYPED, "bea"), (Stage.IN_REVIEW, reader)])
    assert all_claimed(tmp_path, to_review=True) == ["beas", "ann reads"]


def test_a_job_is_judged_again_under_its_lock(tmp_path):
    jobs = [letter(tmp_path / f"{name}.redraft") for name in "abc"]
    looked_at(tmp_path)
    amend(jobs[:1], lambda _: {"finished": True}, no_progress)
    begun(jobs[1], "bea")
    jobs[2].unlink()
    Settings(name="ann").save()
    assert claim_next() is None and not list(tmp_path.glob("*lock*"))


def test_two_processes_that_race_through_a_folder_never_get_the_same_job(tmp_path):
    jobs = [letter(tmp_path / "work" / f"{number}.redraft") for number in range(40)]
    with ExitStack() as stack:
        typists = [
            stack.enter_context(
                subprocess.Popen(
                    [sys.executable, "-c", TYPIST, tmp_path / "work", name],
                    env=os.environ | {"REDRAFT_HOME": str(tmp_path / name)},
                    cwd=Path(__file__).parents[4],
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    text=True,
                )
            )
            for name in ("ann", "bea")
        ]
        assert [typist.stdout.readline() for typist in typists] == ["ready\n"] * 2
        for typist in typists:
            print(file=typist.stdin, flush=True)
        anns, beas = (typist.communicate()[0].split() for typist in typists)
    assert anns and beas and sorted(anns + beas) == sorted(job.stem for job in jobs)
    assert [len(hand_overs(facts_of(job))) for job in jobs] == [1] * len(jobs)
