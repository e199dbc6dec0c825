import json
import random
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lattice.base.errors import RedraftError
from lattice.base.progress import Cancelled
from models.draft.punctuation.lexicon import Lexicon
from models.draft.punctuation.punctuator import ENGLISH, Passage, Punctuator, text_passage

METHODS = ["combined", "tagger", "chen"]
SENTENCES = ["Ich glaube , dass Anna kommt .", "Wo ist die EU ?", "Der pH ist gut .", "Wir sehen McCoy heute ."]


def shown(punctuator, text, *, options=None, **lists):
    restored = punctuator.restore(Passage(text.split(), **lists), **options or {})
    return " ".join(word + mark for word, mark in restored)


def timed(pauses):
    starts = np.cumsum([0, *pauses[:-1]]) + 0.3 * np.arange(len(pauses))
    return {"starts": list(starts), "ends": list(starts + 0.3)}


def german_passages():
    return [text_passage(" ".join(random.Random(seed).choices(SENTENCES, k=8)).split()) for seed in range(12)]


@pytest.fixture(scope="module")
def german():
    return Punctuator.train(german_passages(), english=False)


@pytest.fixture(scope="module")
def english():
    return Punctuator.load(ENGLISH)


@pytest.fixture(scope="module")
def listener():
    """Has learned from speech in which only the pauses tell where the marks are."""
    marks = random.Random(0).choices(["", "."], [4, 1], k=3200)
    passage = Passage(
        ["la"] * len(marks), marks=marks, written=["la"] * len(marks), **timed([0.7 * len(mark) for mark in marks])
    )
    return Punctuator.train([passage], english=False, effort=0.25)


@pytest.mark.parametrize("method", METHODS)
def test_another_language_is_learned_from_nothing(german, method):
    found = shown(german, "wo ist die eu ich glaube dass anna kommt der ph ist gut", options={"method": method})
    assert found == "Wo ist die EU? Ich glaube, dass Anna kommt. Der pH ist gut."


def test_english_needs_no_training(english):
    found = shown(english, "mr president i welcome this report however we must do more for the people of france")
    assert found == "Mr President, I welcome this report. However, we must do more for the people of France."


@pytest.mark.parametrize("method", METHODS)
def test_pauses_place_the_marks(listener, method):
    times = timed([0, 0, 0.7, 0, 0, 0, 0.7, 0, 0])
    assert shown(listener, "la " * 9, options={"method": method}, **times).startswith("La la la. La la la la. La la")
    deaf = {"method": method, "use_pauses": False}
    assert shown(listener, "la " * 9, options=deaf, **times) == shown(listener, "la " * 9, options=deaf)


def test_a_breath_is_evidence_for_a_mark(listener):
    found = shown(listener, "la " * 5, options={"method": "chen"}, sounds=[None, "<breath>", None, None, None])
    assert found.startswith("La la. La la la")


def test_marks_can_be_kept_to_pauses(german):
    options = {"method": "chen", "shortest_pause": 0.06}
    assert "," not in shown(german, "ich glaube dass anna kommt", options=options, **timed([0, 0.03, 0, 0, 0]))
    assert "," in shown(german, "ich glaube dass anna kommt", options=options, **timed([0, 0.06, 0, 0, 0]))


@pytest.mark.parametrize("method", METHODS)
def test_fixed_marks_and_breaks_hold(german, method):
    lists = {"fixed": ["!", "", "", "", ";"], "breaks": [False, False, False, True, False]}
    found = shown(german, "ich glaube dass anna kommt", options={"method": method}, **lists)
    assert found == "Ich! Glaube dass Anna Kommt;"


def test_another_models_odds_count(german):
    assert shown(german, "wo ist die eu", options={"log_odds": [None, {",": 40}, None, None]}).startswith("Wo ist,")


def test_usual_case(german):
    assert [*map(german.usual_case, ["mccoy", "eu", "Ist", "Unseen"])] == ["McCoy", "EU", "ist", "Unseen"]


