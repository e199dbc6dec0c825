"""A USB bus with made-up devices on it."""

from collections import deque

from editor.pedals.usb import Device

INFINITY = Device(b"1", (0x05F3, 0x00FF), "Footpedal")
UNKNOWN = Device(b"2", (0x07B4, 0x0218), "Foot switch")


class Bus:
    def __init__(self, *devices):
        self.plugged, self.forbidden, self.opened = set(devices), set(), set()
        self.reports, self.scans = deque(), 0

    def devices(self, models):
        self.scans += 1
        return [device for device in self.plugged.copy() if models is None or device.model in models]

    def open(self, device):
        if device in self.forbidden:
            raise OSError("open failed")
        self.opened.add(device)
        return Connection(self, device)

    def send(self, *reports):
        self.reports.extend(map(bytes, reports))


class Connection:
    def __init__(self, bus, device):
        self.bus, self.device = bus, device

    def read(self):
        if self.device not in self.bus.plugged:
            raise OSError("read error")
        return self.bus.reports.popleft() if self.bus.reports else b""

    def close(self):
        self.bus.opened.discard(self.device)
