"""The bytes of a job file: an SQLite database, the seal that checks it, and the changes made since.

    database | parity | SEAL, marks, a checksum for each block, digest | record | record | ...

SQLite ignores what follows its last page. Only the marks are ever written over, so no kill can harm the rest. The one
exception is the format's number, in a file that must be raised where it lies (`raised`).
"""

from __future__ import annotations

import hashlib
import struct
import zlib
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

BLOCK = 4096
DIGEST_BYTES = 16
_PARITY_BLOCKS = 2
"""One for the even blocks and one for the odd, which mends damage that straddles two."""
PIECE_BYTES = 32 * _PARITY_BLOCKS * BLOCK
_SEAL = b"Redraft seal\0\0\0\0"
_RECORD = b"RDch"
_LENGTH = struct.Struct("<I")
_MARKS = struct.Struct("<QQ")
_MARKS_BYTES = _MARKS.size + _LENGTH.size
_FORMAT, _SEALED_AS = slice(60, 64), slice(72, 76)
"""In SQLite's header: the user's version, and bytes that it leaves unused."""
_RAISED_FROM = (2).to_bytes(4)


class Marks(NamedTuple):
    """Without them, a file that was cut between two records would look whole."""

    written: int
    """The file's length after the latest change."""
    flushed: int
    """How much of it is known to have reached the disk. A power cut may take the rest."""

    def packed(self) -> bytes:
        return _MARKS.pack(*self) + _LENGTH.pack(zlib.crc32(_MARKS.pack(*self)))


class Record(NamedTuple):
    start: int
    stop: int
    payload: bytes


