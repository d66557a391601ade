"""ln φ of any of thermo's phases, as a function of composition that compiled code can call.

Our activity models, gas and cubic have compiled routines. Any other phase is called back in
Python, so the algorithms are the same for all. Compositions hold only the feed's components.
"""

# mypy: disable-error-code="no-untyped-def"

import ctypes
import math
from functools import cache

import numpy as np
from numba import carray
from thermo import GibbsExcessLiquid, IdealGas
from thermo.phases import Phase

from thermo_cosmosac._support import Floats
from thermo_cosmosac.equilibrium.phases.cubic.equation import lnphis as cubic_lnphis
from thermo_cosmosac.equilibrium.phases.cubic.phases import CubicFluid
from thermo_cosmosac.equilibrium.phases.vapor_equation import lnphis as vapor_lnphis
from thermo_cosmosac.equilibrium.phases.virial_gas import VirialGas
from thermo_cosmosac.equilibrium.solvers.present_components import Feed, exists
from thermo_cosmosac.equilibrium.solvers.routines import PythonRoutine, Source, routine
from thermo_cosmosac.models.core.evaluation import evaluate_near
from thermo_cosmosac.models.core.state import MixtureState

_NO_MATRIX, _NO_VECTOR = np.empty((0, 0)), np.empty(0)


@routine
def _activity(values, N, P, tolerance, memory, matrix, rows, columns, vector, size):
    lngammas, table = carray(values, N), carray(matrix, (rows, columns))
    xs, near = lngammas.copy(), carray(memory, columns)
    return evaluate_near(xs, table, carray(vector, size), near, tolerance, lngammas)


@routine
def _vapor(values, N, P, tolerance, memory, matrix, rows, columns, vector, size):
    out = carray(values, N)
    vapor_lnphis(out.copy(), P, carray(matrix, (N, N)), carray(vector, N), out)
    return 1


@routine
def _cubic(values, N, P, tolerance, memory, matrix, rows, columns, vector, size):
    out, table, near = carray(values, N), carray(matrix, (rows, columns)), carray(memory, columns)
    converged = cubic_lnphis(out.copy(), P, table, carray(vector, size), near, tolerance, out)
    for i in range(N):
        out[i] += np.log(P)  # The terms, which hold the translation, take it off again.
    return converged


@routine
def _ideal(values, N, P, tolerance, memory, matrix, rows, columns, vector, size):
    for i in range(N):
        values[i] = 0.0
    return 1


class Fluid:
    """One kind of phase at a temperature, with any composition of a feed's components.

    Attributes
    ----------
    source : Source
        What `routines.lnphis` takes. It is valid for as long as this object lives.
    width : int
        The size of a phase's memory.
    """

    def __init__(self, feed: Feed, template: Phase, T: float, P: float) -> None:
        self.feed, self.template, self.T = feed, template, T
        self._interrupt: BaseException | None = None
        kind, terms = type(template), _NO_MATRIX
        if kind is VirialGas:
            address, (matrix, vector) = _vapor(), template.arrays(T)
        elif kind is IdealGas:
            address, matrix, vector = _ideal(), _NO_MATRIX, _NO_VECTOR
        elif kind is CubicFluid:
            address, (matrix, vector, per_pascal) = _cubic(), template.arrays(T, 1.0)
            terms = np.array([np.zeros(template.N), per_pascal])
        elif has_our_model(template) and len(terms := self._reference_terms(P)):
            isotherm = template.GibbsExcessModel.mixture.at(T)
            address, matrix, vector = _activity(), isotherm.table, isotherm.rows
        else:
            self._callback = PythonRoutine(self._answer)
            address = ctypes.c_ssize_t.from_buffer(self._callback).value
            matrix, vector = _NO_MATRIX, _NO_VECTOR
        self._values = np.empty(len(feed.zs))
        self.source: Source = address, self._values, feed.present, matrix, vector, terms
        self.width: int = matrix.shape[1]

    def phase(self, P: float, x: Floats) -> Phase:
        """thermo's phase with these mole fractions."""
        return self.template.to_TP_zs(self.T, P, self.feed.spread(x))

    def check(self) -> None:
        """Raise an interrupt, which a callback could not raise through the compiled code."""
        if self._interrupt is not None:
            raise self._interrupt

    def _reference_terms(self, P: float) -> Floats:
        """a and v of ln(f/x γ) = a + v P; or no rows, where the liquid cannot say."""
        try:
            if hasattr(self.template, "reference_terms"):
                return self.template.reference_terms(self.T)
            self.template = self.template.to_TP_zs(self.T, P, self.feed.zs)
            return reference_terms(self.template)  # whose copies share the vapour pressures
        except (ValueError, ArithmeticError):
            return _NO_MATRIX

    def _answer(self, values: int, N: int, P: float, *_: float) -> int:
        try:
            if self._interrupt is None:
                # Each phase is made from the last, to share what depends on T alone.
                self.template = phase = self.template.to_TP_zs(self.T, P, self._values.tolist())
                if exists(phase):
                    self._values[:] = phase.lnphis()
                    return 1
        except Exception:  # Newton's method takes over, and meets it again if it matters.
            pass
        except BaseException as interrupt:
            self._interrupt = interrupt
        return 0


def reference_terms(liquid: GibbsExcessLiquid) -> Floats:
    """a and v of ln(f/x γ) = a + v P, at the temperature of one of thermo's liquids."""
    Psats = liquid.Psats()
    logs = list(map(math.log, Psats)) if min(Psats) > 1e-250 else liquid.lnPsats()
    slopes = [0.0] * liquid.N
    if liquid.use_Poynting or liquid.use_phis_sat:
        factors = liquid.Poyntings()
        slopes = [rise / own for rise, own in zip(liquid.dPoyntings_dP(), factors, strict=True)]
        logs = [
            log + math.log(factor * phi) - slope * liquid.P
            for log, factor, phi, slope in zip(
                logs, factors, liquid.phis_sat(), slopes, strict=True
            )
        ]
    return np.array([logs, slopes])


def has_our_model(phase: Phase) -> bool:
    """Whether ln φ is our compiled ln γ plus a function of T and P. A subclass may not be."""
    kind: type = type(phase)
    return (
        _is_plain(kind)
        and type(phase.GibbsExcessModel).gammas is MixtureState.gammas
        and not phase.has_henry_components
    )


@cache
def _is_plain(kind: type) -> bool:
    known = kind.__module__.startswith(("thermo.", "thermo_cosmosac."))
    return known and issubclass(kind, GibbsExcessLiquid)
