from importlib.resources import files

import pytest

from editor.settings import language_tag
from editor.writing.dictionaries import installed_dictionaries, load_dictionary
from editor.writing.medical import WordList, with_medical_words
from editor.writing.spelling import Speller, words_to_check
from lattice.base.errors import RedraftError
from lattice.base.progress import Cancelled, no_progress


@pytest.fixture
def speller():
    return Speller(load_dictionary("en_US", no_progress), ["Reynaldo Zopiclone"])


def test_numbers_labels_fields_and_addresses_are_passed_over():
    text = "a 5mg <unk> [noise] [[lft|rght]] B12 me@exmple.org “don’t” x-ray, and/or हिन्दी"
    assert [word.text for word in words_to_check(text)] == ["don’t", "x-ray", "and", "or", "हिन्दी"]


def test_the_dictionary_and_the_typists_words_are_right(speller):
    assert all(map(speller.is_right, ["committee", "don’t", "e.g", "Mr", "Reynaldo's", "zopiclone-induced"]))
    assert speller.next_misspelt("we recieve it", 12, no_progress) == (3, 10, "recieve")
    assert speller.suggestions("recieve", 1, no_progress) == ["receive"]


def test_another_language_is_told_from_bad_spelling(speller):
    assert not speller.suits("habari za asubuhi rafiki yangu leo tunaenda sokoni " * 3, no_progress)
    assert speller.suits("the comittee will recieve the report next week " * 3, no_progress)


def test_a_dictionary_is_found_and_read_in_its_own_encoding(tmp_path, monkeypatch):
    monkeypatch.setattr("editor.writing.dictionaries._loaded", {})
    monkeypatch.setenv("DICPATH", str(tmp_path))
    (tmp_path / "is.aff").write_text("SET ISO8859-1\nSFX A Y 1\nSFX A 0 ið .\n", "latin-1")
    (tmp_path / "is.dic").write_text("1\nþing/A\n", "latin-1")
    assert {"is", "en_US"} <= installed_dictionaries().keys()
    dictionary = load_dictionary("is", no_progress)
    assert dictionary.lookup("þingið") and load_dictionary(str(tmp_path / "is.dic"), no_progress) is dictionary


def test_bad_dictionaries_are_refused(tmp_path):
    with pytest.raises(RedraftError, match="not installed"):
        load_dictionary("xx_XX", no_progress)
    (tmp_path / "a.dic").write_text("1\nword\n")
    with pytest.raises(RedraftError, match=r"needs a\.aff"):
        load_dictionary(str(tmp_path / "a.dic"), no_progress)
    (tmp_path / "a.aff").write_text("SET nonsense\nSFX A\n")
    with pytest.raises(RedraftError, match="cannot be read"):
        load_dictionary(str(tmp_path / "a.dic"), no_progress)


def test_loading_can_be_cancelled():
    def cancel(activity, share):
        raise Cancelled

    with pytest.raises(Cancelled):
        load_dictionary("sv_SE", cancel)


def medical(name):
    return Speller(with_medical_words(load_dictionary(name, no_progress), language_tag(name)))


def test_medical_words_are_right_and_their_misspellings_are_put_right():
    speller = medical("en_US")
    right = """glargine Glargine thiazide thiazides empagliflozin sartorius acetabula cholecystectomies Hashimoto's
        nonradiating gastroesophageal hematochezia mmHg PERICARDITIS Lipitor"""
    assert [word for word in right.split() if not speller.is_right(word)] == []
    slips = {"metforman": "metformin", "hypertention": "hypertension", "diarhea": "diarrhea", "Glargin": "Glargine"}
    for slip, word in (
        slips | {"recieve": "receive", "subarachnid": "subarachnoid", "haematochezia": "hematochezia"}
    ).items():
        assert not speller.is_right(slip) and speller.suggestions(slip, 1, no_progress) == [word]


def test_british_english_comes_with_redraft():
    bundled = str(files("resources") / "spelling" / "en_GB.dic")
    assert "en_GB" in installed_dictionaries()
    speller = medical(bundled)
    assert all(map(speller.is_right, ["haemoglobin", "oedema", "paediatric", "colour", "haematochezia", "glargine"]))
    assert not any(map(speller.is_right, ["hemoglobin", "edema", "color", "hematochezia", "hyperglycemia"]))
    assert speller.suggestions("hemoglobin", 1, no_progress) == ["haemoglobin"]


def test_every_word_of_a_list_is_found_and_no_other():
    lines = (files("resources") / "spelling" / "medical-GB.txt").read_bytes()
    listed, words = WordList(lines), lines.decode().split()
    assert all(word in listed and f"{word}q" not in listed for word in words) and "" not in listed
