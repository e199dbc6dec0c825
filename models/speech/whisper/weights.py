"""Reads the arrays of a CTranslate2 `model.bin`, the form in which faster-whisper's models are published."""

from __future__ import annotations

import struct
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from lattice.base.arrays import Floats

_TYPES = ("<f4", "i1", "<i2", "<i4", "<f2", "<u2")
_BRAIN_FLOAT = np.dtype("<u2")
_FIRST_TYPED_VERSION = 4


class Weights:
    """An index of the file. An array is read when it is asked for. A damaged file raises ValueError or KeyError."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._places: dict[str, tuple[int, str, tuple[int, ...]]] = {}
        with path.open("rb") as file:
            if _number(file, "I") < _FIRST_TYPED_VERSION or _text(file) != "WhisperSpec":
                raise ValueError("model.bin does not hold a Whisper model")
            _number(file, "I")  # the revision
            for _ in range(_number(file, "I")):
                name, shape = _text(file), tuple(_number(file, "I") for _ in range(_number(file, "B")))
                kind, size = _TYPES[_number(file, "B")], _number(file, "I")
                self._places[name] = file.tell(), kind, shape
                file.seek(size, 1)
            for _ in range(_number(file, "I")):
                alias = _text(file)
                self._places[alias] = self._places[_text(file)]

    def __contains__(self, name: str) -> bool:
        return name in self._places

    def stored(self, name: str) -> NDArray[Any]:
        offset, kind, shape = self._places[name]
        return np.fromfile(self._path, kind, int(np.prod(shape)), offset=offset).reshape(shape)

    def floats(self, name: str) -> Floats:
        """Whatever the precision in which it was saved."""
        stored = self.stored(name)
        if stored.dtype == _BRAIN_FLOAT:
            return (stored.astype(np.uint32) << 16).view(np.float32)
        values = stored.astype(np.float32)
        if f"{name}_scale" in self:
            values /= self.stored(f"{name}_scale").reshape(-1, 1)
        return values


def _number(file: BinaryIO, code: str) -> int:
    size = struct.calcsize(code)
    if len(content := file.read(size)) < size:
        raise ValueError("model.bin is cut short")
    return int.from_bytes(content, "little")


def _text(file: BinaryIO) -> str:
    return file.read(_number(file, "H"))[:-1].decode()
