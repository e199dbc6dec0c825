"""Gives each source word its replacement of zero or more target tokens, by expectation maximisation."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise

from rapidfuzz.distance import Indel, JaroWinkler

from lattice.base.progress import Progress, no_progress
from models.text.tokens import heading_text, is_heading, is_special

Replacement = tuple[str, ...]
Segment = tuple[str, Replacement]

MAX_REPLACEMENT = 5
ITERATIONS = 3
_MAX_CELLS = 400
"""A longer stretch without one matching word is a rewrite or an omission, and teaches nothing."""
_PRIOR_WEIGHT = 3000.0
_END_WORDS = 60

_Edge = tuple[int, int, int]
"""From node, to node, segment number."""
_SPELLED_ALIKE = 0.7
"""The Jaro-Winkler similarity from which a word may be a misspelling of its replacement. Chosen."""
_UNDERFLOW = 1e-290
"""Dividing by less might not stay finite."""


def matches(source: Sequence[str], target: Sequence[str]) -> list[tuple[int, int]]:
    """The positions of a longest common subsequence."""
    numbers: dict[str, int] = {}
    ours, theirs = ([numbers.setdefault(word, len(numbers)) for word in words] for words in (source, target))
    blocks = Indel.editops(ours, theirs).as_matching_blocks()
    return [(block.a + step, block.b + step) for block in blocks for step in range(block.size)]


def align(
    documents: Sequence[tuple[Sequence[str], Sequence[str]]],
    known: Mapping[Segment, int],
    progress: Progress = no_progress,
) -> list[list[Replacement]]:
    """Maximises the likelihood of a segment unigram model, which starts from the `known` counts.

    Long runs of matching words are taken as aligned, so the cost is linear in the length of a document.
    """
    aligned: list[list[Replacement]] = [[(word,) for word in source] for source, _ in documents]
    numbers: dict[Segment, int] = {}
    settled: Counter[Segment] = Counter(known)
    graphs: dict[tuple[Replacement, Replacement], list[_Edge]] = {}
    places = defaultdict(list)
    for index, (source, target) in enumerate(documents):
        progress("Aligning the documents", 0.4 * index / len(documents))
        free = set(range(len(source)))
        for start, stop, written in _open_stretches(source, target):
            free.difference_update(range(start, stop))
            said = tuple(source[start:stop])
            if len(said) * len(written) > _MAX_CELLS or len(written) > MAX_REPLACEMENT * len(said):
                continue
            if (said, written) not in graphs:
                graphs[said, written] = _graph(said, written, numbers)
            places[said, written].append((index, start))
        settled.update((source[at], (source[at],)) for at in free)

    segments = list(numbers)
    total = settled.total() + _PRIOR_WEIGHT
    priors = [_prior(segment) for segment in segments]
    floor = [settled[segment] + _PRIOR_WEIGHT * prior for segment, prior in zip(segments, priors, strict=True)]
    weights = priors
    for iteration in range(ITERATIONS):
        progress("Aligning the documents", 0.4 + 0.6 * iteration / ITERATIONS)
        counts = floor.copy()
        for stretch, edges in graphs.items():
            _add_expected_counts(edges, weights, len(places[stretch]), counts)
        # Less one occurrence, or each stretch would prove whichever cut it started with.
        weights = [max(count - 1, least) / total for count, least in zip(counts, floor, strict=True)]
    for stretch, edges in graphs.items():
        best = [segments[number][1] for number in _best_path(edges, weights)]
        for index, start in places[stretch] if best else ():
            aligned[index][start : start + len(best)] = best
    for (source, _), replacements in zip(documents, aligned, strict=True):
        _gather(source, replacements, range(min(_END_WORDS, len(source) // 2)))
        _gather(source, replacements, range(len(source) - 1, max(len(source) - _END_WORDS, len(source) // 2), -1))
    return aligned


def _gather(source: Sequence[str], replacements: list[Replacement], inwards: range) -> None:
    """Settles ties at a document's end: in "this is doctor Li this is a man", the second "this is" was written."""
    body = inwards.stop
    for at in reversed(inwards):
        if replacements[at]:
            beside = body - inwards.step
            if source[beside] == source[at]:
                replacements[at], replacements[beside] = replacements[beside], replacements[at]
            body = beside if source[beside] == source[at] else at


