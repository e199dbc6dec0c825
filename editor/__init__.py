"""The Redraft application. Only the names exported here are public."""

from editor.job.job import Job
from lattice.base.errors import RedraftError

__all__ = ["Job", "RedraftError"]
