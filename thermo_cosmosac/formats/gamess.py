"""Logs of a GAMESS that prints its COSMO segments, as the LVPP database has them."""

import re

from thermo_cosmosac._support import Floats
from thermo_cosmosac.formats._checks import Parsed, Segments, screening_factor
from thermo_cosmosac.formats.dmol3 import cavity_totals
from thermo_cosmosac.formats.document import Document, method_name
from thermo_cosmosac.surface import BOHR, Origin

MARKER = r"^[ \t*-]*(?:GAMESS (?:VERSION|execution)|(?:GAMESS/)?COSab RESULTS|Distributed Data Int)"

_RESULTS = r"^[ \t]*(?:GAMESS/)?COSab RESULTS"
_LOCATED = "EQUILIBRIUM GEOMETRY LOCATED"
_ATOMS = "the table of atoms"
_RADII = "the table of radii"
_SEGMENTS = "the segment table"
_ATOM_ROW = r"[ \t]*[A-Za-z]\S*[ \t]+(\d+\.\d*(?:[ \t]+[-+.\d]\S*){3})[ \t]*$"
_NO_SEGMENTS = (
    "the segment table (NPS=) is missing. If the log is not cut off, rerun the job with "
    "$COSGMS PRFCND=.TRUE. $END in a GAMESS built with cosprt.patch, which prints the table. "
    "The patch is in the folder GAMESS of release 18.07 at https://github.com/lvpp/sigma."
)


def parse(document: Document) -> Parsed:
    """Read the last COSMO result of an optimisation or a single point."""
    if not document.search(_RESULTS):
        raise document.error(_NO_SEGMENTS)
    results = document.after(_RESULTS, _SEGMENTS, last=True)
    if not results.word(r"^[ \t]*NPS"):
        raise document.error(_NO_SEGMENTS)
    count = document.segment_count(results.word(r"^[ \t]*NPS"))
    table = results.after(r"^[ \t]*NPS", _SEGMENTS).table(_SEGMENTS, 8, count=count)
    log = Document(document.source, document.text[: -len(results.text)])
    optimising = _setting(log, "RUNTYP") == "OPTIMIZE" and not log.search(_LOCATED)
    if optimising and (results.search(_LOCATED) or not results.search("TERMINATED NORMALLY")):
        raise document.missing("the end of the geometry optimisation")
    cavity = log.after(r"ATOM +COORDINATES +RADIUS", _RADII, last=True).table(_RADII, 5)
    atomic_numbers, coordinates = _geometry(log, cavity[:, 1:4] * BOHR)
    if len(atomic_numbers) != len(cavity):
        raise document.missing(f"part of {_ATOMS} or of {_RADII}")
    area, volume = cavity_totals(results)
    return Parsed(
        # The table is labelled as corrected, but its sum is that of uncorrected charges.
        origin=Origin("GAMESS", _method(log), corrected=False),
        elements=[document.element(f"{number:g}") for number in atomic_numbers],
        coordinates=coordinates,
        radii=cavity[:, 4],
        segments=Segments.from_table(table),
        area=area,
        volume=volume,
        screening=screening_factor(results, results.word("Dielectric Constant")),
    )


def _geometry(log: Document, start: Floats) -> tuple[Floats, Floats]:
    """Atomic numbers and final positions. `start` holds the positions in the table of radii."""
    for heading, unit in (
        (r"COORDINATES OF ALL ATOMS ARE \(ANGS\)", 1.0),
        (r"ATOMIC +COORDINATES \(BOHR\)", BOHR),
    ):
        if log.search(heading):
            block = log.after(heading, _ATOMS, last=True).before(r"^[ \t]*$", _ATOMS)
            atoms = _atom_rows(block, "^")
            return atoms[:, 0], atoms[:, 1:] * unit
    # A shortened log of a single point names its elements only in the echo of the input.
    return _atom_rows(log, "INPUT CARD>")[:, 0], start


def _atom_rows(block: Document, prefix: str) -> Floats:
    rows = [row.split() for row in re.findall(prefix + _ATOM_ROW, block.text, re.MULTILINE)]
    if not rows:
        raise block.missing(_ATOMS)
    return block.columns(rows, 0, 4, _ATOMS)


def _setting(log: Document, key: str) -> str:
    """A keyword's value, from GAMESS's summary of options or else from the echoed input."""
    values = re.findall(rf"^[^!\n]*?\b{key} *= *([^\s$]+)", log.text, re.MULTILINE | re.IGNORECASE)
    return values[-1].upper() if values else ""


def _method(log: Document) -> str:
    basis = _setting(log, "GBASIS")
    if not basis:
        return ""
    functional = _setting(log, "DFTTYP")
    if functional in ("", "NONE"):
        functional = "mp2" if _setting(log, "MPLEVL") == "2" else "hf"
    if basis in ("N21", "N31", "N311"):
        diffuse = "".join("+" for key in ("DIFFSP", "DIFFS") if "T" in _setting(log, key)[:2])
        counts = [(_setting(log, f"N{shell.upper()}FUNC"), shell) for shell in "dp"]
        shells = ",".join(n.replace("1", "") + shell for n, shell in counts if n not in ("", "0"))
        core = _setting(log, "[IN]GAUSS")
        basis = f"{core}-{basis[1:]}{diffuse}G" + (f"({shells})" if shells else "")
    return method_name(functional, {"KTZVP": "TZVP"}.get(basis, basis))
