"""Makes a new job out of a damaged one and its newest good backup, and says what was lost."""

from __future__ import annotations

import json
import sqlite3
import uuid
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, closing, suppress
from pathlib import Path
from typing import NamedTuple

from editor.clock import day_and_time, short_time
from editor.document.tokens import BREAK, QUERY, Segment, Token
from editor.store.backups import backups_of, copies_in, folders_by_name, is_disowned
from editor.store.changes import changes_held, includes
from editor.store.encoding import segment_from_json, to_json
from editor.store.errors import Unproven, explained
from editor.store.identity import Likeness, is_same_version, likeness
from editor.store.job_files import refuse_existing, write_copy, write_new_job
from editor.store.loading import Loaded, load, read_content, refuse_newer
from editor.store.salvage import Salvage, salvage, without_prefix
from editor.store.schema import decoding, job_id_in, put_rows
from editor.store.store import audio_links, followed
from editor.store.superseded import newer_backup
from lattice.base.errors import RedraftError
from models.text.scripts import join_words

LOST = "[lost]"
_FROM_BACKUP = "Taken from a backup after the job was damaged. Later corrections are lost: check this passage."
_FROM_DRAFT = "Back to the first draft after the job was damaged. Any corrections are lost: check this passage."
_GONE = "This passage was lost when the job was damaged."
_MOST_PLACES = 8
_OPENING_WORDS = 25
_MOST_SEGMENTS = 1_000_000
_ALSO_LOST = {
    "facts": "Some of the document's details may be lost. Check them.",
    "recordings": "Links to the audio are lost. Locate it again.",
    "placements": "Some passages have lost their places in the audio, and text at the end may be missing.",
    "journal": "The history of edits is lost, so earlier edits cannot be undone.",
    "attachments": "Some of the job's word lists and learning are lost, which may mean fewer proposals.",
    "lattices": "Some of the recogniser's alternatives are lost, which means fewer proposals.",
}


class Rescued(NamedTuple):
    path: Path
    losses: list[str]
    """Plain sentences. Empty where the new job is known to hold everything."""


def rescue(path: Path, output: Path | None = None, *, use_backup: bool = False) -> Rescued:
    """The file is only read. It may be damaged, deleted, or an older version of what this computer has.

    Raises Unproven where only its name leads to a backup, until `use_backup` says that the user has confirmed it.
    """
    if output:
        refuse_existing(output)
    with ExitStack() as stack, explained(path), decoding(path):
        job = path.resolve()
        if newer := _newer_than_sound_file(job):
            note = (
                "The file is sound, but lacks changes that this computer has a backup of. The new job is that backup."
            )
            return Rescued(write_newer_version(job, newer, output), [note])
        content = without_prefix(read_content(job)) if job.exists() else b""
        refuse_newer(path, content)
        found = salvage(job, content)
        stack.callback(found.tables.close)
        job_id = found.job_id or _recognised(job, content, found, use_backup=use_backup)
        # Only the file's own sittings could tell that a copy of the job has not become another letter.
        backup = _newest_good(job, job_id, of_copies=found.is_dated) if job_id else None
        if backup:
            stack.callback(backup.tables.close)
        if backup and is_same_version(content, backup):
            tables, losses, suspect = backup.tables, list[str](), set[int]()
        else:
            tables, losses, suspect = _combined(found, backup.tables if backup else None)
        if not tables.execute("SELECT 1 FROM segments UNION ALL SELECT 1 FROM drafts").fetchone():
            trouble = "none of its text can be read" if job.exists() else "no such file"
            raise RedraftError(f"{path}: {trouble}, and this computer has no backup of it. {found.log_warning}".strip())
        losses = [*_fill_gaps(tables, suspect), *losses, *filter(None, [found.log_warning])]
        return Rescued(_written(tables, job, output, "rescued", losses), losses)


def write_newer_version(job: Path, backup: Path, output: Path | None = None) -> Path:
    with explained(job), closing(load(backup).tables) as tables:
        return _written(tables, job, output, "newer version", [])


def _written(tables: sqlite3.Connection, job: Path, output: Path | None, remark: str, losses: list[str]) -> Path:
    _note(tables, job, output or job, losses)
    if output:
        write_new_job(output, tables)
    return output or write_copy(job, remark, tables)


def _newer_than_sound_file(job: Path) -> Path | None:
    with suppress(RedraftError), closing((loaded := load(job)).tables):
        return newer_backup(job, loaded, also_kept=True)
    return None


