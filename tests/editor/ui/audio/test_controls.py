"""The window's audio commands, against a player whose position the test sets."""

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QInputMethodEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from editor.audio.output import Outputs
from editor.settings import load_settings
from editor.ui.audio import pedal_control as pedal_module
from editor.ui.audio import playhead_follower, sound_dialog
from editor.ui.audio.pedal_control import PedalControl
from tests.editor.pedals.simulated import INFINITY, Bus
from tests.support.jobs import make_job, sentence
from tests.support.still_player import WORDS
from tests.support.still_player import playback as playback


def hear(typist, seconds):
    typist.page.playback._player.position = (0, seconds)
    typist.until(lambda: typist.page.playback.moment == (0, seconds))


def test_hold_the_pedal_type_release_gives_clean_text_a_pause_and_a_step_back(typist, playback, monkeypatch):
    monkeypatch.setattr(pedal_module, "_AFTER_START_MS", 0)
    bus = Bus(INFINITY)
    pedal_control = PedalControl(typist.window, typist.window.settings, typist.window.run, lambda: bus)
    bus.send([2, 0])
    typist.until(lambda: playback.playing)
    typist.fix("bravo", "brave")
    hear(typist, 5.0)
    bus.send([0, 0])
    typist.until(lambda: not playback.playing)
    pedal_control.close()
    assert typist.page.job.words("s1") == ["alpha", "brave", *WORDS[2:]]
    assert playback.moment == (0, 3.5)


def test_play_repeats_after_a_jump_to_the_end_but_goes_on_after_a_pause_beyond_the_last_word(typist, playback):
    typist.press("F8", "F8", "F8", "F9")
    assert playback.moment == (0, 3.0)
    hear(typist, 15.0)
    typist.press("F9", "F9")
    assert playback.moment == (0, 13.5)


def test_speed_and_boost_stay_within_limits_and_are_saved(typist, playback):
    typist.press(*["F4"] * 17, "Ctrl+F8", "Ctrl+F9")
    manner, saved = playback._player.manner, load_settings()[0]
    assert (manner.speed, manner.boost_db, saved.speed, saved.boost_db) == (2.5, 3, 2.5, 3)
    assert manner.paces and typist.page.transport.modes.text().startswith("2.5× · +3")
    typist.press(*["F3"] * 22)
    assert playback._player.manner.speed == 0.5


@pytest.mark.parametrize(("command", "span"), [("replay-word", (4, 5)), ("replay-sentence", (3, 6))])
def test_a_replay_covers_its_words_and_keeps_the_audios_place(typist, playback, command, span):
    playback.seek((0, 7.0))
    typist.select("echo")
    typist.window.run(command)
    player = playback._player
    assert (player.position[1], player.until[1]) == pytest.approx(span, abs=0.1)
    player.pause()
    typist.until(lambda: playback.moment == (0, 7.0))


def test_a_loop_survives_a_pause_and_ends_on_leaving_it(typist, playback):
    typist.select("bravo charlie")
    typist.press("Ctrl+Shift+R", "F9", "F9")
    assert (playback._player.again_from[1], playback._player.until[1]) == pytest.approx((1, 3), abs=0.1)
    typist.press("F8")
    assert playback.playing and playback.loop is playback._player.until is None


def test_typing_pauses_and_then_resumes_with_a_step_back(typist, playback):
    typist.window.run("pause_while_typing")
    playback.play((0, 4.0))
    typist.type("so ")
    assert not playback.playing
    typist.until(lambda: playback.playing)
    assert playback.moment == (0, 2.5)


def test_joined_cursors_lead_each_other_and_parted_ones_do_not(typist, playback, monkeypatch):
    monkeypatch.setattr(playhead_follower, "_CARET_KEPT_SECONDS", 0)
    typist.press("F9")
    hear(typist, 1.5)
    assert typist.page.binding.caret == 0
    typist.press("F6")
    hear(typist, 3.5)
    assert typist.page.binding.caret == typist.text.index("delta")
    typist.press("Ctrl+End")
    typist.until(lambda: playback.moment[1] == pytest.approx(7, abs=0.1))
    typist.select("hotel")
    hear(typist, 0.5)
    assert typist.view.textCursor().selectedText() == "hotel"


