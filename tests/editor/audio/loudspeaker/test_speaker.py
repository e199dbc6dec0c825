"""The sound process's decisions, on simulated computers and with a clock that the test turns."""

import ctypes
import struct
from types import SimpleNamespace

import pytest

from editor.audio.loudspeaker import routes, speaker
from editor.audio.loudspeaker.messages import Heard, Unplugged
from tests.editor.audio.simulated import BLOCK, HEADSET, SPEAKERS
from tests.support.sound_desk import RAMP
from tests.support.sound_desk import desk as desk


def test_sound_counts_as_heard_only_after_the_devices_delay(desk):
    desk.play()
    heard = []
    for seconds in (0.09, 0.015, 0.5):
        desk.clock.now += seconds
        desk.speaker.tend()
        heard.append(desk.news[-1])
    assert heard == [Heard(1, 0), Heard(1, pytest.approx(BLOCK / 2, abs=1)), Heard(1, BLOCK)]


def test_an_idle_stream_lets_the_computer_sleep_and_wakes_with_no_silence(desk):
    desk.play()
    desk.pause()
    desk.wait(speaker.REST_AFTER_SECONDS + 1)
    assert not desk.computer.streams[0].active
    desk.wait(3600)
    assert (desk.play(), desk.computer.opened) == ({SPEAKERS: RAMP}, 1)


@pytest.mark.parametrize("playing", [False, True])
@pytest.mark.parametrize("system_tells", [True, False])
def test_the_loudspeakers_take_over_from_a_headset_only_after_a_refusal(desk, playing, system_tells):
    if not system_tells:
        desk.computer.routes = lambda: None
    desk.computer.plug_in(HEADSET)
    assert desk.play() == {HEADSET: RAMP}
    if not playing:
        desk.pause()
    desk.computer.unplug(HEADSET)
    desk.wait(2)
    assert [desk.play(), desk.play()] == [Unplugged, {SPEAKERS: RAMP}]


def test_it_pauses_when_the_system_turns_to_the_loudspeakers_before_the_headset_is_gone(desk):
    desk.computer.plug_in(HEADSET)
    desk.play()
    desk.computer.default = SPEAKERS
    desk.wait(0.11)
    assert desk.play() == Unplugged


def test_a_headset_that_is_put_back_during_a_pause_just_plays(desk):
    desk.computer.plug_in(HEADSET)
    desk.play()
    desk.pause()
    for change in (desk.computer.unplug, desk.computer.plug_in):
        change(HEADSET)
        desk.wait(2)
    assert desk.play() == {HEADSET: RAMP}


def test_a_chosen_device_is_never_replaced_and_is_used_once_it_is_there(desk):
    assert [desk.play(HEADSET), desk.play(HEADSET)] == [Unplugged, Unplugged]
    desk.computer.plug_in(HEADSET)
    desk.computer.default = SPEAKERS
    assert desk.play(HEADSET) == {HEADSET: RAMP}
    desk.computer.unplug(HEADSET)
    desk.wait(0.11)
    assert [desk.play(HEADSET), desk.play(HEADSET), desk.play("")] == [Unplugged, Unplugged, {SPEAKERS: RAMP}]


def test_a_device_that_refuses_its_own_rate_still_plays(desk):
    desk.computer.rates = {16_000}
    assert desk.play() == {SPEAKERS: RAMP}
    assert desk.news[0].rate == {"macos": 16_000, "windows": 48_000}[desk.computer.system]


def test_a_mac_tells_of_its_outputs_and_of_the_headphone_socket(monkeypatch):
    def value_of(owner, address):
        selector, scope, _ = (number.to_bytes(4) for number in struct.unpack("3I", address))
        return properties.get((owner, selector, scope), b"")

    def size_of(owner, address, _, __, size):
        size._obj.value = len(value_of(owner, address))
        return 0

    def read(owner, address, _, __, size, value):
        value.raw = value_of(owner, address)
        return 0

    def copy_string(string, text, *_):
        text.value = b"uid%d" % string.value

    library = SimpleNamespace(AudioObjectGetPropertyDataSize=size_of, AudioObjectGetPropertyData=read)
    library.CFStringGetCString, library.CFRelease = copy_string, lambda string: None
    library.AudioObjectSetPropertyData = lambda *_: 0
    monkeypatch.setattr(ctypes, "CDLL", lambda path: library)
    properties = {(1, b"dev#", b"glob"): struct.pack("2I", 40, 41), (1, b"dOut", b"glob"): struct.pack("I", 40)}
    properties |= {(40, b"stm#", b"outp"): bytes(4), (40, b"uid ", b"glob"): struct.pack("P", 7)}
    assert routes.CoreAudio().routes() == ("uid7", {"uid7"})
    properties[40, b"ssrc", b"outp"] = struct.pack("I", 0x6864706E)
    assert routes.CoreAudio().routes() == ("uid7/headphones", {"uid7", "uid7/headphones"})
