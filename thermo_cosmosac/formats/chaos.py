"""The JSON records of the CHAOS database (doi:10.5281/zenodo.17691925)."""

from typing import Any

import numpy as np

from thermo_cosmosac._support import Floats
from thermo_cosmosac.formats._checks import Parsed, Segments
from thermo_cosmosac.formats._stamp import parse_json
from thermo_cosmosac.formats.document import LARGEST, Document
from thermo_cosmosac.surface import BOHR, Origin

MARKER = r'\A\s*\{[\s\S]*"(?:general|solvation|structural|electronic|NMR)"\s*:'

_ORIGIN = Origin("Gaussian", "wb97x-d/def2-TZVP", corrected=True)


def parse(document: Document) -> Parsed:
    """Read the record of one molecule."""
    record = parse_json(document, document.text, "the JSON record")
    general, solvation = (_entry(document, record, key, dict) for key in ("general", "solvation"))
    if "SegmentList" not in solvation:
        raise document.error(
            "solvation.SegmentList is missing. Only CHAOS's files of one molecule each have it."
        )
    count = document.segment_count(str(len(_entry(document, solvation, "SegmentList", list))))
    if solvation.get("CavSegments", count) != count:
        raise document.missing("part of solvation.SegmentList")
    atoms = _entry(document, general, "AtomList", list)
    coordinates = _array(document, _entry(document, record, "structural", dict), "Coordinates", 3)
    if len(coordinates) != len(atoms):
        raise document.missing("part of general.AtomList or of structural.Coordinates")
    area = solvation.get("CavArea", "")
    volume = solvation.get("CavVolume", solvation.get("CavVol", ""))
    unconverged = general.get("not_converged") is True
    return Parsed(
        origin=_ORIGIN,
        elements=[document.element(_entry(document, atom, "element", str)) for atom in atoms],
        coordinates=coordinates,
        radii=None,
        segments=Segments.from_table(_array(document, solvation, "SegmentList", 9)),
        area=document.number(str(area), "solvation.CavArea") * BOHR**2,
        volume=document.number(str(volume), "solvation.CavVolume") * BOHR**3,
        name=str(general.get("CanonicalSMILES") or ""),
        caveat="CHAOS marks its geometry as not converged." if unconverged else "",
    )


def _entry(document: Document, block: Any, key: str, kind: type) -> Any:
    if not isinstance(block, dict) or not isinstance(block.get(key), kind):
        raise document.missing(f'the entry "{key}"')
    return block[key]


def _array(document: Document, block: dict[str, Any], key: str, width: int) -> Floats:
    rows = _entry(document, block, key, list)
    try:
        array = np.array(rows, dtype=float)
    except (ValueError, TypeError, OverflowError):
        array = np.empty(0)
    if array.shape[1:] != (width,) or not (np.abs(array) < LARGEST).all():
        raise document.error(f'the entry "{key}" is not rows of {width} numbers. It is damaged.')
    return array
