"""Scripts without spaces, through the real tiny model. Its text is scripted, since it knows only English."""

import pytest

from editor.importers.whisper_recording import _segment
from models.speech.detection import speech_windows
from models.speech.whisper import recogniser
from models.speech.whisper.beam import Text
from models.speech.whisper.grouping import Grouped
from models.speech.whisper.hearing import Rival
from models.speech.whisper.model import Whisper
from models.speech.whisper.terms import Terms
from models.speech.whisper.word_lists import WordLists
from models.text.scripts import split_words
from tests.support.whisper import demo_sound, tiny_model

SOUND = demo_sound()[:32000]


@pytest.fixture(scope="module")
def whisper():
    return Whisper(tiny_model(), 1)


@pytest.fixture(scope="module")
def window(whisper):
    return whisper.window(whisper.listen(SOUND), "en")


def test_the_text_is_forced_as_whisper_spells_it(whisper, window):
    # This model has one token for 覚醒.
    grouped = Grouped(window, split_words("覚醒を2.5mg。"))
    assert grouped.text.tokens[:-1] == whisper.tokens.of_word("覚醒を2.5mg。", blank=False)
    assert grouped.text.words == ["覚醒", "を", "2.5mg。"]
    assert grouped.times([(0, 1), (1, 2), (2, 3)]) == [(0, 0.5), (0.5, 1), (1, 2), (2, 3)]
    assert grouped.groups_of(1, 2) == range(1)
    assert grouped.rivals([Rival(0, 1, ("覚悟",), 1), Rival(1, 2, ("、", "を"), 2)]) == [
        Rival(1, 2, ("悟",), 1),
        Rival(1, 2, ("醒、",), 2),
    ]
    assert grouped.rivals([Rival(0, 1, ("覚醒「",), 1)]) == [Rival(2, 3, ("「を",), 1)]
    assert grouped.rivals([Rival(0, 3, ("ご視聴ありがとうございました",), 1)]) == []
    assert Grouped(window, grouped.words, opening=1).text.words[:2] == ["覚", "醒"]


@pytest.mark.parametrize(
    ("spelled", "written"), [("今天 用Excel算二 三个。", "今天用Excel算二 三个。"), ("ให้ยา วันละ", "ให้ยา วันละ")]
)
def test_recognised_words_are_timed_and_keep_their_scripts_spacing(whisper, monkeypatch, spelled, written):
    tokens = tuple(whisper.tokens.of_word(spelled, blank=False))
    monkeypatch.setattr(recogniser, "best_text", lambda window, _: Text(0.0, tokens, window.start, whole=True))
    monkeypatch.setattr(recogniser, "_is_made_up", lambda *_: False)
    monkeypatch.setattr(recogniser, "rivals_along", lambda *_: [])
    terms = Terms(whisper.tokens, WordLists([], [], [], ()))
    (result,) = recogniser.Recogniser(whisper, lambda _: terms, "en").recognise(next(speech_windows([SOUND])))
    segment = _segment("talk", result, "")
    assert [word.word for word in segment.words] == split_words(spelled)
    assert "".join(" " * (at not in segment.joined) + w.word for at, w in enumerate(segment.words)) == f" {written}"
    assert [word.start for word in segment.words] == sorted(word.start for word in segment.words)
