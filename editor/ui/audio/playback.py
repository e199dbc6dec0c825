"""Plays the job's audio as the typist asks."""

from __future__ import annotations

import math
from bisect import bisect_right
from collections.abc import Callable
from functools import partial
from itertools import accumulate

from PySide6.QtCore import QObject, QTimer, Signal

from editor.audio.decoding import MAX_CHANNELS
from editor.audio.output import DeviceOutput, get_ready
from editor.audio.player import Manner, Player, Track
from editor.audio.timeline import Sounded
from editor.audio.tracks import warm_up_resampling
from editor.clock import short_time
from editor.document.details import Details
from editor.document.guesses import Guess
from editor.document.navigation import Moment, moment_at, position_heard_at, segment_heard_at
from editor.document.pacing import Pacing
from editor.document.played import Stretch, unheard_speech
from editor.document.turn import Turn
from editor.settings import Settings
from editor.ui.audio.excerpts import (
    LEAD_SECONDS,
    Excerpt,
    guess_excerpt,
    selection_excerpt,
    sentence_excerpt,
    with_estimates,
    word_excerpt,
)
from editor.ui.audio.played_tally import PlayedTally
from editor.ui.audio.playhead_follower import PlayheadFollower
from editor.ui.background import Worker
from editor.ui.text.binding import Binding
from editor.ui.timers import single_shot
from lattice.base.progress import Progress

_TICK_MS = 33
_TYPING_OVER_MS = 1200
_GET_READY_MS = 200
"""The text is shown first."""
_RESCORED_AHEAD = 3
_UNHEARD_LEAD_SECONDS = 0.3
_REPEATED_AT_END_SECONDS = 5.0


