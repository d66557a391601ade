"""The whole route from a molecule to its surface."""

import time
from dataclasses import dataclass
from importlib.metadata import version
from typing import Any

from thermo_cosmosac._support import require
from thermo_cosmosac.errors import ConvergenceError
from thermo_cosmosac.quantum.molecule import Molecule
from thermo_cosmosac.quantum.recipe import RECIPE
from thermo_cosmosac.surface import Surface

PROGRAMS = ("rdkit", "tblite", "pyscf")


@dataclass(frozen=True)
class Calculation:
    """A computed surface and how it came about.

    Attributes
    ----------
    molecule : Molecule
    surface : Surface
    record : dict
        The recipe, program versions, SCF cycles, outlying charge in e and CPU seconds.
    """

    molecule: Molecule
    surface: Surface
    record: dict[str, Any]


def require_programs() -> None:
    """Raise at once, with the install command, if the extra ``[quantum]`` is missing."""
    for module in (*PROGRAMS, "threadpoolctl"):
        require(module, "quantum")


def compute_surface(molecule: Molecule) -> Calculation:
    """Compute a molecule's surface on one core: a conformer, xTB, then B3LYP in a conductor.

    Raises
    ------
    ConvergenceError
        If the geometry or the self-consistent field does not converge.
    """
    require_programs()
    from threadpoolctl import threadpool_limits

    from thermo_cosmosac.quantum import scf, stock
    from thermo_cosmosac.quantum.basis import build_mole
    from thermo_cosmosac.quantum.cavity import Cavity
    from thermo_cosmosac.quantum.geometry import relaxed_geometry

    started = time.process_time()
    elements = tuple(atom.GetSymbol() for atom in molecule.graph().GetAtoms())
    # The blocks are too small to share among threads; batches run a molecule on each core.
    with threadpool_limits(1):
        coordinates = relaxed_geometry(molecule)
        mol = build_mole(elements, coordinates, molecule.charge, molecule.unpaired_electrons)
        cavity = Cavity(mol)
        solver = stock if molecule.unpaired_electrons else scf
        try:
            charges, cycles = solver.screening_charges(mol, cavity)
        except ConvergenceError:
            if solver is stock:
                raise
            solver = stock
            charges, cycles = solver.screening_charges(mol, cavity)
    record = {
        "recipe": RECIPE,
        "versions": {name: version(name) for name in ("thermo-cosmosac", *PROGRAMS)},
        "conformer": "searched" if molecule.start is None else "given",
        "solver": "stock" if solver is stock else "fitted",
        "converged": True,
        "cycles": cycles,
        "outlying_charge": round(-molecule.charge - float(charges.sum()), 4),
        "seconds": round(time.process_time() - started, 1),
    }
    return Calculation(molecule, cavity.surface(molecule.name, charges), record)
