"""Colours on stretches of text, which move with it as it is edited."""

from __future__ import annotations

from PySide6.QtGui import QTextCharFormat

Stretch = tuple[int, int, QTextCharFormat]


class Shading:
    """Kept as plain numbers and given to Qt as formats of the lines. As selections they would be painted twice."""

    def __init__(self) -> None:
        self.layers: dict[str, list[Stretch]] = {}
        self._merged: list[Stretch] | None = None

    def replace(self, layer: str, stretches: list[Stretch]) -> set[int]:
        """Returns positions in every paragraph that now looks different."""
        old, self.layers[layer], self._merged = self.layers.get(layer, []), stretches, None
        styles = {(start, stop): style for start, stop, style in old}
        changed = {start for start, stop, style in stretches if styles.pop((start, stop), None) != style}
        return changed | {start for start, _ in styles}

    def follow_edit(self, position: int, removed: int, added: int) -> None:
        """A stretch that the edit cuts into is dropped."""
        if removed != added:
            self._merged = None
            shift, end = added - removed, position + removed
            for layer, stretches in self.layers.items():
                before = [stretch for stretch in stretches if stretch[1] <= position]
                self.layers[layer] = before + [(a + shift, b + shift, style) for a, b, style in stretches if a >= end]

    def within(self, start: int, stop: int) -> list[Stretch]:
        if self._merged is None:
            styles: dict[tuple[int, int], QTextCharFormat] = {}
            for a, b, style in (stretch for layer in self.layers.values() for stretch in layer):
                if (a, b) in styles:
                    style = QTextCharFormat(style)
                    style.merge(styles[a, b])
                styles[a, b] = style
            self._merged = [(a, b, style) for (a, b), style in styles.items()]
        return [stretch for stretch in self._merged if start <= stretch[0] < stop]
