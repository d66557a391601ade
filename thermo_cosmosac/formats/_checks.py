"""What a parser found, and the checks that make a surface of it."""

import warnings
from dataclasses import dataclass, replace

import numpy as np
from chemicals.elements import periodic_table

from thermo_cosmosac._support import Floats, Ints
from thermo_cosmosac.errors import CosmoSacWarning, FileFormatError
from thermo_cosmosac.formats.document import Document
from thermo_cosmosac.formats.spheres import enclosed_volume
from thermo_cosmosac.surface import BOHR, Origin, Surface

# The factor f(ε) on the charges is 1 for a conductor, 0.9985 for ε = 999 and 0.988 for water.
_CONDUCTOR = 0.995
# COSMO radii are about 1.17 times those of van der Waals: C 2.00, N 1.83 and O 1.72 Å.
_SMALLEST_RADII = {"C": 1.86, "N": 1.7, "O": 1.6}


class UnsuitableSurfaceError(FileFormatError):
    """A file is intact, but its surface is not of the kind that COSMO-SAC was fitted to."""


@dataclass(frozen=True)
class Segments:
    """A file's segment table in Å and e, with atoms counted from 0."""

    atoms: Floats
    positions: Floats
    charges: Floats
    areas: Floats

    @classmethod
    def from_table(cls, table: Floats, area_unit: float = 1.0) -> "Segments":
        """From the usual columns: index, atom from 1, x, y and z in bohr, charge and area."""
        return cls(table[:, 1] - 1, table[:, 2:5] * BOHR, table[:, 5], table[:, 6] * area_unit)


@dataclass(frozen=True)
class Parsed:
    """A file's content in Å and e, not yet checked. None marks what the file does not state."""

    origin: Origin
    elements: list[str]
    coordinates: Floats
    radii: Floats | None
    segments: Segments
    area: float
    volume: float | None
    name: str = ""
    screening: float = 1.0
    """The factor f(ε) of the job's dielectric."""
    counted: bool = True
    """Whether the file states its number of segments. If not, only the area shows a lost row."""
    spherical: bool = True
    """False for an isodensity cavity, whose segments are not at the atoms' radii."""
    objections: tuple[str, ...] = ()
    """Why the surface does not suit COSMO-SAC."""
    accepted: bool = False
    """Whether we wrote the file, so that its surface has been accepted before."""
    caveat: str = ""
    """What to warn of, if the surface is returned."""


def screening_factor(document: Document, permittivity: str) -> float:
    """The factor f(ε) for a permittivity as a file spells it; 1 if it is infinite or not given."""
    if not permittivity or permittivity.lower().lstrip("+").startswith(("inf", "*")):
        return 1.0
    value = max(document.number(permittivity, "the dielectric constant"), 1.0)
    return (value - 1) / (value + 0.5)


def build_surface(document: Document, parsed: Parsed, allow_unsuitable: bool) -> Surface:
    """Check what was read against the geometry, and against what COSMO-SAC expects."""
    segments = parsed.segments
    if not np.isin(segments.atoms, np.arange(len(parsed.elements))).all():
        raise document.error(
            f"segments belong to atoms beyond the {len(parsed.elements)} that it lists. "
            "The table of atoms or of segments is damaged."
        )
    _check_area(document, parsed)
    kept = segments.areas > 0  # A segment without area has no charge density.
    atoms, positions = segments.atoms[kept].astype(np.int64), segments.positions[kept]
    distances = np.linalg.norm(positions - parsed.coordinates[atoms], axis=1)
    radii = parsed.radii
    if radii is None:
        radii = _infer_radii(document, parsed.elements, atoms, distances)
    _check_spheres(document, distances - radii[atoms], radii, parsed.spherical)
    volume = parsed.volume
    if volume is None:
        volume = enclosed_volume(parsed.coordinates, radii)
    surface = Surface(
        name=parsed.name or document.stem,
        elements=tuple(parsed.elements),
        coordinates=parsed.coordinates,
        radii=radii,
        segment_atoms=atoms,
        segment_positions=positions,
        segment_areas=segments.areas[kept],
        segment_charges=segments.charges[kept],
        volume=volume,
        origin=parsed.origin,
    )
    _check_volume(document, surface)
    objections = [*parsed.objections, *_solvation_objections(surface, parsed.screening)]
    if not parsed.accepted and _sign_is_reversed(surface):
        objections.append("its charges have the reversed sign, which reading it turns round")
        surface = replace(surface, segment_charges=-surface.segment_charges)
    if objections and not parsed.accepted:
        _object(document, objections, allow_unsuitable)
    if parsed.screening >= _CONDUCTOR:
        _check_charge(document, surface)
    if parsed.caveat:
        warnings.warn(f"{document.source}: {parsed.caveat}", CosmoSacWarning, stacklevel=4)
    return surface


