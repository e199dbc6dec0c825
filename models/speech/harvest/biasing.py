"""A trigram language model that expects a document's words, and is open to others.

It leans only so far: a word that the typist changed must still lose to what the sound says.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Mapping

from models.speech.harvest.grammar import Form, Slot
from models.speech.sphinx.lattice_file import SENTENCE_END, SENTENCE_START

_DOCUMENT_SHARES = (0.4, 0.25, 0.35)
"""Of the probability of unigrams, bigrams and trigrams. The rest goes to common words, or to the shorter history."""
_OTHER_FORMS_SHARE = 0.3
_END_SHARE = 0.05
_HISTORIES = 12


def biased_model(
    slots: list[Slot], common: Mapping[str, float], can_say: Callable[[str], bool]
) -> tuple[str, list[str]]:
    """The model in ARPA format, and its words."""
    counts = _expected_counts(slots, can_say)
    totals: dict[Form, float] = defaultdict(float)
    for gram, count in counts.items():
        totals[gram[:-1]] += count
    share = _DOCUMENT_SHARES[0]
    probabilities: dict[Form, float] = defaultdict(float)
    probabilities.update({(word,): (1 - share - _END_SHARE) * p for word, p in common.items()})
    probabilities.update({(SENTENCE_END,): _END_SHARE, (SENTENCE_START,): 1e-99})
    for gram in sorted(counts, key=len):
        share = _DOCUMENT_SHARES[len(gram) - 1]
        rest = probabilities[gram] if len(gram) == 1 else (1 - share) * probabilities[gram[1:]]
        probabilities[gram] = share * counts[gram] / totals[gram[:-1]] + rest
    orders = [sorted(gram for gram in probabilities if len(gram) == order) for order in (1, 2, 3)]
    orders = [grams for grams in orders if grams]
    lines = ["\\data\\", *(f"ngram {order}={len(grams)}" for order, grams in enumerate(orders, 1))]
    for order, grams in enumerate(orders, 1):
        lines += ["", f"\\{order}-grams:"]
        for gram in grams:
            back_off = math.log10(1 - _DOCUMENT_SHARES[order]) if gram in totals else 0.0
            ending = f" {back_off:.4f}" if order < len(orders) else ""
            lines.append(f"{math.log10(probabilities[gram]):.4f} {' '.join(gram)}{ending}")
    words = [word for (word,) in orders[0] if word not in (SENTENCE_START, SENTENCE_END)]
    return "\n".join([*lines, "", "\\end\\", ""]), words


def _expected_counts(slots: list[Slot], can_say: Callable[[str], bool]) -> dict[Form, float]:
    """Over all ways through the grammar. Speakers run sentences together, so histories cross their ends."""
    counts: dict[Form, float] = defaultdict(float)
    histories: dict[Form, float] = {(): 1.0}
    for slot in slots:
        following: Counter[Form] = Counter()
        others = len(slot.forms) - 1
        for rank, form in enumerate(slot.forms):
            share = _OTHER_FORMS_SHARE / others if rank else 1 - _OTHER_FORMS_SHARE * bool(others)
            for history, weight in histories.items():
                for word in form:
                    gram = (*history, word) if can_say(word) else ()
                    for start in range(len(gram)):
                        counts[gram[start:]] += weight * share
                    history = gram[-2:]
                following[history] += weight * share  # type: ignore[assignment]
        likeliest = following.most_common(_HISTORIES)
        total = sum(weight for _, weight in likeliest)
        histories = {history: weight / total for history, weight in likeliest}
    return counts
