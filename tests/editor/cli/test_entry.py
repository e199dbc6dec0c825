"""What happens before, and without, the table of commands."""

import os
import subprocess
import sys
import tomllib
from pathlib import Path

import PySide6
import pytest

from editor.cli import app, commands, windowed
from editor.desktop import alerts
from editor.desktop.identity import CODE
from tests.support.commands import redraft


def bare_python(*arguments):
    """-S hides every installed package."""
    return subprocess.run([sys.executable, "-S", "-E", "main.py", *arguments], cwd=CODE, capture_output=True, text=True)


def test_every_command_is_known_without_loading_the_table():
    assert set(app.COMMANDS) == {command.name for command in commands.app.registered_commands}


@pytest.mark.parametrize("arguments", [["-x"], ["--nonsense"], ["talk.wav", "-x"]])
def test_an_unknown_flag_brings_the_general_usage(arguments, capsys):
    assert redraft(*arguments) == 2
    assert "Usage: redraft [OPTIONS] COMMAND" in capsys.readouterr().err


def test_a_file_may_begin_with_a_dash(capsys):
    assert redraft("--", "-x.wav") == 1 and "-x.wav: no such file" in capsys.readouterr().err


@pytest.mark.parametrize("flag", ["--version", "-V"])
def test_version(flag, capsys):
    assert redraft(flag) == 0
    project = tomllib.loads((CODE / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    assert capsys.readouterr().out == f"Redraft {project['version']}\n"


def test_the_installer_loads_on_a_bare_python_and_other_commands_point_to_it():
    assert "Install or upgrade" in bare_python("install", "--help").stdout
    other = bare_python("export", "--help")
    assert other.returncode == 1 and "main.py install" in other.stderr and "Traceback" not in other.stderr


@pytest.fixture
def boxes(monkeypatch):
    shown = []
    monkeypatch.setattr(alerts, "_in_boxes", False)
    monkeypatch.setattr(alerts, "_show", lambda message, failure: shown.append(message))
    return shown


def start_without_console(monkeypatch, *arguments):
    with monkeypatch.context() as patch:
        patch.setattr(sys, "argv", ["redraft-window", *arguments])
        patch.setattr(sys, "stdout", None)
        patch.setattr(sys, "stderr", None)
        windowed.main()


def test_without_a_console_an_error_comes_in_a_box(boxes, monkeypatch):
    with pytest.raises(SystemExit):
        start_without_console(monkeypatch, "gone.redraft")
    assert len(boxes) == 1 and "gone.redraft: no such file" in boxes[0]


def test_and_so_does_a_fault(boxes, monkeypatch):
    monkeypatch.setattr(app, "run", lambda arguments: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        start_without_console(monkeypatch)
    assert "could not start (ZeroDivisionError" in boxes[0]


@pytest.mark.skipif(sys.platform == "win32", reason="needs a symbolic link")
def test_qt_starts_from_a_folder_whose_name_its_settings_would_misread(tmp_path):
    (folder := tmp_path / 'Lee, "Ann"').mkdir()
    copy = folder / "PySide6"
    copy.symlink_to(Path(PySide6.__file__).parent)
    code = "from editor.cli.app import run; run(['--version']); from PySide6 import QtGui; QtGui.QGuiApplication([])"
    environment = os.environ | {"PYTHONPATH": str(copy.parent)}
    assert subprocess.run([sys.executable, "-c", code], cwd=CODE, env=environment).returncode == 0
