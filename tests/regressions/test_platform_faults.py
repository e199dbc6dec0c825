"""What failed on Windows, on a Mac, on a small screen, or with other versions of Python and its libraries."""

import shutil
import sys
import tempfile
import tomllib
from pathlib import Path

import av
import pytest

from editor.audio.cache import cached_audio
from editor.audio.decoding import duration_seconds
from editor.audio.loudspeaker.devices import Devices
from editor.audio.loudspeaker.messages import DeviceLost, GetReady, Unplugged
from editor.desktop.identity import CODE
from editor.exporters.formats import export
from editor.folders import cache_folder, config_folder, data_folder
from editor.importers.recording import transcribe_recording
from editor.pedals.switches import KNOWN_MODELS
from editor.pedals.watchers import Watcher
from editor.pedals.watching import Report
from editor.settings import Settings
from editor.ui.shell.commands import COMMANDS
from editor.ui.shell.keymap import PRESETS, Keymap, checked
from editor.ui.shell.taken_keys import taken
from lattice.base.errors import RedraftError
from lattice.base.privacy import is_private
from models.draft.storage import SHIPPED, shipped_folder, verified_parts
from models.speech.sphinx.availability import what_is_missing
from models.speech.sphinx.library import built_in_model
from tests.editor.audio.simulated import HEADSET, KERNEL_SPEAKERS, MAPPER, PRIMARY, SPEAKERS
from tests.editor.audio.sounds import noise, write_wav
from tests.editor.pedals.simulated import INFINITY
from tests.support.checkout import git, needs_git
from tests.support.commands import redraft
from tests.support.hidapi import HIDAPI
from tests.support.hidapi import install as install
from tests.support.jobs import make_job, sentence
from tests.support.null_sink import wait_until
from tests.support.on_windows import job as job
from tests.support.on_windows import note, only_windows
from tests.support.sound_desk import RAMP, set_up_computer
from tests.support.sound_desk import desk as desk
from tests.support.sphinx import needs_sphinx
from tests.support.sphinx import without_sphinx as without_sphinx
from tests.support.systems import LAPTOP, PLATFORMS
from tests.support.systems import areas as areas
from tests.support.systems import on_system as on_system
from tests.support.systems import placed_window as placed_window
from tests.support.systems import unexpanded as unexpanded
from tests.support.whisper import DEMO, opening_of_demo


@pytest.mark.parametrize("name", SHIPPED)
def test_a_profile_survives_other_line_ends_but_no_other_change(tmp_path, name):
    """In a clone made by Git for Windows, both shipped profiles were called damaged."""
    profile = Path(shutil.copytree(shipped_folder(name), tmp_path / name))
    for file in profile.rglob("*.json"):
        file.write_bytes(file.read_bytes().replace(b"\n", b"\r\n"))
    changed = verified_parts(profile) / "punctuation.json"
    changed.write_bytes(changed.read_bytes().replace(b'"the"', b'"thy"'))
    with pytest.raises(RedraftError, match=r"punctuation\.json has changed"):
        verified_parts(profile)


@needs_git
@pytest.mark.parametrize("path", ["run", "resources/language/en/drugs.txt", "tests/released/1/harvest/segments"])
def test_git_for_windows_leaves_line_ends_alone(path):
    """Git for Windows changed line ends, and checksums then failed."""
    assert b"\r" not in git("-c", "core.autocrlf=true", "cat-file", "--filters", f"HEAD:{path}")


@pytest.mark.parametrize(
    "command",
    [
        ["transcribe", DEMO, "--engine", "sphinx"],
        ["import", "speech.txt", "--audio", DEMO],
        ["harvest", "."],
        ["adapt", "."],
    ],
)
def test_what_needs_pocketsphinx_says_so_and_writes_nothing(without_sphinx, tmp_path, capsys, command):
    """Redraft could not be installed without PocketSphinx, which had no wheel for Python 3.14."""
    (tmp_path / "speech.txt").write_text("I thank the member.")
    assert redraft(*command, "-o", "made") == 1
    assert "needs PocketSphinx, which is not installed" in capsys.readouterr().err
    assert not (tmp_path / "made").exists()
    assert "install Redraft" in what_is_missing()


@needs_sphinx
def test_a_model_and_a_temporary_folder_may_have_any_name(tmp_path, monkeypatch):
    """For a Windows user named José, PocketSphinx failed with 'Is the disk full?'."""
    model = Path(shutil.copytree(built_in_model(), tmp_path / "José 山田" / "Łukasz"))
    monkeypatch.setattr(tempfile, "tempdir", str(model.parent))
    source = transcribe_recording(opening_of_demo(model.parent / "é.wav"), model=model, all_cores=False)
    assert "debate" in source.segments[-1].lattice.best_path().words


def test_each_of_a_thousand_plays_starts_and_stops_in_the_next_block_of_one_stream(desk):
    """Each Play opened a new stream, which on a Mac begins with about 1.4 s of silence."""
    desk.speaker.obey(GetReady(""))
    assert desk.computer.streams[0].active
    for _ in range(1000):
        assert desk.play() == {SPEAKERS: RAMP}
        desk.pause()
        assert desk.computer.run() == {}
    assert desk.computer.opened == 1


@pytest.mark.parametrize("playing", [False, True])
def test_a_headset_that_is_plugged_in_later_is_used(desk, playing):
    """A headset that was plugged in later was ignored, so dictation stayed on the loudspeakers."""
    desk.play()
    if not playing:
        desk.pause()
    desk.computer.plug_in(HEADSET)
    if playing:
        desk.wait(0.11)
        assert isinstance(desk.news[-1].error, DeviceLost)
    assert desk.play() == {HEADSET: RAMP}


