"""Text that is finished already, drafted again, keeps every word unless it is marked."""

import re
from random import Random

import pytest

from editor.importers.documents import read_document
from resources.recipes.simulation.reports import ReportWriter, report_text
from tests.models.draft.drafts import heard, shipped
from tests.support.shared_data import shared

# What a house may write for a word. This table is the test's own, so that it shares no mistake with the check.
SPELLINGS = {
    "percent": "%",
    "cent": "%",
    "per": "",
    "over": "",
    "number": "",
    "of": "",
    "the": "",
    "honourable": "hon",
    "doctor": "dr",
    "milligrams": "mg",
    "centimeters": "cm",
    "millimeters": "mm",
    "liters": "l",
    "pounds": "",
    "lbs": "",
}


def letters_and_digits(text):
    return re.findall(r"[^\W\d_]+|\d+|%", text.lower())


def lost_words(text, profile):
    """The heard words that no written word holds, and no guess."""
    said = heard(text)
    draft = shipped(profile).draft(said)
    shown = {at: word for word in draft if word.text != "\n" for at in range(word.start, word.stop)}
    place = {id(word): index for index, word in enumerate(draft)}
    lost = []
    for at, each in enumerate(said):
        word = shown.get(at)
        if word and ("marked" in word.tags or "left-out" in word.tags):
            continue
        near = draft[place[id(word)] :][:8] if word else []
        written = "".join(letters_and_digits(" ".join(w.text for w in near if w is word or w.start == w.stop)))
        parts = letters_and_digits(each.word)
        if not all(part in written or (word and SPELLINGS.get(part, part) in written) for part in parts):
            lost.append(" ".join(each.word for each in said[max(0, at - 2) : at + 3]))
    return lost


@pytest.mark.parametrize("seed", range(25))
def test_a_made_up_report_keeps_its_words(seed):
    assert lost_words(report_text(ReportWriter(Random(seed), {}).report()), "medical") == []


@pytest.mark.parametrize(("name", "profile"), [("clinical-notes", "medical"), ("hansard-commons", "parliament")])
def test_real_documents_keep_their_words(name, profile):
    documents = read_document(shared(f"text/{name}.txt.gz")).split("\n\n\n")
    assert [lost for text in Random(0).sample(documents, 40) for lost in lost_words(text, profile)] == []
