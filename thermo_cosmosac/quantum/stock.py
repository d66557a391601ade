"""The same calculation by PySCF's own drivers: slower, but it covers open shells."""

from pyscf import dft, gto

from thermo_cosmosac._support import Floats
from thermo_cosmosac.errors import ConvergenceError
from thermo_cosmosac.quantum import recipe
from thermo_cosmosac.quantum.cavity import Cavity, radii_table


def screening_charges(mol: gto.Mole, cavity: Cavity) -> tuple[Floats, int]:
    """Return the conductor's charges at self-consistency, and the number of cycles taken."""
    field = dft.KS(mol, xc=recipe.FUNCTIONAL).density_fit("def2-universal-jkfit").PCM()
    field.grids.level = 1
    field.conv_tol = 1e-6
    field.chkfile = None
    conductor = field.with_solvent
    conductor.method = "C-PCM"
    conductor.eps = float("inf")
    conductor.lebedev_order = recipe.LEBEDEV_ORDER
    conductor.radii_table = radii_table()
    field.kernel()
    if not field.converged:
        raise ConvergenceError(
            f"The self-consistent field did not converge in {field.max_cycle} cycles. "
            "Check the structure and its charge."
        )
    return conductor._intermediates["q"][cavity.kept], int(field.cycles)
