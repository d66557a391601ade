"""Results that are slow to work out, kept as JSON between runs. Deleting them loses nothing."""

import contextlib
import json
import os
from collections.abc import Callable
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any, TypeVar

import platformdirs

from thermo_cosmosac._support import write_atomically

_FORMAT = 1

Result = TypeVar("Result")


@cache
def _release() -> str:
    """A folder's name that no other format or set of versions shares."""
    packages = ("thermo-cosmosac", "thermo", "chemicals", "CoolProp")
    return "-".join([f"format{_FORMAT}", *map(version, packages)])


def cached(name: str, compute: Callable[[], Any], decode: Callable[[Any], Result]) -> Result:
    """Decode the JSON data stored under a name, or else compute and store it first.

    The folder is ``COSMOSAC_CACHE``, or the platform's own. A file that is damaged, or a folder
    that cannot be written, only costs time.
    """
    root = os.environ.get("COSMOSAC_CACHE") or platformdirs.user_cache_path("thermo-cosmosac")
    path = Path(root, _release(), f"{name}.json")
    with contextlib.suppress(OSError, ValueError, LookupError, TypeError, AttributeError):
        return decode(json.loads(path.read_bytes()))
    text = json.dumps(compute())
    with contextlib.suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
        write_atomically(path, text, durable=False)
    return decode(json.loads(text))