class Playback(QObject):
    moved = Signal()
    """The position or the state of playback has changed."""
    failed = Signal(str)
    recovered = Signal(str)
    """Sound plays again, so this message of failure no longer holds."""
    said = Signal(str)
    settings_changed = Signal()
    marks_changed = Signal()
    """The doubtful places may be others now."""
    tracks_changed = Signal()

    def __init__(self, binding: Binding, settings: Settings, worker: Worker) -> None:
        super().__init__(binding)
        self._binding, self._worker, self.job, self.settings = binding, worker, binding.job, settings
        self.turn = Turn.of(self.job.facts)
        lengths = [*(self.turn.lengths if self.turn else ()), *[0.0] * len(self.job.recordings)][
            : len(self.job.recordings)
        ]
        for placement in self.job.document.placements:
            lengths[placement.recording] = max(lengths[placement.recording], placement.end)
        self.track_starts = list(accumulate(lengths, initial=0.0))
        self.moment: Moment = (0, 0.0)
        self.loop: Excerpt | None = None
        self.pacing = Pacing(self.job.document)
        self.follower = PlayheadFollower(binding)
        self.guess_at_caret: Callable[[], Guess | None] = lambda: None
        self.sound_worker = Worker(self)
        """For work that may wait for a recording to be decoded, and must not hold up proposals."""
        self.device_worker = Worker(self)
        self._after_replay: Moment | None = None
        self._plays_to_end = False
        self._problem = ""
        self._end_of_sound: Moment | None = None
        """Where the audio ran out, which may be before or after the last word's time."""
        self._rescored_from: int | None = None
        self._applied: tuple[Manner, str] | None = None
        self._player = self._new_player()
        self._played_channel = self.channel
        self.tally = PlayedTally(binding, self._take_sounded)
        self.moved.connect(self.tally.count_soon)
        self._ticker = QTimer(self, interval=_TICK_MS)
        self._ticker.timeout.connect(self._tick)
        self._typing_over = single_shot(self, _TYPING_OVER_MS, self._on_typing_over)
        self._getting_ready = single_shot(self, _GET_READY_MS, self._get_ready)
        binding.view.play_requested.connect(self._play_from_click)
        binding.edited.connect(self._on_typing)
        binding.settled.connect(self._on_settled)
        self.follower.caret_led.connect(self._go_to_word)
        self.apply_settings()

    def commands(self) -> dict[str, Callable[[], None]]:
        return {
            "play": self.toggle,
            "hold-start": self.resume,
            "hold-stop": self.pause,
            "play-from-caret": self._play_from_caret,
            "back": partial(self._jump, -1),
            "forward": partial(self._jump, 1),
            "join-cursors": self._toggle_joined,
            "replay-word": self._replay_word,
            "replay-sentence": lambda: self.replay(self._sentence()),
            "next-unheard": self.play_unheard,
            "loop": self._toggle_loop,
        }

    @property
    def playing(self) -> bool:
        return self._player.playing

    @property
    def preparing(self) -> float | None:
        return self._player.preparing

    @property
    def joined(self) -> bool:
        return self.follower.joined

    @joined.setter
    def joined(self, joined: bool) -> None:
        self.follower.joined = joined
        self.moved.emit()

    @property
    def channel(self) -> int | None:
        channel = self.job.facts.get("channel")
        return channel if type(channel) is int and 0 <= channel < MAX_CHANNELS else None

    @property
    def tracks(self) -> list[Track]:
        chosen = self.channel
        return [
            Track(None if each.path in self.job.withheld else each.path, each.channel if chosen is None else chosen)
            for each in self.job.recordings
        ]

    @property
    def length_seconds(self) -> float:
        """Of all recordings, laid end to end."""
        return self.track_starts[-1]

    def time_of(self, moment: Moment) -> str:
        """For people. A turn's times are those of its sitting."""
        if self.turn:
            return self.turn.time(Details.of(self.job.facts).clock_offset + self.elapsed(moment))
        return short_time(self.elapsed(moment))

    @property
    def own_part(self) -> tuple[float, float]:
        """In elapsed seconds. What lies before and after it is a turn's lead-in and run-out."""
        if self.turn is None or len(self.turn.lengths) != len(self.job.recordings):
            return 0.0, math.inf
        is_last = self.turn.number == self.turn.total
        return self.elapsed(self.turn.begins), math.inf if is_last else self.elapsed(self.turn.ends)

    def elapsed(self, moment: Moment) -> float:
        return self.track_starts[moment[0]] + moment[1]

    def moment_after(self, elapsed: float) -> Moment:
        elapsed = min(max(elapsed, 0.0), self.length_seconds)
        track = bisect_right(self.track_starts, elapsed, hi=len(self.track_starts) - 1) - 1
        return track, elapsed - self.track_starts[track]

    def apply_settings(self) -> None:
        settings = self.settings
        paces = self.pacing.paces if settings.review_mode else None
        manner = Manner(settings.speed, settings.boost_db, settings.skip_silences, paces)
        if self._applied != (manner, settings.device):
            self._applied = manner, settings.device
            self._getting_ready.start()
            self._player.adjust(manner)
        self.follower.forget_highlight()
        self._show(self.moment, leading=False)

    def toggle(self) -> None:
        (self.pause if self.playing else self.resume)()

    def resume(self) -> None:
        """At the end it repeats the last seconds, since whoever presses play there wants the last words again."""
        if self.playing:
            return
        if self._ticker.isActive():  # It has stopped by itself since the last tick.
            self._tick()
        elapsed = self.elapsed(self.moment)
        at_end = self.moment == self._end_of_sound or abs(elapsed - self.length_seconds) <= 0.05
        if at_end and not self.loop:
            self._start(self.moment_after(min(elapsed, self.length_seconds) - _REPEATED_AT_END_SECONDS))
        else:
            self._start(self.moment)

    def pause(self) -> None:
        """Steps back, so that playing again picks up the thread."""
        self._typing_over.stop()
        if self.playing:
            self._player.pause()
            if self._after_replay:
                self._tick()
                return
            moment = self._shifted(self._player.position, -self.settings.step_back_seconds)
            self._move(max(moment, self.loop.start) if self.loop else moment, leading=not self.loop)

    def play(self, moment: Moment) -> None:
        self.follower.yield_to_audio()
        self._start(moment)

    def seek(self, moment: Moment) -> None:
        self.follower.yield_to_audio()
        self._move(moment, leading=True)

    def unheard(self) -> list[Stretch]:
        self.tally.count()
        return unheard_speech(self.job.document.placements, self.job.proposer.first_drafts, self.tally.played.heard)

    def times_of(self, stretch: Stretch) -> str:
        ends = stretch.start, max(stretch.start, round(stretch.end))  # Or it would look shorter than it is said to be.
        return "–".join(dict.fromkeys(self.time_of((stretch.recording, at)) for at in ends))

    def can_play(self, stretch: Stretch) -> bool:
        path = self.job.recordings[stretch.recording].path
        return path is not None and path.is_file() and path not in self.job.withheld

    def play_unheard(self, *, from_start: bool = False) -> None:
        """The next such passage, whole and evenly, so that no word of it is skipped again."""
        unheard = self.unheard()
        passages = list(filter(self.can_play, unheard))
        if not passages:
            self.said.emit("The speech that was never heard has no audio." if unheard else "All speech has been heard.")
            return
        # While one is playing, the key means the one after it.
        ahead = (one for one in passages if (one.recording, one.start if self.playing else one.end) > self._beyond())
        track, start, end = passage = passages[0] if from_start else next(ahead, passages[0])
        position = position_heard_at(self.job.document, (track, start))
        self._binding.select(position, position)
        self.follower.yield_to_audio()
        self.loop = None
        self._start((track, max(0.0, start - _UNHEARD_LEAD_SECONDS)), until=(track, end + _UNHEARD_LEAD_SECONDS))
        self.said.emit(f"Never heard: {self.times_of(passage)} ({passages.index(passage) + 1} of {len(passages)})")

    def _beyond(self) -> Moment:
        return self.moment[0], self.moment[1] + 2 * _UNHEARD_LEAD_SECONDS * self.playing

    def _take_sounded(self) -> list[Sounded]:
        """One side of a call is not heard by playing the other."""
        chosen, recordings = self._played_channel, self.job.recordings
        sounded = self._player.take_sounded()
        return [one for one in sounded if chosen is None or recordings[one[0]].channel in (None, chosen)]

    def reload(self) -> None:
        """After the audio has been relinked, or another channel chosen."""
        was_playing = self.playing
        self._player.close()
        self.tally.count()
        self._player, self._applied, self._played_channel = self._new_player(), None, self.channel
        self.apply_settings()
        self._end_of_sound = None
        self.tracks_changed.emit()
        if was_playing:
            self._start(self.moment)

    def close(self) -> None:
        self._ticker.stop()
        self._typing_over.stop()
        self._getting_ready.stop()
        for part in (self.follower, self._player, self.sound_worker, self.device_worker):
            part.close()
        self.tally.save()

    def _new_player(self) -> Player:
        player = Player(self.tracks, lambda: DeviceOutput(self.settings.device))
        player.prepare(self.moment[0])
        return player

    def _start(self, moment: Moment, until: Moment | None = None) -> None:
        self._leave_for(moment)
        self._typing_over.stop()
        self._plays_to_end = not (until or self.loop)
        self._player.play(*moment, *((self.loop.stop, self.loop.start) if self.loop else (until,)))
        self._ticker.start()
        self._tick()

    def _get_ready(self) -> None:
        def work(_: Progress) -> None:
            get_ready(settings.device)
            warm_up_resampling()

        settings = self.settings
        self.device_worker.request("ready", work, lambda _: None)

    def _move(self, moment: Moment, *, leading: bool) -> None:
        if self.playing:
            self._start(moment)
        else:
            self._leave_for(moment)
            self._ticker.stop()
            self._show(moment, leading=leading)

    def _leave_for(self, moment: Moment) -> None:
        self._after_replay = None
        if self.loop and not self.loop.start <= moment <= self.loop.stop:
            self.loop = None

    def _shifted(self, moment: Moment, seconds: float) -> Moment:
        # A recording may go on after its last segment, where `elapsed` would point into the next one.
        if seconds <= 0 <= moment[1] + seconds:
            return moment[0], moment[1] + seconds
        return self.moment_after(self.elapsed(moment) + seconds)

    def _jump(self, direction: int) -> None:
        self.seek(self._shifted(self.moment, direction * self.settings.jump_seconds))

    def _go_to_word(self, position: int) -> None:
        if self.playing:
            self._start(self._lead_in(position))
        else:
            self._move(moment_at(self.job.document, position), leading=False)

    def _lead_in(self, position: int) -> Moment:
        """Just before a word, so that its first sound is not clipped."""
        track, seconds = moment_at(self.job.document, position)
        return track, max(0.0, seconds - LEAD_SECONDS)

    def _guess_excerpt(self) -> Excerpt | None:
        """The caret cannot stand on words that are left out, and half a guess tells nothing."""
        guess = self.guess_at_caret()
        return guess_excerpt(self.job.document, guess) if guess and guess.is_marked else None

    def _play_from_caret(self) -> None:
        start, guess = self._lead_in(self._binding.selection[0]), self._guess_excerpt()
        self.play(min(start, guess.start) if guess else start)

    def _replay_word(self) -> None:
        self.replay(self._guess_excerpt() or word_excerpt(self.job.document, self._binding.selection[0]))

    def _play_from_click(self, position: int) -> None:
        if self._binding.flush():
            self.play(self._lead_in(self._binding.to_job(position)))

    def _sentence(self) -> Excerpt:
        unpunctuated = bool(self.job.facts.get("verbatim"))
        return sentence_excerpt(self.job.document, self._binding.selection[0], within_segment=unpunctuated)

    def replay(self, excerpt: Excerpt) -> None:
        """Plays it once, and leaves the audio's place and the caret where they were."""
        self._typing_over.stop()
        excerpt = with_estimates(excerpt, self.tally.played.heard.estimates)
        self._after_replay, self._plays_to_end = self._after_replay or self.moment, False
        self._player.play(*excerpt.start, excerpt.stop)
        self._ticker.start()
        self._tick()

    def _toggle_loop(self) -> None:
        if self.loop:
            self.loop = None
            self._move(self.moment, leading=False)
            self.said.emit("Loop ended.")
            return
        start, stop = self._binding.selection
        self.loop = selection_excerpt(self.job.document, start, stop) if start < stop else self._sentence()
        self._start(self.loop.start)
        self.said.emit(f"Looping {'the selection' if start < stop else 'this sentence'}.")

    def _toggle_joined(self) -> None:
        self.joined = not self.joined
        if self.joined:
            self.follower.yield_to_audio()
            if not self.playing:
                self._go_to_word(self._binding.selection[0])
        self.said.emit("Caret and audio move together." if self.joined else "Caret and audio move separately.")

    def _on_typing(self) -> None:
        if self.settings.pause_while_typing and not self._after_replay:
            interrupted = self.playing or self._typing_over.isActive()
            self.pause()
            if interrupted:
                self._typing_over.start()

    def _on_typing_over(self) -> None:
        if self._binding.view.composing:
            self._typing_over.start()
        else:
            self._start(self.moment)

    def _on_settled(self) -> None:
        self._rescored_from = None
        self.follower.forget_highlight()
        self.follower.show(self.moment, leading=False)
        self.marks_changed.emit()

    def _tick(self) -> None:
        playing, moment = self.playing, self._player.position
        leading = not (self._after_replay or self.loop)
        if not playing:
            self._ticker.stop()
            moment, self._after_replay = self._after_replay or moment, None
        if self._problem and self._player.sounding:
            self.recovered.emit(self._problem)
            self._problem = ""
        if problem := self._player.take_problem():
            self._problem = problem
            self.failed.emit(problem)
        elif not playing and self._plays_to_end:
            self._end_of_sound = moment
        self._show(moment, leading=leading)
        if playing and self.settings.review_mode:
            self._rescore_ahead()

    def _show(self, moment: Moment, *, leading: bool) -> None:
        self.moment = moment
        self.moved.emit()
        self.follower.show(moment, leading=leading)

    def _rescore_ahead(self) -> None:
        """What the typist has fixed so far changes what is doubtful further on."""
        here = segment_heard_at(self.job.document, self.moment)

        def rescore(progress: Progress) -> None:
            for index in range(here, min(here + _RESCORED_AHEAD, len(self.job.document.segments))):
                progress("", 0)
                assessment = self.job.proposer.assess(index)
                self.pacing.refine(index, assessment.basis, assessment.confidences)

        if here != self._rescored_from:
            self._rescored_from = here
            self._worker.request("pacing", rescore, lambda _: self.marks_changed.emit())
