"""Jobs as a crash left them."""

import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

from editor import Job
from editor.store.loading import load
from editor.store.schema import TABLES
from tests.support.jobs import make_job

FORMAT_ONE = Path(__file__).parents[1] / "released" / "1" / "job.sqlite"


def words_in(path, **options):
    with Job.open(path, **options) as job:
        return job.words("s1")


def fill(connection, job):
    with closing(load(job).tables) as tables, connection:
        for name in TABLES.keys() - {"sittings"}:
            columns = [column[1] for column in connection.execute(f"PRAGMA table_info({name})")]
            rows = tables.execute(f"SELECT {', '.join(columns)} FROM {name}").fetchall()
            if rows != connection.execute(f"SELECT * FROM {name}").fetchall():
                connection.execute(f"DELETE FROM {name}")
                connection.executemany(f"INSERT INTO {name} VALUES ({', '.join('?' * len(columns))})", rows)


def crashed_in_format_one(folder, lattice, typed, earlier=()):
    """A job of format 1 whose one edit is in its log, and a copy of it from before it was opened."""
    folder.mkdir()
    model, live = make_job(folder / "model", lattice), Path(shutil.copy(FORMAT_ONE, folder / "live"))
    with Job.open(model) as job:
        for word in earlier:
            job.correct("s1", 1, 2, [word])
    with closing(sqlite3.connect(live)) as connection:
        fill(connection, model)
        shutil.copy(live, folder / "closed")
        with Job.open(model) as job:
            job.correct("s1", 0, 1, [typed])
        connection.execute("PRAGMA journal_mode = WAL")
        fill(connection, model)
        for end in ("", "-wal", "-shm"):
            shutil.copy(f"{live}{end}", folder / f"letter.redraft{end}")
    (folder / "letter.redraft-lock").touch()
    return folder / "letter.redraft"


def beside(job):
    return sorted(file.name.removeprefix(job.name) for file in job.parent.glob(f"{job.name}-*"))
