"""The default gas: second virial coefficients, and the dimers of carboxylic acids."""

import math
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any, Self

import numpy as np
from fluids.constants import R
from fluids.numerics import brenth
from thermo import HeatCapacityGas
from thermo.phases import Phase
from thermo.serialize import JsonOptEncodable

from thermo_cosmosac._support import Floats
from thermo_cosmosac.equilibrium.phases.gibbs_phase import GibbsPhase
from thermo_cosmosac.equilibrium.phases.vapor_equation import jacobian, lnphis, pure, slopes
from thermo_cosmosac.equilibrium.pure.dimers import DIMER_ENTHALPY
from thermo_cosmosac.equilibrium.pure.virial import POWERS
from thermo_cosmosac.equilibrium.storage import stored_as
from thermo_cosmosac.errors import InputError
from thermo_cosmosac.segments.kernels import compiled

_DIMER_SLOPE = -DIMER_ENTHALPY / (2.0 * R)  # ∂ln √K/∂(1/T)
_COLDEST_DIMERS = 100.0  # K; a colder acid is all dimers anyway, and K would overflow


@stored_as("equilibrium.phases.VaporCoefficients")
class VaporCoefficients(JsonOptEncodable):
    """What `vapor_equation` takes, as functions of temperature.

    Attributes
    ----------
    virial_terms : list, shape (powers, N, N)
        See `pure.virial.virial_terms`.
    dimer_factors : list of float
        See `pure.dimers.dimer_factor`.
    """

    vectorized = False
    obj_references = ()
    non_json_attributes = ("_arrays", "_latest")
    _latest: tuple[float, tuple[Floats, Floats]] | None = None

    def __init__(self, virial_terms: Floats, dimer_factors: Sequence[float]) -> None:
        self.virial_terms, self.dimer_factors = virial_terms.tolist(), list(dimer_factors)

    def _custom_as_json(self, *_: Any) -> None:
        """thermo calls this with more arguments than its own default takes."""

    def model_hash(self) -> int:
        return hash(tuple(np.concatenate(self._arrays, axis=None).tolist()))

    @cached_property
    def _arrays(self) -> tuple[Floats, Floats]:
        return np.moveaxis(np.array(self.virial_terms) / R, 0, 2).copy(), np.sqrt(
            self.dimer_factors
        )

    def at(self, T: float) -> tuple[Floats, Floats]:
        """b = B_ij/RT in 1/Pa, and k = √K in 1/√Pa."""
        latest = self._latest
        if latest is None or latest[0] != T:
            terms, roots = self._arrays
            k = roots * math.exp(_DIMER_SLOPE / max(T, _COLDEST_DIMERS))
            latest = self._latest = T, (terms @ T ** (-1.0 - POWERS), k)
        return latest[1]

    def at_each(self, Ts: Floats) -> tuple[Floats, Floats]:
        """b and k, with a first axis of temperatures."""
        terms, roots = self._arrays
        bs = np.einsum("ijp,np->nij", terms, Ts[:, None] ** (-1.0 - POWERS), order="C")
        return bs, roots * np.exp(_DIMER_SLOPE / np.maximum(Ts, _COLDEST_DIMERS))[:, None]

    def slopes(self, T: float) -> tuple[Floats, float]:
        """∂b/∂T and ∂ln k/∂T."""
        db = self._arrays[0] @ ((-1.0 - POWERS) * T ** (-2.0 - POWERS))
        return db, -_DIMER_SLOPE / (T * T) if T > _COLDEST_DIMERS else 0.0

    def pure(self, i: int, T: float, P: float) -> tuple[float, float, float]:
        """ln φ, Z and ∂ln φ/∂T of one component alone."""
        return _pure(*self._arrays, i, float(T), float(P))


@compiled
def _pure(terms: Floats, roots: Floats, i: int, T: float, P: float) -> tuple[float, float, float]:
    b = db = 0.0
    for n, power in enumerate(POWERS):
        term = terms[i, i, n] * T ** -int(1.0 + power)
        b, db = b + term, db - (1.0 + power) * term / T
    k = roots[i] * math.exp(_DIMER_SLOPE / max(T, _COLDEST_DIMERS))
    return pure(P, b, k, db, -_DIMER_SLOPE / (T * T) * (T > _COLDEST_DIMERS))


