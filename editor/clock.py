"""Times as people read them."""


def short_time(seconds: float) -> str:
    """`1:05`, or `1:01:05` from an hour on."""
    minutes, second = divmod(int(seconds), 60)
    hour, minute = divmod(minutes, 60)
    return f"{hour}:{minute:02}:{second:02}" if hour else f"{minute}:{second:02}"


def clock_time(seconds: float) -> str:
    """A time of day, `14:30:05`."""
    minutes, second = divmod(int(seconds), 60)
    return f"{minutes // 60 % 24:02}:{minutes % 60:02}:{second:02}"
