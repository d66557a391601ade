"""A rotatable view of a molecule's surface, drawn with plotly."""

import html
from functools import cache
from typing import Any

import numpy as np
from scipy.spatial import ConvexHull, KDTree

from thermo_cosmosac._support import Floats, Ints, StrPath, require, write_atomically
from thermo_cosmosac.errors import InputError
from thermo_cosmosac.formats.spheres import exposed_points, sphere_grid
from thermo_cosmosac.profiles import MULLINS, hydrogen_bond_centres
from thermo_cosmosac.profiles.averaging import average_sigmas
from thermo_cosmosac.surface import Surface

_ATOM_COLOURS = {"H": "#f4f4f4", "C": "#404040", "N": "#3050f8", "O": "#e01010", "S": "#d8c020"}
_HALOGEN_COLOURS = dict.fromkeys(["F", "Cl", "Br", "I"], "#20a020")
_SIGMA_RANGE = 0.02  # e/Å², the same for all molecules so that their colours compare
_SEE_THROUGH = 0.25
_OFFLINE = {"displaylogo": False, "showSendToCloud": False}
_PAGE = """<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}</title>
<style>html, body {{ height: 100%; margin: 0; }}</style>
</head>
<body>{figure}</body>
</html>
"""


def view_surface(surface: Surface, path: StrPath | None = None) -> Any:
    """Show a surface coloured by σ, with its atoms and its hydrogen-bond centres.

    σ is averaged as for COSMO-SAC 2002. This needs the extra ``[plot]``.

    Parameters
    ----------
    surface : Surface
    path : path, optional
        Where to write the view as one HTML page that needs no network.

    Returns
    -------
    plotly.graph_objects.Figure
        Jupyter shows it inline.
    """
    if not isinstance(surface, Surface):
        raise InputError(
            f"{getattr(surface, 'name', surface)!r} is not a surface, and has no geometry to show. "
            "Read its COSMO file with read_cosmo."
        )
    graphs = require("plotly.graph_objects", "plot")
    traces = [
        _cavity(surface),
        _bonds(surface),
        _atoms(surface),
        _labels(surface),
        *_centres(surface),
    ]
    figure = graphs.Figure(traces, _layout(surface))
    if path is not None:
        plot = figure.to_html(
            full_html=False, include_plotlyjs=True, div_id="surface", config=_OFFLINE
        )
        write_atomically(path, _PAGE.format(title=html.escape(surface.name), figure=plot))
    return figure


def _xyz(points: Floats) -> dict[str, Any]:
    return dict(zip("xyz", points.astype(np.float32).T, strict=True))


@cache
def _unit_sphere(points: int) -> tuple[Floats, Ints]:
    """Vertices, and triangles that all face outwards."""
    vertices = sphere_grid(points)
    triangles = ConvexHull(vertices).simplices
    inwards = np.linalg.det(vertices[triangles]) < 0
    triangles[inwards] = triangles[inwards, ::-1]
    return vertices, triangles


