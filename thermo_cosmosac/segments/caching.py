"""Compiled code on disk, and a notice in the log when there is none yet.

Numba keeps it beside the source, or else in the user's cache folder.
"""

import logging
from collections.abc import Callable
from functools import cache
from typing import Any

from numba.core.caching import FunctionCache, NullCache
from numba.core.runtime import rtsys


class _OnDisk(FunctionCache):
    def load_overload(self, sig: Any, target_context: Any) -> Any:
        found = super().load_overload(sig, _Unrefreshed(target_context))
        if found is None:
            _announce("This takes up to half a minute, and is done only once.")
        return found

    def _load_overload(self, sig: Any, target_context: Any) -> Any:
        return super()._load_overload(sig, target_context.context)


class _Unrefreshed:
    """Numba's context, which would load the whole compiler and SciPy before it read the cache.

    That is a third of a short run. Code from the cache needs only the memory manager.
    """

    def __init__(self, context: Any) -> None:
        self.context = context

    def __getattr__(self, name: str) -> Any:
        return getattr(self.context, name)

    def refresh(self) -> None:
        rtsys.initialize(self.context)


class _Nowhere(NullCache):
    def load_overload(self, sig: Any, target_context: Any) -> None:
        _announce("No folder can keep the result for the next run; name one in NUMBA_CACHE_DIR.")


def cache_for(function: Callable[..., Any]) -> Any:
    """What Numba's ``cache=True`` would give a function, but quicker to load."""
    try:
        return _OnDisk(function)
    except RuntimeError:
        return _Nowhere()


@cache
def _announce(outlook: str) -> None:
    logging.getLogger("thermo_cosmosac").info("Compiling the solvers for this machine. %s", outlook)
