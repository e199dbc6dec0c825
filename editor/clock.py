"""Times as people read them."""

from datetime import datetime


def short_time(seconds: float) -> str:
    """`1:05`, or `1:01:05` from an hour on."""
    minutes, second = divmod(int(seconds), 60)
    hour, minute = divmod(minutes, 60)
    return f"{hour}:{minute:02}:{second:02}" if hour else f"{minute}:{second:02}"


def clock_time(seconds: float) -> str:
    """A time of day, `14:30:05`."""
    minutes, second = divmod(int(round(seconds, 3)), 60)
    return f"{minutes // 60 % 24:02}:{minutes % 60:02}:{second:02}"


def precise_time(seconds: float) -> str:
    """`01:00:00.000`. Rounding comes first, so that it carries into the minutes and hours."""
    whole, milliseconds = divmod(round(seconds * 1000), 1000)
    return f"{whole // 3600:02}:{whole // 60 % 60:02}:{whole % 60:02}.{milliseconds:03}"


def day_and_time(timestamp: float) -> str:
    """`21 Dec 2026 14:30`, in local time."""
    return datetime.fromtimestamp(timestamp).strftime("%d %b %Y %H:%M")