def _cavity(surface: Surface) -> dict[str, Any]:
    """The exposed part of each atom's sphere, with the σ of the nearest segments."""
    normals, triangles = _unit_sphere(int(np.clip(60_000 // len(surface.elements), 200, 2000)))
    points, exposed = exposed_points(surface.coordinates, surface.radii, normals)
    atoms, kept = np.nonzero(exposed[:, triangles].any(axis=2))
    used, faces = np.unique(triangles[kept] + len(normals) * atoms[:, None], return_inverse=True)
    vertices = points.reshape(-1, 3)[used]
    nearest = list(range(1, min(4, len(surface.segment_areas)) + 1))
    distances, segments = KDTree(surface.segment_positions).query(vertices, nearest)
    sigmas = average_sigmas(surface, MULLINS)[segments]
    return {
        "type": "mesh3d",
        "name": "surface",
        **_xyz(vertices),
        **dict(zip("ijk", faces.reshape(-1, 3).astype(np.int32).T, strict=True)),
        "intensity": np.average(sigmas, axis=1, weights=1 / (distances**2 + 0.01)),
        "colorscale": "RdBu_r",
        "cmin": -_SIGMA_RANGE,
        "cmax": _SIGMA_RANGE,
        "colorbar": {"title": {"text": "σ (e/Å²)"}, "len": 0.7},
        "lighting": {"ambient": 0.75, "diffuse": 0.4, "specular": 0.1},
        "hovertemplate": "σ = %{intensity:.4f} e/Å²<extra></extra>",
        "showlegend": True,
    }


def _bonds(surface: Surface) -> dict[str, Any]:
    pairs = [(i, j) for i, others in enumerate(surface.neighbours) for j in others if i < j]
    ends = np.full((len(pairs), 3, 3), np.nan)  # A gap follows the two ends of each bond.
    ends[:, :2] = surface.coordinates[np.array(pairs, dtype=int).reshape(-1, 2)]
    return {
        "type": "scatter3d",
        "name": "bonds",
        "mode": "lines",
        **_xyz(ends.reshape(-1, 3)),
        "line": {"color": "#606060", "width": 7},
        "hoverinfo": "skip",
        "legendgroup": "atoms",
        "showlegend": False,
    }


def _atoms(surface: Surface) -> dict[str, Any]:
    colours = _ATOM_COLOURS | _HALOGEN_COLOURS
    return {
        "type": "scatter3d",
        "name": "atoms",
        "mode": "markers",
        **_xyz(surface.coordinates),
        "marker": {
            "color": [colours.get(element, "#e08030") for element in surface.elements],
            "size": [16 if element == "H" else 26 for element in surface.elements],
            "line": {"color": "black", "width": 1},
            "opacity": 1,
        },
        "text": [f"{element}{number}" for number, element in enumerate(surface.elements, 1)],
        "hoverinfo": "text",
        "legendgroup": "atoms",
    }


def _labels(surface: Surface) -> dict[str, Any]:
    """Each atom's symbol, just above its segment that is furthest from all other atoms."""
    positions, owners = surface.segment_positions, surface.segment_atoms
    distances, nearest = KDTree(surface.coordinates).query(positions, 2)
    clearances = np.where(nearest[:, 0] == owners, distances[:, 1], distances[:, 0])
    order = np.argsort(-clearances)
    shown, first = np.unique(owners[order], return_index=True)
    steps = 1.12 * (positions[order[first]] - surface.coordinates[shown])
    return {
        "type": "scatter3d",
        "name": "labels",
        "mode": "text",
        **_xyz(surface.coordinates[shown] + steps),
        "text": [surface.elements[atom] for atom in shown],
        "textposition": "middle center",
        "textfont": {"color": "black", "size": 15},
        "hoverinfo": "skip",
        "legendgroup": "atoms",
        "showlegend": False,
    }


def _centres(surface: Surface) -> list[dict[str, Any]]:
    centres = hydrogen_bond_centres(surface)
    return [
        {
            "type": "scatter3d",
            "name": f"hydrogen-bond {role}",
            "mode": "markers",
            # A little above the sphere, so that an opaque surface does not hide them.
            **_xyz(np.array([centre.position + 0.1 * centre.direction for centre in chosen])),
            "marker": {"color": colour, "size": 6, "symbol": symbol},
            "hoverinfo": "name",
            "hoverlabel": {"namelength": -1},
        }
        for role, donor, colour, symbol in (
            ("donors", True, "#009e73", "square"),
            ("acceptors", False, "#e69f00", "diamond"),
        )
        if (chosen := [centre for centre in centres if centre.donor == donor])
    ]


def _camera(surface: Surface) -> dict[str, Any]:
    """Look at the molecule's broad side."""
    thinnest, middle, _ = np.linalg.eigh(np.cov(surface.segment_positions.T, bias=True))[1].T
    views = {"eye": 2.0 * thinnest, "up": middle}
    return {key: dict(zip("xyz", axis.tolist(), strict=True)) for key, axis in views.items()}


def _layout(surface: Surface) -> dict[str, Any]:
    # plotly reads tags in a title, and turns these entities back into plain characters.
    name = html.escape(surface.name, quote=False)
    origin = html.escape(str(surface.origin), quote=False)
    facts = f"{surface.area:.1f} Å², {surface.volume:.1f} Å³, origin: {origin}"
    buttons = [
        {"label": label, "method": "restyle", "args": [{"opacity": opacity}, [0]]}
        for label, opacity in (("Opaque", 1.0), ("See-through", _SEE_THROUGH))
    ]
    return {
        "template": "plotly_white",
        "title": {"text": name, "subtitle": {"text": facts}, "x": 0.02},
        "scene": {
            "aspectmode": "data",
            "dragmode": "orbit",
            "camera": _camera(surface),
            **{f"{axis}axis": {"visible": False} for axis in "xyz"},
        },
        "legend": {"orientation": "h", "x": 0.5, "xanchor": "center", "y": 0},
        "updatemenus": [{"type": "buttons", "buttons": buttons, "x": 0.02, "xanchor": "left"}],
        "margin": {"l": 0, "r": 0, "t": 80, "b": 0},
    }
