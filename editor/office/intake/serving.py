"""The window's watcher, in a process of its own, so that not even looking at a large folder holds up a key.

It is sent the folder and the settings, and sends back events. Any further message stops it.
"""

from __future__ import annotations

import threading
from pathlib import Path

from editor.child import Parent
from lattice.base.cores import lower_priority

_NICENESS = 3


def _serve() -> None:
    lower_priority(_NICENESS)
    parent = Parent()
    folder, engine, model, profile, speaker_models = parent.messages.get()
    from editor.archive.transcribing import Recipe
    from editor.importers.recognising import Recogniser
    from editor.office.intake.watching import Event, Watcher

    def tell(event: Event) -> None:
        with sending:
            parent.send(tuple(event))

    def stop_when_told() -> None:
        parent.messages.get()
        watcher.stop()

    sending, recipe = threading.Lock(), Recipe(Recogniser(engine, model), profile)
    watcher = Watcher(Path(folder), recipe, tell, beside_a_typist=True, speaker_models=speaker_models)
    threading.Thread(target=stop_when_told, daemon=True).start()
    watcher.run()


if __name__ == "__main__":
    _serve()
