"""A priority, due time or second reader set by hand for a recording that has no job yet.

It has a file of its own beside the mark, which a recogniser may be writing at that moment.
"""

from __future__ import annotations

import json
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path
from typing import Any

from editor.document.routing import Routing
from editor.files import written_atomically
from editor.sharing import INTAKE_FOLDER, treat_as_shared
from editor.store.errors import explained
from editor.store.leftovers import beside

ENDING = ".routing"
_LONGEST_BYTES = 4096


def wish_file(recording: Path) -> Path:
    return beside(recording.parent / INTAKE_FOLDER / recording.name, ENDING)


def as_wished(recording: Path, routing: Routing) -> Routing:
    return Routing.of({"routing": asdict(routing) | _wishes(recording)})


def note_wishes(recording: Path, changes: Mapping[str, Any]) -> None:
    """By the names of `Routing`."""
    with explained(recording):
        recording.stat()
    treat_as_shared((file := wish_file(recording)).parent)
    with written_atomically(file) as scratch:
        scratch.write_text(json.dumps(_wishes(recording) | dict(changes)), encoding="ascii")


def drop_wishes(recording: Path) -> None:
    with suppress(OSError):
        wish_file(recording).unlink()


def _wishes(recording: Path) -> dict[str, Any]:
    with suppress(OSError, ValueError, TypeError, RecursionError), wish_file(recording).open("rb") as file:
        return dict(json.loads(file.read(_LONGEST_BYTES)))
    return {}
