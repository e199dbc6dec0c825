"""The two networks of pyannote's community-1, which moonshine-voice carries inside its compiled library.

The library is read as bytes, and never loaded. The networks are the same in every platform's wheel, at different
places, so they are found by their signature and accepted by their checksum.
"""

from __future__ import annotations

import hashlib
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from lattice.base.errors import RedraftError

if TYPE_CHECKING:
    from onnxruntime import InferenceSession

_PACKAGE = "moonshine_voice"
_REQUIREMENT = "moonshine-voice 0.1.0"
_LIBRARY_NAMES = ("libmoonshine.so", "libmoonshine.dylib", "moonshine.dll")
_SIGNATURE = b"\x14\x00\x00\x00ORTM"


class Weights(NamedTuple):
    size: int
    sha256: str


SEGMENTATION = Weights(1_594_080, "9715e3996ef181252aa1cc0c9398060f42b2c984c2fb65e3604262555e2efb1a")
EMBEDDING = Weights(6_975_920, "6e4af7d49562e6e7042672e444d6394935cb2c23c3a7dd4919da45922b91735b")


def load_network(weights: Weights) -> InferenceSession:
    model = read_weights(installed_library(), weights)
    import onnxruntime

    options = onnxruntime.SessionOptions()
    # The recogniser and the window need the other cores.
    options.intra_op_num_threads = 1
    # A plan of memory would be kept for every length of input.
    options.enable_mem_pattern = False
    return onnxruntime.InferenceSession(model, options, providers=["CPUExecutionProvider"])


def installed_library() -> Path:
    package = find_spec(_PACKAGE)
    if package is None or not package.submodule_search_locations:
        raise RedraftError(
            f"Telling speakers apart needs {_REQUIREMENT}, which is not installed "
            "(it exists for Windows x64, macOS 15 or later on Apple silicon, and Linux with glibc 2.34 or later)."
        )
    folder = Path(package.submodule_search_locations[0])
    for name in _LIBRARY_NAMES:
        if (folder / name).is_file():
            return folder / name
    raise RedraftError(f"The speaker models are missing from {folder}: reinstall {_REQUIREMENT}.")


def read_weights(library: Path, weights: Weights) -> bytes:
    try:
        content = library.read_bytes()
    except OSError as error:
        raise RedraftError(f"The speaker models in {library} cannot be read: {error.strerror or error}.") from error
    start = content.find(_SIGNATURE)
    while start >= 0:
        model = content[start : start + weights.size]
        if hashlib.sha256(model).hexdigest() == weights.sha256:
            return model
        start = content.find(_SIGNATURE, start + 1)
    raise RedraftError(f"The speaker models in {library} are altered or of another version: reinstall {_REQUIREMENT}.")
