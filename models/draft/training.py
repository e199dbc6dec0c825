"""Learning a profile from recognised words and the documents finished from them."""

import gc
import sys
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from itertools import chain, islice, pairwise
from typing import NamedTuple

from lattice.base.errors import RedraftError
from lattice.base.progress import Progress, no_progress
from models.draft.characters.corrector import CharacterCorrector
from models.draft.composing import passage_of
from models.draft.pairing import TrainingDocument, lessons_from
from models.draft.profile import MAX_WORDS, Profile
from models.draft.punctuation.punctuator import Passage, Punctuator, heard_passage, text_passage
from models.draft.speech import read_speech
from models.draft.stream import Heard
from models.draft.transform.alignment import matches
from models.draft.transform.transformer import METHODS
from models.text import tokens as t
from models.text.language import Language
from models.text.style import HouseStyle
from models.text.tokeniser import tokenise
from models.text.words import bare

MAX_PAIR_WORDS = MAX_WORDS // 20
"""Aligning a pair takes time and memory by the square of its length."""
_MANY_PAIRS = 100
_LEAST_SHARED_PAIRS, _WORDS_TO_TELL = 0.15, 20
"""Chosen: the share of neighbouring words that a recognised text and its document have in common, if this long."""


class Pair(NamedTuple):
    name: str
    heard: Sequence[Heard]
    final_text: str
    speaker: str | None = None


def mismatch(pair: Pair) -> str | None:
    """Why nothing can be learned from this pair, if that is so."""
    said = [bare(word) for each in pair.heard for word in each.word.split()]
    if max(len(said), len(pair.final_text.split())) > MAX_PAIR_WORDS:
        return f"a document to learn from holds at most {MAX_PAIR_WORDS:,} words"
    # Most pairs match even with their numbers left as written, which saves tokenising them.
    if _belong_together(said, [*filter(None, map(bare, pair.final_text.split()))]):
        return None
    written = [token.lower() for token in tokenise(pair.final_text, Language.guess(said)) if not t.is_mark(token)]
    if not said or not written:
        return "there are no words in one of them"
    return None if _belong_together(said, written) else "the words and the document do not belong together"


def _belong_together(said: Sequence[str], written: Sequence[str]) -> bool:
    # Unrelated documents share their common words, but few of them side by side.
    found = matches(said, written)
    adjacent = sum(k - i == m - j == 1 for (i, j), (k, m) in pairwise(found))
    shorter, longer = sorted([len(said), len(written)])
    related = adjacent >= _LEAST_SHARED_PAIRS * shorter if shorter >= _WORDS_TO_TELL else bool(found) or longer < 4
    return shorter > 0 and related and longer <= 5 * shorter + 50


