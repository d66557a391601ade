"""DMol3's two ``.cosmo`` layouts, and BAGEL's, which follows the older one."""

from thermo_cosmosac._support import Floats
from thermo_cosmosac.formats._checks import Parsed, Segments, screening_factor
from thermo_cosmosac.formats.document import Document
from thermo_cosmosac.surface import BOHR, Origin

OLD_MARKER = r"^[ \t]*DMol3/COSMO Results"
NEW_MARKER = r"^[ \t]*COSMO Results from DMol3"
BAGEL_MARKER = r"\A\s*COSMO file[ \t]*$"
ORIGIN = Origin("DMol3", "", corrected=True)

_ATOMS = "the table of atoms"
_SEGMENTS = "the segment table"
_SEGMENTS_START = r"position \(X, Y, Z\)"


def parse_old(document: Document) -> Parsed:
    """Read the layout of the Delaware and VT-2005 databases, in Å but for segment positions."""
    elements, coordinates = _biosym_atoms(document, symbol_column=7)
    part = "the table of radii (COSMO-RS Atomic data)"
    radii = document.after("COSMO-RS Atomic data", part).block(part).rows(part, 6)
    if len(radii) != len(elements):
        raise document.missing(f"part of {part}")
    area, volume = cavity_totals(document)
    return Parsed(
        origin=ORIGIN,
        elements=elements,
        coordinates=coordinates,
        radii=document.columns(radii, 2, 3, part)[:, 0],
        segments=Segments.from_table(_counted_table(document)),
        area=area,
        volume=volume,
        screening=screening_factor(document, document.word("Dielectric Constant")),
    )


def parse_new(document: Document) -> Parsed:
    """Read the layout of recent Materials Studio, all in atomic units."""
    block = document.after(r"\$coordinates xyz", _ATOMS).before(r"\$end", _ATOMS)
    atoms = block.rows(_ATOMS, 5)
    numbers = document.columns(atoms, 1, 5, _ATOMS) * BOHR
    return Parsed(
        origin=ORIGIN,
        elements=[document.element(row[0]) for row in atoms],
        coordinates=numbers[:, :3],
        radii=numbers[:, 3],
        segments=Segments.from_table(_counted_table(document), BOHR**2),
        area=document.value(r"Surface area of cavity \[au\]", "the cavity's area") * BOHR**2,
        volume=document.value(r"Volume of cavity \[au\]", "the cavity's volume") * BOHR**3,
        screening=document.number(document.word("fepsi").rstrip(")") or "1", "fepsi"),
    )


def parse_bagel(document: Document) -> Parsed:
    """Read BAGEL's layout, which states neither radii nor the number of segments."""
    elements, coordinates = _biosym_atoms(document, symbol_column=0)
    area, volume = cavity_totals(document)
    table = document.after(_SEGMENTS_START, _SEGMENTS).table(_SEGMENTS, 9)
    return Parsed(
        origin=Origin("BAGEL", "", corrected=False),
        elements=elements,
        coordinates=coordinates,
        radii=None,
        segments=Segments.from_table(table),
        area=area,
        volume=volume,
        counted=False,
    )


def cavity_totals(document: Document) -> tuple[float, float]:
    """The area in Å² and the volume in Å³, under the labels that GAMESS uses too."""
    return (
        document.value(r"Total surface area of cavity \(A\*\*2\)", "the cavity's area"),
        document.value(r"Total volume of cavity \(A\*\*3\)", "the cavity's volume"),
    )


def _biosym_atoms(document: Document, symbol_column: int) -> tuple[list[str], Floats]:
    block = document.after("!DATE", _ATOMS).before(r"^[ \t]*end\b", f"the end of {_ATOMS}")
    atoms = block.rows(_ATOMS, 8)
    elements = [document.element(row[symbol_column]) for row in atoms]
    return elements, document.columns(atoms, 1, 4, _ATOMS)


def _counted_table(document: Document) -> Floats:
    stated = document.search(r"total number of segments[ \t]*[:=][ \t]*(\S+)")
    count = document.segment_count(stated[1] if stated else "")
    return document.after(_SEGMENTS_START, _SEGMENTS).table(_SEGMENTS, 9, count=count)
