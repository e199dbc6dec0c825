"""Whatever was done, reversing every change in any order leads back."""

import random

import pytest

from editor.document.stages import Stage
from editor.job.editing import EditingJob
from editor.review.alignment import face
from editor.review.comparison import Comparison
from tests.editor.review.office import TEXTS, changes_of, edit_at_random, hand_over, reverse
from tests.support.jobs import make_job, sentence


def shown(segments):
    return [(face(token), token.space) for segment in segments for token in segment.tokens if token.text]


@pytest.mark.parametrize("seed", range(8))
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
        for _ in range(40):
            changes = comparison.changes(job.document.segments)
            assert changes == changes_of(job, since)
            assert all(act.who for change in changes for act in change.acts)
            if not changes:
                break
            reverse(job, "Di", chance.choice(changes))
        assert shown(job.document.segments) == shown(earlier)
