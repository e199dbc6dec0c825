"""Looks at a work folder again and again, since shares give no events, and has its recordings recognised.

Each recognition is watched by a thread, and done by an executor of `editor.archive`. A more urgent arrival does not
wait for a free place. On this computer it runs in a spare one, with less niceness, so it gets most of the processor and
no work is thrown away. Where there is none to spare, an urgent one stops the least urgent, which begins again later.
"""

from __future__ import annotations

import threading
import time
from collections.abc import Callable
from contextlib import closing, suppress
from pathlib import Path
from typing import NamedTuple

from editor.archive.cluster import ClusterExecutor
from editor.archive.executor import Executor
from editor.archive.local import LocalExecutor
from editor.archive.transcribing import Recipe
from editor.document.routing import PRIORITIES
from editor.importers.recognising import WHISPER
from editor.office.intake.arrivals import TROUBLES, Arrival, ArrivalState, job_of
from editor.office.intake.claims import Claim, token_on
from editor.office.intake.lookout import Lookout
from editor.office.intake.making import Failure, Made, Order, carry_out
from editor.office.intake.marks import BEGUN, MOST_ATTEMPTS, NOT_HERE
from editor.sharing import INTAKE_FOLDER, make_folder
from editor.store.errors import InUse
from lattice.base.cores import usable_cores
from lattice.base.disk import cause_of
from lattice.base.errors import RedraftError
from lattice.base.progress import Cancelled

LOOK_SECONDS = 1.0
_MOST_SHARE_LOOKING = 0.05
_NICENESS, _NICENESS_BESIDE_A_TYPIST = (1, 3, 6, 10), (6, 12, 17, 19)
"""By priority. On Linux, each step is worth a quarter more of the processor."""
_RETRY_SECONDS = 600.0
"""After a failure that lay with this computer."""
_CLUSTER_SECONDS = 10.0
_MOST_ON_A_CLUSTER = 64
"""Each has a thread and a connection here."""
_SIGNAL_SECONDS = 0.3
"""A signal to the whole group kills the workers a moment before the watcher is told to stop."""


class Event(NamedTuple):
    text: str
    is_trouble: bool = False
    is_urgent: bool = False
    """It is the outcome for an urgent recording."""


