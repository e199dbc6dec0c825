"""A drafted job with sound, in the window, and what Finish says of it."""

import pytest

from editor.ui.audio import playback as playback_module
from tests.editor.audio.sounds import noise, write_wav
from tests.editor.audio.test_player import RATE, FakeOutput
from tests.support.drafts import drafted_job


@pytest.fixture
def start(typist, monkeypatch):
    monkeypatch.setattr(playback_module, "DeviceOutput", lambda name: FakeOutput())

    def start(*parts, **options):
        audio = write_wav(typist.folder / "talk.wav", noise(60 * RATE), RATE)
        return typist.open(drafted_job(typist.folder / "talk.redraft", *parts, **{"audio": audio, **options}))

    return start


def play(typist, key):
    typist.press(key)
    typist.until(lambda: not typist.page.playback.playing)
    typist.page.playback.tally.count()


def finish_says(typist, key="Esc"):
    typist.press("Ctrl+Shift+Return")
    lines = [text for text in typist.labels() if text.endswith(".")]
    typist.press(key)
    typist.back()
    return lines
