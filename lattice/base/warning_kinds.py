"""The kinds of an import's warnings that some caller treats apart. Each is its message; most others are plain `str`."""


class DecodingWarning(str):
    """The letters of a text may not be those that were written."""


class DamageWarning(DecodingWarning):
    """Some characters were lost."""


class AudioWarning(str):
    """The recording is missing or does not fit. The text is not affected."""
