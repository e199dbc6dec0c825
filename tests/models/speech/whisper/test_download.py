import os
import shutil

import pytest

from lattice.base.errors import RedraftError
from lattice.base.progress import Cancelled
from models.speech.whisper.catalogue import NotDownloaded, model_folder, model_reference
from models.speech.whisper.hub.cache import cache_root
from tests.support.hub import BASE, TOY_MODEL, files_of


def test_nothing_is_asked_of_the_hub_without_a_yes(hub):
    with pytest.raises(NotDownloaded, match=r"--download.*148 MB"):
        model_folder("base")
    assert hub.requests == []


def test_progress_counts_bytes_and_the_model_is_not_found_until_it_is_whole(hub):
    reports = []
    hub.flowing.clear()

    def progress(activity, share):
        reports.append((activity, share))
        if share > 0.4 and not hub.flowing.is_set():
            with pytest.raises(NotDownloaded):
                model_folder("base")
            hub.flowing.set()

    folder = model_folder("base", download=True, progress=progress)
    assert files_of(folder) == {name: body for name, body in TOY_MODEL.items() if name != "README.md"}
    assert "Downloading base: 2 of 4 MB" in dict(reports)
    assert reports[-1] == ("Downloading base: 4 of 4 MB", 1)
    assert (model_folder("base"), model_reference(folder)) == (folder, "base")


def test_a_hanging_download_is_cancelled_and_leaves_nothing(hub):
    hub.flowing.clear()

    def cancel_halfway(_, share):
        if share > 0.4:
            raise Cancelled

    with pytest.raises(Cancelled):
        model_folder("base", download=True, progress=cancel_halfway)
    assert list(cache_root().iterdir()) == []


def test_what_a_crash_left_long_ago_is_removed(hub):
    old, recent = cache_root() / ".redraft-old", cache_root() / ".redraft-recent"
    for folder in (old, recent):
        folder.mkdir(parents=True)
    os.utime(old, (0, 0))
    model_folder("base", download=True)
    assert (old.exists(), recent.exists()) == (False, True)


def test_any_hub_name_works_and_a_partial_copy_is_replaced(hub):
    hub.models["office/legal"] = TOY_MODEL
    folder = model_folder("office/legal", download=True)
    assert model_reference(folder) == "office/legal"
    (folder / "model.bin").unlink()
    assert files_of(model_folder("office/legal", download=True))["model.bin"] == TOY_MODEL["model.bin"]


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda hub: setattr(hub, "damages", True), "model.bin was damaged"),
        (lambda hub: hub.models.clear(), "no public model called"),
        (lambda hub: hub.models.update({BASE: {"config.json": b"{}"}}), "not a model in faster-whisper's format"),
        (lambda hub: (hub.shutdown(), hub.server_close()), "Check the connection"),
    ],
)
def test_a_failure_is_one_message_and_leaves_nothing(hub, spoil, cause):
    spoil(hub)
    with pytest.raises(RedraftError, match=f"model base could not be downloaded: .*{cause}"):
        model_folder("base", download=True)
    assert list(cache_root().iterdir()) == []


def test_a_cache_that_cannot_be_written_is_named(hub):
    shutil.rmtree(cache_root().parent)
    cache_root().parent.write_text("")
    with pytest.raises(RedraftError, match="hub cannot be written"):
        model_folder("base", download=True)
