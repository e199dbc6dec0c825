"""Compiles the loops that numpy cannot express."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, ParamSpec, TypeVar, cast

import numba

Parameters = ParamSpec("Parameters")
Result = TypeVar("Result")


def compiled(function: Callable[Parameters, Result]) -> Callable[Parameters, Result]:
    """Compiles on first call, keeps the machine code on disk, and releases the GIL while running.

    Indices are not checked. Each new mix of argument types compiles again, and a read-only or strided array
    counts as another type. The cache goes beside the source or, in a read-only install, in the user's cache folder.
    """
    dispatcher: Any = numba.njit(nogil=True)(function)
    # With JIT disabled there is no dispatcher (AttributeError); with no writable folder, no cache (RuntimeError).
    with suppress(AttributeError, RuntimeError):
        dispatcher.enable_caching()
        _tolerate_full_disk(dispatcher._cache)
    return cast(Callable[Parameters, Result], dispatcher)


def _tolerate_full_disk(cache: Any) -> None:
    """Numba lets a failed cache write fail the call, although the compiled code is ready to run."""
    save = cache.save_overload

    def save_if_possible(*overload: Any) -> None:
        with suppress(OSError):
            save(*overload)

    cache.save_overload = save_if_possible
