"""The bytes of one stored surface.

A file has four parts: the line ``COSMO-SAC surface <version>``, a line with the SHA-256 of all
that follows, a JSON header ended by a zero byte, and one zlib stream. The stream holds a bit for
each of the 110 Lebedev points of each atom, set where the point carries a segment, and then
32-bit integers: coordinates, radii, each segment's area as a share of its point's whole cell,
and each segment's charge density. The integers are written one byte plane after the other,
which is what lets them compress to about three bytes a segment.
"""

import hashlib
import json
import re
import zlib
from dataclasses import asdict
from functools import cache
from itertools import permutations, product
from typing import Any

import numpy as np

from thermo_cosmosac._support import Floats, Ints
from thermo_cosmosac.errors import FileFormatError, InputError
from thermo_cosmosac.surface import Origin, Surface

VERSION = 1

LENGTH_STEP = 1e-5  # Å
AREA_STEP = 2.0**-16  # of a cell
SIGMA_STEP = 1e-6  # e/Å²

_POINTS = 110
_PREAMBLE = re.compile(rb"COSMO-SAC surface (\d{1,9})\n(?:([0-9a-f]{64})\n)?")

# One point and the weight of each orbit of Lebedev's rule of order 17.
_ORBITS = {
    (0.0, 0.0, 1.0): 0.0038282704949371615,
    (0.5773502691896257, 0.5773502691896257, 0.5773502691896257): 0.009793737512487513,
    (0.1851156353447362, 0.1851156353447362, 0.9651240350865941): 0.008211737283191111,
    (0.21595729184584844, 0.6904210483822922, 0.6904210483822922): 0.009942814891178103,
    (0.3956894730559419, 0.3956894730559419, 0.8287699812525923): 0.009595471336070962,
    (0.0, 0.4783690288121502, 0.8781589106040661): 0.009694996361663029,
}


def encode(surface: Surface, description: dict[str, Any]) -> bytes:
    """Pack a surface whose segments lie on Lebedev points, with a JSON-able description."""
    atoms, points = surface.segment_atoms, _find_points(surface)
    occupied = np.zeros((len(surface.elements), _POINTS), dtype=bool)
    occupied[atoms, points] = True
    if occupied.sum() != len(atoms):
        raise InputError(f"{surface.name} cannot be stored: two of its segments coincide.")
    order = np.lexsort((points, atoms))
    shares = surface.segment_areas / _cell_areas(surface.radii, atoms, points)
    steps = np.concatenate(
        [
            surface.coordinates.ravel() / LENGTH_STEP,
            surface.radii / LENGTH_STEP,
            np.maximum(shares / AREA_STEP, 1.0)[order],
            (surface.segment_charges / surface.segment_areas / SIGMA_STEP)[order],
        ]
    )
    if not np.all(np.abs(steps) < 2**30):
        raise InputError(f"{surface.name} cannot be stored: it has absurd or undefined numbers.")
    planes = np.rint(steps).astype("<i4").view(np.uint8).reshape(-1, 4).T
    header = {
        "name": surface.name,
        **description,
        "elements": " ".join(surface.elements),
        "volume": round(float(surface.volume), 5),
        "origin": asdict(surface.origin),
    }
    return join(header, zlib.compress(np.packbits(occupied).tobytes() + planes.tobytes(), 9))


def join(header: dict[str, Any], packed: bytes) -> bytes:
    """Make a file of the two parts that `split` returns."""
    body = json.dumps(header, separators=(",", ":"), allow_nan=False).encode() + b"\0" + packed
    return f"COSMO-SAC surface {VERSION}\n{hashlib.sha256(body).hexdigest()}\n".encode() + body


def split(content: bytes, source: str) -> tuple[dict[str, Any], bytes]:
    """Verify a file's version and checksum; return its header and its still packed arrays."""
    preamble = _PREAMBLE.match(content)
    if preamble and int(preamble[1]) > VERSION:
        raise FileFormatError(
            f"{source} has format version {int(preamble[1])}, and this release reads up to "
            f"{VERSION}. Upgrade thermo-cosmosac to open it."
        )
    body = content[preamble.end() :] if preamble else b""
    if not preamble or preamble[2] != hashlib.sha256(body).hexdigest().encode():
        raise FileFormatError(
            f"{source} is damaged: its checksum does not match. "
            "Restore the file, or compute the compound again."
        )
    header, _, packed = body.partition(b"\0")
    return json.loads(header), packed


def decode(header: dict[str, Any], packed: bytes) -> Surface:
    """Rebuild the surface from the two parts that `split` returns."""
    elements = tuple(header["elements"].split())
    count = len(elements)
    raw = np.frombuffer(zlib.decompress(packed), dtype=np.uint8)
    bits, planes = np.split(raw, [-(-count * _POINTS // 8)])
    atoms, points = np.divmod(np.flatnonzero(np.unpackbits(bits)).astype(np.int64), _POINTS)
    steps = planes.reshape(4, -1).T.copy().view("<i4").ravel()
    places, sizes, shares, sigmas = np.split(steps, [3 * count, 4 * count, 4 * count + len(atoms)])
    coordinates, radii = places.reshape(count, 3) * LENGTH_STEP, sizes * LENGTH_STEP
    areas = shares * AREA_STEP * _cell_areas(radii, atoms, points)
    return Surface(
        name=header["name"],
        elements=elements,
        coordinates=coordinates,
        radii=radii,
        segment_atoms=atoms,
        segment_positions=coordinates[atoms] + radii[atoms, None] * lebedev_grid()[0][points],
        segment_areas=areas,
        segment_charges=sigmas * SIGMA_STEP * areas,
        volume=header["volume"],
        origin=Origin(**header["origin"]),
    )


@cache
def lebedev_grid() -> tuple[Floats, Floats]:
    """The 110 unit vectors, sorted, and their weights, which sum to 1."""
    weights = {
        (a * x, b * y, c * z): weight
        for point, weight in _ORBITS.items()
        for x, y, z in permutations(point)
        for a, b, c in product((1, -1), repeat=3)
    }
    points = sorted(weights)
    return np.array(points), np.array([weights[point] for point in points])


def _cell_areas(radii: Floats, atoms: Ints, points: Ints) -> Floats:
    return 4 * np.pi * radii[atoms] ** 2 * lebedev_grid()[1][points]


def _find_points(surface: Surface) -> Ints:
    atoms, grid = surface.segment_atoms, lebedev_grid()[0]
    offsets = surface.segment_positions - surface.coordinates[atoms]
    directions = offsets / surface.radii[atoms, None]
    points = np.argmax(directions @ grid.T, axis=1)
    if not np.allclose(directions, grid[points], rtol=0, atol=1e-4):
        raise InputError(
            f"{surface.name} cannot be stored: its segments are not on the Lebedev grid."
        )
    return points