def test_a_composition_survives_the_highlight_and_the_joined_caret(typist, playback, monkeypatch):
    monkeypatch.setattr(playhead_follower, "_CARET_KEPT_SECONDS", 0)
    typist.press("F6", "F9")
    QApplication.sendEvent(typist.view, QInputMethodEvent("にほ", []))
    typist.wait()
    hear(typist, 4.5)
    assert (typist.view.layer_texts("heard"), typist.page.binding.caret) == (["echo"], 0)
    assert typist.view.textCursor().block().layout().preeditAreaText() == "にほ"


def test_the_waveform_shows_the_sound_and_a_click_seeks(typist, playback):
    transport = typist.page.transport
    typist.until(lambda: len(transport.waveform.peaks))
    assert transport.waveform.peaks[:400].max() == 0 < transport.waveform.peaks[400:].min()
    typist.page.job.set_facts(details={"clock_offset": 14.5 * 3600})
    for strip, seconds in ((transport.overview, 2.5), (transport.waveform, 5.5)):
        QTest.mouseClick(strip, Qt.MouseButton.LeftButton, pos=QPoint(round(strip.x_of(seconds)), 5))
        assert playback.moment[1] == pytest.approx(seconds, abs=0.05)
    assert transport.time.text().startswith("14:30:05")


def test_the_device_is_a_setting_and_the_channel_belongs_to_the_job(typist, playback):
    typist.window.run("sound")
    dialog = QApplication.activeModalWidget()
    typist.until(lambda: dialog.device.findText("Headset") > 0)
    dialog.device.setCurrentText("Headset")
    dialog.channel.setCurrentText("Right")
    dialog.accept()
    assert (load_settings()[0].device, typist.page.job.facts["channel"]) == ("Headset", 1)
    assert playback._player.tracks[0].channel == 1


def test_the_list_of_devices_is_renewed_while_it_is_shown(typist, playback, monkeypatch):
    def shown():
        return [dialog.device.itemText(row) for row in range(1, dialog.device.count())]

    outputs = [Outputs(["Speakers"], None)]
    monkeypatch.setattr(sound_dialog, "_LOOK_AGAIN_MS", 10)
    monkeypatch.setattr(sound_dialog, "sound_outputs", lambda chosen: outputs[-1])
    typist.window.settings.device = "Headset (Cut sh"
    typist.window.run("sound")
    dialog = QApplication.activeModalWidget()
    typist.until(lambda: shown() == ["Speakers", "Headset (Cut sh (not connected)"])
    outputs.append(Outputs(["Speakers", "Headset (Cut short)"], "Headset (Cut short)"))
    typist.until(lambda: shown() == outputs[-1].names)
    dialog.accept()
    assert load_settings()[0].device == "Headset (Cut short)"


def test_the_view_goes_with_the_audio_unless_the_typist_has_just_scrolled(typist, playback):
    typist.open(make_job(typist.folder / "long.redraft", *[sentence("some words " * 20)] * 60))
    playback, bar = typist.page.playback, typist.view.verticalScrollBar()
    playback.play((0, 0.0))
    hear(typist, 600.0)
    assert bar.value() > 0
    bar.setValue(0)
    hear(typist, 601.0)
    assert bar.value() == 0


@pytest.mark.parametrize("said_since", ["", "The export failed."])
def test_the_message_about_no_sound_goes_once_sound_plays(typist, playback, said_since):
    player, notice = playback._player, typist.window.notice
    player.sounding, player.take_problem = False, lambda: "There is no sound."
    typist.press("F9")
    del player.take_problem
    hear(typist, 1.0)
    assert notice.text == "There is no sound."
    notice.warn(said_since)
    player.sounding = True
    hear(typist, 2.0)
    assert notice.text == said_since
