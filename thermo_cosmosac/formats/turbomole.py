"""Turbomole's ``.cosmo`` layout, which Gaussian, PySCF, NWChem and xtb write too."""

import json
import re
from dataclasses import replace

import numpy as np

from thermo_cosmosac._support import StrPath, write_atomically
from thermo_cosmosac.formats._checks import Parsed, Segments, screening_factor
from thermo_cosmosac.formats._stamp import KEY, make_stamp, parse_json, read_stamp
from thermo_cosmosac.formats.document import Document, method_name
from thermo_cosmosac.surface import BOHR, Origin, Surface

MARKER = r"^[ \t]*(?:\$(?:info|cosmo|cosmo_data|coord_rad)\b|Gaussian COSMO output)"

_ATOMS = "the table of atoms ($coord_rad)"
_SEGMENTS = "the segment table ($segment_information)"
_SEGMENTS_START = r"^[ \t]*\$segment_information"
_STAMP = rf"^[ \t]*# {KEY}: (.*)"
_XTB_OBJECTION = (
    "xtb writes charges of reversed sign, inflated areas and no volume (reading it turns the sign "
    "round and takes the volume of its spheres, but cannot mend the areas)"
)


def parse(document: Document) -> Parsed:
    """Read a file of any program of this family."""
    header = document.before(_SEGMENTS_START, _SEGMENTS)
    data = _group(header, "cosmo_data", "the cavity's totals ($cosmo_data)")
    atoms = _group(header, "coord_rad", _ATOMS).rows(_ATOMS, 6)
    count = document.segment_count(nps) if (nps := data.word(r"\bnps")) else None
    table = document.after(_SEGMENTS_START, _SEGMENTS).table(_SEGMENTS, 9, count=count)
    name, origin = _provenance(header)
    parsed = Parsed(
        origin=origin,
        elements=[document.element(row[4]) for row in atoms],
        coordinates=document.columns(atoms, 1, 4, _ATOMS) * BOHR,
        radii=document.columns(atoms, 5, 6, _ATOMS)[:, 0],
        segments=Segments.from_table(table),
        area=data.value(r"\barea", "the cavity's area") * BOHR**2,
        volume=None,
        name=name,
        accepted=bool(header.search(_STAMP)),
        counted=count is not None,
        spherical=not header.search(r"isocav|isodens"),
    )
    if origin.program == "xtb" and not data.word(r"\bvolume"):
        return replace(
            parsed,
            segments=replace(parsed.segments, charges=-parsed.segments.charges),
            area=parsed.area / BOHR**2,
            objections=(_XTB_OBJECTION,),
        )
    screening = screening_factor(header, header.word(r"^[ \t]*epsilon"))
    if data.word("fepsi"):
        screening = min(screening, data.value("fepsi", "the dielectric factor (fepsi)"))
    volume = data.value(r"\bvolume", "the cavity's volume") * BOHR**3
    return replace(parsed, volume=volume, screening=screening)


def _group(header: Document, keyword: str, part: str) -> Document:
    """The lines from one ``$`` keyword to the next."""
    return header.after(rf"^[ \t]*\${keyword}\b", part).before(r"^[ \t]*\$|\Z", part)


def _provenance(header: Document) -> tuple[str, Origin]:
    """The compound's name, if we wrote the file, and the origin."""
    if ours := header.search(_STAMP):
        stamp = parse_json(header, ours[1], f"the {KEY} record")
        return str(stamp.get("name", "")), read_stamp(header, stamp)
    corrected = None
    if correction := header.word(r"^[ \t]*correction"):
        corrected = header.number(correction, "the charge correction") != 0
    if header.search(r"^[ \t]*Gaussian COSMO output"):
        return "", Origin("Gaussian", "", corrected)
    if setting := header.word("charge_correction"):
        level = header.search(r"^#.*\bcosmo:(\w+)-d2(\w+)")  # As LVPP writes it: b3lyp-d2svpd.
        method = method_name(level[1], f"def2-{level[2].upper()}") if level else ""
        return "", Origin("NWChem", method, setting.lower() not in ("none", "no", "off", "false"))
    info = header.search(r"^[ \t]*prog(?:\.|ram):(.*)")
    if info is None:
        return "", Origin("", "", corrected)
    fields = [field.strip() for field in info[1].split(";") if field.strip()] or [""]
    program = re.split(r"[\s,]", fields[0])[0]
    if re.fullmatch(r"ridft|dscf|ricc2|rimp2|turbomole", program, re.IGNORECASE):
        program = "Turbomole"
    method = method_name(*fields[-2:]) if len(fields) > 2 and ":" not in fields[-2] else ""
    return "", Origin(program, method, corrected)


