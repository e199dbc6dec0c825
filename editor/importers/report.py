"""What an import tells the user about a Kaldi decode."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

_NAMED_EXAMPLES = 3


@dataclass
class Report:
    root: Path
    findings: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    language: str = ""
    """Where the source names it."""

    def short(self, path: Path) -> str:
        """Relative to the source, unless it lies far from there."""
        try:
            relative = Path(os.path.relpath(path, self.root))
        except ValueError:  # On another drive.
            return str(path)
        return relative.as_posix() if len(relative.parts) < len(path.absolute().parts) else str(path)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def some(names: Sequence[str]) -> str:
    rest = len(names) - _NAMED_EXAMPLES
    return ", ".join(names[:_NAMED_EXAMPLES]) + (f" and {rest:,} more" if rest > 0 else "")
