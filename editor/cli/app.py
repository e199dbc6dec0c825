"""The `redraft` command. Opening the editor, and what must work in a broken install, need no other package."""

import io
import sys
from collections.abc import Sequence
from pathlib import Path

from editor.cli.terminal import complain, say
from lattice.base.errors import RedraftError

COMMANDS = (
    "demo", "import", "transcribe", "adapt", "export", "rescue", "evaluate", "train", "draft", "harvest",
    "watch", "split", "join", "members", "counts", "doctor", "desktop", "uninstall",
)  # fmt: skip
_DEMOS = {("demo",): "parliament", ("demo", "parliament"): "parliament", ("demo", "medical"): "medical"}


def main(arguments: Sequence[str] | None = None) -> None:
    prepare_streams()
    try:
        run(list(sys.argv[1:] if arguments is None else arguments))
    except (RedraftError, ImportError) as error:
        complain(explained(error))
        sys.exit(1)
    sys.exit(0)


def prepare_streams() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def run(arguments: list[str]) -> None:
    from editor.desktop.environments import mark_in_use
    from editor.desktop.qt_plugins import help_qt_find_its_plugins

    mark_in_use()
    help_qt_find_its_plugins()
    end = arguments.index("--") if "--" in arguments else len(arguments)
    flags = [argument for argument in arguments[:end] if argument.startswith("-")]
    is_command = bool(arguments) and arguments[0] in COMMANDS
    if arguments in (["--version"], ["-V"]):
        from editor.desktop.identity import version

        say(f"Redraft {version()}")
    elif arguments == ["doctor"]:
        from editor.cli.doctor import doctor

        doctor()
    elif arguments == ["uninstall"]:
        from editor.cli.installing import uninstall

        uninstall()
    elif demo := _DEMOS.get(tuple(arguments)):
        from editor.cli.editing import open_editor

        open_editor([], demo)
    elif is_command or flags:
        from editor.cli.commands import app

        app(arguments if is_command else flags, prog_name="redraft")
    else:
        from editor.cli.editing import open_editor
        from editor.cli.wildcards import expanded

        open_editor(expanded(map(Path, arguments[:end] + arguments[end + 1 :])))


def explained(error: RedraftError | ImportError) -> str:
    if isinstance(error, ImportError):
        from editor.desktop.identity import REINSTALL

        return f"A part of Redraft cannot be loaded ({error}). {REINSTALL}"
    # Loading the store to ask this could fail in turn, and unless it is loaded the error is not the store's.
    store_errors = sys.modules.get("editor.store.errors")
    is_damaged = store_errors is not None and isinstance(error, store_errors.Damaged)
    return f"{error} `redraft rescue JOB` saves what it can." if is_damaged else str(error)


if __name__ == "__main__":
    main()
