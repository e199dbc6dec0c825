"""The one table of commands behind menus, keys and hints."""

from __future__ import annotations

from typing import NamedTuple


class Command(NamedTuple):
    id: str
    title: str
    keys: tuple[str, ...] = ()
    needs_job: bool = True


def _command(name: str, title: str, *keys: str) -> Command:
    return Command(name, title, keys)


def _always(name: str, title: str, *keys: str) -> Command:
    return Command(name, title, keys, needs_job=False)


MENUS: dict[str, list[list[Command]]] = {
    "&File": [
        [
            _always("open", "Open a job or recording…", "Ctrl+O"),
            _always("open-folder", "Open a Kaldi decode…", "Ctrl+Shift+O"),
            _always("demo-parliament", "Open the parliament demo"),
            _always("demo-medical", "Open the medical demo"),
        ],
        [
            _command("export", "Export…", "Ctrl+E"),
            _command("relink", "Locate the audio…"),
            _command("import-report", "What was imported"),
        ],
        [_command("finish", "Finish the job…", "Ctrl+Shift+Return"), _command("learn", "Learn from this job")],
        [_command("close-job", "Close the job", "Ctrl+W"), _always("quit", "Quit", "Ctrl+Q")],
    ],
    "&Edit": [
        [_command("undo", "Undo", "Ctrl+Z"), _command("redo", "Redo", "Ctrl+Shift+Z", "Ctrl+Y")],
        [
            _command("cut", "Cut", "Ctrl+X"),
            _command("copy", "Copy", "Ctrl+C"),
            _command("paste", "Paste", "Ctrl+V"),
            _command("select-all", "Select all", "Ctrl+A"),
        ],
    ],
    "&Review": [
        [
            _command("accept", "Accept the proposal", "Tab"),
            _command("reject", "Reject the proposal", "Esc"),
            _command("accept-all", "Accept all proposals in view", "Ctrl+Shift+A"),
            _command("next-proposal", "Next proposal", "Ctrl+J"),
            _command("previous-proposal", "Previous proposal", "Ctrl+Shift+J"),
        ],
        [
            _command("alternatives", "List alternatives", "Ctrl+L", "Alt+Down"),
            _command("next-doubt", "Next doubtful word", "Ctrl+D"),
            _command("previous-doubt", "Previous doubtful word", "Ctrl+Shift+D"),
        ],
        [_command("spoken", "Show the spoken words", "Ctrl+K")],
        [_command("confirm", "Pass this segment as right", "Ctrl+Return", "Ctrl+Enter")],
    ],
    "A&ssistance": [
        [
            _always("eagerness=cautious", "Cautious proposals"),
            _always("eagerness=normal", "Normal proposals"),
            _always("eagerness=eager", "Eager proposals"),
        ],
        [_always("complete_words", "Complete words while typing")],
        [
            _always("carry_over=profile", "Learn across jobs of a profile"),
            _always("carry_over=speaker", "Learn across jobs of a speaker"),
            _always("carry_over=off", "Learn within each job only"),
        ],
        [
            _always("profile=parliament", "Draft new jobs as parliamentary speech"),
            _always("profile=medical", "Draft new jobs as medical dictation"),
            _always("choose-profile", "Draft new jobs with a profile folder…"),
        ],
        [_always("memory", "Memory and glossary…")],
    ],
    "&Audio": [
        [
            _command("play", "Play or pause", "Ctrl+Space", "F9"),
            _command("play-from-caret", "Play from the caret", "F5"),
            _command("back", "Back", "F7"),
            _command("forward", "Forward", "F8"),
        ],
    ],
    "&View": [
        [
            _always("larger", "Larger text", "Ctrl+=", "Ctrl++"),
            _always("smaller", "Smaller text", "Ctrl+-"),
            _always("shade_doubt", "Shade doubtful words"),
        ],
        [_always("theme=system", "System colours"), _always("theme=light", "Light"), _always("theme=dark", "Dark")],
    ],
}
"""Menus, as groups of commands. An id that names a setting toggles it, and `setting=value` chooses that value."""

COMMANDS = {command.id: command for groups in MENUS.values() for group in groups for command in group}
