"""How long work reports on itself and is cancelled."""

from collections.abc import Callable

Progress = Callable[[str, float], None]
"""Called often with what is being done and the share done, from 0 to 1. It cancels the work by raising."""


class Cancelled(Exception):
    """Raised by a `Progress` callback when the user has asked to stop."""


def no_progress(activity: str, share: float) -> None:
    """For callers with nobody to tell."""
