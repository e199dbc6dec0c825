"""The real reading process, on a hidapi that is as touchy about threads as the one on macOS."""

from types import SimpleNamespace

import pytest

from editor.pedals import watching
from editor.pedals.watchers import Watcher, pedals_found
from editor.pedals.watching import Refused, Report, Unavailable
from lattice.base.errors import RedraftError
from tests.editor.pedals.simulated import INFINITY
from tests.support.hidapi import HIDAPI
from tests.support.hidapi import install as install
from tests.support.null_sink import wait_until


def test_a_crash_of_hidapi_lets_go_of_the_pedal_and_is_told(install, monkeypatch):
    install(HIDAPI)
    monkeypatch.setenv("CRASH", "1")
    watcher = Watcher(None, {INFINITY.model}, (news := []).append)
    wait_until(lambda: len(news) == 3)
    watcher.close()
    assert news[1] == Report(INFINITY, b"") and isinstance(news[2], Unavailable)


def test_pedals_are_listed_with_their_problems(install):
    install(HIDAPI)
    found = dict(pedals_found())
    assert found.keys() == {"VEC Infinity", "Philips"}
    assert found["VEC Infinity"] is None and "cannot be opened" in found["Philips"]
    install("raise ImportError")
    with pytest.raises(RedraftError, match="hidapi"):
        pedals_found()


@pytest.mark.parametrize(
    ("platform", "remedy"),
    [
        ("linux", 'ATTRS{idVendor}=="05f3", ATTRS{idProduct}=="00ff"'),
        ("darwin", "Input Monitoring"),
        ("win32", "Close"),
    ],
)
def test_a_refusal_names_this_systems_remedy(monkeypatch, platform, remedy):
    monkeypatch.setattr(watching, "sys", SimpleNamespace(platform=platform))
    assert remedy in Refused(INFINITY).message
