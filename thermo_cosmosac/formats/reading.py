"""Recognising a file's layout by its content, and reading it."""

import re
from collections.abc import Callable

from thermo_cosmosac._support import StrPath
from thermo_cosmosac.formats import (
    chaos,
    dmol3,
    gamess,
    mopac,
    orca,
    sigma_files,
    turbomole,
    vt2005,
)
from thermo_cosmosac.formats._checks import Parsed, build_surface
from thermo_cosmosac.formats.document import Document
from thermo_cosmosac.sigma_profile import SigmaProfile
from thermo_cosmosac.surface import Surface

HEAD = 20_000
"""A layout shows within this many characters."""

# The specific markers come first: several layouts borrow keywords from Turbomole's.
_SURFACES: dict[str, Callable[[Document], Parsed]] = {
    dmol3.OLD_MARKER: dmol3.parse_old,
    dmol3.NEW_MARKER: dmol3.parse_new,
    dmol3.BAGEL_MARKER: dmol3.parse_bagel,
    chaos.MARKER: chaos.parse,
    orca.CPCM_MARKER: orca.parse_cpcm,
    orca.CPCMX_MARKER: orca.parse_cpcmx,
    orca.BUNDLE_MARKER: orca.parse_bundle,
    turbomole.MARKER: turbomole.parse,
    gamess.MARKER: gamess.parse,
    mopac.MARKER: mopac.parse,
}
_PROFILES: dict[str, Callable[[Document], SigmaProfile]] = {
    sigma_files.MARKER: sigma_files.parse,
    vt2005.MARKER: vt2005.parse,
}
# The logs of programs that write the surface to a file of its own, and how to get that file.
_LOGS = {
    r"^ \*+ +(?:MOPAC v\d|MOPAC20\d\d)|^ *(?:== MOPAC DONE|SUMMARY OF .* CALCULATION)": (
        "MOPAC",
        "Read {}.cos, which the keywords COSWRT and EPS=999.0 write",
    ),
    r"Northwest Computational Chemistry Package": (
        "NWChem",
        "Put do_cosmo_file in the cosmo block, and read the .cosmo file that it writes",
    ),
    r"^ *Entering Gaussian System": (
        "Gaussian",
        "Run with scrf=COSMORS and a file name after the geometry, and read that file",
    ),
    r"\* O   R   C   A \*": ("ORCA", "Run with CPCM, and read {}.cpcm or the .orcacosmo file"),
    r"^.*\bTURBOMOLE (?:rev\. )?V\d": (
        "Turbomole",
        "Add $cosmo and $cosmo_out file=NAME.cosmo to the control file, and read that file",
    ),
}


def read_cosmo(path: StrPath, *, allow_unsuitable: bool = False) -> Surface:
    """Read the COSMO surface that a quantum program wrote.

    The layout is recognised by content: Turbomole, Gaussian, ORCA, DMol3, GAMESS, NWChem, MOPAC,
    PySCF, BAGEL, CPCM-X, xtb or CHAOS. Charges corrected for outlying charge are taken where the
    file has them, and ``surface.origin`` says so. Segments without area are left out.

    Parameters
    ----------
    path : path
    allow_unsuitable : bool
        Read, with a warning, a surface that COSMO-SAC's parameters were not made for.

    Returns
    -------
    Surface
        In Å and e.

    Raises
    ------
    FileFormatError
        If the file is cut off, damaged, too large, or at odds with its own geometry.
    UnsuitableSurfaceError
        For the files of xtb and of ordinary solvation jobs.
    """
    document = Document.open(path)
    content = parse_document(document, allow_unsuitable=allow_unsuitable)
    if not isinstance(content, Surface):
        raise document.error("it holds a sigma profile, not a surface. Read it with read_sigma.")
    return content


def read_sigma(path: StrPath) -> SigmaProfile:
    """Read a NIST ``.sigma`` file, or a VT-2005 profile whose index is beside it or one folder up.

    Raises
    ------
    FileFormatError
        If the file is cut off or damaged.
    """
    document = Document.open(path)
    content = parse_document(document)
    if not isinstance(content, SigmaProfile):
        raise document.error("it holds a surface, not a sigma profile. Read it with read_cosmo.")
    return content


def read_file(path: StrPath, *, allow_unsuitable: bool = False) -> Surface | SigmaProfile:
    """Read a surface as `read_cosmo` does, or a profile as `read_sigma` does."""
    return parse_document(Document.open(path), allow_unsuitable=allow_unsuitable)


def find_marker(text: str) -> str | None:
    """The marker of the layout that a text is in, or None."""
    head = text[:HEAD]
    markers = (*_SURFACES, *_PROFILES)
    found = next((marker for marker in markers if re.search(marker, head, re.MULTILINE)), None)
    # MOPAC's log repeats the keywords and the totals by which its surface file is known.
    return None if found in (mopac.MARKER, vt2005.MARKER) and _log_of(head) else found


def _log_of(head: str) -> tuple[str, str] | None:
    return next((log for sign, log in _LOGS.items() if re.search(sign, head, re.MULTILINE)), None)


def holds_profile(text: str) -> bool:
    """Whether a text is in the layout of a profile, not of a surface."""
    return find_marker(text) in _PROFILES


def parse_document(document: Document, *, allow_unsuitable: bool = False) -> Surface | SigmaProfile:
    """Read a surface or a profile from the text of a file."""
    marker = find_marker(document.text)
    if marker in _SURFACES:
        return build_surface(document, _SURFACES[marker](document), allow_unsuitable)
    if marker in _PROFILES:
        return _PROFILES[marker](document)
    if not document.text.strip():
        raise document.missing("all content")
    if log := _log_of(document.text[:HEAD]):
        program, advice = log
        raise document.error(
            f"it is the log of {program}, which has no surface. {advice.format(document.stem)}."
        )
    if document.search("^C-PCM corrected charges"):
        raise document.error(f"it holds only charges. Read {document.stem}.cpcm, which uses them.")
    raise document.error(
        "the segment table is missing, or is in no layout that we read. Give the COSMO file of "
        "Turbomole, Gaussian, ORCA, DMol3, GAMESS, NWChem, MOPAC, PySCF, BAGEL, CPCM-X or CHAOS, "
        "or a .sigma file."
    )
