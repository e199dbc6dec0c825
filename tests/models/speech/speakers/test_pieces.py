from itertools import pairwise

import numpy as np

from models.speech.speakers.filterbank import FRAME_STEP, log_mel_energies
from models.speech.speakers.pieces import cut_into_pieces
from models.speech.speakers.windows import STEP_FRAMES, WINDOW_FRAMES, Window


def pieces_of(frames, *turns, quiet_at=None):
    """As cut from windows that hear these turns (start, end, person) rightly, each numbering the people its own way."""
    speaking = np.zeros((3, frames), bool)
    for start, end, person in turns:
        speaking[person, start:end] = True
    sound = np.random.default_rng(0).integers(-3000, 3000, (frames, FRAME_STEP), np.int16)
    if quiet_at:
        sound[quiet_at - 4 : quiet_at + 5] = 0
    windows = [
        Window(
            start,
            sound[start : start + WINDOW_FRAMES].ravel(),
            np.roll(speaking[:, start : start + WINDOW_FRAMES], number, axis=0),
        )
        for number, start in enumerate(range(0, frames, STEP_FRAMES))
    ]
    return [piece for tile in cut_into_pieces(windows) for piece in tile.pieces]


def test_speech_is_cut_at_pauses_and_changes_and_windows_link_one_persons_pieces():
    first, second, third = pieces_of(2000, (1100, 1200, 0), (1200, 1300, 1), (1350, 1450, 0))
    assert [piece[:2] for piece in (first, second, third)] == [(1100, 1200), (1200, 1300), (1350, 1450)]
    assert set(first.people) & set(third.people)
    assert not set(first.people) & set(second.people)


def test_one_who_is_interrupted_keeps_the_floor_until_they_stop():
    assert [piece[:2] for piece in pieces_of(600, (0, 200, 0), (150, 350, 1))] == [(0, 200), (200, 350)]


def test_long_speech_is_cut_where_it_is_quietest():
    assert [piece[:2] for piece in pieces_of(600, (0, 400, 0), quiet_at=170)] == [(0, 170), (170, 400)]


def test_unbroken_speech_is_covered_to_its_last_frame():
    for frames in (1, 249, 250, 1000, 1001, 1751, 3003):
        pieces = pieces_of(frames, (0, frames, 0))
        assert (pieces[0].start, pieces[-1].end) == (0, frames)
        assert all(before.end == after.start for before, after in pairwise(pieces))


def test_a_tone_lands_in_its_mel_band():
    tone = (8000 * np.sin(2 * np.pi * 1000 * np.arange(16_000) / 16_000)).astype(np.int16)
    energies = log_mel_energies(tone)
    assert energies.shape == (100, 80)
    # 1 kHz is 1000 mel, and the bands' peaks are 34.7 mel apart from 66.4.
    assert set(energies[2:-2].argmax(axis=1)) == {27}
