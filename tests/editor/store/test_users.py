"""A job that colleagues share, each with a user of their own."""

import os
import shutil
import struct
import sys
import tempfile
import traceback
from contextlib import closing
from pathlib import Path

import pytest

from editor.store import appending
from editor.store.errors import InUse
from editor.store.store import Store
from tests.support.crashes import FORMAT_ONE, beside, crashed_in_format_one, words_in
from tests.support.jobs import BILL, make_job

ANN, BEN, OFFICE = 1001, 1002, 5000
needs_root = pytest.mark.skipif(sys.platform != "linux" or os.geteuid() != 0, reason="only root can be other users")
pytestmark = pytest.mark.filterwarnings("ignore:.*multi-threaded:DeprecationWarning")


@pytest.fixture
def shared(tmp_path):
    with tempfile.TemporaryDirectory() as folder:
        Path(folder).chmod(0o777)
        path = Path(shutil.copy(make_job(tmp_path / "a.redraft", BILL), folder))
        os.chown(path, ANN, OFFICE)
        path.chmod(0o660)
        yield path


def as_user(user, act):
    """In a process that then ends as if it had been killed."""
    if (child := os.fork()) == 0:
        try:
            os.setgroups([OFFICE])
            os.setgid(user)
            os.setuid(user)
            act()
        except BaseException:
            traceback.print_exc()
            os._exit(1)
        os._exit(0)
    assert os.waitpid(child, 0)[1] == 0


def note(path, who):
    with closing(Store(path)) as store:
        store.set_facts({"by": store.facts().get("by", "") + who})


def noted(path):
    with closing(Store(path, read_only=True)) as store:
        return store.facts()["by"]


@needs_root
def test_a_colleague_with_an_access_list_leaves_the_job_to_its_owner(shared):
    entries = [(1, 6, -1), (2, 6, BEN), (4, 0, -1), (16, 6, -1), (32, 0, -1)]
    access = struct.pack("<I", 2) + b"".join(struct.pack("<HHi", *entry) for entry in entries)
    try:
        os.setxattr(shared, "system.posix_acl_access", access)
    except OSError:
        pytest.skip("no access lists here")
    as_user(BEN, lambda: note(shared, "Ben"))
    as_user(ANN, lambda: note(shared, "Ann"))
    assert (shared.stat().st_uid, noted(shared)) == (ANN, "BenAnn")


@needs_root
@pytest.mark.parametrize("folder_mode", [0o777, 0o1777])
def test_a_colleague_sees_who_has_the_job_and_takes_a_dead_lock(shared, folder_mode):
    def is_refused():
        with pytest.raises(InUse, match="has had it since"):
            Store(shared)

    shared.parent.chmod(folder_mode)
    with closing(Store(shared)):
        as_user(BEN, is_refused)
    as_user(ANN, lambda: Store(shared))
    as_user(BEN, lambda: note(shared, "Ben"))
    as_user(ANN, lambda: note(shared, "Ann"))
    assert noted(shared) == "BenAnn"


@pytest.mark.parametrize("state", ["format 1", "format 1 with a log", "killed in a change"])
def test_a_file_that_may_not_be_replaced_is_made_ready_where_it_is(tmp_path, monkeypatch, state):
    if state == "format 1":
        path = Path(shutil.copy(FORMAT_ONE, tmp_path / "a.redraft"))
    elif state == "format 1 with a log":
        path = crashed_in_format_one(tmp_path / "ann", BILL, "Ann")
    else:
        path = make_job(tmp_path / "a.redraft", BILL)
        path.write_bytes(path.read_bytes() + b"RDch\x40")
    inode, words, write = path.stat().st_ino, words_in(path, read_only=True), appending._write

    def write_as_if_killed_in_between(file, at, content):
        for length in (len(content) // 2, len(content)) if len(content) > 4096 else [len(content)]:
            write(file, at, content[:length])
            assert words_in(path, read_only=True) == words

    monkeypatch.setattr(appending, "copy_rights", lambda *_: False)
    monkeypatch.setattr(appending, "_write", write_as_if_killed_in_between)
    note(path, "Ben")
    assert (path.stat().st_ino, noted(path), words_in(path), beside(path)) == (inode, "Ben", words, [])
