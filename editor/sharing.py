"""Who may use what Redraft makes: in an office's folder, those who may write to that folder. Elsewhere, its owner.

An office's folder is a work folder or an export folder that this process has met, or any folder at or below one with
a rule or with notes on arrived recordings. "Others" never get a right, and a folder that is open to all in the manner
of /tmp names no colleagues. On Windows a new file simply inherits its folder's access list.
"""

from __future__ import annotations

import errno
import os
import stat
import struct
import sys
from contextlib import suppress
from pathlib import Path

from lattice.base.privacy import make_private

RULE_FILE = "redraft.toml"
INTAKE_FOLDER = ".redraft-intake"

# Linux keeps an access list as a version and then (kind, rights, id) entries, in the order of kinds and ids.
_ACCESS_LIST, _DEFAULT_LIST = "system.posix_acl_access", "system.posix_acl_default"
_VERSION, _ENTRY = struct.pack("<I", 2), struct.Struct("<HHI")
_OWNER, _USER, _OWN_GROUP, _GROUP, _MASK, _OTHERS = 1, 2, 4, 8, 16, 32
_NO_ID = 0xFFFFFFFF
_READ, _WRITE, _ENTER = 4, 2, 1
_Grants = dict[tuple[int, int], int]
"""Rights by kind and id."""

_shared: set[Path] = set()


def treat_as_shared(folder: Path) -> None:
    """With its subfolders, for as long as this process runs. It need not exist yet."""
    _shared.add(folder.absolute())


def is_shared(folder: Path) -> bool:
    real = Path(os.path.realpath(folder))
    if any(folder.absolute().is_relative_to(one) or real.is_relative_to(os.path.realpath(one)) for one in [*_shared]):
        return True
    signs = (outer / name for outer in (real, *real.parents) for name in (RULE_FILE, INTAKE_FOLDER))
    return any(map(os.path.exists, signs))


def give_rights(new: Path) -> None:
    """To a file or folder that was just made, before anything is written to it."""
    if not is_shared(new.parent):
        make_private(new)
    elif sys.platform != "win32":
        with suppress(OSError):  # A disk that keeps no rights is used all the same.
            _admit_colleagues(new)


def make_folder(folder: Path) -> None:
    """With its parents. One that exists is left as it is, and outside an office's folder they get the usual rights."""
    missing = [one for one in (folder, *folder.parents) if not one.is_dir()]
    for one in reversed(missing):
        try:
            one.mkdir()
        except FileExistsError:
            if not one.is_dir():
                raise NotADirectoryError(errno.ENOTDIR, f"{one} is a file, where a folder is needed") from None
        else:
            if sys.platform != "win32" and is_shared(one):
                with suppress(OSError):
                    _admit_colleagues(one)


if sys.platform != "win32":

    def _admit_colleagues(new: Path) -> None:
        folder, is_folder = new.parent.stat(), new.is_dir()
        full = _READ | _WRITE | _ENTER * is_folder
        grants = {who: rights & full for who, rights in _colleagues(new.parent).items()}
        if (_GROUP, folder.st_gid) in grants:
            with suppress(OSError):
                os.chown(new, -1, folder.st_gid)
        own = new.stat()
        grants.pop((_USER, own.st_uid), None)
        group = grants.pop((_GROUP, own.st_gid), 0)
        if group and _is_member(folder.st_uid, own.st_gid):
            grants.pop((_USER, folder.st_uid), None)
        if sys.platform == "linux":
            with suppress(OSError):
                os.removexattr(new, _ACCESS_LIST)  # A mode would only set the mask of an inherited one.
        new.chmod(full << 6 | group << 3 | (stat.S_ISGID if is_folder and group else 0))
        if grants and sys.platform == "linux":
            fixed = {_OWNER: full, _OWN_GROUP: group, _MASK: full, _OTHERS: 0}
            entries = sorted((grants | {(kind, _NO_ID): rights for kind, rights in fixed.items()}).items())
            packed = (_ENTRY.pack(kind, rights, who) for (kind, who), rights in entries)
            os.setxattr(new, _ACCESS_LIST, _VERSION + b"".join(packed))

    def _colleagues(folder: Path) -> _Grants:
        """Those who may write to it, and those whom its default access list names."""
        status, everything = folder.stat(), _READ | _WRITE | _ENTER
        is_public = status.st_mode & (stat.S_ISVTX | stat.S_IWOTH | stat.S_ISGID) == stat.S_ISVTX | stat.S_IWOTH
        present = _listed(folder, _ACCESS_LIST) or {(_OWN_GROUP, _NO_ID): status.st_mode >> 3 & everything}
        grants = {who: rights for who, rights in _listed(folder, _DEFAULT_LIST).items() if who[0] != _OWN_GROUP}
        grants |= {who: everything for who, rights in present.items() if rights & _WRITE}
        if grants.pop((_OWN_GROUP, _NO_ID), 0) and not is_public:
            grants[_GROUP, status.st_gid] = everything
        if status.st_uid and not is_public:  # Root needs no right.
            grants[_USER, status.st_uid] = everything
        return grants

    def _listed(folder: Path, name: str) -> _Grants:
        """The rights that users and groups have in effect."""
        if sys.platform == "linux":
            with suppress(OSError, struct.error):
                stored = _ENTRY.iter_unpack(os.getxattr(folder, name)[len(_VERSION) :])
                entries = {(kind, who): rights for kind, rights, who in stored}
                mask = entries.get((_MASK, _NO_ID), -1)
                return {who: rights & mask for who, rights in entries.items() if who[0] in (_USER, _OWN_GROUP, _GROUP)}
        return {}

    def _is_member(user: int, group: int) -> bool:
        import pwd

        try:
            account = pwd.getpwuid(user)
        except KeyError:
            return False
        return group in os.getgrouplist(account.pw_name, account.pw_gid)
