"""The Redraft application. Only the names exported here are public."""

import os

# Before numpy loads. Our matrices are small, so more threads only spin between products and double processor time.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

from editor.job.job import Job
from lattice.base.errors import RedraftError

__all__ = ["Job", "RedraftError"]
