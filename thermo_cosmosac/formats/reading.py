"""Recognising a file's layout by its content."""

from collections.abc import Callable
from pathlib import Path

from thermo_cosmosac._support import StrPath
from thermo_cosmosac.formats import dmol3, sigma, turbomole
from thermo_cosmosac.formats._checks import Parsed, build_surface
from thermo_cosmosac.formats._document import Document
from thermo_cosmosac.formats.text import read_text
from thermo_cosmosac.sigma_profile import SigmaProfile
from thermo_cosmosac.surface import Surface

_LAYOUTS: tuple[tuple[str, Callable[[Document], Parsed]], ...] = (
    (dmol3.OLD_MARKER, dmol3.parse_old),
    (turbomole.MARKER, turbomole.parse),
)


def read_cosmo(path: StrPath, *, allow_unsuitable: bool = False) -> Surface:
    """Read a COSMO surface."""
    document = Document(str(path), read_text(path))
    for marker, parse in _LAYOUTS:
        if document.search(marker):
            return build_surface(document, parse(document), Path(path).stem, allow_unsuitable)
    raise document.error("it is in no layout that we read.")


def read_sigma(path: StrPath) -> SigmaProfile:
    """Read a sigma profile."""
    return sigma.parse(Document(str(path), read_text(path)), Path(path).stem)


def read_file(path: StrPath, *, allow_unsuitable: bool = False) -> Surface | SigmaProfile:
    """Read a surface or a profile."""
    if Document(str(path), read_text(path)).search(sigma.MARKER):
        return read_sigma(path)
    return read_cosmo(path, allow_unsuitable=allow_unsuitable)
