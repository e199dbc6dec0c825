"""The one error type whose message is meant for the user."""


class RedraftError(Exception):
    """Something the user can act on. The message names the file and the cause."""
