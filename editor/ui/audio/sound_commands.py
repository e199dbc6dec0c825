"""The commands that change how the audio sounds: its speed, boost, device and channel."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from functools import partial

from PySide6.QtWidgets import QWidget

from editor.audio.decoding import probe
from editor.audio.manner import FASTEST, SLOWEST
from editor.ui.audio.playback import Playback
from editor.ui.audio.sound_dialog import SoundDialog
from lattice.base.errors import RedraftError

_SPEED_STEP = 0.1
_BOOST_STEP_DB, _MOST_BOOST_DB = 3.0, 30.0


class SoundCommands:
    def __init__(self, playback: Playback, parent: QWidget) -> None:
        self._playback, self._parent, self._settings = playback, parent, playback.settings

    def commands(self) -> dict[str, Callable[[], None]]:
        return {
            "slower": lambda: self._set_speed(self._settings.speed - _SPEED_STEP),
            "faster": lambda: self._set_speed(self._settings.speed + _SPEED_STEP),
            "normal-speed": partial(self._set_speed, 1.0),
            "quieter": partial(self._change_boost, -_BOOST_STEP_DB),
            "louder": partial(self._change_boost, _BOOST_STEP_DB),
            "sound": self._ask_about_sound,
        }

    def _set_speed(self, speed: float) -> None:
        self._settings.speed = min(max(round(speed, 2), SLOWEST), FASTEST)
        self._announce_settings(f"Speed {self._settings.speed:g}×")

    def _change_boost(self, step: float) -> None:
        boost = self._settings.boost_db = min(max(self._settings.boost_db + step, 0.0), _MOST_BOOST_DB)
        self._announce_settings(f"Boost +{boost:g} dB" if boost else "No boost")

    def _announce_settings(self, message: str) -> None:
        self._playback.apply_settings()
        self._playback.settings_changed.emit()
        self._playback.said.emit(message)

    def _ask_about_sound(self) -> None:
        channels = 1
        if path := self._playback.job.recordings[self._playback.moment[0]].path:
            with suppress(RedraftError):
                channels = probe(path).channels
        dialog = SoundDialog(
            self._parent, self._settings, self._playback.device_worker, channels, self._playback.channel
        )
        dialog.accepted.connect(partial(self._take_sound_choices, dialog))
        dialog.open()

    def _take_sound_choices(self, dialog: SoundDialog) -> None:
        dialog.write_to(self._settings)
        self._announce_settings("")
        if dialog.chosen_channel != self._playback.channel:
            try:
                self._playback.job.set_facts(channel=dialog.chosen_channel)
            except RedraftError as error:
                self._playback.failed.emit(str(error))
            self._playback.reload()
