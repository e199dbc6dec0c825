"""A watcher whose recognitions are stand-ins, on threads of this process. As a script, it does a folder once."""

import random
import sys
import threading
import time
import wave
from contextlib import closing, contextmanager
from pathlib import Path
from unittest import mock

from editor.archive.local import LocalExecutor
from editor.archive.transcribing import Recipe
from editor.document.source import Recording, Source, SourceSegment
from editor.importers.recognising import Recogniser
from editor.office.intake import arrivals, making, watching
from editor.store.store import Store
from tests.support.jobs import BILL
from tests.support.lattices import lattice_from


def record(path, seed=0, seconds=1.0):
    """With the same seed, a longer one begins as a shorter one does."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with wave.open(str(path), "wb") as file:
        file.setparams((1, 2, 8000, 0, "NONE", ""))
        file.writeframes(random.Random(f"{path.name} {seed}").randbytes(96_000)[: int(16000 * seconds)])
    return path


def facts_of(job):
    with closing(Store(job, read_only=True)) as store:
        return store.facts()


def until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def descendants(process):
    children = [
        int(one) for file in Path(f"/proc/{process}/task").glob("*/children") for one in file.read_text().split()
    ]
    return [one for child in children for one in (child, *descendants(child))]


class Office:
    def __init__(self, folder):
        self.folder, self.heard, self.events, self.niceness = folder, [], [], []
        self.meanwhile = lambda path, progress: None

    def recognise(self, path, progress, **options):
        self.heard.append(path.relative_to(self.folder).as_posix())
        self.meanwhile(path, progress)
        return Source(path.stem, [Recording("talk", path)], [SourceSegment("s1", "talk", 0, 1, lattice_from(BILL))])

    @contextmanager
    def standing_in(self):
        def executor(cores, niceness):
            self.niceness.append(niceness)
            return LocalExecutor(1)

        with (
            mock.patch.object(Recogniser, "recognise", self.recognise),
            mock.patch.object(Recogniser, "made_ready", lambda recogniser, **_: recogniser),
            mock.patch.multiple(watching, LocalExecutor=executor, LOOK_SECONDS=0.01, _SIGNAL_SECONDS=0),
            mock.patch.object(watching, "_MOST_SHARE_LOOKING", 1),
            mock.patch.object(arrivals, "SETTLE_SECONDS", 0),
            mock.patch.object(making, "_CHECK_SECONDS", 0),
        ):
            yield self

    def watcher(self, cluster=None):
        recipe = Recipe(Recogniser(), None)
        return watching.Watcher(self.folder, recipe, lambda event: self.events.append(event.text), cluster)

    def once(self):
        self.watcher().run(once=True)
        return sorted(job.relative_to(self.folder).as_posix() for job in self.folder.rglob("*.redraft"))

    @contextmanager
    def watched(self, cluster=None):
        watcher = self.watcher(cluster)
        (thread := threading.Thread(target=watcher.run)).start()
        try:
            yield watcher
        finally:
            watcher.stop()
            thread.join()

    def state(self, name, steady_seconds=None):
        arrival = arrivals.arrival_of(self.folder / name, self.folder, steady_seconds)
        return arrival and arrival.in_words


if __name__ == "__main__":
    with Office(Path(sys.argv[1])).standing_in() as office:
        office.meanwhile = lambda *_: time.sleep(0.03)
        print(flush=True)
        input()
        office.once()
        print(*office.heard)
