"""Damage is noticed, and what is rescued is either whole or says what it lacks."""

import os
import random
import shutil
import time
from contextlib import closing
from pathlib import Path

import pytest

from editor import Job, RedraftError
from editor.document.tokens import QUERY
from editor.folders import data_folder
from editor.store import backups
from editor.store.errors import Damaged
from editor.store.job_files import delete_job, unsaved_text_file
from editor.store.layout import BLOCK
from editor.store.rescue import rescue
from editor.store.store import Store
from tests.support.commands import redraft
from tests.support.damage import PLACES, cut, edited_job, everything_in, flip_a_bit, zero_a_page
from tests.support.jobs import BILL, DOSE, make_job, sentence


def kept():
    return sorted((data_folder() / "backups").glob("*/*.redraft"))


def forget_backups():
    shutil.rmtree(data_folder() / "backups")


@pytest.mark.parametrize("harm", [flip_a_bit, zero_a_page, cut])
@pytest.mark.parametrize(("crashed", "backed_up"), [(False, False), (True, False), (True, True)])
def test_damage_anywhere_opens_whole_or_says_what_was_lost(tmp_path, monkeypatch, harm, crashed, backed_up):
    path, output, whole_each_time = edited_job(tmp_path / "a.redraft", crashed=crashed), tmp_path / "b.redraft", True
    monkeypatch.setattr(os, "fsync", lambda _: None)
    content, whole = path.read_bytes(), everything_in(path)
    if not backed_up:
        forget_backups()
    for seed in range(PLACES // 4):  # The benchmark tries them all.
        chance = random.Random(seed)
        path.write_bytes(harmed := harm(content, chance.randrange(len(content)), chance))
        if harmed == content:
            continue
        with pytest.raises(Damaged):
            Store(path, read_only=True)
        output.unlink(missing_ok=True)
        try:
            losses = rescue(path, output, use_backup=True).losses
        except RedraftError as error:
            assert "none of its text can be read" in str(error)
            assert not backed_up and len(harmed) < content.index(b'["1mg"') + BLOCK
            continue
        rescued = everything_in(output)
        assert losses or rescued == whole, seed
        assert path.read_bytes() == harmed
        whole_each_time &= rescued == whole
    if backed_up or (harm is flip_a_bit and not crashed):
        assert whole_each_time


@pytest.mark.parametrize("at", [0, 19, 30, 63, 70])
def test_a_damaged_header_is_mended_and_not_taken_for_another_format(tmp_path, at):
    path = edited_job(tmp_path / "a.redraft", segments=2)
    whole, content = everything_in(path), bytearray(path.read_bytes())
    content[at] ^= 1
    path.write_bytes(content)
    forget_backups()
    with pytest.raises(Damaged):
        Job.open(path)
    rescued = rescue(path)
    assert (rescued.path.name, rescued.losses, everything_in(rescued.path)) == ("a (rescued).redraft", [], whole)


@pytest.mark.parametrize("backed_up", [True, False])
def test_newer_text_stands_over_an_older_backup_and_what_is_not_newest_is_queried(tmp_path, backed_up):
    path = edited_job(tmp_path / "a.redraft")
    with closing(Store(path)) as store:  # As on another computer: it leaves no backup here.
        job = Job(store)
        for segment in job.segment_ids:
            job.correct(segment, 2, 3, ["newest"])
    if not backed_up:
        forget_backups()
    content = path.read_bytes()
    page = content.index(b'["40mg"') // BLOCK * BLOCK
    # Two pages of one parity cannot be mended.
    path.write_bytes(content[:page] + bytes(BLOCK) + content[page + BLOCK : page + 2 * BLOCK].ljust(2 * BLOCK, b"\0"))
    with path.open("ab") as file:
        file.write(content[page + 3 * BLOCK :])
    rescued = rescue(path)
    segments = everything_in(rescued.path)[0]
    queried = [any(token.value(QUERY) for token in segment.tokens) for segment in segments]
    assert queried == ["newest" not in segment.words for segment in segments]
    assert 0 < sum(queried) < 10
    assert ("40mg" in segments[39].words or "40mg" in segments[38].words) == backed_up
    assert f"each marked with a query: {sum(queried)} of 40" in rescued.losses[0]


def test_a_cut_job_of_format_one_gives_up_its_text(tmp_path):
    content = (Path(__file__).parents[2] / "released" / "1" / "job.sqlite").read_bytes()
    (path := tmp_path / "a.redraft").write_bytes(content[:-1024])
    with pytest.raises(Damaged, match="cut short"):
        Job.open(path)
    rescued = rescue(path)
    assert everything_in(rescued.path)[0][0].words[1] == "bill"
    assert any("no checksums" in loss for loss in rescued.losses)


def test_a_backup_that_went_another_way_is_not_mixed_into_the_text(tmp_path):
    path = edited_job(tmp_path / "a.redraft", segments=2)
    start = path.read_bytes()
    with Job.open(path) as job:
        job.correct("s1", 2, 3, ["abandoned"])
    path.write_bytes(start)
    with closing(Store(path)) as store:  # As on another computer.
        Job(store).correct("s2", 2, 3, ["wanted"])
        content = path.read_bytes()
    page = content.index(b'["1mg"') // BLOCK + 1
    path.write_bytes(content[: page * BLOCK] + bytes(3 * BLOCK) + content[(page + 3) * BLOCK :])
    assert [segment.words[2] for segment in everything_in(rescue(path).path)[0]] == ["was", "wanted"]


def test_the_command_line_names_the_way_out_and_takes_it(tmp_path, capsys):
    path = edited_job(tmp_path / "a.redraft", segments=2)
    whole = everything_in(path)
    path.write_bytes(path.read_bytes()[:9000])
    assert redraft("export", path, "-o", tmp_path / "a.txt") == 1
    assert "cut short. `redraft rescue" in capsys.readouterr().err
    assert (redraft("rescue", path, "-o", path), redraft("rescue", path)) == (1, 0)
    assert "newest good backup, with the changes up to" in capsys.readouterr().err
    assert (everything_in(tmp_path / "a (rescued).redraft"), path.stat().st_size) == (whole, 9000)


def test_backups_roll_are_private_and_a_damaged_one_is_passed_over(tmp_path):
    path = make_job(tmp_path / "a.redraft", BILL)
    for number in range(backups.KEPT_BACKUPS + 2):
        with Job.open(path) as job:
            job.correct("s1", 0, 1, [f"sitting{number}"])
    assert len(kept()) == backups.KEPT_BACKUPS
    if os.name != "nt":
        assert {file.stat().st_mode & 0o077 for file in (data_folder() / "backups").rglob("*")} == {0}
    kept()[-1].write_bytes(kept()[-1].read_bytes()[:5000])
    path.write_bytes(b"")
    with pytest.raises(Damaged):
        Job.open(path)
    rescued = rescue(path, use_backup=True)
    assert everything_in(rescued.path)[0][0].words[0] == f"sitting{backups.KEPT_BACKUPS}"


@pytest.mark.parametrize("left", [0, 9000])
def test_a_backup_never_reaches_another_job_of_the_same_name(tmp_path, left):
    path = edited_job(tmp_path / "a.redraft", segments=2)
    path.rename(tmp_path / "filed away")
    content = make_job(path, DOSE).read_bytes()
    (tmp_path / "filed away").replace(path)  # The same inode again, as file systems reuse them.
    path.write_bytes(content[:left])
    with pytest.raises(RedraftError, match="no backup of it"):
        rescue(path)


def test_a_moved_job_finds_its_backups_and_is_deleted_with_them(tmp_path):
    path, other = edited_job(tmp_path / "a.redraft", segments=2), edited_job(tmp_path / "b.redraft", segments=2)
    whole, moved = everything_in(path), path.rename(tmp_path / "moved.redraft")
    moved.write_bytes(moved.read_bytes()[:9000])
    assert everything_in(rescue(moved).path) == whole
    with Job.open(other), pytest.raises(RedraftError, match="open in another"):
        delete_job(other)
    (typed := unsaved_text_file(moved)).write_text("the bill")
    delete_job(moved)
    assert not moved.exists()
    assert not typed.exists()
    assert list(map(everything_in, kept()))[-1] == everything_in(other)
    assert len({copy.parent for copy in kept()}) == 1


@pytest.mark.parametrize(
    ("fate", "days", "remain"),
    [("deleted", 1, True), ("deleted", 8, False), ("replaced", 8, False), ("filed", 99, True), ("offline", 99, True)],
)
def test_backups_go_only_with_a_deleted_job(tmp_path, monkeypatch, fate, days, remain):
    path, now = edited_job(tmp_path / "share" / "a.redraft", segments=2), time.time()
    if fate == "filed":
        (path.parent / "done").mkdir()
        path.rename(path.parent / "done" / "b.redraft")
    else:
        path.unlink()
    if fate == "replaced":
        make_job(path, DOSE)
    monkeypatch.setattr(os.path, "ismount", lambda _: fate != "offline")
    for later in (0.1, days):
        monkeypatch.setattr(time, "time", lambda later=later: now + later * 86400)
        backups.sweep_backups()
    assert bool(kept()) == remain


def test_a_backup_that_cannot_be_written_is_told_of_and_stops_no_edit(tmp_path):
    path = make_job(tmp_path / "a.redraft", BILL)
    (data_folder() / "backups").rmdir()
    (data_folder() / "backups").touch()
    with pytest.warns(RuntimeWarning, match="no backup of it can be kept"), Job.open(path) as job:
        job.correct("s1", 0, 1, ["one"])
    assert everything_in(path)[0][0].words[0] == "one"


def without_head(content):
    return bytes(4 * BLOCK) + content[4 * BLOCK :]


@pytest.mark.parametrize("crashed", [False, True])
@pytest.mark.parametrize("harm", [without_head, lambda content: without_head(content)[: -3 * BLOCK]])
def test_bytes_of_another_job_rule_a_backup_out_and_its_own_prove_it(tmp_path, harm, crashed):
    path = edited_job(tmp_path / "a.redraft", segments=2, crashed=crashed)
    own, whole = path.read_bytes(), everything_in(path)
    path.write_bytes(harm(make_job(tmp_path / "bob.redraft", sentence("bob has gout")).read_bytes()))
    with pytest.raises(RedraftError, match="no backup of it"):
        rescue(path, use_backup=True)
    path.write_bytes(harm(own))
    assert everything_in(rescue(path).path) == whole


@pytest.mark.parametrize("left", [None, 0, 3000])
def test_where_nothing_is_left_to_tell_a_backup_is_described_and_waits_for_consent(tmp_path, capsys, left):
    path = edited_job(tmp_path / "a.redraft", segments=2)
    whole = everything_in(path)
    if left is None:
        path.unlink()
    else:
        path.write_bytes(make_job(tmp_path / "bob.redraft", DOSE).read_bytes()[:left])
    assert (redraft("rescue", path), list(tmp_path.glob("*rescued*"))) == (1, [])
    assert "It begins: “1mg 2mg was red" in capsys.readouterr().err
    assert redraft("rescue", path, "--use-backup") == 0
    assert everything_in(tmp_path / "a (rescued).redraft") == whole


@pytest.mark.parametrize("crashed", [False, True])
@pytest.mark.parametrize("harm", [without_head, lambda content: b"X" + content])
def test_nothing_is_called_lost_where_the_seal_shows_that_all_came_back(tmp_path, harm, crashed):
    path = edited_job(tmp_path / "a.redraft", segments=2)
    with closing(Store(path, backed_up=True)) as store:
        store.set_facts({"bookmark": 1})
        left_open = path.read_bytes()
    whole = everything_in(path)
    path.write_bytes(harm(left_open if crashed else path.read_bytes()))
    if harm is not without_head:
        forget_backups()
    rescued = rescue(path)
    assert (rescued.losses, everything_in(rescued.path)) == ([], whole)


def test_a_rolled_back_job_opens_as_it_is_and_the_newer_version_outlasts_the_rolling_backups(tmp_path):
    path = make_job(tmp_path / "a.redraft", BILL)
    old = path.read_bytes()
    with Job.open(path) as job:
        job.correct("s1", 0, 1, ["newer"])
    path.write_bytes(old)
    for read_only in (True, False):
        with pytest.warns(RuntimeWarning, match="lacks changes"), Job.open(path, read_only=read_only) as job:
            assert job.words("s1")[0] == "the"
    for number in range(backups.KEPT_BACKUPS + 1):
        with closing(Store(path, backed_up=True)) as store:
            assert store.warning == ""
            store.set_facts({"bookmark": number})
    newer = rescue(path).path
    assert (newer.name, everything_in(newer)[0][0].words[0]) == ("a (newer version).redraft", "newer")


@pytest.mark.parametrize("fate", ["stays", "is moved", "is emptied"])
def test_deleting_a_copy_leaves_the_backups_of_the_original(tmp_path, fate):
    path = edited_job(tmp_path / "a.redraft", segments=2)
    originals = kept()
    with Job.open(copy := shutil.copy(path, tmp_path / "a (ann's copy).redraft")) as job:
        job.correct("s1", 0, 1, ["copy"])
    if fate == "is moved":
        path.rename(tmp_path / "filed.redraft")
    elif fate == "is emptied":
        path.write_bytes(b"")
    delete_job(copy)
    assert kept() == originals


@pytest.mark.skipif(os.name == "nt", reason="the whole path would be too long")
@pytest.mark.parametrize("stem", ["z" * 247, "李" * 82], ids=["letters", "wide"])
def test_a_job_with_the_longest_name_is_edited_rescued_and_deleted(tmp_path, stem):
    path = edited_job(tmp_path / f"{stem}.redraft", segments=2)
    assert everything_in(rescue(path).path)[0][0].words[0] == "1mg"
    delete_job(path)
    assert not path.exists()
