"""Takes orders until the parent is gone. PortAudio is called on this one thread, as Windows requires."""

from __future__ import annotations

import os
import sys
import time
from contextlib import suppress
from queue import Empty

from editor.audio.loudspeaker.devices import Devices
from editor.audio.loudspeaker.messages import ListOutputs
from editor.audio.loudspeaker.routes import lookout
from editor.audio.loudspeaker.speaker import Speaker
from editor.child import Parent
from lattice.base.errors import RedraftError


def main() -> None:
    sys.setswitchinterval(0.001)  # The longest that the device's thread waits for this one.
    _ask_for_priority()  # Before any thread starts, since they inherit it.
    parent = Parent()
    order = parent.messages.get()
    if isinstance(order, ListOutputs):
        parent.send(_outputs(order.chosen))
        return
    speaker = Speaker(lookout(), parent.send)
    speaker.obey(order)
    tended_at = time.monotonic()
    while True:
        with suppress(Empty):
            speaker.obey(parent.messages.get(timeout=max(0, tended_at + speaker.patience_seconds - time.monotonic())))
        if time.monotonic() >= tended_at + speaker.patience_seconds and parent.messages.empty():
            tended_at = time.monotonic()
            speaker.tend()


def _ask_for_priority() -> None:
    """Windows and macOS give it to the device's thread themselves. Linux gives it only to users who are allowed it."""
    if sys.platform == "linux":
        with suppress(OSError):
            os.nice(-11)
        with suppress(OSError):
            os.sched_setscheduler(0, os.SCHED_RR, os.sched_param(1))


def _outputs(chosen: str) -> tuple[list[str], str | None] | RedraftError:
    try:
        devices = Devices()
    except RedraftError as error:
        return error
    if chosen not in devices.names and devices.follows_system(chosen):
        return devices.names, ""
    try:
        return devices.names, devices.find(chosen)["name"]
    except RedraftError:
        return devices.names, None


main()
