"""The one error type whose message is meant for the user."""


class RedraftError(Exception):
    """Something the user can act on. The message names the file and the cause.

    The window shows it too. So here, as in an import's warnings, a flag or a command stands in brackets, which the
    window leaves out: "Choose the recording (--audio)."
    """
