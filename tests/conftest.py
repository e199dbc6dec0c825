import os
import tempfile
import threading

import pytest
from hypothesis import HealthCheck, settings

from editor.audio import output
from tests.support.hub import running_hub

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
if "WINDIR" in os.environ:  # The offscreen platform does not ask Windows for its fonts.
    os.environ.setdefault("QT_QPA_FONTDIR", f"{os.environ['WINDIR']}/Fonts")

settings.register_profile("seeded", derandomize=True, deadline=None, suppress_health_check=list(HealthCheck))
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def homes(tmp_path_factory):
    """Apart from the numbered folders, all of which are listed whenever one is added."""
    return tmp_path_factory.mktemp("homes")


@pytest.fixture(autouse=True)
def private_home(homes, monkeypatch):
    """No test sees or changes the user's own settings, jobs or caches."""
    monkeypatch.setenv("REDRAFT_HOME", tempfile.mkdtemp(dir=homes))
    monkeypatch.setenv("HF_HOME", tempfile.mkdtemp(dir=homes))
    for name in ("HF_HUB_CACHE", "HUGGINGFACE_HUB_CACHE", "HF_TOKEN", "HF_HUB_ETAG_TIMEOUT"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("HF_HUB_OFFLINE", "1")


@pytest.fixture(autouse=True)
def sound_process():
    """It outlives a window, and would carry one test's devices into the next."""
    yield
    output.release()


@pytest.fixture
def hub(private_home, monkeypatch):
    """Models are downloaded from here. Without this fixture, they cannot be downloaded at all."""
    with running_hub() as hub:
        monkeypatch.setenv("HF_ENDPOINT", hub.url)
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.delenv("HF_HUB_OFFLINE")
        yield hub


@pytest.fixture
def typist(qtbot, tmp_path, monkeypatch):
    """A real window, driven by key events. No thread may outlive it."""
    # Imported here, so that tests without a window load none.
    from editor.ui.audio import playback, sound_dialog
    from editor.ui.shell.window import Window
    from tests.support.typist import Typist

    threads = set(threading.enumerate())
    monkeypatch.setattr(playback, "get_ready", lambda name: None)
    monkeypatch.setattr(sound_dialog, "sound_outputs", lambda chosen: output.Outputs(["Headset"], chosen))
    typist = Typist(qtbot, Window(), tmp_path)
    yield typist
    assert typist.window.close()
    typist.window.deleteLater()
    output.release()
    left = {thread.name for thread in set(threading.enumerate()) - threads}
    # The mock hub's may still be writing to a download that was cancelled.
    assert {name for name in left if not name.startswith("Dummy") and "process_request" not in name} == set()
