"""Edited jobs, and three ways to harm them."""

from contextlib import closing

from editor import Job
from editor.store.layout import BLOCK
from editor.store.store import Store
from tests.support.jobs import BILL, DOSE, make_job

PLACES = 200


def flip_a_bit(content, at, chance):
    return content[:at] + bytes([content[at] ^ 1 << chance.randrange(8)]) + content[at + 1 :]


def zero_a_page(content, at, chance):
    at -= at % chance.choice([BLOCK, 512])
    return (content[:at] + bytes(BLOCK) + content[at + BLOCK :])[: len(content)]


def cut(content, at, chance):
    return content[:at]


def everything_in(path):
    with closing(Store(path, read_only=True)) as store:
        return store.document().segments, store.drafts(), store.steps(), store.warning


def edited_job(path, *, crashed=False, segments=40):
    make_job(path, *[BILL, DOSE] * (segments // 2))
    for sitting in range(2):
        with Job.open(path) as job:
            for number in range(1, segments + 1):
                job.correct(f"s{number}", sitting, sitting + 1, [f"{number + sitting}mg"])
            job._store._job_writer._file.flush()
            left = path.read_bytes()
    if crashed:
        path.write_bytes(left)
    return path
