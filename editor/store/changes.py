"""One change to a job's tables, as it is appended to the file and carried out again on reading."""

from __future__ import annotations

import base64
import json
import sqlite3
import zlib
from collections.abc import Sequence
from typing import NamedTuple

Operation = Sequence[object]
"""A statement's name, then its values."""

# Records name these, so they are part of the format. No SQL is ever read from a file.
_STATEMENTS = {
    "fact": "REPLACE INTO facts VALUES (?, ?)",
    "attachment": "REPLACE INTO attachments VALUES (?, ?)",
    "link": "UPDATE recordings SET relative_path = ?, absolute_path = ? WHERE position = ?",
    "segment": "REPLACE INTO segments VALUES (?, ?)",
    "step": "INSERT INTO journal VALUES (NULL, ?, ?, 0, ?, '')",  # Format 2's, which named nobody.
    "signed step": "INSERT INTO journal VALUES (NULL, ?, ?, 0, ?, ?)",
    "undone": "UPDATE journal SET undone = ? WHERE step = ?",
    "drop undone": "DELETE FROM journal WHERE undone = 1",
    "drop latest": "DELETE FROM journal WHERE step = (SELECT max(step) FROM journal)",
}
_LARGEST_BYTES = 512 << 20


class Change(NamedTuple):
    sitting: str
    number: int
    """Counted from 1 in each sitting, so that any copy of a job tells which changes it has."""
    time: float
    operations: Sequence[Operation]

    @classmethod
    def unpacked(cls, payload: bytes) -> Change:
        text = zlib.decompressobj().decompress(payload, _LARGEST_BYTES)
        return cls(*json.loads(text, object_hook=lambda blob: base64.b64decode(blob["base64"])))

    def packed(self) -> bytes:
        text = json.dumps(self, separators=(",", ":"), default=lambda blob: {"base64": base64.b64encode(blob).decode()})
        return zlib.compress(text.encode(), 1)

    def apply(self, tables: sqlite3.Connection) -> None:
        for name, *values in self.operations:
            tables.execute(_STATEMENTS[str(name)], values)
        tables.execute("REPLACE INTO sittings VALUES (?, ?, ?)", (self.sitting, self.number, self.time))


def changes_held(tables: sqlite3.Connection) -> dict[str, int]:
    """By sitting."""
    return dict(tables.execute("SELECT id, changes FROM sittings"))


def includes(held: dict[str, int], wanted: dict[str, int]) -> bool:
    return all(held.get(sitting, 0) >= count for sitting, count in wanted.items())