def _recognised(job: Path, content: bytes, found: Salvage, *, use_backup: bool) -> str | None:
    """The id of a file that has lost it, from the backups that were made under its name."""
    unproven: tuple[str | None, str] | None = None
    folders: list[Path] = []
    with suppress(OSError, RedraftError):
        folders = folders_by_name(job)
    for folder in folders:
        for copy in copies_in(folder):
            with suppress(RedraftError), closing((backup := load(copy)).tables):
                verdict = likeness(content, found, backup)
                if verdict is Likeness.SAME_JOB:
                    return job_id_in(backup.content)
                if verdict is Likeness.UNKNOWN and not (unproven or is_disowned(folder)):
                    unproven = job_id_in(backup.content), _described(copy, backup.tables)
    if unproven and not use_backup:
        raise Unproven(job, unproven[1])
    return unproven[0] if unproven else None


def _described(copy: Path, tables: sqlite3.Connection) -> str:
    states = tables.execute("SELECT state FROM segments ORDER BY position LIMIT ?", (_OPENING_WORDS,))
    words = join_words([word for (state,) in states for word in segment_from_json(state).words][:_OPENING_WORDS])
    made = day_and_time(copy.stat().st_mtime)
    return f"This computer has a backup of a job that had this name, from {made}. It begins: “{words[:300]} …”"


def _newest_good(job: Path, job_id: str, *, of_copies: bool) -> Loaded | None:
    with suppress(OSError, RedraftError):
        for copy in backups_of(job, job_id, of_copies=of_copies):
            with suppress(RedraftError):
                return load(copy)
    return None


def _combined(found: Salvage, backup: sqlite3.Connection | None) -> tuple[sqlite3.Connection, list[str], set[int]]:
    """The tables, what they lack, and the segments that come from an older backup."""
    tables, incomplete, losses = found.tables, found.incomplete, []
    suspect: set[int] = set()
    is_whole = found.checked and found.ending_known and not (incomplete or any(gap for _, gap in found.changes))
    if backup and not is_whole and _covers(backup, found):
        tables, incomplete = backup, set()
        if found.ending_known and not includes(_changes_in(found), changes_held(backup)):
            losses.append("The job comes from a backup, which has later changes than could be read in the file.")
    elif backup:
        suspect = _fill_in(tables, backup, incomplete)
        incomplete = incomplete & {"facts", "journal"}
    if not found.checked and tables is found.tables:
        losses.append("The file has no checksums that could vouch for its text. Read it through against the audio.")
    if (skipped_at := _catch_up(tables, found)) is not None:
        losses.append(f"Some changes made before {day_and_time(skipped_at)} are lost. Read the text through.")
        incomplete = incomplete | {"journal"}
    if not found.ending_known or (tables is not found.tables and not found.is_dated):
        latest = tables.execute(
            "SELECT max(time) FROM (SELECT time FROM sittings UNION SELECT time FROM journal)"
        ).fetchone()[0]
        until = day_and_time(latest) if latest else "its import"
        losses.append(
            f"The file's end is damaged. The job has the changes up to {until}, and cannot tell if more were made."
            if tables is found.tables
            else f"The job comes from this computer's newest good backup, with the changes up to {until}. "
            "If it was edited after that, as on another computer, check those places."
        )
    if "journal" in incomplete or suspect:
        tables.execute("DELETE FROM journal")
        incomplete = incomplete | {"journal"}
    return tables, [*losses, *(loss for table, loss in _ALSO_LOST.items() if table in incomplete)], suspect


def _covers(backup: sqlite3.Connection, found: Salvage) -> bool:
    """Whether the backup holds all that the rows do, and has not gone another way. Undated rows count as newer."""
    if not found.is_dated:
        return not found.tables.execute("SELECT 1 FROM segments").fetchone()
    held, in_file = changes_held(backup), _changes_in(found)
    return includes(held, changes_held(found.tables)) and (includes(held, in_file) or includes(in_file, held))


def _changes_in(found: Salvage) -> dict[str, int]:
    return changes_held(found.tables) | {change.sitting: change.number for change, _ in found.changes}


def _fill_in(tables: sqlite3.Connection, backup: sqlite3.Connection, incomplete: set[str]) -> set[int]:
    """Returns the segments that it took from the backup."""
    own = _positions(tables, "segments")
    for name in incomplete - {"journal", "sittings"}:
        readable = tables.execute(f"SELECT * FROM {name}").fetchall()
        put_rows(tables, name, [*backup.execute(f"SELECT * FROM {name}"), *readable])
    return _positions(tables, "segments") - own


def _catch_up(tables: sqlite3.Connection, found: Salvage) -> float | None:
    """Carries out the readable changes that the tables lack. Returns the time of the last that follows a lost one."""
    held, skipped_at = changes_held(tables), None
    for change, follows_gap in found.changes:
        if change.number > (count := held.get(change.sitting, 0)):
            # The end of another sitting leaves no gap in the numbers.
            if change.number > count + 1 or (follows_gap and (change.number == 1 or tables is found.tables)):
                skipped_at = change.time
            change.apply(tables)
            held[change.sitting] = change.number
    return skipped_at


