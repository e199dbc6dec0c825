"""Another way to write some heard words."""

from typing import NamedTuple


class Doubt(NamedTuple):
    start: int
    stop: int
    """The heard words."""
    digits: str
    """What the draft has for them, if that is one number."""
    other: str
    """With `as_said`, it may be empty for what the draft has."""
    likelier: bool = False
    """The other reading should stand in the draft."""
    as_said: bool = False
    """The words should, as neither reading can be trusted."""
    cut: int = 0
    """The heard word at which the other reading's second number begins."""
