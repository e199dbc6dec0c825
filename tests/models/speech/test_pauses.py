from itertools import islice, pairwise, repeat

import numpy as np
import pytest

from models.speech.pauses import LONGEST_SEGMENT_SECONDS, RATE, split_at_pauses


def sound(*parts):
    """Noise, given as (seconds, level) pairs."""
    random = np.random.default_rng(0)
    return np.concatenate([random.normal(0, level, round(seconds * RATE)) for seconds, level in parts]).astype(np.int16)


def spans(samples, block=RATE):
    blocks = (samples[at : at + block] for at in range(0, len(samples), block))
    return [(part.offset_seconds, part.offset_seconds + part.duration_seconds) for part in split_at_pauses(blocks)]


@pytest.mark.parametrize(("speech", "noise"), [(3000, 0), (3000, 300), (60, 2)])
def test_speech_is_found_with_a_margin_at_any_level(speech, noise):
    found = spans(sound((2, noise), (4, speech), (1, noise), (5, speech), (50, noise), (1, speech), (3, noise)))
    assert np.allclose(found, [(1.7, 6.3), (6.7, 12.3), (61.7, 63.3)], atol=0.05)


def test_a_short_phrase_joins_the_next():
    assert len(spans(sound((1, 3000), (0.6, 5), (4, 3000), (1, 5)))) == 1


def test_speech_without_pauses_is_cut_at_its_quietest_and_none_is_lost():
    syllables = [(0.2, 3000), (0.1, 500)] * 40
    samples = sound(*syllables, (0.2, 50), *syllables * 4)
    found = spans(samples)
    assert found[0] == (0, pytest.approx(12.1, abs=0.1))
    assert max(stop - start for start, stop in found) <= LONGEST_SEGMENT_SECONDS
    assert all(before[1] == pytest.approx(after[0]) for before, after in pairwise(found))
    assert found[-1][1] == pytest.approx(len(samples) / RATE, abs=0.01)
    assert spans(samples, block=777) == found


@pytest.mark.parametrize("parts", [(0, 0), (0.01, 3000), (45, 0), (45, 200)])
def test_silence_and_steady_noise_give_nothing(parts):
    assert spans(sound(parts)) == []


def test_an_endless_stream_is_split_as_it_comes():
    block = sound((1, 0), (4, 3000))
    third = next(islice(split_at_pauses(repeat(block)), 2, None))
    assert np.array_equal(third.samples, np.tile(block, 4)[third.first_sample :][: len(third.samples)])
    assert third.offset_seconds == pytest.approx(10.7, abs=0.05)