def test_windows_offers_each_device_once_by_its_whole_name_and_knows_the_names_of_earlier_releases(monkeypatch):
    """The list of devices offered WDM-KS outputs, which could not play."""
    computer = set_up_computer("windows", monkeypatch)
    computer.plug_in(HEADSET)
    devices = Devices()
    assert devices.names == [SPEAKERS, HEADSET]
    stored = {HEADSET[:31]: HEADSET, HEADSET.replace("(", "(2- "): HEADSET, KERNEL_SPEAKERS: SPEAKERS}
    stored |= {SPEAKERS: SPEAKERS, MAPPER: HEADSET, PRIMARY: HEADSET}
    assert {name: devices.find(name)["name"] for name in stored} == stored
    for absent in ("Speakers", "Speakers (USB Audio)", "Output (Empty socket)"):
        with pytest.raises(Unplugged):
            devices.find(absent)


@pytest.mark.parametrize("preset", PRESETS)
@pytest.mark.parametrize("platform", PLATFORMS)
def test_every_command_keeps_a_key_that_nothing_takes(on_system, platform, preset):
    """On a Mac, Play was Cmd+Space, which Spotlight takes."""
    on_system(platform)
    keymap = Keymap(preset).keys
    with_keys = {name: keymap[name] for name, command in COMMANDS.items() if command.keys}
    assert [name for name, keys in with_keys.items() if all(map(taken, keys))] == []
    keys = [key for keys in keymap.values() for key in keys]
    assert [key for key in keys if (by := taken(key)) and by.is_certain] == []
    assert list(map(checked, keys)) == list(dict.fromkeys(keys))
    assert not taken(keymap["play"][0])


def test_set_up_after_watching_uses_hidapi_on_a_main_thread_only_and_never_in_this_process(install, monkeypatch):
    """hidapi was imported off the main thread, which on a Mac crashes the pedal's set-up."""
    install(HIDAPI)
    for name in ("hid", "hidraw"):
        monkeypatch.setitem(sys.modules, name, None)
    for models in (set(KNOWN_MODELS), None):
        news = []
        watcher = Watcher(None, models, news.append)
        wait_until(lambda news=news: len(news) == 2)
        watcher.close()
        assert news[0].device.path == b"busy"
        assert news[1:] == [Report(INFINITY, b"\2\0"), Report(INFINITY, b"")]


def test_wildcards_are_expanded_where_the_shell_leaves_them(unexpanded):
    """On Windows, wildcards were not expanded."""
    make_job(Path("talk.redraft").absolute(), sentence("order"))
    assert redraft("export", "t*.redraft", "-o", "talk.md") == 0
    assert "order" in Path("talk.md").read_text()
    assert redraft("draft", "??.txt", "--profile", "parliament", "-o", "out") == 0
    assert sorted(path.name for path in Path("out").iterdir()) == ["B2.txt", "a1.txt"]


@only_windows
def test_an_export_over_a_document_open_in_word_says_what_to_do(job, tmp_path):
    """Exporting over a file that Word had open said only 'Access denied'."""
    (letter := tmp_path / "letter.docx").write_bytes(b"earlier")
    with letter.open("r+b"), pytest.raises(RedraftError, match=r"letter\.docx.*such as Word, has it open\. Close it"):
        export(job, letter)
    assert letter.read_bytes() == b"earlier" and not list(tmp_path.glob("*.part"))


def test_all_that_holds_a_patients_words_is_private_also_after_an_edit(job, tmp_path):
    """On Windows, 'owner only' was not enforced."""
    note(job, "seen")
    export(job, tmp_path / "a.txt")
    Settings().save()
    cached_audio(sound := write_wav(tmp_path / "a.wav", noise(800), 8000))
    (backup,) = data_folder().rglob("*.redraft")
    own = [job, tmp_path / "a.txt", backup, config_folder() / "settings.json", data_folder(), cache_folder()]
    assert [path for path in own if not is_private(path)] == []
    assert not is_private(sound)


@pytest.mark.parametrize("stored", [None, "", "[]", '{"place": [0, 0, 1e99, 5]}', '{"place": [0, 0, -5, 5]}'])
def test_with_no_usable_memory_the_window_fits_the_main_screen(placed_window, stored):
    """The window always opened at 1100×780, which is off the screen at 200% scale."""
    if stored is not None:
        (config_folder() / "window.json").write_text(stored)
    window = placed_window()
    assert window.isMaximized() and LAPTOP.contains(window.normalGeometry())


def test_audio_opens_without_the_option_that_pyav_19_lacks(tmp_path, monkeypatch):
    """On Python 3.12 and later no audio opened: pip picked PyAV 19, which has no 'metadata_errors'."""
    path, options, real_open = write_wav(tmp_path / "a.wav", noise(8000), 8000), set(), av.open
    monkeypatch.setattr(av, "__version__", "19.0.0")
    monkeypatch.setattr(av, "open", lambda *given, **named: options.update(named) or real_open(*given, **named))
    assert duration_seconds(path) == 1
    assert options and "metadata_errors" not in options


@pytest.mark.parametrize("command", [[], ["export"]])
def test_the_short_flag_for_help_works(command, capsys):
    """With the oldest typer that was allowed and the newest click, '-h' crashed."""
    assert redraft(*command, "-h") == 0
    assert "Usage: redraft" in capsys.readouterr().out


def test_the_window_has_a_launcher_without_a_console():
    """On Windows, a console window stayed open beside the editor."""
    project = tomllib.loads((CODE / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    assert project["gui-scripts"] == {"redraft-window": "editor.cli.windowed:main"}
