import hashlib
from importlib.machinery import ModuleSpec

import pytest

from lattice.base.errors import RedraftError
from models.speech.speakers import weights
from models.speech.speakers.turns import find_turns

MODEL = b"\x14\x00\x00\x00ORTM the wanted network"
OTHER_MODEL = b"\x14\x00\x00\x00ORTM another network"
WANTED = weights.Weights(len(MODEL), hashlib.sha256(MODEL).hexdigest())


@pytest.fixture
def package(tmp_path, monkeypatch):
    spec = ModuleSpec("moonshine_voice", None)
    spec.submodule_search_locations = [str(tmp_path)]
    monkeypatch.setattr(weights, "find_spec", lambda name: spec)
    return tmp_path


@pytest.mark.parametrize("name", ["libmoonshine.so", "libmoonshine.dylib", "moonshine.dll"])
def test_a_network_is_found_anywhere_in_any_platforms_library(package, name):
    (package / name).write_bytes(b"code" + OTHER_MODEL + MODEL + b"more code")
    assert weights.read_weights(weights.installed_library(), WANTED) == MODEL


@pytest.mark.parametrize("content", [b"", MODEL[:-1], MODEL.replace(b"wanted", b"wanteD")])
def test_altered_weights_are_refused(tmp_path, content):
    (tmp_path / "library").write_bytes(content)
    with pytest.raises(RedraftError, match="altered"):
        weights.read_weights(tmp_path / "library", WANTED)


def test_a_missing_library_is_reported(package):
    with pytest.raises(RedraftError, match=r"missing .* reinstall moonshine-voice"):
        find_turns([])


def test_a_platform_with_no_wheel_is_told_so(monkeypatch):
    monkeypatch.setattr(weights, "find_spec", lambda name: None)
    with pytest.raises(RedraftError, match=r"needs moonshine-voice 0\.1\.0, which is not installed"):
        find_turns([])
