"""A simulated computer with its sound process."""

import sys
import time
from types import SimpleNamespace

import numpy as np
import pytest

from editor.audio.loudspeaker import feed, speaker
from editor.audio.loudspeaker.devices import Devices
from editor.audio.loudspeaker.messages import Begin, Begun, End, Sound
from tests.editor.audio.simulated import BLOCK, Computer

RAMP = list(range(1, BLOCK + 1))


class Desk:
    def __init__(self, computer, clock):
        self.computer, self.clock, self.news, self.turn = computer, clock, [], 0
        self.speaker = speaker.Speaker(lambda: computer.routes(), self.news.append)

    def play(self, device=""):
        """What is heard in the first block, or the type of the refusal."""
        self.turn += 1
        self.speaker.obey(Begin(self.turn, device))
        if not isinstance(self.news[-1], Begun):
            assert self.computer.run() == {}
            return type(self.news[-1].error)
        self.speaker.obey(Sound(self.turn, np.array(RAMP * 100, np.int16).tobytes()))
        return self.computer.run()

    def pause(self):
        self.speaker.obey(End(self.turn))

    def wait(self, seconds):
        self.clock.now += seconds
        self.computer.run()
        self.speaker.tend()


def set_up_computer(system, monkeypatch):
    monkeypatch.setitem(sys.modules, "sounddevice", computer := Computer(system))
    monkeypatch.setattr(Devices, "_has_looked", True)
    return computer


@pytest.fixture(params=["macos", "windows"])
def desk(request, monkeypatch):
    clock = SimpleNamespace(now=time.monotonic(), monotonic=lambda: clock.now)
    for module in (speaker, feed):
        monkeypatch.setattr(module, "time", clock)
    return Desk(set_up_computer(request.param, monkeypatch), clock)