class Watcher:
    def __init__(
        self,
        folder: Path,
        recipe: Recipe,
        tell: Callable[[Event], None],
        cluster: ClusterExecutor | None = None,
        *,
        beside_a_typist: bool = False,
        speaker_models: dict[str, str] | None = None,
    ) -> None:
        """`tell` is called on any thread."""
        self._folder, self._recipe, self._tell, self._cluster = folder.absolute(), recipe, tell, cluster
        self._speaker_models = speaker_models or {}
        self._lookout = Lookout(self._folder)
        # Whisper spreads itself over the cores, and a copy of its model for each might not fit.
        self._places = 1 if recipe.recogniser.engine == WHISPER else max(1, usable_cores() - beside_a_typist)
        self._niceness = _NICENESS_BESIDE_A_TYPIST if beside_a_typist else _NICENESS
        self._cluster_asked = -_CLUSTER_SECONDS
        self._runs: dict[Path, _Run] = {}
        self._tried: dict[Path, tuple[object, float]] = {}
        self._owed: list[Claim] = []
        self._told: dict[Path, str] = {}
        self._outage = ""
        self._is_stopping = False
        self._woken = threading.Event()
        self.left: list[Arrival] = []
        """The recordings without a job, at the last look."""

    def run(self, *, once: bool = False) -> None:
        """Until `stop`. With `once`, until there is nothing to do, and a folder or a cluster that is away is raised."""
        try:
            while not self._is_stopping:
                self._woken.clear()
                began = time.monotonic()
                try:
                    is_busy = self._step()
                except RedraftError as error:
                    if once:
                        raise
                    self._note_outage(str(error))
                else:
                    self._note_outage("")
                    if once and not is_busy:
                        return
                self._woken.wait(max(LOOK_SECONDS, min(30, (time.monotonic() - began) / _MOST_SHARE_LOOKING)))
        finally:
            for run in self._runs.values():
                run.stopped.set()
            for run in self._runs.values():
                run.thread.join()

    def stop(self) -> None:
        self._is_stopping = True
        self._woken.set()

    def _step(self) -> bool:
        """Returns whether more is to come of what is there."""
        self._runs = {path: run for path, run in self._runs.items() if not run.is_over}
        self.left = sorted(self._lookout.arrivals(lambda: self._is_stopping), key=lambda arrival: arrival.order)
        owed, self._owed = self._owed, []
        for claim in owed:  # From while the folder was away.
            with suppress(OSError, RedraftError):
                claim.note_nothing()
                claim.close()
        self._tell_of_states()
        due = [arrival for arrival in self.left if arrival.path not in self._runs and self._is_due(arrival)]
        if due and self._cluster and time.monotonic() - self._cluster_asked > _CLUSTER_SECONDS:
            self._places = min(max(1, self._cluster.threads()), _MOST_ON_A_CLUSTER)
            self._cluster_asked = time.monotonic()
        for arrival in due:
            if self._is_stopping or not self._make_room(arrival):
                break
            self._begin(arrival)
        is_settling = any(one.state == ArrivalState.COPYING and one.may_clear_up for one in self.left)
        return bool(due or owed or self._runs or is_settling)

    def _is_due(self, arrival: Arrival) -> bool:
        tried_with, when = self._tried.get(arrival.path, (None, 0.0))
        if tried_with == (arrival.rule, arrival.arrived, arrival.state) and time.monotonic() - when < _RETRY_SECONDS:
            return False
        return arrival.state == ArrivalState.WAITING or arrival.is_worth_a_try

    def _make_room(self, arrival: Arrival) -> bool:
        rank = PRIORITIES.index(arrival.routing.priority)
        lesser = [run for run in self._runs.values() if run.rank > rank]
        if len(self._runs) - len(lesser) >= self._places:
            return False
        if len(self._runs) < self._places + (not self._cluster):
            return True
        if rank == 0 and not any(run.stopped.is_set() for run in lesser):
            run = max(lesser, key=lambda run: (run.rank, run.began))
            run.stopped.set()
            self._tell(Event(f"Put off {self._name(run.arrival.path)} for {self._name(arrival.path)}"))
        return False

    def _begin(self, arrival: Arrival) -> None:
        try:
            claim = Claim(arrival.path)
        except (InUse, FileNotFoundError):
            return
        except OSError as error:
            self._give_up_for_now(arrival, f"Its folder cannot be written to ({cause_of(error)}).")
            return
        with suppress(OSError):  # It shows any other command that this is an office's folder.
            make_folder(self._folder / INTAKE_FOLDER)
        self._runs[arrival.path] = _Run(arrival, lambda run: self._see_through(run, claim), self._woken)

    def _see_through(self, run: _Run, claim: Claim) -> None:
        arrival = run.arrival
        try:
            # A colleague may have finished it, or failed, between the look and the claim.
            if not (claim.is_decided(arrival.rule.language) or job_of(arrival.path, self._folder)):
                claim.note_beginning(arrival.rule.language)
                self._note_outcome(arrival, claim, self._outcome(run, claim))
        except (OSError, RedraftError) as error:
            if claim.has_changed():
                self._owed.append(claim)
            else:
                self._give_up_for_now(arrival, cause_of(error) if isinstance(error, OSError) else str(error))
        finally:
            claim.close()

    def _outcome(self, run: _Run, claim: Claim) -> Made | Failure | None:
        """None where nothing is to be held against the recording."""
        arrival, priority = run.arrival, run.arrival.routing.priority

        def heartbeat(_share: float) -> None:
            claim.renew()
            if run.stopped.is_set():
                claim.note_nothing()  # Now, as a worker of low priority may be slower to end than the window will wait.
                raise Cancelled

        self._tell(Event(f"Recognising {self._name(arrival.path)}{f' ({priority})' * (priority != 'normal')}"))
        order = Order(arrival, self._recipe, claim.version, claim.token, claim.earlier, self._speaker_models)
        executor: Executor = self._cluster or LocalExecutor(1, niceness=self._niceness[run.rank])
        try:
            with closing(executor.run(carry_out, [order], heartbeat)) as outcomes:
                _, outcome = next(outcomes)
        except Cancelled:
            return None
        except RedraftError as error:  # The cluster's.
            self._cluster_asked = -_CLUSTER_SECONDS
            return Failure(NOT_HERE, str(error)) if self._cluster_answers() else None
        if isinstance(outcome, Made):
            return outcome
        if run.stopped.wait(_SIGNAL_SECONDS) or claim.has_changed() or token_on(arrival.path) != claim.token:
            return None
        return Failure(BEGUN, str(outcome)) if isinstance(outcome, RedraftError) else outcome

    def _cluster_answers(self) -> bool:
        with suppress(RedraftError):
            return self._cluster is not None and self._cluster.threads() > 0
        return False

    def _note_outcome(self, arrival: Arrival, claim: Claim, outcome: Made | Failure | None) -> None:
        name, is_urgent = self._name(arrival.path), arrival.routing.priority == PRIORITIES[0]
        if isinstance(outcome, Made):
            for warning in outcome.warnings:
                self._tell(Event(f"Warning: {warning}", is_trouble=True))
            self._tell(Event(f"Wrote {self._name(outcome.job)}", is_urgent=is_urgent))
            claim.note_job(outcome.job, outcome.sample)
        elif outcome is None:
            claim.note_nothing()
            self._tell(Event(f"Stopped recognising {name}{', which has changed' * claim.has_changed()}"))
        else:
            self._tried[arrival.path] = (arrival.rule, arrival.arrived, ArrivalState.FAILED), time.monotonic()
            mark = claim.note_failure(outcome.outcome, outcome.cause)
            if mark.outcome == BEGUN and mark.attempts < MOST_ATTEMPTS:
                self._tell(Event(f"{name} will be tried once more. {outcome.cause}", is_trouble=True))

    def _give_up_for_now(self, arrival: Arrival, cause: str) -> None:
        self._tried[arrival.path] = (arrival.rule, arrival.arrived, arrival.state), time.monotonic()
        self._tell(Event(f"{self._name(arrival.path)}: {ArrivalState.FAILED}: {cause}", is_trouble=True))

    def _tell_of_states(self) -> None:
        """Each once."""
        before, self._told = self._told, {}
        for arrival in self.left:
            is_trouble = arrival.state in TROUBLES
            is_notable = is_trouble or (arrival.state == ArrivalState.COPYING and arrival.detail)
            if is_notable and arrival.path not in self._runs and not self._is_due(arrival):
                self._told[arrival.path] = arrival.in_words
                if before.get(arrival.path) != arrival.in_words:
                    is_urgent = is_trouble and arrival.routing.priority == PRIORITIES[0]
                    self._tell(Event(f"{self._name(arrival.path)}: {arrival.in_words}", is_trouble, is_urgent))
            elif arrival.path in before and arrival.is_worth_a_try:
                self._told[arrival.path] = before[arrival.path]

    def _note_outage(self, outage: str) -> None:
        if outage != self._outage:
            self._tell(Event(f"{outage} Waiting for it.", is_trouble=True) if outage else Event("Watching again"))
        self._outage = outage

    def _name(self, path: Path) -> Path:
        return path.relative_to(self._folder) if path.is_relative_to(self._folder) else path


class _Run:
    def __init__(self, arrival: Arrival, work: Callable[[_Run], None], woken: threading.Event) -> None:
        self.arrival, self.began = arrival, time.monotonic()
        self.rank = PRIORITIES.index(arrival.routing.priority)
        self.stopped, self.is_over = threading.Event(), False
        self.thread = threading.Thread(target=self._work, args=(work, woken), name="recognition", daemon=True)
        self.thread.start()

    def _work(self, work: Callable[[_Run], None], woken: threading.Event) -> None:
        try:
            work(self)
        finally:
            self.is_over = True
            woken.set()
