from pathlib import Path

import pytest

from lattice.base.privacy import is_private
from models.speech.sphinx import paths


@pytest.mark.parametrize("is_folder", [False, True])
def test_what_has_no_plain_name_is_read_from_a_private_copy(tmp_path, monkeypatch, is_folder):
    usable_name = paths._usable_name
    monkeypatch.setattr(paths, "_usable_name", lambda path: None if "山田" in str(path) else usable_name(path))
    (folder := tmp_path / "山田").mkdir()
    (folder / "means").write_bytes(b"12")
    with paths.readable(folder if is_folder else folder / "means") as name:
        assert "山田" not in name and is_private(Path(name).parent)
        assert Path(name, "means" if is_folder else "").read_bytes() == b"12"
    assert not Path(name).parent.exists()
