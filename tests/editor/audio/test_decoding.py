import gzip

import numpy as np
import pytest

from editor.audio.decoding import decode, duration_seconds, is_audio, to_mono
from editor.importers.detection import ImportOptions, preview
from editor.importers.sample import Sample
from lattice.base.errors import RedraftError
from lattice.base.progress import no_progress
from tests.editor.audio.sounds import noise, write_wav
from tests.support.commands import redraft
from tests.support.shared_data import shared


@pytest.mark.parametrize("channels", [1, 2, 6])
def test_samples_and_channels_come_back_exactly(tmp_path, channels):
    samples = noise(20_000 * channels).reshape(-1, channels)
    path = write_wav(tmp_path / "Þingræða" / "é #1.wav", samples, 8000)
    assert np.array_equal(np.concatenate(list(decode(path, 8000))), samples)
    assert duration_seconds(path) == 2.5


def test_resampling_keeps_length_and_pitch(tmp_path):
    tone = 8000 * np.sin(2 * np.pi * 440 * np.arange(44100) / 44100)
    samples = to_mono(np.concatenate(list(decode(write_wav(tmp_path / "a.wav", tone, 44100), 16000))))
    assert len(samples) == 16000
    assert np.abs(np.fft.rfft(samples)).argmax() == 440


def test_audio_is_known_by_content(tmp_path):
    assert is_audio(write_wav(tmp_path / "sound.txt", noise(800), 8000))
    (tmp_path / "text.mp3").write_text("Order, order.\n" * 500)
    (tmp_path / "lat.1.gz").write_bytes(gzip.compress(noise(50_000).tobytes(), mtime=0))
    assert not any(is_audio(tmp_path / name) for name in ("text.mp3", "lat.1.gz", "absent.wav", "."))


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("list.ffconcat", "ffconcat version 1.0\nfile other.wav\n"),
        ("list.m3u8", "#EXTM3U\n#EXT-X-TARGETDURATION:1\n#EXTINF:1,\nother.wav\n#EXT-X-ENDLIST\n"),
    ],
)
def test_a_playlist_is_not_followed(tmp_path, name, content):
    write_wav(tmp_path / "other.wav", noise(8000), 8000)
    (tmp_path / name).write_text(content)
    with pytest.raises(RedraftError, match=name):
        list(decode(tmp_path / name, 8000))


@pytest.mark.parametrize(
    ("content", "cause"),
    [(None, "missing"), (b"", "empty"), (b"RIFF\xff\xff\xff\xffWAVE", "damaged"), (b"\x03ds2" + bytes(99), "DS2")],
)
def test_a_bad_file_is_named_with_the_cause(tmp_path, content, cause):
    path = tmp_path / "letter.wav"
    if content is not None:
        path.write_bytes(content)
    with pytest.raises(RedraftError, match=rf"letter\.wav .*{cause}"):
        duration_seconds(path)


def test_damage_in_the_middle_does_not_shift_later_times(tmp_path):
    content = bytearray(shared("speech/address.m4a").read_bytes())
    middle = len(content) // 2
    content[middle : middle + 20_000] = bytes(20_000)
    (tmp_path / "hurt.m4a").write_bytes(content)
    seconds = sum(map(len, decode(tmp_path / "hurt.m4a", 8000))) / 8000
    assert seconds == pytest.approx(duration_seconds(shared("speech/address.m4a")), abs=0.15)


def test_an_inverted_channel_does_not_cancel_the_other():
    left = noise(1000).reshape(-1)[:1000] // 2
    assert np.array_equal(to_mono(np.stack([left, -left], axis=1)), left)


def test_tags_in_a_legacy_encoding_do_no_harm(tmp_path):
    content = write_wav(path := tmp_path / "a.wav", noise(8000), 8000).read_bytes()
    content = content[:36] + b"LIST\x12\0\0\0INFOIART\x06\0\0\0Jos\xe9\0\0" + content[36:]
    path.write_bytes(b"RIFF" + (len(content) - 8).to_bytes(4, "little") + content[8:])
    assert duration_seconds(path) == 1


@pytest.mark.parametrize(
    ("head", "named"),
    [
        (b"\x06dss\x01\0\x02\0\x01\0\0\0DICT", "Grundig's DSS"),
        (b"\x03dss", "kind of DSS"),
        (b"\x07ds2", "DSS Pro"),
        (b"\x03enc", "encrypted DSS Pro"),
        (b"MS_VOICE", "Sony"),
        (b"RIFF\xf8\x13\0\0WAVEfmt \x10\0\0\0\x20\1\1\0@\x1f\0\0@\x1f\0\0\1\0\x08\0data\xd4\x13\0\0", "an encoding"),
    ],
)
def test_every_command_names_a_dictation_that_it_cannot_play(tmp_path, capsys, head, named):
    (sound := tmp_path / "letter.dss").write_bytes(head.ljust(5120, b"\0"))
    (text := tmp_path / "letter.srt").write_text("1\n00:00:00,000 --> 00:00:01,000\nGood morning.\n")
    job = tmp_path / "letter.redraft"
    for command in (
        ["import", sound, "-o", job],
        ["import", text, "--audio", sound, "-o", job],
        ["transcribe", sound, "-o", tmp_path],
    ):
        assert redraft(*command) == 1
        message = capsys.readouterr().err
        assert "letter.dss" in message and named in message and "Convert it to" in message
    with pytest.raises(RedraftError, match=named):
        preview(Sample(sound), ImportOptions(), no_progress)
