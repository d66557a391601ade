"""Time our self-consistent field beside PySCF's stock PCM driver, and compare ln γ∞.

    python benchmarks/quantum.py [NAME ...]

Both start from the bundled geometry and run on one core. Times are CPU times.
"""

import sys
import time

import numpy as np
from threadpoolctl import threadpool_limits

from thermo_cosmosac import COSMOSAC, COSMOSAC2010, Database
from thermo_cosmosac.quantum import scf, stock
from thermo_cosmosac.quantum.basis import build_mole
from thermo_cosmosac.quantum.cavity import Cavity

PARTNERS = ["water", "hexane", "ethanol", "acetone", "chloroform"]


def timed_surface(solver, template):
    start = time.process_time()
    mol = build_mole(template.elements, template.coordinates)
    cavity = Cavity(mol)
    surface = cavity.surface(template.name, solver.screening_charges(mol, cavity)[0])
    return surface, time.process_time() - start


def dilution(model, surface):
    """ln γ∞ at 298.15 K of a compound in each partner, and of each partner in it."""
    partners = [Database.bundled().find(name).load() for name in PARTNERS]
    matrix = model.from_surfaces([surface, *partners]).dilution_matrix(298.15)
    return np.r_[matrix[0, 1:], matrix[1:, 0]]


def main(names):
    for name in names:
        template = Database.bundled().find(name).load()
        with threadpool_limits(1):
            (ours, fast), (theirs, slow) = (timed_surface(s, template) for s in (scf, stock))
        print(f"{name}: {fast:.1f} s against {slow:.0f} s, {slow / fast:.0f} times faster")
        for model in (COSMOSAC, COSMOSAC2010):
            largest = np.abs(dilution(model, ours) - dilution(model, theirs)).max()
            print(f"  largest difference in ln γ∞, {model.__name__}: {largest:.4f}")


if __name__ == "__main__":
    main(sys.argv[1:] or ["toluene", "1-octanol"])
