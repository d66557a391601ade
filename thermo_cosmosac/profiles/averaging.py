"""Averaging of the screening charge density over neighbouring segments."""

import math
from collections.abc import Iterator

import numpy as np
import scipy

from thermo_cosmosac._support import Floats, Ints
from thermo_cosmosac.errors import InputError
from thermo_cosmosac.segments.kernels import compiled, exponentiate
from thermo_cosmosac.sigma_profile import Averaging
from thermo_cosmosac.surface import Surface

HSIEH = Averaging(radius=math.sqrt(7.25 / math.pi), decay=3.57)
"""The averaging of COSMO-SAC 2010 and the Delaware profiles."""

_NEGLIGIBLE_EXPONENT = 40.0
_BLOCK = 256


def average_sigmas(surface: Surface, averaging: Averaging) -> Floats:
    """The averaged charge density of each segment, in e/Å² (Bell 2020).

    Neighbours whose weight has decayed below 1e-17 are left out, so time and memory grow in
    proportion to the size of the molecule.
    """
    positions = np.ascontiguousarray(surface.segment_positions, dtype=float)
    charged = surface.segment_areas > 0.0
    if not (charged.any() and np.isfinite(positions).all()):
        raise InputError(f"{surface.name} needs segments with an area and a finite position.")
    areas = surface.segment_areas[charged]
    spreads = areas / math.pi + averaging.radius**2
    rates = averaging.decay / spreads
    sources = np.array(
        [*positions[charged].T, rates, areas / spreads, surface.segment_charges[charged] / spreads]
    )
    sigmas = np.empty(len(positions))
    reach = math.sqrt(_NEGLIGIBLE_EXPONENT / rates.min())
    for block, near in _blocks(positions, positions[charged], reach):
        sigmas[block] = _weighted_means(positions[block], np.ascontiguousarray(sources[:, near]))
    return sigmas


def _blocks(
    targets: Floats, sources: Floats, reach: float
) -> Iterator[tuple[Ints | slice, Ints | slice]]:
    """Compact groups of targets, each with the sources within reach of it."""
    if len(targets) <= 8 * _BLOCK:
        yield slice(None), slice(None)
        return
    tree = scipy.spatial.KDTree(sources)
    pending = [np.arange(len(targets))]
    while pending:
        block = pending.pop()
        points = targets[block]
        if len(block) > _BLOCK:
            along = np.argsort(points[:, np.ptp(points, axis=0).argmax()])
            pending += np.array_split(block[along], 2)
        else:
            centre = points.mean(axis=0)
            radius = np.linalg.norm(points - centre, axis=1).max()
            yield block, np.array(tree.query_ball_point(centre, radius + reach), dtype=np.int64)


@compiled
def _weighted_means(targets: Floats, sources: Floats) -> Floats:
    """Charge over area at each target, both summed with Gaussian weights."""
    xs, ys, zs = sources[0], sources[1], sources[2]
    rates, areas, charges = sources[3], sources[4], sources[5]
    means, weights = np.empty(len(targets)), np.empty(len(xs))
    for m in range(len(targets)):
        x, y, z = targets[m, 0], targets[m, 1], targets[m, 2]
        for n in range(len(xs)):
            weights[n] = -rates[n] * ((xs[n] - x) ** 2 + (ys[n] - y) ** 2 + (zs[n] - z) ** 2)
        exponentiate(weights)
        area = charge = 0.0
        for n in range(len(xs)):
            area += weights[n] * areas[n]
            charge += weights[n] * charges[n]
        means[m] = charge / area if area > 0.0 else 0.0
    return means
