"""Runs the command line in this process."""

import pytest

from editor.cli.app import main


def redraft(*arguments):
    """Returns the exit status."""
    with pytest.raises(SystemExit) as exit_:
        main([str(argument) for argument in arguments])
    return exit_.value.code
