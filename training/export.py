"""Write an ensemble as the file that the package loads."""

import io
from pathlib import Path

import numpy as np

from thermo_cosmosac._support import write_atomically
from thermo_cosmosac.models.cosmosac.network import FORMAT_VERSION
from training.network import Weights
from training.residuals import Table

NOVELTY_LIMIT = 1.2
"""Past this the term fades. Of the compounds that a fit never saw, 97.5% lie below 0.92."""


def export(
    path: Path, members: list[Weights], compounds: Table, known: Table, errors: np.ndarray
) -> None:
    """The weights go in half precision, which moves ln γ by about 0.001."""
    halves = {name: np.array([each[name] for each in members], np.float16) for name in members[0]}
    halves |= {name: array.astype(np.float16) for name, array in known.items()}
    areas = compounds["areas"] / np.bincount(compounds["part_owners"])
    content = io.BytesIO()
    np.savez_compressed(
        content,
        allow_pickle=False,
        version=FORMAT_VERSION,
        centre=compounds["centre"],
        spread=compounds["spread"],
        limits=[NOVELTY_LIMIT, areas.max()],
        errors=errors,
        **halves,
    )
    write_atomically(path, content.getvalue())
