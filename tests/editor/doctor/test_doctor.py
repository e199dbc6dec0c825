import sys

import pytest

from editor.audio import output
from editor.doctor import computer, devices, display, examining, language
from editor.doctor.findings import State
from editor.doctor.probing import results
from editor.folders import data_folder
from editor.pedals import watchers
from editor.settings import Settings
from tests.support.commands import redraft


def problems(check):
    return [f"{result.text} {result.remedy}" for result in results(check) if result.state is State.PROBLEM]


@pytest.fixture
def broken_library(tmp_path, monkeypatch):
    """Takes the code of the library that the check of folders loads first."""
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    return (tmp_path / "platformdirs.py").write_text


@pytest.mark.parametrize(
    ("code", "said"),
    [("import os; os._exit(9)", "crashed (status 9)"), ("print('[noise'); raise OSError('bad DLL')", "bad DLL")],
)
def test_the_doctor_survives_a_broken_library_and_goes_on(broken_library, code, said, monkeypatch, capsys):
    broken_library(code)
    monkeypatch.setattr(examining, "CHECKS", {topic: examining.CHECKS[topic] for topic in ("Folders", "Redraft")})
    assert redraft("doctor") == 1
    told = capsys.readouterr().out
    assert said in told and "ok       Redraft" in told and told.endswith("Needs attention: Folders.\n")


def test_a_check_that_hangs_is_ended(broken_library, monkeypatch):
    broken_library("import time; time.sleep(600)")
    monkeypatch.setattr(examining, "PATIENCE_SECONDS", 0.2)
    (finding,) = examining.check("Folders")
    assert finding.state is State.PROBLEM and "no answer" in finding.text


@pytest.mark.parametrize(
    "check",
    [computer.folders, computer.packages, language.whisper, language.speakers, language.sphinx, language.profiles],
)
def test_a_sound_install_has_no_problem(check):
    assert list(results(check)) and problems(check) == []


@pytest.mark.parametrize(
    ("check", "setting", "remedy"),
    [
        (computer.folders, "work_folder", "choose another work folder"),
        (language.whisper, "whisper_model", "choose a model"),
        (language.profiles, "profile", "Choose another profile"),
        (language.dictionaries, "spelling", "put its Hunspell"),
    ],
)
def test_what_the_settings_name_and_is_gone(check, setting, remedy, tmp_path):
    Settings(**{setting: str(tmp_path / "gone")}).save()
    (problem,) = problems(check)
    assert "gone" in problem and remedy in problem


def test_a_damaged_own_profile_is_not_blamed_on_the_install():
    (data_folder() / "profiles" / "medical").mkdir(parents=True)
    (problem,) = problems(language.profiles)
    assert "Move" in problem


def test_folders_that_cannot_be_made(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("REDRAFT_HOME", str(tmp_path / "file"))
    assert sum("set REDRAFT_HOME" in problem for problem in problems(computer.folders)) == 3
    assert [result.text.split()[0] for result in results(computer.folders)] == ["Settings", "Data", "Cache"]
    for check in (language.profiles, language.dictionaries):
        assert [(result.state, "Folders" in result.remedy) for result in results(check)] == [(State.NOTE, True)]


def test_folders_with_one_cause_share_a_line(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.delenv("REDRAFT_HOME")
    for kind in ("config", "data", "cache"):
        monkeypatch.setattr(f"platformdirs.user_{kind}_path", lambda *_, **__: tmp_path / "file" / "redraft")
    (result,) = results(computer.folders)
    assert result.text.startswith(f"Settings, Data, Cache in {tmp_path}")


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have both")
def test_no_display_and_no_sound_server_are_problems(monkeypatch):
    for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setattr(display, "_loads", lambda library: True)
    monkeypatch.setattr(output, "sound_outputs", lambda wanted: output.Outputs([], None))
    assert "cannot open" in problems(display.display)[0] and "sound server" in problems(devices.sound)[0]


def test_missing_pocketsphinx_is_a_note_and_a_missing_package_a_problem(monkeypatch):
    for name in ("pocketsphinx", "av"):
        monkeypatch.setitem(sys.modules, name, None)
    (note,) = results(language.sphinx)
    assert note.state is State.NOTE and "not installed" in note.text
    assert problems(computer.packages)[0].startswith("av cannot be loaded")


@pytest.mark.skipif(sys.platform != "linux", reason="other systems need no libraries")
def test_missing_libraries_of_the_display_are_named_with_their_packages(monkeypatch):
    monkeypatch.delenv("WAYLAND_DISPLAY", raising=False)
    monkeypatch.setattr(display, "_loads", lambda library: "cursor" not in library)
    assert problems(display.display)[0].endswith("sudo apt install libxcb-cursor0")


@pytest.mark.parametrize(
    ("names", "chosen", "said"),
    [([], None, "no output"), (["Speakers"], None, "Headset, is not"), (["Headset"], "Headset", "")],
)
def test_sound_outputs(names, chosen, said, monkeypatch):
    Settings(device="Headset").save()
    monkeypatch.setattr(output, "sound_outputs", lambda wanted: output.Outputs(names, chosen))
    assert [said in problem for problem in problems(devices.sound)] == [True] * bool(said)


def test_a_pedal_that_was_set_up_is_looked_for_and_its_refusal_told(monkeypatch):
    Settings(pedals={"format": 1, "pedals": [{"command": "back", "bits": [1, 2, 0, 1]}]}).save()
    monkeypatch.setattr(
        watchers, "pedals_found", lambda models: [watchers.Pedal("X", "No access.")] * ((1, 2) in models)
    )
    assert problems(devices.pedal) == ["No access. "]
    Settings().save()
    assert [result.state for result in results(devices.pedal)] == [State.NOTE]
