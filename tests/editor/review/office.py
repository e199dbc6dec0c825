"""People who take turns at one job."""

import json
import time
from contextlib import suppress

from editor.document.edits import structure
from editor.document.edits.passage import passage_of
from editor.document.stages import HandOver, handed_over
from editor.document.tables.sheet import Sheet
from editor.document.tables.tabulating import Site, Split
from editor.document.tokens import BOLD, BREAK, BULLET, CELL, HEADING, ITALIC, LINE, ROW
from editor.job.editing import EditingJob
from editor.review.comparison import Comparison
from editor.review.reversal import reversal
from editor.review.wording import manner_of, quoted
from editor.settings import Settings
from editor.store.lock import user_name
from lattice.base.errors import RedraftError
from tests.support.commands import redraft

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


LETTER = (
    "Mrs Patel was seen in clinic today.",
    "She takes metformin 500 mg twice daily.",
    "There is no history of diabetes.",
    "Her left knee feels swollen.",
    "sodium 140, potassium 4.1, urea 6",
    "We will review after six weeks.",
    "Thank you for referring this pleasant lady.",
)


def open_letter(folder):
    """A paragraph for each segment, and no word twice."""
    draft = {"language": "en", "segments": []}
    for number, text in enumerate(LETTER):
        starts = [10 * number + at / 2 for at in range(len(text.split()))]
        words = [{"word": f" {w}", "start": t, "end": t + 0.45} for w, t in zip(text.split(), starts, strict=True)]
        draft["segments"].append({"start": starts[0], "end": words[-1]["end"], "text": text, "words": words})
    (folder / "letter.json").write_text(json.dumps(draft))
    assert redraft("import", folder / "letter.json", "-o", folder / "letter.redraft", "--verbatim") == 0
    return EditingJob.open(folder / "letter.redraft")


def type_at(job, who, position, text):
    become(who)
    job.end_run()
    job.retype(position, position, text)


def paragraph_span(job, word):
    text, at = job.document.text + BREAK, span(job, word)[0]
    return text.rfind(BREAK, 0, at) + 1, text.index(BREAK, at)


def move_paragraph(job, who, word, before):
    """As a typist does it: its text is cut and pasted, and the breaks are put right by hand."""
    become(who)
    start, stop = paragraph_span(job, word)
    passage = passage_of(job.document, start, stop)
    opening = structure.opening_at(job.document, start)[2]
    job.cut(start, stop)
    start -= bool(start) and not job.document.table_at(start - 1)
    job.retype(start, start + 1, "")
    type_at(job, who, at := paragraph_span(job, before)[0], BREAK)
    job.paste(at, at, passage, linked=True)
    job.apply("paste", structure.retagged(job.document, [structure.opening_at(job.document, at)], lambda _: opening))


def style_paragraph(job, who, word, tag):
    become(who)
    set_tag(job, structure.opening_at(job.document, span(job, word)[0]), tag)


def tabulate(job, who, word):
    become(who)
    site = Site(job.document, *paragraph_span(job, word))
    job.apply("table", site.tabled(site.rows(Split.PAIRS, 2)))
