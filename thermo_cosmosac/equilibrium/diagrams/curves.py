"""What a model says without any phase equilibrium: excess properties and sigma curves."""

from dataclasses import dataclass, field

import numpy as np
from thermo.activity import GibbsExcess

from thermo_cosmosac._support import Floats
from thermo_cosmosac.electrolytes import warn_of_salts
from thermo_cosmosac.equilibrium.checks import point_count, positive
from thermo_cosmosac.equilibrium.components import names_of
from thermo_cosmosac.equilibrium.diagrams.lle import binary_gaps
from thermo_cosmosac.errors import InputError
from thermo_cosmosac.profiles.plain import areas_on_grid


@dataclass(frozen=True, eq=False)
class ExcessCurves:
    """The activity coefficients and excess properties of a binary, as one liquid.

    Attributes
    ----------
    names : list of str
    T : float
        In K.
    x : ndarray
        The mole fraction of the first component.
    gammas : ndarray, shape (points, 2)
    GE, HE : ndarray
        In J/mol.
    gaps : list of tuple
        The ranges of `x` in which that liquid is not stable.
    """

    names: list[str]
    T: float
    x: Floats = field(repr=False)
    gammas: Floats = field(repr=False)
    GE: Floats = field(repr=False)
    HE: Floats = field(repr=False)
    gaps: list[tuple[float, float]]


def excess_curves(model: GibbsExcess, T: float = 298.15, points: int = 101) -> ExcessCurves:
    """γ, GE and HE of a binary against x, at T in K."""
    names, T = names_of(model, 2), positive(T, "T", "K")
    warn_of_salts(getattr(model, "compounds", ()))
    xs = np.linspace(0.0, 1.0, point_count(points))
    states = [model.to_T_xs(T, [x, 1.0 - x]) for x in xs.tolist()]
    gammas, GE, HE = (
        np.array([getattr(state, name)() for state in states]) for name in ("gammas", "GE", "HE")
    )
    return ExcessCurves(names, T, xs, gammas, GE, HE, binary_gaps(model, T))


@dataclass(frozen=True, eq=False)
class SigmaCurves:
    """The sigma profile of each component, and the sigma potential of its pure liquid.

    Attributes
    ----------
    names : list of str
    T : float
        In K.
    kinds : tuple of str
        The kinds of surface that the model tells apart, less those that no component has.
    sigmas : ndarray, shape (bins,)
        In e/Å².
    areas : ndarray, shape (components, kinds, bins)
        In Å².
    potentials : ndarray, shape (components, kinds, bins)
        In J/mol for one segment.
    """

    names: list[str]
    T: float
    kinds: tuple[str, ...]
    sigmas: Floats = field(repr=False)
    areas: Floats = field(repr=False)
    potentials: Floats = field(repr=False)


def sigma_curves(model: GibbsExcess, T: float = 298.15) -> SigmaCurves:
    """The sigma profiles and potentials of a COSMO-SAC model's components, at T in K."""
    names, T = names_of(model), positive(T, "T", "K")
    if not hasattr(model, "profiles"):
        raise InputError(f"{type(model).__name__} has no sigma profiles. Use a COSMO-SAC model.")
    profiles = model.profiles
    sigmas = max((profile.sigmas for profile in profiles), key=len)
    areas = np.array([areas_on_grid(profile, sigmas) for profile in profiles])
    pures = (model.to_T_xs(T, xs) for xs in np.eye(model.N))
    potentials = np.array([pure.sigma_potential(sigmas)[1] for pure in pures])
    present = np.flatnonzero(areas.any(axis=(0, 2)))
    kinds = tuple(model.kinds[row] for row in present)
    return SigmaCurves(names, T, kinds, sigmas, areas[:, present], potentials[:, present])
