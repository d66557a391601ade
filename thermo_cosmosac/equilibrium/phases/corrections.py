"""What the default phases add to modified Raoult's law, for many states at once.

Equilibrium is y P Φ = x γ P_sat, with Φ = φ / (φ_sat exp[V (P − P_sat)/RT]). Fits and scores use
these arrays in place of a flasher.
"""

from collections.abc import Sequence
from functools import cache

import chemicals
import numpy as np
from fluids.constants import R
from thermo import VolumeLiquid

from thermo_cosmosac._support import Floats
from thermo_cosmosac.compound import Compound
from thermo_cosmosac.equilibrium.phases.vapor_equation import lnphis_of_states
from thermo_cosmosac.equilibrium.phases.virial_gas import VaporCoefficients
from thermo_cosmosac.equilibrium.pure.dimers import dimer_factor
from thermo_cosmosac.equilibrium.pure.packages import stop_short_of_critical
from thermo_cosmosac.equilibrium.pure.virial import Fluid, virial_terms

_TOLERANCE, _MOST_STEPS = 1e-11, 300


class Vapor:
    """The default vapour of some compounds.

    `Ts` in K and `Ps` in Pa have a value a state. `ys`, `activities` (x γ) and `Psats` in Pa have a
    row a state and a column a compound. A state whose iteration does not settle is NaN.
    """

    def __init__(self, compounds: Sequence[Compound]) -> None:
        self._fluids = [
            _fluid(compound.CAS)._replace(smiles=compound.smiles) for compound in compounds
        ]
        self._volumes = [_volume(compound.CAS) for compound in compounds]
        self.coefficients = VaporCoefficients(
            virial_terms(self._fluids), [dimer_factor(compound) for compound in compounds]
        )

    def lnphis(self, Ts: Floats, Ps: Floats, ys: Floats) -> Floats:
        """ln φ of the gas."""
        return _lnphis(ys, Ps, *self.coefficients.at_each(np.asarray(Ts, dtype=float)))

    def ln_corrections(self, Ts: Floats, Ps: Floats, ys: Floats, Psats: Floats) -> Floats:
        """ln Φ where the vapour is known."""
        at_vacuum, per_pascal = self._references(Ts, Psats)
        return self.lnphis(Ts, Ps, ys) - at_vacuum - per_pascal * np.asarray(Ps)[:, None]

    def ln_corrections_at(
        self, Ts: Floats, Ps: Floats, activities: Floats, Psats: Floats
    ) -> Floats:
        """ln Φ at given pressures, with the vapour in the proportions that the liquids give."""
        return self._settle(Ts, np.asarray(Ps, dtype=float), activities, Psats)[2]

    def bubble(
        self, Ts: Floats, activities: Floats, Psats: Floats
    ) -> tuple[Floats, Floats, Floats]:
        """The bubble pressures, the vapours and ln Φ."""
        return self._settle(Ts, None, activities, Psats)

    def _settle(
        self, Ts: Floats, given: Floats | None, activities: Floats, Psats: Floats
    ) -> tuple[Floats, Floats, Floats]:
        bs, ks = self.coefficients.at_each(np.asarray(Ts, dtype=float))
        at_vacuum, per_pascal = self._references(Ts, Psats)
        ideal = np.asarray(activities) * Psats
        ln_Phis, change = np.zeros(ideal.shape), np.zeros(len(ideal))
        with np.errstate(all="ignore"):
            for _ in range(_MOST_STEPS):
                partial = ideal * np.exp(-ln_Phis)
                ys = partial / partial.sum(axis=1)[:, None]
                Ps = partial.sum(axis=1) if given is None else given
                new = _lnphis(ys, Ps, bs, ks) - at_vacuum - per_pascal * Ps[:, None]
                ln_Phis, change = new, np.abs(new - ln_Phis).max(axis=1)
                if not (change > _TOLERANCE).any():
                    break
        settled = np.where(change <= _TOLERANCE, 1.0, np.nan)
        return Ps * settled, ys * settled[:, None], ln_Phis * settled[:, None]

    def _references(self, Ts: Floats, Psats: Floats) -> tuple[Floats, Floats]:
        """ln(f/P_sat) of each pure liquid at P = 0, and its slope in P."""
        Ts, Psats = np.asarray(Ts, dtype=float), np.asarray(Psats, dtype=float)
        distinct, places = np.unique(Ts, return_inverse=True)
        at_vacuum, per_pascal = np.empty(Psats.shape), np.empty(Psats.shape)
        for i, (fluid, volume) in enumerate(zip(self._fluids, self._volumes, strict=True)):
            Vs = np.array([volume.T_dependent_property(T) or 0.0 for T in distinct.tolist()])
            per_pascal[:, i] = Vs[places] / (R * Ts)
            # Past the critical point, that is the reference.
            Tc = fluid.Tc or np.inf
            Ps = np.where(Ts > Tc, fluid.Pc or Psats[:, i], Psats[:, i])
            pure = np.broadcast_to(np.eye(len(self._fluids))[i], Psats.shape)
            at_vacuum[:, i] = (
                self.lnphis(np.minimum(Ts, Tc), Ps, pure)[:, i] - per_pascal[:, i] * Ps
            )
        return at_vacuum, per_pascal


def _lnphis(ys: Floats, Ps: Floats, bs: Floats, ks: Floats) -> Floats:
    out = np.empty(ks.shape)
    lnphis_of_states(np.array(ys, dtype=float, order="C"), np.array(Ps, dtype=float), bs, ks, out)
    return out


@cache
def _fluid(CAS: str | None) -> Fluid:
    if not CAS or not chemicals.identifiers.check_CAS(CAS):
        return Fluid()
    lookups = chemicals.Tc, chemicals.Pc, chemicals.omega, chemicals.dipole_moment
    return Fluid(*(lookup(CAS) for lookup in lookups))


@cache
def _volume(CAS: str | None) -> VolumeLiquid:
    Tc, Pc, omega, *_ = _fluid(CAS)
    if not CAS or not Tc:
        return VolumeLiquid()
    volume = VolumeLiquid(
        CASRN=CAS, Tc=Tc, Pc=Pc, Vc=chemicals.Vc(CAS), omega=omega, extrapolation="linear"
    )
    stop_short_of_critical(volume)
    return volume
