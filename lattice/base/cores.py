"""How much may run at once, and what gives way."""

import ctypes
import os
import sys

_MOST_ON_WINDOWS = 60
"""It waits for at most 63 things at once."""
_BELOW_NORMAL_CLASS, _IDLE_CLASS, _MOST_BELOW_NORMAL = 0x4000, 0x40, 14


def usable_cores() -> int:
    if sys.platform == "win32":
        return min(os.cpu_count() or 1, _MOST_ON_WINDOWS)
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def lower_priority(niceness: int) -> None:
    """Of this process and those that it starts, from 0 for no change to 19. On Linux, threads that run keep theirs."""
    if sys.platform != "win32":
        os.nice(max(0, niceness - os.nice(0)))
    elif niceness:
        priority_class = _IDLE_CLASS if niceness > _MOST_BELOW_NORMAL else _BELOW_NORMAL_CLASS
        ctypes.WinDLL("kernel32").SetPriorityClass(ctypes.c_void_p(-1), priority_class)
