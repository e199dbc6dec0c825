"""Work folders for the queue's tests and benchmark."""

import uuid
from contextlib import closing

from editor.document.drafting import verbatim_draft
from editor.document.routing import Routing
from editor.document.source import Recording
from editor.document.stages import HandOver, Stage
from editor.document.tokens import Placement, Spoken
from editor.document.turn import Turn
from editor.job.creating import write_job
from editor.office.queue.listing import Query, listed
from editor.office.queue.survey import Survey
from editor.store.lock import user_name
from editor.store.store import Store


def letter(path, text="thank you for the referral", *, audio=None, seconds=2.0, stages=(), facts=(), **named):
    """`named` are its routing and its details. `stages` are (stage, who), oldest first."""
    routing = Routing(**{name: named.pop(name) for name in ("priority", "due", "second_reader") if name in named})
    overs = [HandOver(stage, who, float(at)) for at, (stage, who) in enumerate(stages)]
    known = {"id": uuid.uuid4().hex, "title": path.stem, "verbatim": True, "details": named, **routing.as_facts()}
    known |= {"hand_overs": overs, "finished": overs[-1].stage == Stage.FINISHED} if overs else {}
    words = text.split()
    step = seconds / len(words)
    draft = verbatim_draft([[Spoken(word, at * step, at * step + step) for at, word in enumerate(words)]])
    write_job(path, known | dict(facts), [Recording("talk", audio)], [Placement("s1", 0, 0.0, seconds)], draft)
    return path


def turn_facts(number):
    spans = tuple((300.0 * at, 300.0 * at + 300) for at in range(12))
    return Turn("sitting", "split", number, spans, 0.0, (0, 0.0), (0, 2.0), (2.0,)).as_facts()


def looked_at(folder, recent=(), **query):
    Survey(folder).look(recent)
    return listed(Query(**query), user_name(), None)


def titles(entries):
    return [entry.title for entry in entries]


def facts_of(job):
    with closing(Store(job, read_only=True)) as store:
        return store.facts()
