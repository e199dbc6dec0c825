import json
import sys
from types import SimpleNamespace

import pytest

from editor.pedals.switches import HOLD, Bits, Key, from_stored, to_stored, with_known
from editor.pedals.usb import Hidapi
from lattice.base.errors import RedraftError


@pytest.mark.parametrize("model", [(0x05F3, 0x00FF), (0x0911, 0x1844), (0x0911, 0x091A)])
def test_known_pedals_need_no_set_up(model):
    layout = {bits: command for bits, command in with_known({}).items() if bits.model == model}
    pressed = [[layout[bits] for bits in layout if bits.down_in(bytes([state, 0]))] for state in (0, 1, 2, 4, 3)]
    assert pressed == [[], ["back"], [HOLD], ["forward"], ["back", HOLD]]


def test_a_layout_survives_storing():
    layout = {Bits(1, 2, 3, 4): "back", Key("Ctrl+F13"): HOLD}
    assert from_stored(json.loads(json.dumps(to_stored(layout))), {"back", HOLD}) == (layout, True)


@pytest.mark.parametrize(
    "pedals", [3, [None], [{"command": "gone", "key": "F1"}], [{"command": "back", "bits": [1, 2, -1, 0]}]]
)
def test_damaged_entries_are_left_out(pedals):
    assert from_stored({"pedals": pedals}, {"back"}) == ({}, False)


def test_set_up_never_lists_keyboards_mice_or_security_keys(monkeypatch):
    usages = {b"keyboard": (1, 6), b"mouse": (1, 2), b"key": (0xF1D0, 1), b"pedal": (12, 3)}
    entries = [
        {"path": path, "vendor_id": 1, "product_id": 2, "product_string": None, "usage_page": page, "usage": usage}
        for path, (page, usage) in [*usages.items(), (b"keyboard", (12, 1))]
    ]
    for name in ("hid", "hidraw"):
        monkeypatch.setitem(sys.modules, name, SimpleNamespace(enumerate=lambda: entries))
    assert [device.path for device in Hidapi().devices(None)] == [b"pedal"]


def test_a_missing_hidapi_is_explained(monkeypatch):
    for name in ("hid", "hidraw"):
        monkeypatch.setitem(sys.modules, name, None)
    with pytest.raises(RedraftError, match="hidapi"):
        Hidapi()
