import io
import os

import pytest

from lattice.base.errors import RedraftError
from lattice.kaldi.tables import read_frame_weights, write_frame_weights


def test_frame_weights_come_back_and_leave_no_trace(capfd):
    file, path = io.BytesIO(), os.environ["PATH"]
    weights = {"þing-1": [0.0, 0.5, 1.0], "empty": [], "last": [1.0, 1.0]}
    for key, values in weights.items():
        write_frame_weights(file, key, values)
    assert {key: list(values) for key, values in read_frame_weights(io.BytesIO(file.getvalue()))} == weights
    assert (os.environ["PATH"], capfd.readouterr().err) == (path, "")
    with pytest.raises(RedraftError, match="cut short at last"):
        list(read_frame_weights(io.BytesIO(file.getvalue()[:-4])))
