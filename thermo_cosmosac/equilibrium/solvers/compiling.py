"""Two further ways to compile, which keep the first run of a flash short."""

from collections.abc import Callable
from functools import cache
from typing import Any

from numba.core.ccallback import CFunc
from numba.extending import register_jitable

from thermo_cosmosac.segments.caching import cache_for
from thermo_cosmosac.segments.kernels import Function, compiled


def internal(function: Function) -> Function:
    """Compile a function only as a part of those that call it. It may not allocate an array.

    Without an entry for Python and without reference counts, that takes half the time.
    """
    stamped: Any = compiled(function)
    options = {"error_model": "numpy", "fastmath": stamped.targetoptions["fastmath"]}
    return register_jitable(_nrt=False, **options)(stamped.py_func)


def c_function(signature: Any, function: Callable[..., Any]) -> Callable[[], int]:
    """What compiles a function for C, when first called, and gives its address."""
    stamped: Any = compiled(function)

    @cache
    def build() -> Any:
        built = CFunc(stamped.py_func, (signature.args, signature.return_type), {}, {})
        built._cache = cache_for(stamped.py_func)
        built.compile()
        return built

    return cache(lambda: build().address)