def write_cosmo(path: StrPath, surface: Surface) -> None:
    """Write a surface in Turbomole's layout.

    The name and the origin go into a comment, so `read_cosmo` gives them back. A surface holds no
    energies or potentials: the file has no ``$cosmo_energy``, and its potentials are zero.
    """
    origin = surface.origin
    info = ";".join([origin.program or "unknown", *origin.method.split("/")])
    atoms = list(enumerate(zip(surface.elements, surface.coordinates, strict=True), 1))
    total = surface.segment_charges.sum()
    radii = surface.radii[surface.segment_atoms]
    arms = surface.segment_positions - surface.coordinates[surface.segment_atoms]
    spherical = np.median(np.abs(np.linalg.norm(arms, axis=1) - radii)) < 0.05
    lines = [
        "$info",
        f"prog.: {' '.join(info.split())}",
        f"# {KEY}: {json.dumps(make_stamp(origin, name=surface.name))}",
        "$cosmo",
        "  epsilon=infinity",
        *([] if spherical else ["  isodens"]),
        "$cosmo_data",
        "  fepsi=     1.0000000",
        f"  nps= {len(surface.segment_areas):6d}",
        f"  area= {surface.area / BOHR**2:.10f}",
        f"  volume= {surface.volume / BOHR**3:.10f}",
        "$coord_rad",
        "#atom   x                  y                  z             element  radius [A]",
        *(
            f"{n:4d} {x / BOHR:18.14f} {y / BOHR:18.14f} {z / BOHR:18.14f}  "
            f"{symbol.lower():2s} {surface.radii[n - 1]:11.5f}"
            for n, (symbol, (x, y, z)) in atoms
        ),
        "$coord_car",
        "!BIOSYM archive 3",
        "PBC=OFF",
        "coordinates from COSMO calculation",
        "!DATE",
        *(
            f"{symbol + str(n):5s} {x:14.9f} {y:14.9f} {z:14.9f} COSM 1      "
            f"{symbol.lower():7s} {symbol:2s}  0.000"
            for n, (symbol, (x, y, z)) in atoms
        ),
        "end",
        "end",
        "$screening_charge",
        f"  cosmo      = {total:10.6f}",
        "  correction =   0.000000",
        f"  total      = {total:10.6f}",
        "$segment_information",
        "# position in bohr, charge in e, area in A**2; the potential is not recorded",
        "#",
        "#  n   atom              position (X, Y, Z)                   charge         area"
        "        charge/area     potential",
        "#",
        "#",
        *_segment_rows(surface),
    ]
    write_atomically(path, "\n".join(lines) + "\n")


def _segment_rows(surface: Surface) -> list[str]:
    columns = zip(
        surface.segment_atoms.tolist(),
        (surface.segment_positions / BOHR).tolist(),
        surface.segment_charges.tolist(),
        surface.segment_areas.tolist(),
        strict=True,
    )
    return [
        f"{n:5d} {atom + 1:4d} {x:15.10f} {y:15.10f} {z:15.10f} {charge:17.14f} {area:17.14f} "
        f"{charge / area if area else 0.0:14.9f}    0.000000000"
        for n, (atom, (x, y, z), charge, area) in enumerate(columns, 1)
    ]
