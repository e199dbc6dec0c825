"""Whatever was done, reversing one change leaves the others standing, and reversing all leads back."""

import os
import random

import pytest

from editor.document.edits import structure
from editor.document.stages import Stage
from editor.document.tokens import BOLD, BULLET, HEADING
from editor.job.editing import EditingJob
from editor.review.alignment import face
from editor.review.comparison import Comparison
from tests.editor.review.office import (
    TEXTS,
    alter_table,
    become,
    changes_of,
    edit_at_random,
    hand_over,
    move_paragraph,
    open_letter,
    paragraph_span,
    retype,
    reverse,
    span,
    style_paragraph,
    tabulate,
    type_at,
)
from tests.support.jobs import make_job, sentence

SEEDS = int(os.environ.get("REDRAFT_SEEDS", "8"))


def shown(segments):
    return [(face(token), token.space) for segment in segments for token in segment.tokens if token.text]


@pytest.mark.parametrize("seed", range(SEEDS))
def test_reversing_every_change_in_any_order_gives_the_earlier_text(tmp_path, seed):
    chance, since = random.Random(seed), 0 if seed % 3 == 0 else None
    with EditingJob.open(make_job(tmp_path / "a.redraft", *map(sentence, TEXTS), verbatim=seed % 2)) as job:
        for _ in range(5 if since == 0 else 0):
            edit_at_random(job, chance)
        hand_over(job, "Ann", Stage.TYPED)
        earlier, comparison = job.document.segments.copy(), Comparison(job.store, since)
        for _ in range(12):
            edit_at_random(job, chance)
            comparison.changes(job.document.segments)
        for _ in range(60):
            changes = comparison.changes(job.document.segments)
            assert changes == changes_of(job, since)
            assert all(act.who for change in changes for act in change.acts)
            if not changes:
                break
            reverse(job, "Di", chance.choice([change for change in changes if not change.is_held]))
        assert shown(job.document.segments) == shown(earlier)


def deeds_at_random(chance):
    """Each by somebody else, to words of its own. Paragraphs are known by a word that stays."""
    names = ["Patel", "takes", "history", "knee", "review", "referring"]
    first, second, third, fourth = chance.sample(names, 4)
    if names.index(second) == names.index(first) + 1:  # That would be no move.
        first, second = second, first

    def bold(job, who):
        become(who)
        job.apply("format", structure.look_toggled(job.document, *span(job, "diabetes"), BOLD))

    def add_column(job, who):
        if job.document.tables:
            alter_table(job, who, lambda sheet: sheet.insert_columns(column, 1))

    column, style = chance.randint(0, 2), chance.choice([BULLET, HEADING])
    styled, lengthened = (chance.choice([first, second, third]) for _ in range(2))
    deeds = [
        lambda job, who: move_paragraph(job, who, first, second),
        lambda job, who: style_paragraph(job, who, styled, style),
        lambda job, who: type_at(job, who, paragraph_span(job, lengthened)[1], " Bloods before then."),
        lambda job, who: type_at(job, who, paragraph_span(job, fourth)[0], "Summary\n"),
        lambda job, who: retype(job, who, "500", "850"),
        lambda job, who: retype(job, who, "4.1", "4.7"),
        lambda job, who: retype(job, who, "no ", ""),
        lambda job, who: retype(job, who, "left", "right"),
        lambda job, who: tabulate(job, who, "sodium"),
        add_column,
        bold,
    ]
    return dict(zip("ABCDEFGH", chance.sample(deeds, 8), strict=True))


@pytest.mark.parametrize("seed", range(SEEDS))
def test_reversing_one_change_gives_the_text_in_which_only_the_others_were_made(tmp_path, seed):
    def faces(job):
        return [(text.rstrip(","), *tags) for (text, *tags), _ in shown(job.document.segments)]

    def authors(job):
        return sorted("".join({act.who for act in change.acts}) for change in changes_of(job))

    chance = random.Random(seed)
    deeds = deeds_at_random(chance)
    with open_letter(tmp_path) as job:
        for who, deed in deeds.items():
            deed(job, who)
        everyone = authors(job)
        assert everyone == sorted({who for *_, who in job.store.entries_after(0)})
        change = chance.choice([change for change in changes_of(job) if not change.is_held])
        reverse(job, "Reader", change)
        assert authors(job) == [who for who in everyone if who != change.latest.who]
        left = faces(job)
        while job.store.next_to_replay(backwards=True):
            job.undo()
        for who, deed in deeds.items():
            if who != change.latest.who:
                deed(job, who)
        assert left == faces(job)