class Layout(NamedTuple):
    """Where everything lies, which follows from the database's length."""

    database_bytes: int

    @property
    def seal_at(self) -> int:
        return self.database_bytes + _PARITY_BLOCKS * BLOCK

    @property
    def marks_at(self) -> int:
        return self.seal_at + len(_SEAL)

    @property
    def checksums_at(self) -> int:
        return self.marks_at + _MARKS_BYTES

    @property
    def records_at(self) -> int:
        return self.checksums_at + _LENGTH.size * (self.seal_at // BLOCK) + DIGEST_BYTES


def sealed(database: bytes) -> bytes:
    return database + seal_of([database])


def seal_of(pieces: Iterable[bytes]) -> bytes:
    """What follows a database. All pieces but the last are of `PIECE_BYTES`."""
    sums, checksums = np.zeros(_PARITY_BLOCKS * BLOCK, np.uint8), b""
    for piece in pieces:
        sums ^= np.frombuffer(_parity(piece), np.uint8)
        checksums += _checksums(piece)
    parity, length = sums.tobytes(), Layout(len(checksums) // _LENGTH.size * BLOCK).records_at
    checksums += _checksums(parity)
    return b"".join((parity, _SEAL, Marks(length, length).packed(), checksums, _digest(checksums)))


def raised(content: bytes, version: int) -> bytes:
    """A sealed file of format 2 under a later number, at which earlier releases refuse it.

    A new seal would take several writes, and break the chain of records. This takes one, within one sector, and
    notes the number for which the old seal holds.
    """
    return _numbered(content, version.to_bytes(4), _RAISED_FROM)


def unnumbered(content: bytes) -> bytes:
    """The first block, without what tells its format."""
    return _numbered(content[:BLOCK], bytes(4), bytes(4))


def _as_sealed(content: bytes) -> bytes:
    was_raised = content[_SEALED_AS] == _RAISED_FROM and content[_FORMAT] == (3).to_bytes(4)
    return _numbered(content, _RAISED_FROM, bytes(4)) if was_raised else content


def _numbered(content: bytes, version: bytes, sealed_as: bytes) -> bytes:
    between, rest = content[_FORMAT.stop : _SEALED_AS.start], memoryview(content)[_SEALED_AS.stop :]
    return b"".join((content[: _FORMAT.start], version, between, sealed_as, rest))


def record(payload: bytes, previous_digest: bytes) -> bytes:
    """Its digest takes in the one before, so a file's last bytes stand for its whole history."""
    body = _RECORD + _LENGTH.pack(len(payload)) + payload
    return body + _digest(previous_digest + body)


def find_layout(content: bytes) -> Layout | None:
    """By the seal, since the database's own header may be what is damaged."""
    found = (at for at in range((_PARITY_BLOCKS + 1) * BLOCK, len(content), BLOCK) if content.startswith(_SEAL, at))
    return next((Layout(at - _PARITY_BLOCKS * BLOCK) for at in found), None)


def read_marks(content: bytes, at: int) -> Marks | None:
    stored = content[at : at + _MARKS_BYTES]
    marks = Marks(*_MARKS.unpack_from(stored)) if len(stored) == _MARKS_BYTES else None
    return marks if marks and marks.packed() == stored else None


def bad_blocks(content: bytes, layout: Layout) -> list[int] | None:
    """None where the checksums themselves are damaged."""
    digest_at = layout.records_at - DIGEST_BYTES
    stored = content[layout.checksums_at : digest_at]
    if _digest(stored) != content[digest_at : layout.records_at]:
        return None
    actual = _checksums(memoryview(_as_sealed(content))[: layout.seal_at])
    return [int(block) for block in np.flatnonzero(np.frombuffer(stored, "<u4") != np.frombuffer(actual, "<u4"))]


def records(content: bytes, layout: Layout) -> Iterator[Record]:
    """The sound ones, also those that follow damage."""
    at = layout.records_at
    while (at := content.find(_RECORD, at)) >= 0:
        payload_at = at + len(_RECORD) + _LENGTH.size
        length = int.from_bytes(content[at + len(_RECORD) : payload_at], "little")
        stop, payload = payload_at + length + DIGEST_BYTES, content[payload_at : payload_at + length]
        if stop <= len(content) and record(payload, content[at - DIGEST_BYTES : at]) == content[at:stop]:
            yield Record(at, stop, payload)
            at = stop
        else:
            at += 1


def mended(content: bytes, layout: Layout) -> tuple[bytes, bool]:
    """The database, with zeros for blocks that cannot be mended, and whether the rest is proven right."""
    content = _as_sealed(content)
    size, bad = layout.database_bytes, bad_blocks(content, layout)
    database = bytearray(content[: size if len(content) >= size else len(content) // BLOCK * BLOCK].ljust(size, b"\0"))
    parity = content[size : layout.seal_at]
    if bad is None:
        return bytes(database), _parity(database) == parity
    count = size // BLOCK
    for block in (block for block in bad if block < count):
        database[block * BLOCK : (block + 1) * BLOCK] = bytes(BLOCK)
    missing = (np.frombuffer(_parity(database), np.uint8) ^ np.frombuffer(parity, np.uint8)).reshape(-1, BLOCK)
    for block in (block for block in bad if block < count):
        guess, checksum_at = missing[block % _PARITY_BLOCKS].tobytes(), layout.checksums_at + _LENGTH.size * block
        if content.startswith(_checksums(guess), checksum_at):
            database[block * BLOCK : (block + 1) * BLOCK] = guess
    return bytes(database), True


def _parity(database: bytes | bytearray) -> bytes:
    blocks = np.frombuffer(database, np.uint64).reshape(-1, BLOCK // 8)
    return b"".join(np.bitwise_xor.reduce(blocks[first::_PARITY_BLOCKS]).tobytes() for first in range(_PARITY_BLOCKS))


def _checksums(blocks: bytes | memoryview) -> bytes:
    view = memoryview(blocks)
    return b"".join(_LENGTH.pack(zlib.crc32(view[at : at + BLOCK])) for at in range(0, len(view), BLOCK))


def _digest(content: bytes) -> bytes:
    return hashlib.blake2b(content, digest_size=DIGEST_BYTES).digest()
