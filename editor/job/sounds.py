"""Whether the audio that a job links to is the recording that its text was made from."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path

from editor.audio.decoding import duration_seconds
from editor.audio.fingerprint import Fingerprint, fingerprint, is_same_recording
from editor.document.source import Recording
from editor.files import content_digest, stamp
from editor.store.encoding import to_json
from editor.store.errors import explained
from editor.store.schema import decoding
from editor.store.store import Store
from lattice.base.errors import RedraftError
from lattice.base.progress import Progress, no_progress

_LISTENED_SECONDS, _LEAST_LISTENED_SECONDS = 600.0, 3.0
"""For all of a job's recordings together, and for each."""
_OVERRUN_SECONDS = 3.0
"""A recogniser's last segment may end a little after its audio."""


def sounds_of(recordings: Sequence[Recording], progress: Progress = no_progress) -> dict[str, object]:
    """What `Store.sounds` holds. Audio that is missing or cannot be decoded has no entry."""
    return _fingerprints(_paths(recordings), len(recordings), progress)


def other_recordings(
    store: Store, paths: Mapping[int, Path] | None = None, progress: Progress = no_progress
) -> list[Path]:
    """Those of the linked files, or of `paths` by position, that hold another sound than the job's."""
    linked, sounds, found = _paths(store.recordings()), store.sounds(), []
    for position, path in (linked if paths is None else paths).items():
        progress("", 0)
        with decoding(store.path):
            known = Fingerprint(**sounds[str(position)]) if str(position) in sounds else None
        with suppress(RedraftError):  # The player says why a file cannot be read.
            if known is None and linked.get(position, path) != path:
                known = fingerprint(linked[position], _share(len(linked)))
            if not (is_same_recording(known, path) if known else _is_long_enough(store, position, path)):
                found.append(path)
    return list(dict.fromkeys(found))


def unwanted_recordings(store: Store, progress: Progress = no_progress) -> list[Path]:
    """`other_recordings`, less those that the typist has chosen all the same."""
    with explained(store.path):
        others, chosen = other_recordings(store, progress=progress), store.attachment("other sounds").split()
        return [path for path in others if not chosen or content_digest(path) not in chosen]


def tolerate(store: Store, paths: Mapping[int, Path]) -> None:
    """They are played, though they are not the job's own."""
    with explained(store.path):
        store.set_attachment("other sounds", " ".join(map(content_digest, paths.values())))


def own_audio_test(store: Store) -> Callable[[int, Path], bool]:
    """Takes a recording's position and file, and listens again only if the file or the job's recordings change."""

    @cache
    def is_own(position: int, path: Path, *_state: object) -> bool:
        return not other_recordings(store, {position: path})

    return lambda position, path: is_own(position, path, stamp(path), store.attachment("sounds"))


def in_other_words(others: Sequence[Path]) -> str:
    more = f" Nor are {len(others) - 1} more." if len(others) > 1 else ""
    return f"The audio file {others[0]} is not the recording that this job was made from.{more}" if others else ""


def adopt(store: Store, paths: Mapping[int, Path]) -> None:
    """These are the job's recordings from now on."""
    sounds = store.sounds() | _fingerprints(paths, len(store.recordings()), no_progress)
    store.set_attachment("sounds", to_json(sounds))


def note_missing_sounds(store: Store, progress: Progress = no_progress) -> None:
    """A job that began in format 1 has no fingerprints. Its audio must have passed `other_recordings`."""
    if not (store.read_only or store.attachment("sounds")) and (sounds := sounds_of(store.recordings(), progress)):
        with suppress(RedraftError):  # The next change takes them along.
            store.supply_attachment("sounds", to_json(sounds))


def _paths(recordings: Sequence[Recording]) -> dict[int, Path]:
    return {position: one.path for position, one in enumerate(recordings) if one.path and one.path.is_file()}


def _share(recordings: int) -> float:
    return max(_LISTENED_SECONDS / recordings, _LEAST_LISTENED_SECONDS)


def _fingerprints(paths: Mapping[int, Path], recordings: int, progress: Progress) -> dict[str, object]:
    by_path = {}
    for done, path in enumerate(distinct := set(paths.values())):
        progress("Noting how the audio sounds", done / len(distinct))
        with suppress(RedraftError):
            by_path[path] = fingerprint(path, _share(recordings))._asdict()
    return {str(position): by_path[path] for position, path in paths.items() if path in by_path}


def _is_long_enough(store: Store, position: int, path: Path) -> bool:
    """All that can be told where the job never had its audio, or has yet to note it."""
    return duration_seconds(path) + _OVERRUN_SECONDS >= store.speech_end(position)
