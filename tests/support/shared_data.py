"""Public test data lives beside the checkout. Tests that need it skip where it is absent."""

import os
from pathlib import Path

import pytest

ROOT = Path(os.environ.get("REDRAFT_TEST_DATA", Path(__file__).resolve().parents[3] / "shared" / "data"))


def shared(relative):
    path = ROOT / relative
    if not path.exists():
        pytest.skip(f"the public data set {relative} is absent")
    return path
