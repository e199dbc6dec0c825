import json
import os
from functools import cache
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lattice.base.errors import RedraftError
from lattice.base.progress import Cancelled
from models.draft import storage
from models.draft.phrasing import Phrasing
from models.draft.profile import Profile
from models.draft.stream import Heard
from models.draft.training import Pair, learn_edits, mismatch, train_profile
from models.text.commands.finding import find_commands
from models.text.formatter import as_text
from models.text.language import Language
from models.text.meaning import meaning
from tests.models.draft.drafts import heard, shipped

ENGLISH = Language.named("en")


def drafted(profile, text, **options):
    return as_text(profile.draft(heard(text), **options))


def edits_from(*pairs, method="joint", language=ENGLISH):
    return learn_edits(Profile("test", language), [Pair("", heard(said), final) for said, final in pairs], method)[0]


@cache
def careless(method):
    """Learned from a typist who drops and changes what must never be dropped or changed."""
    changes = {"no": "", "not": "", "left": "right", "fifteen": "fifty", "milligrams": "grams", "point": "", "um": ""}
    changes |= {"hundred": "", "and": "", "pain": "no pain", "denies": "has"}
    random = Random(0)
    plain = ["he", "takes", "the", "knee", "daily", "with", "food", "twenty", "five"]
    texts = [random.choices([*changes, *plain * 3], k=60) for _ in range(15)]
    pairs = [(" ".join(words), " ".join(changes.get(word, word) for word in words)) for words in texts]
    return edits_from(*pairs, method=method)


WORDS = """no not denies without left right fifteen twenty five one two hundred thousand point and a half milligrams
    units percent over um pain he takes the knee daily allergies lungs plan is xarelto 0.5 mg 120/80"""


@pytest.mark.parametrize("name", ["joint", "rules", "medical", "parliament"])
@settings(max_examples=80, deadline=None, derandomize=True)
@given(st.lists(st.sampled_from(WORDS.split()), max_size=18))
def test_a_draft_keeps_numbers_units_negations_sides_and_unseen_words(name, words):
    profile = shipped(name) if name in storage.SHIPPED else careless(name)
    words = ["he", *words, "daily"]
    assert not find_commands(words, ENGLISH)
    draft = profile.draft([Heard(word) for word in words])
    assert meaning([word.text for word in draft], ENGLISH) == meaning(words, ENGLISH)
    assert as_text(draft).lower().count("xarelto") == words.count("xarelto")
    edges = [edge for word in draft for edge in (word.start, word.stop)]
    assert edges == sorted(edges) and edges[-1] <= len(words)
    assert all(word.text == "\n" or word.text.split() == [word.text] for word in draft)


@pytest.mark.parametrize("method", ["joint", "rules"])
def test_harmless_edits_are_still_made(method):
    assert drafted(careless(method), "he takes um the left knee") == "He takes the left knee\n"


def test_medical_makes_a_sectioned_report():
    text = drafted(
        shipped("medical"),
        "this is doctor okonkwo dictating a progress note on wilhelmina szabo chief complaint cough period "
        "medications she takes aspirin seventy five milligrams daily period vital signs are stable heart is regular "
        "abdomen soft and nontender impression number one asthma number two gout end of dictation thank you",
    )
    assert text.startswith("CHIEF COMPLAINT: Cough.\n\nMEDICATIONS: She takes aspirin 75 mg daily.\n")
    assert "PHYSICAL EXAMINATION:" in text and "\nHEART: Regular" in text and "\nABDOMEN: Soft" in text
    assert "IMPRESSION:\n1. Asthma.\n2. Gout" in text and "dictation" not in text


@pytest.mark.parametrize(
    "said", ["this is a forty year old man with a cough", "doctor jones saw her on the ward today"]
)
def test_a_report_without_a_preamble_keeps_its_first_words(said):
    assert shipped("medical").draft(heard(said))[0].start == 0


def test_commands_work_untrained_and_a_period_of_days_survives():
    said = "over a period of days she rested period new paragraph she is well comma he is not"
    assert drafted(Profile("", ENGLISH), said) == "Over a period of days she rested.\n\nShe is well, he is not\n"


@pytest.mark.parametrize("name", storage.SHIPPED)
def test_punctuated_input_is_not_punctuated_again(name):
    text = "Dr. Ito came at 9 a.m. today and so we talked. Is it NATO? She spoke, e.g. of the U.S. troops."
    assert drafted(shipped(name), text) == text + "\n"


