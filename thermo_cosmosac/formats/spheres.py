"""The cavity that overlapping atomic spheres make."""

import numpy as np
import scipy
from numpy.typing import NDArray

from thermo_cosmosac._support import Floats


def sphere_grid(points: int) -> Floats:
    """Unit vectors spread evenly over a sphere, along a Fibonacci spiral."""
    height = 1 - (2 * np.arange(points) + 1) / points
    angle = np.pi * (1 + np.sqrt(5)) * np.arange(points)
    ring = np.sqrt(1 - height**2)
    return np.column_stack([ring * np.cos(angle), ring * np.sin(angle), height])


def exposed_points(
    centres: Floats, radii: Floats, normals: Floats
) -> tuple[Floats, NDArray[np.bool_]]:
    """Each sphere's points along `normals`, and whether they lie outside all other spheres."""
    points = centres[:, None] + radii[:, None, None] * normals
    exposed = np.ones(points.shape[:2], dtype=bool)
    for atom, others in enumerate(
        scipy.spatial.KDTree(centres).query_ball_point(centres, radii + radii.max())
    ):
        for other in others:
            if other != atom:
                squares = ((points[atom] - centres[other]) ** 2).sum(axis=1)
                exposed[atom] &= squares >= radii[other] ** 2
    return points, exposed


def enclosed_volume(centres: Floats, radii: Floats) -> float:
    """The volume inside the spheres, by the divergence theorem."""
    normals = sphere_grid(2000)
    points, exposed = exposed_points(centres - centres.mean(axis=0), radii, normals)
    heights = (points * normals).sum(axis=2) * exposed
    return float(4 * np.pi / 3 * radii**2 @ heights.mean(axis=1))