@stored_as("equilibrium.phases.VirialGas")
class VirialGas(GibbsPhase):
    """A gas at up to some tens of bars; `vapor_equation` has its equation.

    It exists at every T and P. Amounts count monomers, so an acid's Z is near 0.5. The rest of the
    arguments are those of `thermo.IdealGas`.
    """

    phase = force_phase = "g"
    is_gas, is_liquid, ideal_gas_basis = True, False, True
    pure_references = ("HeatCapacityGases",)
    pure_reference_types = (HeatCapacityGas,)
    model_attributes = ("coefficients", "Hfs", "Gfs", "Sfs", *pure_references)
    obj_references = (*Phase.obj_references, "result", "coefficients", *pure_references)

    def __init__(
        self,
        coefficients: VaporCoefficients,
        HeatCapacityGases: Sequence[HeatCapacityGas] | None = None,
        Hfs: Sequence[float] | None = None,
        Gfs: Sequence[float] | None = None,
        Sfs: Sequence[float] | None = None,
    ) -> None:
        self.coefficients, self.HeatCapacityGases = coefficients, HeatCapacityGases
        self.Hfs, self.Gfs, self.Sfs = Hfs, Gfs, Sfs
        self.N = N = len(coefficients.dimer_factors)
        self.T, self.P, self.zs = self.T_DEFAULT, self.P_DEFAULT, [1.0 / N] * N

    def __repr__(self) -> str:
        return f"<VirialGas, T={self.T:g} K, P={self.P:g} Pa, zs={self.zs}>"

    def arrays(self, T: float) -> tuple[Floats, Floats]:
        """The b and k that `vapor_equation` takes."""
        return self.coefficients.at(T)

    def to_TP_zs(self, T: float, P: float, zs: list[float]) -> Self:
        new = object.__new__(type(self))
        new.T, new.P, new.zs, new.N = T, P, zs, self.N
        new.coefficients, new.HeatCapacityGases = self.coefficients, self.HeatCapacityGases
        new.Hfs, new.Gfs, new.Sfs = self.Hfs, self.Gfs, self.Sfs
        return new

    def to(
        self,
        zs: list[float],
        T: float | None = None,
        P: float | None = None,
        V: float | None = None,
    ) -> Self:
        if T is not None and P is not None:
            return self.to_TP_zs(T, P, zs)
        if V is None or not (given := T or P):
            raise InputError("A gas needs two of T, P and V.")

        def gas(Z: float) -> Any:
            return self.to_TP_zs(T or given * V / (Z * R), P or Z * R * given / V, zs)

        return gas(brenth(lambda Z: gas(Z).V() / V - 1.0, 0.05, 5.0, xtol=1e-14))

    def _evaluate(self, kernel: Callable[..., None], shape: Any, *more: Any) -> Floats:
        out, y = np.empty(shape), np.array(self.zs, dtype=float)
        kernel(y, float(self.P), *self.coefficients.at(self.T), *more, out)
        return out

    def lnphis(self) -> list[float]:
        if "_lnphis" not in self.__dict__:
            self._lnphis = self._evaluate(lnphis, self.N).tolist()
        return self._lnphis

    lnphis_G_min = lnphis_lowest_Gibbs = lnphis

    def dlnphis_dT(self) -> list[float]:
        if "_dlnphis_dT" not in self.__dict__:
            change = self.coefficients.slopes(self.T)
            self._dlnphis_dT = self._evaluate(slopes, self.N, *change).tolist()
        return self._dlnphis_dT

    def dlnphis_dP(self) -> list[float]:
        b, _ = self.coefficients.at(self.T)
        return (self._evaluate(slopes, self.N, b, 0.5) / self.P).tolist()

    def dlnphis_dns(self) -> list[list[float]]:
        return self._evaluate(jacobian, (self.N, self.N)).tolist()

    def mu(self) -> float:
        viscosity = self.correlations.ViscosityGasMixture
        return viscosity.mixture_property(self.T, self.P, self.zs, self.ws())

    def k(self) -> float:
        conductivity = self.correlations.ThermalConductivityGasMixture
        return conductivity.mixture_property(self.T, self.P, self.zs, self.ws())
