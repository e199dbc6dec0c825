import itertools
import math

import numpy as np
import pytest

from models.draft.transform import trigrams
from models.draft.transform.alignment import align
from models.draft.transform.joint import Aligned, JointModel
from models.draft.transform.rules import RuleSet
from models.text.tokens import heading


def document(text, speaker=None):
    """`said>written_words`, `said>` for a word left out."""
    segments = [word.partition(">") for word in text.split()]
    replacements = [tuple(filter(None, new.split("_"))) if arrow else (old,) for old, arrow, new in segments]
    return Aligned([old for old, _, _ in segments], replacements, speaker)


def best(model, text, speaker=None):
    return " ".join(word for options in model.posteriors(text.split(), speaker) for word in options[0][0])


def test_an_insertion_goes_to_the_word_that_it_always_comes_with():
    pairs = [
        ([first, "patient", last], [first, "the", "patient", last]) for first, last in zip("abcd", "efgh", strict=True)
    ]
    assert [row[1] for row in align(pairs, {})] == [("the", "patient")] * 4


def test_alignment_keeps_every_target_token_in_order():
    source = ["hello", "um", "meds", "aspirin", "cva"]
    target = [heading("MEDICATIONS:"), "aspirin", "cerebrovascular", "accident"]
    (aligned,) = align([(source, target)], {})
    assert aligned == [(), (), (target[0],), ("aspirin",), ("cerebrovascular", "accident")]


def probability(model, first, second, number):
    found = np.zeros(1)
    trigrams.probabilities(model, first << trigrams.BITS | second, np.array([number], np.int64), found)
    return found[0]


def test_trigram_probabilities_sum_to_one():
    model = trigrams.Trigrams.of(trigrams.count([[2, 3, 4, 2, 3], [3, 3, 2]]), 6)
    for first, second in itertools.product(range(6), repeat=2):
        assert sum(probability(model, first, second, number) for number in range(6)) == pytest.approx(1)


def test_replacements_seen_twice_are_allowed():
    model = JointModel().extended(
        [document("a patient> b"), document("c patient>the_patient")] * 2 + [document("patient>she")]
    )
    (options,) = model.posteriors(["patient"])
    assert {tokens for tokens, _ in options} == {(), ("patient",), ("the", "patient")}
    assert model.posteriors(["unseen"]) == [[(("unseen",), 1.0)]]


def test_posteriors_and_best_path_agree_with_enumeration():
    model = JointModel().extended([*map(document, ["a>x b>y a", "a b>y a>x", "a>x b a>x b", "b a"])])
    counts, source = trigrams.Trigrams.of(model.background, len(model.segments)), ["a", "b"]
    paths = {}
    for path in itertools.product(
        *([n for n, (said, _) in enumerate(model.segments) if said == word] for word in source)
    ):
        row = [0, 0, *path, 0]
        steps = (probability(counts, *row[i : i + 3]) for i in range(3))
        paths[tuple(model.segments[n][1] for n in path)] = math.prod(steps)
    for at, options in enumerate(model.posteriors(source)):
        for tokens, share in options:
            assert share == pytest.approx(
                sum(p for path, p in paths.items() if path[at] == tokens) / sum(paths.values())
            )
    assert tuple(model.best_path(source)) == max(paths, key=paths.get)


def test_a_speakers_habit_outweighs_everyone_elses():
    model = JointModel().extended([document("had a cva", "ann")] * 6 + [document("had a cva>stroke", "bo")] * 4)
    assert [best(model, "had a cva", who) for who in (None, "bo", "new")] == ["had a cva", "had a stroke", "had a cva"]


def test_counts_add_up_across_training_and_saving(tmp_path):
    first, second = [document("so um> yes", "ann")], [document("well um> no", "ann")]
    JointModel().extended(first).save(tmp_path)
    resumed = JointModel.load(tmp_path).extended(second)
    assert resumed.segment_counts == JointModel().extended(first + second).segment_counts
    assert best(resumed, "so um no", "ann") == "so no"


def test_rules_take_context_where_they_need_it_and_can_be_read(tmp_path):
    documents = ["the um> big right>write up", "a right>write up um> now", "right arm", "right leg", "right eye"]
    RuleSet().extended([*map(document, documents)]).save(tmp_path)
    replacements = RuleSet.load(tmp_path).replacements(["um", "right", "up", "right", "hand"])
    assert replacements == [(), ("write",), ("up",), ("right",), ("hand",)]
    assert "[right -> write] up" in (tmp_path / "rules.txt").read_text()


def test_a_speakers_rules_come_after_the_general_ones():
    rules = RuleSet().extended([document("a cva", "ann")] * 5 + [document("a cva>stroke", "bo")] * 3)
    assert [rules.replacements(["cva"], who) for who in ("ann", "bo")] == [[("cva",)], [("stroke",)]]
