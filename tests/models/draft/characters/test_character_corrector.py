import random

import pytest

from lattice.base.errors import RedraftError
from models.draft.characters.corrector import CharacterCorrector
from models.draft.characters.edits import applied, edged
from models.draft.characters.ngrams import CharacterModel
from models.draft.characters.numbers import values
from models.draft.characters.patterns import ErrorPatterns
from models.draft.characters.similar import SimilarStrings


def patterns(pairs, texts=()):
    pairs = [(edged(wrong), edged(right)) for wrong, right in pairs]
    return ErrorPatterns(pairs, [*(right for _, right in pairs), *texts]).corrections


def test_a_pattern_must_be_frequent_and_as_long_as_its_frequency_allows():
    assert patterns([("1axb2", "1ayb2")]) == {}
    assert patterns([("1axb2", "1ayb2"), ("3axb4", "3ayb4")]) == {"axb": "ayb"}


def test_the_part_common_to_several_patterns_wins():
    assert patterns([("1axb2", "1ayb2"), ("3axb4", "3ayb4"), ("5axc6", "5ayc6")]) == {"ax": "ay"}


def test_a_pattern_that_matches_true_text_is_dropped():
    assert patterns([("1axb2", "1ayb2"), ("3axb4", "3ayb4")], ["axb"]) == {}


@pytest.mark.parametrize("place", [0, 2, 11, 21, 23])
def test_a_similar_string_mends_the_top_middle_and_tail(place):
    true = edged("abcdefghijklmnopqrstuvwx")
    similar = SimilarStrings([true] * 30, CharacterModel([true] * 30))
    wrong = true[: place + 1] + "?" + true[place + 2 :]
    assert similar.error_blocks(true) == []
    assert applied(wrong, similar.edits(wrong)) == true


@pytest.fixture(scope="module")
def corrector():
    chance = random.Random(1)
    pairs = []
    for _ in range(400):
        start, end = ("".join(chance.choices("あいうえおかきくけこ", k=4)) for _ in range(2))
        wrong, right = chance.choice([("事故同一", "自己同一"), ("交通事故", "交通事故"), ("15個", "50個")])
        pairs.append((start + wrong + end, start + right + end))
    return CharacterCorrector.train(pairs)


def test_context_decides_and_no_number_changes(corrector, tmp_path):
    corrector.save(tmp_path)
    loaded = CharacterCorrector.load(tmp_path)
    assert loaded.correct("その事故同一と交通事故") == "その自己同一と交通事故"
    for line in ("あい15個かき", "", "unseen", "あ" * 4500):
        assert loaded.correct(line) == line
    assert values("52年と3万") == values("五十二年と三万") == [52, 30000]


def test_learning_goes_on_from_a_base():
    base = CharacterCorrector.train([("かaxbき", "かaybき")])
    assert CharacterCorrector.train([("くaxbけ", "くaybけ")], base=base).correct("axb") == "ayb"


@pytest.mark.parametrize("content", ["", "[]", '{"version": 1, "pairs": [[1, 2]], "texts": [], "judge": null}'])
def test_a_damaged_file_is_named(tmp_path, content):
    (tmp_path / "characters.json").write_text(content)
    with pytest.raises(RedraftError, match=r"characters\.json"):
        CharacterCorrector.load(tmp_path)
