"""`redraft watch`: recognises the recordings that arrive in a folder, with no window."""

import signal
import sys
import threading
from collections.abc import Callable
from datetime import datetime
from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

from editor.cli.encoding import Encoding
from editor.cli.jobs import Glossary, ProfileName, Verbatim, chosen_profile, glossary_terms
from editor.cli.recogniser import Download, Engine, Language, Model, Speakers, ready_recogniser
from editor.cli.scheduler import Scheduler, cluster_at
from editor.cli.terminal import complain, say
from lattice.base.errors import RedraftError

_WAKE_SECONDS = 0.2
"""Windows delivers no signal to a thread that waits without end."""
_PATIENCE_SECONDS = 5.0
"""For a share or a cluster that has stopped answering."""


def watch(
    folder: Annotated[Path, Argument(help="The work folder.")],
    once: Annotated[bool, Option("--once", help="Recognise what is there, and end.")] = False,
    engine: Engine = None,
    model: Model = None,
    download: Download = False,
    speakers: Speakers = None,
    language: Language = None,
    profile: ProfileName = None,
    verbatim: Verbatim = False,
    glossary: Glossary = None,
    encoding: Encoding = None,
    scheduler: Scheduler = None,
) -> None:
    """Make a job of each recording that arrives in a folder, most urgent first. Its rules override the options."""
    from editor.archive.transcribing import Recipe
    from editor.assist.profiles import profile_reference
    from editor.office.intake.arrivals import ArrivalState
    from editor.office.intake.watching import Event, Watcher
    from editor.settings import load_settings

    if not folder.is_dir():
        raise RedraftError(f"{folder}: {'this is not a folder' if folder.exists() else 'no such folder'}.")
    chosen, terms, cluster = (
        chosen_profile(profile, verbatim),
        glossary_terms(glossary, encoding),
        cluster_at(scheduler),
    )
    recogniser = ready_recogniser(engine, model, download, speakers, language)
    if cluster:
        cluster.threads()  # A wrong address is told of at once.
    printing = threading.Lock()

    def tell(event: Event) -> None:
        with printing:
            (complain if event.is_trouble else say)(f"{datetime.now():%Y-%m-%d %H:%M:%S} {event.text}")
            sys.stdout.flush()

    recipe = Recipe(recogniser, chosen and profile_reference(chosen), tuple(terms))
    watcher = Watcher(folder, recipe, tell, cluster, speaker_models=load_settings()[0].speaker_models)
    if not once:
        tell(Event(f"Watching {folder}. Ctrl+C stops."))
    if _run_until_signalled(lambda: watcher.run(once=once), watcher.stop):
        tell(Event("Stopped"))
        raise Exit(130 if once else 0)
    if any(one.state not in (ArrivalState.RECOGNISING, ArrivalState.LEFT, ArrivalState.MOVED) for one in watcher.left):
        raise Exit(1)


def _run_until_signalled(run: Callable[[], None], stop: Callable[[], None]) -> bool:
    """Returns whether a signal ended it. The work has a thread of its own, since a read of a share can hang."""
    signals: list[int] = []
    faults: list[BaseException] = []

    def work() -> None:
        try:
            run()
        except BaseException as fault:
            faults.append(fault)

    numbers = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGBREAK") if hasattr(signal, name)]
    before = {number: signal.signal(number, lambda number, _: signals.append(number)) for number in numbers}
    try:
        thread = threading.Thread(target=work, name="watcher", daemon=True)
        thread.start()
        while thread.is_alive() and not signals:
            thread.join(_WAKE_SECONDS)
        stop()
        thread.join(_PATIENCE_SECONDS)
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
    if faults:
        raise faults[0]
    return bool(signals)