def _object(document: Document, objections: list[str], allowed: bool) -> None:
    message = f"{document.source} does not suit COSMO-SAC's parameters: {'; '.join(objections)}."
    if not allowed:
        raise UnsuitableSurfaceError(
            f"{message} Compute the surface in a conductor with COSMO radii, as `cosmosac compute` "
            "does. To use this one anyway, pass allow_unsuitable=True to read_cosmo, or convert it "
            "with `cosmosac convert --allow-unsuitable`."
        )
    warnings.warn(message, CosmoSacWarning, stacklevel=5)


def _check_area(document: Document, parsed: Parsed) -> None:
    areas = parsed.segments.areas
    if areas.min() < 0 or areas.max() == 0:
        raise document.error("its segments have negative areas, or none at all. It is damaged.")
    total = areas.sum()
    tolerance = 0.02 + 1e-3 * total if parsed.counted else 2e-6 + 1e-7 * total
    if total < parsed.area - tolerance and not parsed.counted:
        raise document.missing(
            f"the end of the segment table (it covers {total:.6f} of {parsed.area:.6f} Å²)"
        )
    if abs(total - parsed.area) > max(tolerance, 0.02):
        raise document.error(
            f"its segments add up to {total:.2f} Å², but it states an area of {parsed.area:.2f} "
            "Å². It is damaged, or its units are not those of its layout."
        )


def _infer_radii(document: Document, elements: list[str], atoms: Ints, distances: Floats) -> Floats:
    symbols = np.array(elements)
    radii = np.empty(len(elements))
    for symbol in set(elements):
        own = distances[symbols[atoms] == symbol]
        usual = 1.17 * (periodic_table[symbol].rvdw or 2.0)  # For an element that is buried.
        radius = np.median(own) if own.size else usual
        if not 0.5 * usual < radius < 1.5 * usual:
            raise document.error(
                f"its segments lie {radius:.2f} Å from their {symbol} atoms, not on spheres of "
                f"about {usual:.1f} Å. It is damaged, or its units are not those of its layout."
            )
        radii[symbols == symbol] = radius
    return radii


def _check_spheres(document: Document, offsets: Floats, radii: Floats, spherical: bool) -> None:
    # Segments that close the seams between spheres lie further out, hence the median.
    typical, worst = np.median(np.abs(offsets)), np.abs(offsets).max()
    if radii.min() <= 0 or typical > (0.1 if spherical else 0.5) or worst > 1.5:
        raise document.error(
            f"its segments do not lie on their atoms' spheres (off by {typical:.2f} Å typically, "
            f"{worst:.2f} Å at most). It is damaged, its units are not those of its layout, or "
            "its atoms and segments come from different geometries."
        )


def _check_volume(document: Document, surface: Surface) -> None:
    # No shape holds more than a sphere, and no cavity is thinner than a hydrogen atom.
    sphere = surface.area**1.5 / (6 * np.sqrt(np.pi))
    if not 0.3 * surface.area < surface.volume < 1.1 * sphere:
        raise document.error(
            f"no cavity of {surface.area:.2f} Å² has a volume of {surface.volume:.2f} Å³. "
            "It is damaged, or its units are not those of its layout."
        )


def _check_charge(document: Document, surface: Surface) -> None:
    total = surface.segment_charges.sum()
    # Outlying charge grows with the molecule's size, and is largest for anions.
    outlying = 0.05 + 5e-4 * surface.area + (0.15 if surface.charge < 0 else 0.0)
    tolerance = 0.05 + (5e-5 * surface.area if surface.origin.corrected else outlying)
    if abs(total - round(total)) > min(tolerance, 0.45):
        raise document.error(
            f"its screening charges add up to {total:+.3f} e, which is not near a whole number. "
            "It is damaged, or the job did not converge."
        )


def _solvation_objections(surface: Surface, screening: float) -> list[str]:
    objections = []
    if screening < _CONDUCTOR:
        objections.append(
            "it comes from an ordinary solvation job, whose finite dielectric constant screens "
            f"{screening:.3f} times as much as a conductor"
        )
    small = {
        f"{symbol} {radius:.2f}"
        for symbol, radius in zip(surface.elements, surface.radii, strict=True)
        if radius < _SMALLEST_RADII.get(symbol, 0.0)
    }
    if small:
        objections.append(f"its radii ({', '.join(sorted(small))} Å) are smaller than COSMO radii")
    return objections


def _sign_is_reversed(surface: Surface) -> bool:
    """In a neutral molecule, a conductor puts positive charge over N, O and F."""
    electronegative = np.isin(surface.elements, ["N", "O", "F"])[surface.segment_atoms]
    return surface.charge == 0 and surface.segment_charges[electronegative].sum() < -0.08
