"""Repeat the comparisons of Chen and Lin 2017 on the Delaware surfaces.

    python benchmarks/papers.py DELAWARE_FOLDER [MEASUREMENTS_FOLDER]

The first folder is `profiles/UD` of usnistgov/COSMOSAC. The second holds VLE measurements.
"""

import sys
from functools import cache
from pathlib import Path

import numpy as np

from thermo_cosmosac import COSMOSAC2002, COSMOSAC2010, COSMOSACDHB, read_cosmo
from thermo_cosmosac.fitting import read_measurements
from thermo_cosmosac.profiles import hydrogen_bond_centres

COULOMB = 1389.3546  # kJ Å/(mol e²)
ION_RADII = np.array([1.39, 1.69, 2.00, 2.15])
# The kind of surface on an ion, then the paper's Table 5 in kJ/mol and its Table 3 in %.
PAPER = {
    COSMOSAC2002: ("all", [-714.7, -601.4, -475.2, -415.5], 9.04),
    COSMOSAC2010: ("OH", [-568.7, -484.8, -409.1, -374.3], 7.37),
    COSMOSACDHB: ("HB", [-573.3, -498.5, -419.2, -382.2], 6.58),
}


def ions(water):
    print("Li, Na, K and Rb in water: ΔG in kJ/mol, with the paper's value in brackets")
    areas = 4 * np.pi * ION_RADII**2
    for model, (kind, energies, _) in PAPER.items():
        liquid = model.from_surfaces([water], parameters="published")
        potentials = liquid.sigma_potential(-1 / areas)[1][model.kinds.index(kind)] / 1000
        found = areas / liquid.parameters.a_eff * potentials - COULOMB / (2 * ION_RADII)
        cells = [f"{own:.1f} ({theirs})" for own, theirs in zip(found, energies, strict=True)]
        print(f"  {model.__name__:13}", *cells)


def bubble_pressures(files, measurements):
    surface = cache(lambda key: read_cosmo(files[key]))
    profile = cache(lambda model, key: model.profile(surface(key), "published"))
    errors = []
    for system in read_measurements(measurements, kinds=["vle"], gas="ideal"):
        keys = [(compound.inchikey or "")[:14] for compound in system.compounds]
        if not all(key in files for key in keys):
            continue
        if any(centre.donor for key in keys for centre in hydrogen_bond_centres(surface(key))):
            models = [model([profile(model, key) for key in keys]) for model in PAPER]
            ratios = [system.predict(model)[:, 0] / system.measured[:, 0] for model in models]
            errors.append(100 * np.abs(np.array(ratios) - 1).mean(axis=1))
    errors = np.array(errors)
    within = errors[errors.min(axis=1) < 30]
    print(f"\nError in pressure (%) of {len(errors)} systems with a hydrogen-bond donor")
    print(f"  {'':13} paper   mean median  mean of the {len(within)} that some model gets to 30%")
    for (model, (*_, paper)), every, some in zip(PAPER.items(), errors.T, within.T, strict=True):
        figures = paper, every.mean(), np.median(every), some.mean()
        print(f"  {model.__name__:12}", *(f"{figure:6.2f}" for figure in figures))


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    files = {path.stem[:14]: path for path in sorted(Path(sys.argv[1]).glob("cosmo/*.cosmo"))}
    ions(read_cosmo(files["XLYOFNOQVPJJNP"]))
    if len(sys.argv) > 2:
        bubble_pressures(files, sys.argv[2])
