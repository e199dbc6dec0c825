"""Jobs of formats 1 and 2 become format 3 with their whole history."""

import shutil
from contextlib import closing
from pathlib import Path

import pytest

from editor.job.editing import EditingJob
from editor.settings import Settings, load_settings, tidy_name
from editor.store import appending
from editor.store.backups import backups_of
from editor.store.errors import Damaged
from editor.store.layout import BLOCK, find_layout, mended
from editor.store.lock import held, login_name, user_name
from editor.store.rescue import rescue
from editor.store.schema import header_of, job_id_at
from editor.store.store import Store
from tests.support.jobs import BILL, make_job

RELEASED = Path(__file__).parents[2] / "released"


@pytest.fixture(params=["1", "2"])
def old(request, tmp_path):
    """That of format 2 was copied while open, so it is as a crash leaves it, with its changes appended."""
    Settings(name="Ann Lee").save()
    return Path(shutil.copy(RELEASED / request.param / "job.sqlite", tmp_path / "a.redraft"))


@pytest.fixture(params=["replaced", "where it lies"])
def manner(request, monkeypatch):
    if request.param == "where it lies":
        monkeypatch.setattr(appending, "copy_rights", lambda *_: False)


def authors(path, **options):
    with closing(Store(path, read_only=True, **options)) as store:
        return [step.who for step in store.steps()]


def edited(path):
    with EditingJob.open(path) as job:
        job.correct("s1", 0, 1, ["That"])
        return job.document.segments


def test_looking_at_an_old_job_leaves_it_to_the_earlier_release(old):
    before = old.read_bytes()
    EditingJob.open(old).close()
    assert authors(old) == authors(old, unchecked=True) == [""] * 5
    assert old.read_bytes() == before


def test_the_history_goes_on_and_only_new_steps_have_an_author(old, manner):
    last = edited(old)
    assert authors(old) == authors(old, unchecked=True) == [""] * 5 + ["Ann Lee"]
    with EditingJob.open(old) as job:
        assert [job.undo() for _ in range(7)] == [True] * 6 + [False]
        assert job.document.segments == job.store.drafts()
    with EditingJob.open(old) as job:
        assert [job.redo() for _ in range(7)] == [True] * 6 + [False]
        assert job.document.segments == last
    assert authors(old) == [""] * 5 + ["Ann Lee"]


def test_the_first_change_makes_it_a_job_that_an_earlier_release_calls_newer(old, manner):
    """That release takes a higher number for damage if mending the first block changes nothing else."""
    with EditingJob.open(old) as job:
        job.undo()
        content = old.read_bytes()
    assert header_of(content).version == 3
    assert mended(content, find_layout(content))[0][:BLOCK] != content[:60] + (2).to_bytes(4) + content[64:BLOCK]


@pytest.mark.parametrize("place", [63, 75, BLOCK + 200])
def test_a_migrated_job_is_mended_with_its_authors(old, manner, place):
    edited(old)
    for backup in backups_of(old, job_id_at(old)):
        backup.unlink()
    content = bytearray(old.read_bytes())
    content[place] ^= 4
    old.write_bytes(content)
    with pytest.raises(Damaged):
        Store(old, read_only=True)
    rescued = rescue(old)
    assert (rescued.losses, authors(rescued.path)) == ([], [""] * 5 + ["Ann Lee"])


def test_its_backup_has_the_old_steps_and_the_new(old, manner):
    edited(old)
    old.write_bytes(old.read_bytes()[: 2 * BLOCK])
    assert authors(rescue(old).path) == [""] * 5 + ["Ann Lee"]


def test_a_damaged_job_of_format_2_is_rescued_with_its_history(tmp_path):
    content = bytearray((RELEASED / "2" / "job.sqlite").read_bytes())
    content[63] ^= 4
    (path := tmp_path / "a.redraft").write_bytes(content)
    rescued = rescue(path)
    assert (rescued.losses, authors(rescued.path)) == ([], [""] * 5)


def test_the_name_in_the_settings_is_on_the_lock_and_on_each_step(tmp_path):
    path = make_job(tmp_path / "a.redraft", BILL)
    assert user_name() == login_name()
    Settings(name="Ann").save()
    with EditingJob.open(path) as job:
        assert held(path).holder.user == "Ann"
        job.correct("s1", 1, 2, ["bill"])
        Settings(name="Bo Ó Sé").save()
        job.correct("s1", 3, 4, ["read"])
    assert authors(path) == ["Ann", "Bo Ó Sé"]


def test_a_name_can_stand_in_the_name_of_a_file():
    assert tidy_name(" Ann/Lee:\n\u202e O'Neil ") == "Ann Lee O'Neil"
    Settings(name="../Ann").save()
    assert (user_name(), "bad values for name" in load_settings()[1]) == (login_name(), True)
