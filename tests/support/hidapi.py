"""A stand-in for hidapi."""

import pytest

HIDAPI = """
import os, threading

def on_main_thread():
    if threading.current_thread() is not threading.main_thread():
        os._exit(133)

def enumerate(vendor=0, product=0):
    on_main_thread()
    parts = [(b"1", 0x05F3, 0xFF, 12, 3), (b"keys", 0x05F3, 0xFF, 1, 6), (b"busy", 0x0911, 0x1844, 12, 3)]
    names = "path", "vendor_id", "product_id", "usage_page", "usage"
    found = [dict(zip(names, part), product_string="Footpedal") for part in parts]
    return [one for one in found if (vendor, product) in ((0, 0), (one["vendor_id"], one["product_id"]))]

class device:
    def open_path(self, path):
        if path != b"1":
            raise OSError("open failed")
        self.reports = [[2, 0]]
    def set_nonblocking(self, _): pass
    def close(self): pass
    def read(self, _):
        if not self.reports and "CRASH" in os.environ:
            os._exit(133)
        return self.reports.pop() if self.reports else []

on_main_thread()
print("noise from a library")
"""


@pytest.fixture
def install(tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    return lambda source: [(tmp_path / f"{name}.py").write_text(source) for name in ("hid", "hidraw")]
