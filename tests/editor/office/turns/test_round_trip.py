"""Splitting and joining gives the sitting back, whatever was done to it before or to its turns between."""

import random
from contextlib import closing
from itertools import pairwise

import pytest

from editor.document.edits import structure
from editor.document.edits.passage import passage_of
from editor.document.guesses import Guesses
from editor.document.paragraphs import paragraphs_of
from editor.document.source import Recording
from editor.document.tokens import (
    BREAK,
    BULLET,
    CELL,
    ITEM,
    LINE,
    MOVED,
    QUERY,
    QUOTATION,
    ROW,
    SPEAKER,
    Placement,
    Segment,
    Spoken,
    Token,
)
from editor.job.creating import write_job
from editor.store.encoding import replayed
from editor.store.store import Store
from tests.support.sittings import document_of, editing, facts_of, finish, join, split

SEEDS = 6
KINDS = [(), (), (ITEM,), (ITEM,), (BULLET,), (QUOTATION,), (ROW,), (CELL,), (LINE,), ("heading",)]


def random_sitting(path, rng, slowness=1):
    """Every word is unlike any other, and structure, speakers and guesses fall anywhere."""
    tracks, placements, rows, time, said = rng.choice([1, 1, 3]), [], [], 0.0, 0
    for index in range(18):
        track = index * tracks // 18
        time = 0.0 if placements and placements[-1].recording != track else time
        start, tokens = time, []
        for _ in range(rng.randrange(0 if index else 1, 8)):
            if rng.random() < 0.2 or not (index or tokens):
                speaker = rng.choice([None, None, "Ann", "Speaker 2"])
                tokens.append(Token(BREAK, tags=rng.choice(KINDS)).with_value(SPEAKER, speaker))
            word = "".join(rng.choices("bcdfghklmnprstvw", k=7))
            spoken = (
                Spoken(word, round(time + 0.1, 3), round(time := time + slowness * rng.uniform(0.5, 1.5), 3), 0.9),
            )
            tags = (f"{QUERY}=who?",) * (rng.random() < 0.05)
            tokens.append(
                Token(word + rng.choice(["", "", "."]), " ", spoken, tags=tags)
                if said % 9
                else Token("", spoken=spoken)
            )
            said += 1
        placements.append(Placement(f"s{index}", track, round(start, 3), round(time := time + rng.uniform(0.1, 2), 3)))
        rows.append(tokens)
    for before, after in pairwise(rows):
        if before and after and before[-1].is_word and after[0].is_word and rng.random() < 0.3 and not before[-1].tags:
            before[-1] = before[-1]._replace(tags=("guess=number", "other=x y", "marked", "size=2"))
            after[0] = after[0]._replace(tags=("continued",))
    recordings = [Recording(f"part {number}") for number in range(tracks)]
    facts = {"id": f"{rng.getrandbits(128):032x}", "title": "Sitting", "verbatim": True}
    write_job(path, facts, recordings, placements, [Segment(tuple(row)) for row in rows])
    return path


def edit_at_random(job, rng, count):
    for _ in range(count):
        document = job.document
        if len(words := [cell for cell in document.tokens_after(0, 0) if cell[2].is_word]) < 6:
            return
        index, place, token = rng.choice(words[2:-2])
        start = document.token_starts(index)[place]
        stop, choice = start + len(token.text), rng.randrange(5)
        job.end_run()
        if choice == 0:
            job.apply("format", structure.look_toggled(document, start, stop, "bold"))
        elif choice == 1:
            passage = passage_of(document, start, stop + len(token.space))
            job.cut(start, stop + len(token.space))
            index, place, _ = rng.choice([cell for cell in job.document.tokens_after(0, 0) if cell[2].is_word][2:-2])
            job.paste(at := job.document.token_starts(index)[place], at, passage, linked=True)
        else:
            job.retype(
                start,
                stop,
                [f"new{rng.randrange(10**6)}", f"{token.text}\nmore{rng.randrange(10**6)}", "x"][choice - 2],
            )


def everything(job):
    with closing(Store(job, read_only=True)) as store:
        return store.document().placements, store.document().segments, store.drafts(), store.recordings()


def by_its_journal(job):
    with closing(Store(job, read_only=True)) as store:
        states = store.drafts()
        for splices in store.splices_until(1 << 30):
            for index, state in replayed(splices, states, backwards=False).items():
                states[index] = state
        return states


@pytest.mark.parametrize("seed", range(SEEDS))
def test_split_then_join_is_the_identity(tmp_path, seed):
    rng = random.Random(seed)
    sitting = random_sitting(tmp_path / "sitting.redraft", rng)
    with editing(sitting) as job:
        edit_at_random(job, rng, seed % 3 * 8)
    made = split(sitting, rng.uniform(0.1, 0.4))
    guesses = sum(len(Guesses(document_of(turn)).all()) for turn in made.jobs)
    assert guesses == len(Guesses(document_of(sitting)).all())
    finish(*made.jobs)
    joined, _ = join(made)
    assert everything(joined) == everything(sitting)
    assert facts_of(joined)["finished"]
    assert all(by_its_journal(job) == document_of(job).segments for job in (joined, *made.jobs))


@pytest.mark.parametrize("seed", range(SEEDS, SEEDS + 3))
def test_the_joined_sitting_has_each_word_of_the_edited_turns_once(tmp_path, seed):
    rng = random.Random(seed)
    sitting = random_sitting(tmp_path / "sitting.redraft", rng)
    made = split(sitting, 0.4)
    for turn in made.jobs:
        with editing(turn) as job:
            edit_at_random(job, rng, 4)
    finish(*made.jobs)
    joined, _ = join(made)
    whole, turns = document_of(joined), list(map(document_of, made.jobs))
    assert whole.text.split() == [word for turn in turns for word in turn.text.split()]
    assert by_its_journal(joined) == whole.segments
    said = {word[:3] for segment in document_of(sitting).segments for word in segment.spoken}
    untouched = [t for paragraph in paragraphs_of(whole.segments) for t in paragraph.words if t.link or not t.touched]
    assert {word[:3] for token in untouched if token.text[:1] not in "nmx" for word in token.said} <= said


@pytest.mark.parametrize("seed", range(SEEDS // 2))
def test_segments_that_had_to_be_divided_keep_their_words_links_and_history(tmp_path, seed):
    def tokens(document):
        return [
            (t.with_value(MOVED, None), t.said, document.recording_of(i, t)) for i, _, t in document.tokens_after(0, 0)
        ]

    rng = random.Random(seed)
    sitting = random_sitting(tmp_path / "sitting.redraft", rng, slowness=20)
    with editing(sitting) as job:
        edit_at_random(job, rng, 8)
    made = split(sitting, 3)
    finish(*made.jobs)
    whole = document_of(joined := join(made)[0])
    assert any(cut.inside for cut in made.cuts)
    assert tokens(whole) == tokens(document_of(sitting))
    assert by_its_journal(joined) == whole.segments