@contextmanager
def _without_cycle_collection() -> Iterator[None]:
    """Training makes millions of objects and no cycles, and the collector would walk them all again and again."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@_without_cycle_collection()
def train_profile(
    pairs: Sequence[Pair],
    *,
    base: Profile | None = None,
    texts: Iterable[str] = (),
    method: str = "joint",
    progress: Progress = no_progress,
) -> Profile:
    """Adds to what `base` knows, and leaves it as it was. `texts` are finished documents without recognised words."""
    if method not in METHODS:
        raise RedraftError(f"There is no method '{method}'. Choose one of: {', '.join(METHODS)}.")
    if base and base.characters:
        lines = [("".join(each.word for each in pair.heard), "".join(pair.final_text.split())) for pair in pairs]
        return train_characters(lines, base=base, texts=texts, progress=progress)
    texts = [text for text in texts if text.strip()]
    if not (pairs or texts or base):
        raise RedraftError("There is nothing to learn from.")
    finals = [*(pair.final_text for pair in pairs), *texts]
    profile = base or Profile("", Language.guess(chain.from_iterable(text[:2000].split() for text in finals)))
    profile, documents = learn_edits(profile, pairs, method, _part(progress, 0.0, 0.35))
    passages, drafter = [], _unchecked(profile) if len(pairs) >= _MANY_PAIRS else profile
    for index, (pair, document) in enumerate(zip(pairs, documents, strict=True)):
        progress("Drafting the documents", 0.35 + 0.1 * index / len(pairs))
        passages.append(_as_drafted(drafter, pair, document))
    written = [document.final for document in documents]
    for index, text in enumerate(texts):
        progress("Reading the texts", 0.45 + 0.05 * index / len(texts))
        written.append([*map(sys.intern, tokenise(text, profile.language))])
        passages.append(text_passage(written[-1]))
    english = profile.language.name == "en"
    punctuator = Punctuator.train(
        passages, base=profile.punctuator, english=english, progress=_part(progress, 0.5, 1.0)
    )
    return replace(learn_style(profile, finals, written), punctuator=punctuator)


def learn_edits(
    profile: Profile, pairs: Sequence[Pair], method: str = "joint", progress: Progress = no_progress
) -> tuple[Profile, list[TrainingDocument]]:
    documents = []
    for index, pair in enumerate(pairs):
        progress("Reading the documents", 0.15 * index / len(pairs))
        final = tokenise(pair.final_text, profile.language, [each.word for each in pair.heard])
        documents.append(
            TrainingDocument(
                read_speech(pair.heard, profile.language, commands=profile.takes_commands), final, pair.speaker
            )
        )
    lessons = lessons_from(documents, profile.transformer.joint, _part(progress, 0.15, 0.4))
    transformer = profile.transformer.extended(lessons, method, _part(progress, 0.4, 1.0))
    return replace(profile, transformer=transformer), documents


def learn_style(profile: Profile, texts: Sequence[str], tokenised: Sequence[Sequence[str]]) -> Profile:
    vocabulary, lines = profile.vocabulary.copy(), profile.heading_lines.copy()
    for token, times in Counter(chain.from_iterable(tokenised)).items():
        if t.is_word(token):
            vocabulary[token.lower()] += times
    for tokens in tokenised:
        following = zip(tokens, islice(tokens, 1, None), strict=False)
        lines.update("alone" if after == t.PARAGRAPH else "inline" for token, after in following if t.is_heading(token))
    style = HouseStyle.learn(texts, profile.language, profile.style)
    return replace(profile, style=style, vocabulary=vocabulary, heading_lines=lines)


def train_characters(
    lines: Sequence[tuple[str, str]],
    *,
    base: Profile | None = None,
    texts: Iterable[str] = (),
    progress: Progress = no_progress,
) -> Profile:
    """From recognised lines with their corrections, for text written without spaces."""
    if base and not base.characters:
        raise RedraftError(f"The profile {base.name} is for words, so it cannot be the base of one for characters.")
    known = base.characters if base else None
    corrector = CharacterCorrector.train(lines, base=known, texts=texts, progress=progress)
    return Profile(base.name if base else "", Language.none(), characters=corrector)


def _unchecked(profile: Profile) -> Profile:
    """On many documents that it has just counted, the joint model does well without its checks, in half the time."""
    transformer = profile.transformer
    method = "word risk" if transformer.method == "joint" else transformer.method
    return replace(profile, transformer=replace(transformer, method=method))


def _as_drafted(profile: Profile, pair: Pair, document: TrainingDocument) -> Passage:
    """The punctuator learns from the words that it will be given: edited, but with the recogniser's errors."""
    passage = passage_of(profile.edited(document.speech, pair.speaker)[0], pair.heard, profile.language)
    labelled = heard_passage([Heard(word.lstrip("<[")) for word in passage.words], document.final)
    return replace(passage, fixed=None, breaks=labelled.breaks, marks=labelled.marks, written=labelled.written)


def _part(progress: Progress, start: float, stop: float) -> Progress:
    return lambda activity, share: progress(activity, start + share * (stop - start))
