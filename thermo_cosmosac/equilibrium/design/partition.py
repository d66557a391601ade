"""How a dilute solute divides between two liquids."""

import math

import numpy as np
from thermo.activity import GibbsExcess

from thermo_cosmosac.electrolytes import refuse_ions, warn_of_salts
from thermo_cosmosac.equilibrium.checks import positive, require_count
from thermo_cosmosac.equilibrium.components import compounds_of
from thermo_cosmosac.equilibrium.design.amounts import molar_volume
from thermo_cosmosac.equilibrium.diagrams.lle import binary_gaps, in_pair
from thermo_cosmosac.errors import InputError

_WITHOUT_DENSITY = (
    "Use basis='mole fraction', and multiply the coefficient by the second phase's molar volume "
    "over the first's."
)


def log_partition(
    model: GibbsExcess,
    T: float = 298.15,
    *,
    purities: tuple[float, float] | None = None,
    basis: str = "concentration",
) -> float:
    """log₁₀ of a dilute solute's partition coefficient between two mutually saturated solvents.

    Parameters
    ----------
    model : GibbsExcess
        Of the solute and the two solvents. The result is positive if the solute prefers the first.
    T : float
        In K.
    purities : tuple of float, optional
        The mole fraction of each solvent in its own phase; by default as the model predicts.
        For 1-octanol and water, (0.725, 1.0) is the measured wet octanol.
    basis : str
        ``"concentration"``, as in log P, or ``"mole fraction"``, which needs no densities.
    """
    compounds, T = compounds_of(model), positive(T, "T", "K")
    require_count([compound.name for compound in compounds], 3)
    refuse_ions(compounds)
    if basis not in ("concentration", "mole fraction"):
        raise InputError(f"basis must be 'concentration' or 'mole fraction', not {basis!r}.")
    if purities is None:
        gaps = binary_gaps(model, T, (1, 2))
        if not gaps:
            raise InputError(
                f"The model has {compounds[1].name} and {compounds[2].name} mix completely at "
                f"{T:g} K. Give purities=(1, 1) for the transfer between the pure solvents."
            )
        purities = gaps[-1][1], 1.0 - gaps[0][0]
    if np.shape(purities) != (2,) or not all(0.0 < purity <= 1.0 for purity in purities):
        raise InputError(f"purities must be two mole fractions, not {purities!r}.")
    phases = in_pair(model, (1, 2), purities[0]), in_pair(model, (2, 1), purities[1])
    warn_of_salts(compounds, phases)
    first, second = (model.to_T_xs(T, xs).gammas()[0] for xs in phases)
    if basis == "concentration":
        volumes = [0.0, *(molar_volume(each, T, _WITHOUT_DENSITY) for each in compounds[1:])]
        first, second = first * np.dot(phases[0], volumes), second * np.dot(phases[1], volumes)
    return math.log10(second / first)
