"""Jobs in one data folder, and fixes remembered from earlier ones."""

from itertools import count

import pytest

from editor import Job
from editor.assist import carry_over
from models.rescoring.memory import lesson_from
from models.rescoring.ranking_model import RankingModel
from models.text.words import bare
from tests.support.jobs import make_job


@pytest.fixture
def new_job(tmp_path):
    paths = (tmp_path / f"{number}.redraft" for number in count())
    return lambda *lattices, **options: Job.open(make_job(next(paths), *lattices, **{"profile": "medical", **options}))


def remember(text, new, profile="medical"):
    """As if three jobs had made this fix. Gives the draft's words."""
    before, old, after = (part.split() for part in text.replace("]", "[").split("["))
    draft, final = [*before, *old, *after], [*before, *new.lower().split(), *after]
    lesson = lesson_from(draft, final, [True] * len(final), whole=True)
    spellings = {word.lower(): word for word in new.split() if not word.islower()}
    for job in "abc":
        carry_over.keep(job, profile, {"": lesson}, spellings, RankingModel().state())
    return " ".join(draft)


def proposed(job):
    return [bare(word) for segment in job.segment_ids for one in job.proposals(segment) for word in one.words or ["-"]]