def _open_stretches(source: Sequence[str], target: Sequence[str]) -> Iterator[tuple[int, int, Replacement]]:
    """Each mismatch, with the matching word on either side, which may take an insertion."""
    anchors = [(-1, -1), *matches(source, target), (len(source), len(target))]
    stretches: list[list[int]] = []
    for (i, j), (k, m) in pairwise(anchors):
        if (k - i, m - j) == (1, 1):
            continue
        if stretches and stretches[-1][1] > i:
            stretches[-1][1], stretches[-1][3] = k + 1, m + 1
        else:
            stretches.append([max(i, 0), k + 1, max(j, 0), m + 1])
    for start, stop, first, last in stretches:
        yield start, min(stop, len(source)), tuple(target[first:last])


def _graph(said: Replacement, written: Replacement, numbers: dict[Segment, int]) -> list[_Edge]:
    """Every way to cut `written` among the words, with edges in topological order."""
    width = len(written) + 1
    edges = []
    for i, word in enumerate(said):
        least = len(written) - MAX_REPLACEMENT * (len(said) - i - 1)
        for j in range(max(0, least - MAX_REPLACEMENT), min(len(written), MAX_REPLACEMENT * i) + 1):
            for k in range(max(j, least), min(j + MAX_REPLACEMENT, len(written)) + 1):
                number = numbers.setdefault((word, written[j:k]), len(numbers))
                edges.append((i * width + j, (i + 1) * width + k, number))
    return edges


def _prior(segment: Segment) -> float:
    """Before any evidence, a word stays as it is, or becomes something spelled like it."""
    word, replacement = segment
    if not replacement:
        return 1e-4
    texts = [heading_text(token).lower() if is_heading(token) else token for token in replacement]
    likeness = 0.0 if is_special(replacement[0]) and not is_heading(replacement[0]) else 0.1
    if word in replacement or word in " ".join(texts).replace(":", "").split():
        likeness = 1.0
    elif (similarity := JaroWinkler.similarity(word, "".join(texts))) > _SPELLED_ALIKE:
        likeness = similarity * 0.6
    # A heading or an item goes with the word after it.
    misplaced = word in replacement[:-1] and is_special(replacement[-1])
    return float(1e-3 * (0.002 + likeness**3) * 0.02 ** (len(replacement) - 1) * (0.01 if misplaced else 1))


def _add_expected_counts(edges: list[_Edge], weights: list[float], times: int, counts: list[float]) -> None:
    end = edges[-1][1]
    forward, backward = [0.0] * (end + 1), [0.0] * (end + 1)
    forward[0] = backward[end] = 1.0
    for start, stop, number in edges:
        forward[stop] += forward[start] * weights[number]
    if forward[end] < _UNDERFLOW:
        return
    scale = times / forward[end]
    for start, stop, number in reversed(edges):
        onward = weights[number] * backward[stop]
        backward[start] += onward
        counts[number] += forward[start] * onward * scale


def _best_path(edges: list[_Edge], weights: list[float]) -> list[int]:
    """Empty where the stretch is so unlikely that its probability underflows."""
    node = edges[-1][1]
    best = [0.0] * (node + 1)
    best[0] = 1.0
    came: dict[int, tuple[int, int]] = {}
    for start, stop, number in edges:
        if (score := best[start] * weights[number] * 1e3) > best[stop]:
            best[stop], came[stop] = score, (start, number)
    path = []
    while node in came:
        node, number = came[node]
        path.append(number)
    return path[::-1]
