import os

import av
import numpy as np
import pytest

from editor.office.intake import arrivals
from editor.office.intake.copying import shortfall
from tests.support.intake import facts_of, record

KINDS = {
    "wav": ("pcm_s16le", {}),
    "rf64.wav": ("pcm_s16le", {"rf64": "always"}),
    "aiff": ("pcm_s16be", {}),
    "m4a": ("aac", {}),
    "streamable.m4a": ("aac", {"movflags": "faststart"}),
    "mp3": ("mp3", {}),
    "opus": ("libopus", {}),
}


@pytest.mark.parametrize("kind", KINDS)
def test_a_whole_file_passes_and_a_stalled_or_preallocated_copy_does_not(tmp_path, kind):
    path, (codec, options) = tmp_path / f"a.{kind}", KINDS[kind]
    noise = np.random.default_rng(0).integers(-9000, 9000, (1, 32000), np.int16)
    with av.open(str(path), "w", options=options) as container:
        stream = container.add_stream(codec, 16000, layout="mono")
        frame = av.AudioFrame.from_ndarray(noise, "s16", "mono")
        frame.sample_rate = 16000
        container.mux([*stream.encode(frame), *stream.encode(None)])
    whole = path.read_bytes()
    assert shortfall(path, len(whole)) is None
    for share in (0.3, 0.6, 0.9):
        path.write_bytes(part := whole[: int(share * len(whole))])
        assert shortfall(path, len(part)), share
    path.write_bytes(whole[: len(whole) // 2].ljust(len(whole), b"\0"))
    assert shortfall(path, len(whole))


def test_a_new_file_and_a_stalled_copy_are_waited_for_until_that_is_called_bad(office, monkeypatch):
    os.truncate(recording := record(office.folder / "a.wav"), 8022)
    assert (office.once(), office.state("a.wav")) == ([], "Being copied: it holds only 50% of what its header promises")
    assert "Cannot be recognised: It is incomplete" in office.state("a.wav", arrivals.STALL_SECONDS)
    os.utime(record(recording), (5, 5))
    monkeypatch.setattr(arrivals, "SETTLE_SECONDS", 600)
    assert (office.state("a.wav"), office.state("a.wav", 600)) == ("Being copied", "Waiting to be recognised")


def test_a_browsers_placeholder_is_waited_for(office):
    record(office.folder / "a.wav")
    record(office.folder / "a.wav.part")
    assert office.once() == []


def test_a_blank_end_is_waited_for_then_warned_of_and_replaced_when_it_is_filled(office, monkeypatch):
    whole = (recording := record(office.folder / "a.wav", seconds=3)).read_bytes()
    recording.write_bytes(whole[:20_000].ljust(len(whole), b"\0"))
    assert "its end is blank" in office.state("a.wav")
    monkeypatch.setattr(arrivals, "DOUBT_SECONDS", 0)
    assert "may be incomplete" in facts_of(office.folder / office.once()[0])["warnings"][0]
    recording.write_bytes(whole)
    assert office.once() == ["a.redraft"] and facts_of(office.folder / "a.redraft")["warnings"] == []
