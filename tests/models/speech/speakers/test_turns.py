from importlib.util import find_spec
from itertools import islice, pairwise

import numpy as np
import pytest

from editor.audio.decoding import decode, to_mono
from lattice.base.errors import RedraftError
from models.speech.pauses import RATE
from models.speech.speakers.turns import find_turns
from tests.benchmarks.speakers import CALL, blocks_of, count_right, speakers_at, true_turns
from tests.support.shared_data import shared

pytestmark = pytest.mark.skipif(not find_spec("moonshine_voice"), reason="moonshine-voice is not installed")


def speech(reader, seconds):
    blocks = islice(decode(shared(f"speech/{reader}/test/000.ogg"), RATE), seconds + 1)
    return np.concatenate([to_mono(block) for block in blocks])[: seconds * RATE]


@pytest.mark.parametrize("samples", [0, 1, 170, 3 * RATE])
def test_silence_has_no_turns(samples):
    assert find_turns([np.zeros(samples, np.int16)], 2) == []


def test_no_blocks_have_no_turns():
    assert find_turns([]) == []


@pytest.mark.parametrize("seconds", [0.4, 1.0])
def test_a_moment_of_speech_is_one_turn(seconds):
    (turn,) = find_turns([speech("bdl", 2)[RATE // 2 :][: int(seconds * RATE)]])
    assert turn.voice == 0
    assert 0 <= turn.start < turn.end <= seconds


def test_no_speakers_is_refused():
    with pytest.raises(RedraftError, match="at least 1"):
        find_turns([], 0)


def test_a_voice_that_returns_keeps_its_number():
    man = speech("bdl", 12)
    turns = find_turns([man[: 6 * RATE], speech("kathleen", 6), man[6 * RATE :]])
    changes = [after for before, after in pairwise(turns) if before.voice != after.voice]
    assert [turn.voice for turn in [turns[0], *changes]] == [0, 1, 0]
    assert [turn.start for turn in changes] == pytest.approx([6, 12], abs=0.6)
    assert all(before.start < before.end <= after.start for before, after in pairwise(turns))


def test_one_person_is_not_split_by_a_change_of_level_and_noise():
    samples = speech("kathleen", 16).astype(float)
    later = samples[8 * RATE :]
    later[:] = (later + np.random.default_rng(0).normal(0, later.std() / 3, len(later))) / 5
    assert {turn.voice for turn in find_turns([samples.astype(np.int16)])} == {0}


def test_the_two_sides_of_a_call_are_told_apart():
    audio = shared(CALL)
    truth = true_turns(audio)
    pairs = [
        (turn.voice, speakers_at(moment, truth))
        for turn in find_turns(blocks_of(audio))
        for moment in np.arange(turn.start, turn.end, 0.1)
    ]
    assert {voice for voice, _ in pairs} == {0, 1}
    assert count_right(pairs) > 0.85 * len(pairs)


def test_blocks_are_taken_as_the_work_goes_and_can_cancel_it(monkeypatch):
    from models.speech.speakers import embedding

    described = []
    energies = embedding.log_mel_energies
    monkeypatch.setattr(embedding, "log_mel_energies", lambda samples: described.append(samples) or energies(samples))

    def cancelled_after_twenty_seconds():
        yield from np.split(speech("bdl", 20), 20)
        raise InterruptedError

    with pytest.raises(InterruptedError):
        find_turns(cancelled_after_twenty_seconds())
    assert described
