"""Learning a profile from recognised words and the documents finished from them."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from lattice.progress import Progress, no_progress
from models.draft.profile import Profile
from models.draft.stream import Heard
from models.text.language import Language


class Pair(NamedTuple):
    name: str
    heard: Sequence[Heard]
    final_text: str
    speaker: str | None = None


def train_profile(
    pairs: Sequence[Pair],
    *,
    base: Profile | None = None,
    texts: Iterable[str] = (),
    method: str = "joint",
    progress: Progress = no_progress,
) -> Profile:
    words = [word.word for pair in pairs for word in pair.heard]
    return Profile(base.name if base else "", base.language if base else Language.guess(words))
