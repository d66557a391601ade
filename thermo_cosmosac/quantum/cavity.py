"""The conductor around a molecule: C-PCM at infinite permittivity, in atomic units."""

import numpy as np
from pyscf import gto
from pyscf.dft.gen_grid import LEBEDEV_ORDER
from pyscf.solvent import pcm
from scipy.linalg import cho_factor, cho_solve

from thermo_cosmosac._support import Floats
from thermo_cosmosac.quantum import recipe
from thermo_cosmosac.surface import BOHR, BUNDLED_ORIGIN, Surface


def radii_table() -> Floats:
    """Return the recipe's radii as PySCF takes them: in bohr, by atomic number."""
    table = np.zeros(len(pcm.modified_Bondi))
    for symbol, radius in recipe.RADII.items():
        table[gto.charge(symbol)] = radius / BOHR
    return table


class Cavity:
    """Gaussian charges on PySCF's smooth Lebedev surface, with their matrix factorised once.

    Attributes
    ----------
    kept : ndarray of bool
        Which of PySCF's points are segments here.
    points : ndarray, shape (segments, 3)
    gaussians : pyscf.gto.Mole
        One s function of unit charge for each segment.
    nuclear_potential : ndarray, shape (segments,)
    """

    def __init__(self, mol: gto.Mole) -> None:
        whole = pcm.gen_surface(mol, LEBEDEV_ORDER[recipe.LEBEDEV_ORDER], radii_table())
        self.kept = whole["area"] * BOHR**2 > recipe.SMALLEST_SEGMENT
        counts = [end - start for start, end in whole["gslice_by_atom"]]
        self._mol = mol
        self._atoms = np.repeat(np.arange(mol.natm), counts)[self.kept]
        self._areas = whole["area"][self.kept]
        self._normals = whole["norm_vec"][self.kept]
        self.points = whole["grid_coords"][self.kept]
        widths = whole["charge_exp"][self.kept]
        self.gaussians = gto.fakemol_for_charges(self.points, widths**2)
        nuclei = gto.fakemol_for_charges(mol.atom_coords())
        self.nuclear_potential = mol.atom_charges() @ gto.intor_cross(
            "int2c2e", nuclei, self.gaussians
        )
        columns = ("charge_exp", "grid_coords", "switch_fun", "norm_vec", "R_vdw")
        _, coulomb = pcm.get_D_S({column: whole[column][self.kept] for column in columns})
        self._factor = cho_factor(coulomb, overwrite_a=True, check_finite=False)

    def charges(self, electron_potential: Floats) -> Floats:
        """Return the charges that cancel the potential of the nuclei and the electrons."""
        total = self.nuclear_potential - electron_potential
        return -cho_solve(self._factor, total, check_finite=False)

    def surface(self, name: str, charges: Floats) -> Surface:
        """Return the surface with these charges, and the outlying charge spread over it by area."""
        elements = tuple(self._mol.elements)
        outlying = -self._mol.charge - charges.sum()
        centred = self.points - np.average(self.points, axis=0, weights=self._areas)
        volume = self._areas @ np.sum(self._normals * centred, axis=1) / 3
        return Surface(
            name=name,
            elements=elements,
            coordinates=self._mol.atom_coords() * BOHR,
            radii=np.array([recipe.RADII[symbol] for symbol in elements]),
            segment_atoms=self._atoms,
            segment_positions=self.points * BOHR,
            segment_areas=self._areas * BOHR**2,
            segment_charges=charges + outlying * self._areas / self._areas.sum(),
            volume=float(volume * BOHR**3),
            origin=BUNDLED_ORIGIN,
        )
