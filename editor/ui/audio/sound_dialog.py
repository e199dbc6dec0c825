"""Chooses the output device, the job's channel and the length of steps."""

from __future__ import annotations

from collections.abc import Sequence

from PySide6.QtWidgets import QComboBox, QDoubleSpinBox, QFormLayout, QWidget

from editor.settings import Settings
from editor.ui.dialogs.dialog import Dialog


class SoundDialog(Dialog):
    def __init__(
        self, parent: QWidget, settings: Settings, devices: Sequence[str], channels: int, channel: int | None
    ) -> None:
        super().__init__(parent, "Sound")
        self.device, self.channel = QComboBox(), QComboBox()
        self.device.addItem("The system's output", "")
        for name in devices:
            self.device.addItem(name, name)
        if self.device.findData(settings.device) < 0:
            self.device.addItem(f"{settings.device} (not connected)", settings.device)
        self.device.setCurrentIndex(self.device.findData(settings.device))
        self.channel.addItem("As recorded")
        channels = max(channels, 0 if channel is None else channel + 1)
        self.channel.addItems(["Left", "Right"] if channels == 2 else [f"Channel {n + 1}" for n in range(channels)])
        self.channel.setCurrentIndex(0 if channel is None else channel + 1)
        self.channel.setEnabled(channels > 1)
        self.step_back = _seconds(settings.step_back_seconds, 0, 10)
        self.jump = _seconds(settings.jump_seconds, 0.5, 60)
        form = QFormLayout()
        self.column.addLayout(form)
        form.addRow("&Device", self.device)
        form.addRow("&Channel of this job", self.channel)
        form.addRow("Step back on &pause", self.step_back)
        form.addRow("&Back and forward by", self.jump)
        self.add_buttons("OK")

    @property
    def chosen_channel(self) -> int | None:
        return self.channel.currentIndex() - 1 if self.channel.currentIndex() else None

    def write_to(self, settings: Settings) -> None:
        settings.device = self.device.currentData()
        settings.step_back_seconds, settings.jump_seconds = self.step_back.value(), self.jump.value()


def _seconds(value: float, lowest: float, highest: float) -> QDoubleSpinBox:
    box = QDoubleSpinBox(decimals=1, singleStep=0.5, suffix=" s", minimum=lowest, maximum=highest)
    box.setValue(value)
    return box