@settings(max_examples=40, deadline=None, derandomize=True)
@given(st.lists(st.text(min_size=1, max_size=6).map(str.lower) | st.sampled_from(["ß", "µg", "eu’s"]), max_size=12))
def test_words_keep_their_letters(english, words):
    assert [word.lower() for word, _ in english.restore(Passage(words))] == words


def test_windows_leave_no_seams(german):
    assert shown(german, "wo ist die eu der ph ist gut " * 600) == " ".join(["Wo ist die EU? Der pH ist gut."] * 600)


def test_one_document_teaches_without_unteaching(english):
    known = "mr president i welcome this report however we must do more"
    before = shown(english, known)
    lesson = "We asked ZorbCo for the figures . The figures from ZorbCo came late , so we wrote again ."
    taught = Punctuator.train([text_passage(lesson.split())], base=english)
    assert "ZorbCo" in shown(taught, "we asked zorbco for a reply")
    assert shown(taught, known) == shown(english, known) == before
    assert english.usual_case("zorbco") == "zorbco"


def test_a_new_house_style_wins_and_other_words_keep_their_counts():
    earlier = Lexicon({"government": 5000, "Government": 500, "Anna": 900, "anna": 1})
    learned = Lexicon.count([text_passage(["the", "Government"] * 19)], earlier)
    assert (earlier.usual("government"), learned.usual("government")) == ("government", "Government")
    assert (learned.uses["Anna"], learned.uses["anna"]) == (900, 1)


def test_training_repeats_exactly(tmp_path):
    for name in "ab":
        Punctuator.train(german_passages(), english=False, effort=0.1).save(tmp_path / name)
    with np.load(tmp_path / "a/punctuation.npz") as one, np.load(tmp_path / "b/punctuation.npz") as other:
        assert all(np.array_equal(one[name], other[name]) for name in one)


def test_training_can_be_cancelled():
    def cancel(activity, share):
        raise Cancelled

    with pytest.raises(Cancelled):
        Punctuator.train(german_passages(), english=False, progress=cancel)


def test_training_on_nothing_still_gives_a_punctuator(tmp_path):
    Punctuator.train([text_passage([])], english=False).save(tmp_path)
    assert len(Punctuator.load(tmp_path).restore(Passage(["a", "b"]))) == 2


def test_a_language_keeps_its_own_marks():
    passage = text_passage(["هل", "أنت", "هنا", "؟"] * 30)
    punctuator = Punctuator.train([passage], english=False, effort=0.1)
    assert punctuator.restore(replace(passage, marks=None), method="chen")[2].mark == "؟"


def test_saving_changes_no_result(german, tmp_path):
    german.save(tmp_path)
    text = "wir sehen mccoy heute wo ist die eu"
    assert shown(Punctuator.load(tmp_path), text) == shown(german, text)


@pytest.mark.parametrize("name", ["punctuation.json", "punctuation.npz"])
@pytest.mark.parametrize("damage", [None, lambda data: data[: len(data) // 2], lambda data: b"[]"])
def test_a_damaged_file_is_named(german, tmp_path, name, damage):
    german.save(tmp_path)
    path = tmp_path / name
    path.write_bytes(damage(path.read_bytes())) if damage else path.unlink()
    with pytest.raises(RedraftError, match=name):
        Punctuator.load(tmp_path)


@pytest.mark.parametrize(
    ("change", "message"),
    [({"version": 99}, "later release"), ({"words": ["a"]}, "wrong size"), ({"forms": {"a": "b"}}, "count is wrong")],
)
def test_contents_are_checked(german, tmp_path, change, message):
    german.save(tmp_path)
    path = tmp_path / "punctuation.json"
    path.write_text(json.dumps(json.loads(path.read_text()) | change))
    with pytest.raises(RedraftError, match=message):
        Punctuator.load(tmp_path)
