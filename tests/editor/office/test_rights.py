"""What Redraft makes in an office's folder, tried by real users."""

import os
import struct
import tempfile
from pathlib import Path

import pytest

from editor import sharing
from editor.files import written_atomically
from editor.office.rules import rule_for
from tests.editor.store.test_users import ANN, BEN, OFFICE, as_user, needs_root, note, noted
from tests.support.intake import Office, record

STRANGER = 1003
pytestmark = [needs_root, pytest.mark.filterwarnings("ignore:.*multi-threaded:DeprecationWarning")]


@pytest.fixture
def folder():
    with tempfile.TemporaryDirectory() as name:
        Path(name).chmod(0o755)
        (work := Path(name) / "work").mkdir()
        yield work


def write(path):
    os.umask(0o077)
    with written_atomically(path) as scratch:
        scratch.write_text("dose")


def users_of(path):
    def use():
        path.write_text(path.read_text())

    def is_user(user, groups):
        if (child := os.fork()) == 0:
            try:
                os.setgroups(groups)
                os.setgid(user)
                os.setuid(user)
                use()
            except OSError:
                os._exit(1)
            os._exit(0)
        return os.waitpid(child, 0)[1] == 0

    return [user for user in (ANN, BEN, STRANGER) if is_user(user, [OFFICE] * (user != STRANGER))]


@pytest.mark.parametrize(
    ("owner", "mode", "users"),
    [
        (0, 0o2775, [ANN, BEN]),
        (0, 0o770, [ANN, BEN]),
        (0, 0o777, [ANN, BEN]),
        (0, 0o3770, [ANN, BEN]),
        (0, 0o1777, [ANN]),
        (ANN, 0o755, [ANN]),
    ],
)
def test_a_file_is_for_those_who_may_write_to_the_folder(folder, owner, mode, users):
    os.chown(folder, owner, OFFICE)
    folder.chmod(mode)
    sharing.treat_as_shared(folder)
    as_user(ANN, lambda: (write(folder / "a"), write(folder / "new" / "deeper" / "a")))
    assert users_of(folder / "a") == users_of(folder / "new" / "deeper" / "a") == users
    if BEN in users:
        as_user(BEN, lambda: write(folder / "new" / "deeper" / "b"))
        assert users_of(folder / "new" / "deeper" / "b") == users


@pytest.mark.parametrize("lists", [["access"], ["access", "default"]])
def test_users_named_by_an_access_list_and_the_folders_owner(folder, lists):
    os.chown(folder, STRANGER, 0)
    entries = [(1, 7, -1), (2, 7, ANN), (4, 5, -1), (16, 7, -1), (32, 5, -1)]
    packed = struct.pack("<I", 2) + b"".join(struct.pack("<HHi", *one) for one in entries)
    try:
        for name in lists:
            os.setxattr(folder, f"system.posix_acl_{name}", packed)
    except OSError:
        pytest.skip("no access lists here")
    sharing.treat_as_shared(folder)
    as_user(ANN, lambda: write(folder / "new" / "a"))
    assert users_of(folder / "new" / "a") == [ANN, STRANGER]


def test_only_a_work_folder_and_an_export_folder_are_shared(folder):
    for one in (folder, out := folder.with_name("out"), other := folder.with_name("other")):
        one.mkdir(exist_ok=True)
        os.chown(one, 0, OFFICE)
        one.chmod(0o2770)
    (folder / "redraft.toml").write_text('export_folder = "../out"')
    as_user(ANN, lambda: (write(folder / "a"), rule_for(folder / "a", folder), write(out / "a"), write(other / "a")))
    assert [users_of(one / "a") for one in (folder, out, other)] == [[ANN, BEN], [ANN, BEN], [ANN]]


def test_one_colleague_recognises_and_another_edits_and_recognises_the_next(folder):
    os.chown(folder, 0, OFFICE)
    folder.chmod(0o770)
    with Office(folder.with_name("first")).standing_in() as office:
        record(office.folder / "a.wav")
        office.once()  # Other users may not be able to import what this needs.
        office.folder = folder
        for seed, user in enumerate((ANN, BEN)):
            record(folder / "a.wav", seed).chmod(0o644)
            as_user(user, office.once)
    as_user(BEN, lambda: note(folder / "a.redraft", "Ben"))
    as_user(ANN, lambda: note(next(folder.glob("a (*).redraft")), "Ann"))
    assert (noted(folder / "a.redraft"), users_of(folder / ".redraft-intake" / "a.wav.json")) == ("Ben", [ANN, BEN])
