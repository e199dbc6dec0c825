"""People who take turns at one job."""

import time
from contextlib import suppress

from editor.document.edits import structure
from editor.document.edits.passage import passage_of
from editor.document.stages import HandOver, handed_over
from editor.document.tables.sheet import Sheet
from editor.document.tokens import BOLD, BREAK, BULLET, CELL, HEADING, ITALIC, LINE, ROW
from editor.review.comparison import Comparison
from editor.review.reversal import reversal
from editor.review.wording import manner_of, quoted
from editor.settings import Settings
from editor.store.lock import user_name
from lattice.base.errors import RedraftError

TEXTS = "she takes ten units of insulin daily", "there is no pain in the night", "see her in the the spring", "thanks"
TYPED = ("", "", " ", "\n", ",", ". ", "the", " the ", "no pain ", "x", "\nten\n", "薬を", "2.5 mg ")


def become(name):
    if user_name() != name:
        Settings(name=name).save()


def span(job, text):
    start = job.document.text.index(text)
    return start, start + len(text)


def retype(job, who, old, new):
    become(who)
    job.end_run()
    job.retype(*span(job, old), new)


def move(job, who, words, before):
    become(who)
    passage = passage_of(job.document, *span(job, words))
    job.cut(*span(job, words))
    job.paste(*[span(job, before)[0]] * 2, passage, linked=True)


def set_tag(job, cell, tag):
    job.apply("format", structure.retagged(job.document, [cell], lambda token: token._replace(tags=(tag,))))


def hand_over(job, who, stage, note=""):
    become(who)
    job.set_facts(**handed_over(job.facts, HandOver(stage, who, time.time(), note)))


def changes_of(job, since=None):
    return Comparison(job.store, since).changes(job.document.segments)


def reverse(job, who, change):
    become(who)
    job.apply("reverse", reversal(job.document, change))


def told(job, since=None):
    """Each change as (old words, new words, who did what)."""
    return [
        (
            *(" ".join("".join(quoted(job.document, site)[part] for site in change.sites).split()) for part in (1, 2)),
            ", ".join(f"{act.who} {manner_of(act)}" for act in change.acts),
        )
        for change in changes_of(job, since)
    ]


def edit_at_random(job, chance):
    with suppress(RedraftError):  # Tables refuse some edits.
        _edit(job, chance)


def alter_table(job, who, alter, table=0):
    become(who)
    sheet = Sheet(job.document, job.document.tables[table])
    alter(sheet)
    job.apply("format", sheet.changes())


def _edit(job, chance):
    become(chance.choice(["Ann", "Ben", "Cy"]))
    job.end_run()
    document = job.document
    start = chance.randint(0, len(document.text))
    stop = min(len(document.text), start + chance.choice([0, 0, 1, 4, 9, 30]))
    match chance.randrange(14):
        case 0:
            job.apply("format", structure.look_toggled(document, start, stop, chance.choice([BOLD, ITALIC])))
        case 1:
            job.apply("format", structure.turn_set(document, start, chance.choice(["Wu", "Lee", None])))
        case 2:
            job.apply("format", structure.list_toggled(document, start, stop))
        case 3 | 4 if (passage := passage_of(document, start, stop)).words:
            job.cut(start, stop)
            job.paste(*[chance.randint(0, len(document.text))] * 2, passage, linked=True)
        case 5:
            job.undo()
        case 6:
            job.redo()
        case 7 | 8:
            breaks = [cell for cell in document.tokens_after(0, 0) if cell[2].text == BREAK]
            tag = chance.choice([ROW, ROW, CELL, CELL, LINE, BULLET, HEADING])
            set_tag(job, chance.choice(breaks), tag)
        case 9 if document.tables:
            insert = chance.choice([Sheet.insert_rows, Sheet.insert_columns])
            alter_table(job, user_name(), lambda sheet: insert(sheet, chance.randint(0, 1), 1))
        case _:
            job.retype(start, stop, chance.choice(TYPED))
