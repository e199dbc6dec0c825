"""Small sittings, and what reporters do to their turns."""

from contextlib import closing

from editor.document.source import Recording, Source, SourceSegment
from editor.job.creating import create_job
from editor.job.editing import EditingJob
from editor.office.turns.gathering import gather
from editor.office.turns.join import join_turns
from editor.office.turns.split import split_sitting
from editor.store.store import Store
from models.draft.stream import Heard
from tests.support.jobs import sentence
from tests.support.lattices import lattice_from

SPEECH = [
    ("Speaker 1", "i call the member for leeds mister rat cliff"),
    ("Speaker 2", "thank you we have waited many years for this"),
    ("Speaker 2", "bill and the people of my city will welcome"),
    ("Speaker 2", "every clause that the minister has put in it"),
    ("Speaker 1", "we are grateful to mister rat cliff for that"),
    ("Speaker 2", "and i hope that the other place agrees today"),
]
"""Ten seconds each, so that turns of a third of a minute have two."""


def make_sitting(path, speech=SPEECH, recordings=None, facts=None):
    """With several recordings, each has one segment."""
    recordings, segments = recordings or [Recording("sitting")], []
    for at, (speaker, text) in enumerate(speech):
        recording, start = (recordings[at], 0.0) if len(recordings) > 1 else (recordings[0], 10.0 * at)
        step = 9 / len(text.split())
        words = [
            Heard(word, start + 0.5 + step * n, start + 0.5 + step * (n + 1)) for n, word in enumerate(text.split())
        ]
        lattice = lattice_from(sentence(text))
        segments.append(SourceSegment(f"s{at + 1}", recording.id, start, 10.0, lattice, speaker, words))
    vocabulary = sorted({word for _, text in speech for word in text.split()})
    create_job(path, Source("Sitting", recordings, segments, vocabulary), profile="parliament", facts=facts)
    return path


def split(job, minutes=1 / 3, folder=None, **options):
    with closing(Store(job)) as store:
        made = split_sitting(store, folder or job.with_name(f"{job.stem} turns"), minutes, **options)
        store.set_facts(made.facts_for(job))
    return made


def editing(job):
    return EditingJob(Store(job))


def retype(job, old, new):
    """The last place that has these words. With none, at the end."""
    with editing(job) as opened:
        start = opened.document.text.rindex(old)
        opened.retype(start, start + len(old), new)


def finish(*jobs):
    for job in jobs:
        with closing(Store(job)) as store:
            store.set_facts({"finished": True})


def join(made, name="joined.redraft", **options):
    output = made.folder.parent / name
    return output, join_turns(gather([made.folder]), output, **options)


def document_of(job):
    with closing(Store(job, read_only=True)) as store:
        return store.document()


def facts_of(job):
    with closing(Store(job, read_only=True)) as store:
        return store.facts()