def _fill_gaps(tables: sqlite3.Connection, suspect: set[int]) -> Iterator[str]:
    """Makes the tables agree with each other, and puts a query on each passage that may lack corrections."""
    present, drafts = (dict(tables.execute(f"SELECT * FROM {name}")) for name in ("segments", "drafts"))
    placements = {row[0]: row for row in tables.execute("SELECT * FROM placements")}
    count = 1 + max(index for index in (*present, *drafts, *placements) if index < _MOST_SEGMENTS)
    tracks = _positions(tables, "recordings")
    doubted: dict[str, list[float]] = {_GONE: [], _FROM_DRAFT: [], _FROM_BACKUP: []}
    placement = (0, "", 0, 0.0, 0.0, "")
    for name in ("segments", "drafts", "placements"):
        tables.execute(f"DELETE FROM {name}")
    for index in range(count):
        placement = placements.get(index) or (index, f"lost {index + 1}", placement[2], placement[4], placement[4], "")
        stored = present.get(index) or drafts.get(index)
        segment = segment_from_json(stored) if stored else Segment((Token(BREAK), Token(LOST)))
        if index == 0 and not (segment.tokens and segment.tokens[0].text == BREAK):
            segment = segment._replace(tokens=(Token(BREAK), *segment.tokens))
        if index not in present or index in suspect:
            question = _FROM_BACKUP if index in suspect else _FROM_DRAFT if stored else _GONE
            segment = _queried(segment, question)
            doubted[question].append(placement[3])
        put_rows(tables, "placements", [placement])
        put_rows(tables, "segments", [(index, to_json(segment))])
        put_rows(tables, "drafts", [(index, drafts.get(index) or to_json(segment))])
    wanted = min(max(row[0] for row in tables.execute("SELECT recording FROM placements")), _MOST_SEGMENTS)
    put_rows(
        tables, "recordings", [(i, f"lost {i + 1}", None, None, None) for i in range(wanted + 1) if i not in tracks]
    )
    if any(doubted.values()):
        tables.execute("DELETE FROM journal")  # Its edits no longer lead to this text.
    fates = "lost altogether", "back to the first draft", "as an older backup had them"
    for starts, fate in zip(doubted.values(), fates, strict=True):
        if starts:
            yield f"Passages that are {fate}, each marked with a query: {len(starts)} of {count}, at {_listed(starts)}."
    if len(drafts) < count:
        yield "Part of the first draft is lost, so it cannot be compared with the present text."


def _queried(segment: Segment, question: str) -> Segment:
    tokens = list(segment.tokens if segment.words else (*segment.tokens, Token(LOST, " ")))
    first = next(place for place, token in enumerate(tokens) if token.is_word)
    tokens[first] = tokens[first].with_value(QUERY, " ".join(filter(None, (question, tokens[first].value(QUERY)))))
    return segment._replace(tokens=tuple(tokens), confirmed=False)


def _listed(starts: Iterable[float]) -> str:
    times = list(dict.fromkeys(short_time(start) for start in starts if 0 <= start < 1e9))
    return ", ".join(times[:_MOST_PLACES]) + " and later" * (len(times) > _MOST_PLACES)


def _note(tables: sqlite3.Connection, job: Path, new_job: Path, losses: list[str]) -> None:
    """The new job carries the account, and its links still lead to the audio."""
    facts = {"id": uuid.uuid4().hex, "title": job.stem, "verbatim": True, **_facts(tables)}
    if losses:
        earlier = facts.get("warnings")
        rescued = [f"This job was rescued from a damaged file. {losses[0]}", *losses[1:]]
        facts |= {"warnings": rescued + (earlier if isinstance(earlier, list) else [])}
        facts |= {"warnings_seen": False, "finished": False}
    put_rows(tables, "facts", [(name, to_json(value)) for name, value in facts.items()])
    if new_job.resolve().parent != job.parent:
        for position, *links in tables.execute("SELECT position, relative_path FROM recordings").fetchall():
            for audio in followed(links, job):
                link = audio_links(audio, new_job)[0]
                tables.execute("UPDATE recordings SET relative_path = ? WHERE position = ?", (link, position))


def _facts(tables: sqlite3.Connection) -> dict[str, object]:
    return {name: json.loads(value) for name, value in tables.execute("SELECT * FROM facts")}


def _positions(tables: sqlite3.Connection, name: str) -> set[int]:
    return {position for (position,) in tables.execute(f"SELECT position FROM {name}")}