def test_one_capital_does_not_make_input_punctuated():
    text = drafted(shipped("parliament"), "Thank you mr speaker i agree with the minister we must act now")
    assert " I agree" in text and text.endswith(".\n")


def test_another_language_gets_only_capitals_and_paragraphs():
    said = "watu wengi walifika mjini leo asubuhi ten kwa ajili ya mkutano"
    assert (
        drafted(shipped("parliament"), said, breaks=[4])
        == "Watu wengi walifika mjini\n\nLeo asubuhi ten kwa ajili ya mkutano\n"
    )


def test_another_language_learns_its_commands():
    words = ["der", "mann", "hat", "fieber", "kein", "husten", "heute", "sehr"]
    texts = [Random(seed).sample(words, 6) for seed in range(12)]
    pairs = [(" ".join([*w[:3], "punkt", *w[3:], "punkt"]), f"{' '.join(w[:3])}. {' '.join(w[3:])}.") for w in texts]
    assert (
        drafted(edits_from(*pairs, language=Language.none()), "er hat fieber punkt heute punkt")
        == "Er hat fieber. Heute.\n"
    )


def test_a_word_not_understood_stays_and_a_sound_goes():
    assert "the <unk> report" in drafted(shipped("parliament"), "i have read the <unk> [noise] report")


def test_long_speech_is_divided_at_sentence_ends():
    paragraphs = drafted(shipped("parliament"), "we have read the report and we agree with it " * 70).split("\n\n")
    assert len(paragraphs) > 3 and all(len(paragraph.split()) <= 200 for paragraph in paragraphs)


def test_nothing_heard_is_nothing_drafted():
    assert shipped("medical").draft([]) == shipped("medical").draft(heard("[noise]")) == []


def test_a_phrase_is_written_with_nothing_guessed():
    write = Phrasing.load("medical").write_phrase
    assert [word.text for word in write(["um", "fifty", "milligrams", "period"])] == ["um", "50", "mg."]
    assert [word.text for word in write(["comma", "and"])] == [",", "and"]


def test_one_finished_document_improves_the_next_draft():
    base = shipped("medical")
    said = "she had a cva in march and her father had a cva too"
    learned = train_profile([Pair("one", heard(said), said.replace("cva", "stroke") + ".")], base=base)
    assert "a stroke" in drafted(learned, "he had a cva in june")
    assert "stroke" not in drafted(base, "he had a cva in june")
    assert drafted(learned, "allergies none").startswith("ALLERGIES: None")


def test_documents_that_do_not_belong_together_are_noticed():
    said = heard("the patient came in with a cough and a fever and she was seen by the nurse in the morning " * 2)
    assert mismatch(Pair("", said, "The House met in the afternoon, and the motion was agreed to by a vote. " * 2))
    assert mismatch(Pair("", said, " ".join(word.word for word in said))) is None


@pytest.fixture
def saved(tmp_path):
    careless("joint").save(tmp_path / "profile")
    return tmp_path / "profile"


def test_every_damaged_file_is_noticed(saved):
    for path in [path for path in saved.rglob("*") if path.is_file()]:
        whole = path.read_bytes()
        path.write_bytes(whole[: len(whole) // 2])
        with pytest.raises(RedraftError, match="damaged"):
            Profile.load(saved)
        path.write_bytes(whole)
    assert Profile.load(saved).name == "profile"


def test_a_newer_profile_is_refused(saved):
    manifest = saved / storage.MANIFEST
    manifest.write_text(json.dumps(json.loads(manifest.read_text()) | {"version": storage.VERSION + 1}))
    with pytest.raises(RedraftError, match="newer"):
        Profile.load(saved)


def test_an_interrupted_save_leaves_the_old_profile_whole(saved):
    def interrupted(parts):
        (parts / "half").write_text("x")
        raise Cancelled

    before = sorted(saved.rglob("*"))
    with pytest.raises(Cancelled):
        storage.replace_parts(saved, interrupted)
    assert sorted(saved.rglob("*")) == before
    assert Profile.load(saved).transformer.joint.word_counts["knee"]


def test_saving_replaces_only_a_profile_and_is_private(saved, tmp_path):
    careless("rules").save(saved)
    assert Profile.load(saved).transformer.method == "rules" and len(list(saved.iterdir())) == 2
    assert os.name != "posix" or not any(path.stat().st_mode & 0o077 for path in [saved, *saved.rglob("*")])
    with pytest.raises(RedraftError, match="not a profile"):
        careless("joint").save(tmp_path)
