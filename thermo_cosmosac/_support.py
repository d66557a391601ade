"""What every layer needs: array types, optional imports and atomic writes."""

import importlib
import os
import secrets
from pathlib import Path
from types import ModuleType

import numpy as np
from numpy.typing import NDArray

from thermo_cosmosac.errors import MissingExtraError

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
StrPath = str | os.PathLike[str]


def require(module: str, extra: str) -> ModuleType:
    """Import an optional dependency, or say which extra installs it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise MissingExtraError(
            f"This needs {module.partition('.')[0]}, which could not be imported ({error}). "
            f'Install it with: pip install "thermo-cosmosac[{extra}]"'
        ) from error


def write_atomically(path: StrPath, content: str | bytes, *, durable: bool = True) -> None:
    """Write a file so that a reader, or a kill, sees either the old content or all of the new.

    One that need not be `durable` is far quicker to write, but a power cut may damage it.
    """
    target = Path(path)
    scratch = target.with_name(f".{secrets.token_hex(8)}.tmp")
    try:
        with scratch.open("xb") as stream:
            stream.write(content.encode() if isinstance(content, str) else content)
            if durable:
                stream.flush()
                os.fsync(stream.fileno())
        scratch.replace(target)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(target)) from error
    finally:
        scratch.unlink(missing_ok=True)
