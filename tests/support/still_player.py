"""A job whose player moves only when a test moves it."""

import numpy as np
import pytest

from editor.ui.audio import playback as playback_module
from tests.editor.audio.sounds import noise, write_wav

WORDS = ["alpha", "bravo", "charlie.", "delta", "echo", "foxtrot.", "golf", "hotel"]


class StillPlayer:
    def __init__(self, tracks, open_output):
        self.tracks, self.playing, self.position, self.preparing = tracks, False, (0, 0.0), None

    def play(self, track, seconds, until=None, again_from=None):
        self.playing, self.position, self.until, self.again_from = True, (track, seconds), until, again_from

    def pause(self):
        self.playing = False

    def adjust(self, manner):
        self.manner = manner

    def take_problem(self):
        return None

    def take_sounded(self):
        return []

    def prepare(self, track):
        pass

    close = pause


@pytest.fixture
def playback(typist, monkeypatch):
    """Each word lasts a second, and only the second half of the recording has sound."""
    monkeypatch.setattr(playback_module, "Player", StillPlayer)
    sound = np.concatenate([np.zeros(32000), noise(32000)])
    audio = write_wav(typist.folder / "a.wav", np.stack([sound, sound], axis=1), 8000)
    typist.start("\n".join(f"{at} {at + 1} {word} 0 100" for at, word in enumerate(WORDS)), audio=audio)
    return typist.page.playback
