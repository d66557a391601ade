"""How an equilibrium moves with each mode of the model's error, to first order.

With n = βx the moles of a component in a phase, and μ = ln(f/P) the plane that all phases touch:

    δln x + δln φ = δμ  in each phase        Σ_components x δln x = 0        Σ_phases δn = 0

Here δln φ has a part from each of δln x, δln T and δln P, and one from the error itself. The two
specifications close the system, which is solved once for all modes.
"""

from collections.abc import Collection, Sequence
from operator import methodcaller

import numpy as np
from fluids.constants import R
from thermo import EquilibriumState
from thermo.activity import GibbsExcess
from thermo.phases import Phase

from thermo_cosmosac._support import Floats
from thermo_cosmosac.equilibrium.phases.cubic.equation import CRITICAL_U
from thermo_cosmosac.equilibrium.phases.cubic.phases import CubicGas, CubicLiquid, CubicPhase
from thermo_cosmosac.equilibrium.solvers.present_components import Feed, Part
from thermo_cosmosac.errors import ConvergenceError, InputError, MissingDataError
from thermo_cosmosac.models import ActivityModel

_STEP = 2e-5  # in ln x, ln T and ln P
_PROPERTIES = ("H", "S", "U", "V")


def model_in(liquid: Phase) -> GibbsExcess | None:
    """The activity model of a liquid, without any gases that follow Henry's law."""
    model = getattr(liquid, "GibbsExcessModel", None)
    return getattr(model, "solvents", model)


def with_error_model(model: GibbsExcess | None) -> ActivityModel:
    """The model, or an error that says that it has no error bars."""
    if not isinstance(model, ActivityModel):
        name = "The liquid" if model is None else type(model).__name__
        raise MissingDataError(
            f"{name} has no error model. For error bars, use COSMOSAC with its default set."
        )
    model.lngammas_uncertainty()
    return model


class PhaseErrors:
    """The modes of the error of ln φ, for the components of a feed in any phase like `liquid`."""

    def __init__(self, feed: Feed, liquid: Phase) -> None:
        self.feed, self.model = feed, with_error_model(model_in(liquid))
        self.solvents = ~np.array(liquid.henry_components)

    def of(self, phases: Sequence[Phase]) -> Floats:
        """The modes in the shape (phases, components, modes)."""
        xs = np.array([phase.zs for phase in phases])[:, self.solvents] + 1e-300
        modes = self.model.lngamma_errors([p.T for p in phases], xs / xs.sum(axis=1)[:, None])
        errors = np.zeros((len(phases), len(self.solvents), modes.shape[2]))
        for row, phase, lngammas in zip(errors, phases, modes, strict=True):
            if isinstance(phase, CubicPhase):
                row[:] = phase.state.response(lngammas)
            elif phase.is_liquid:
                row[self.solvents] = lngammas
        return errors[:, self.feed.present]

    def slopes(self, phase: Phase, properties: Sequence[str] = ()) -> Floats:
        """Rows for each ln φ and property; columns for each ln x, ln T, ln P and each mode."""
        feed, x = self.feed, self.feed.x(phase)

        def shifted(step: Floats) -> Phase:
            moles, (by_T, by_P) = x * np.exp(step[:-2]), np.exp(step[-2:])
            return moved(phase, by_T, by_P, feed.spread(moles / moles.sum()))

        def measured(end: Phase) -> list[float]:
            return [*feed.lnphis(end), *(methodcaller(name)(end) for name in properties)]

        pairs = [(shifted(step), shifted(-step)) for step in _STEP * np.eye(len(x) + 2)]
        rises = np.array([np.subtract(measured(high), measured(low)) for high, low in pairs])
        [errors] = self.of([phase])
        if properties:  # All follow from G/RT, and from how it changes with T and P.
            energies = x @ self.of([*pairs[-2], *pairs[-1]])
            H, PV = (energies[[1, 2]] - energies[[0, 3]]) * (R * phase.T / (2.0 * _STEP))
            changes = {"H": H, "S": H / phase.T - R * x @ errors, "U": H - PV, "V": PV / phase.P}
            errors = np.vstack([errors, *(changes[name] for name in properties)])
        return np.hstack([rises.T / (2.0 * _STEP), errors])


def moved(phase: Phase, T_factor: float, P_factor: float, zs: list[float]) -> Phase:
    """A phase close by. One of an equation of state stays on its root, whatever it is called."""
    T, P = phase.T * float(T_factor), phase.P * float(P_factor)
    if isinstance(phase, CubicPhase):
        return phase.as_kind(CubicLiquid if phase.state.u < CRITICAL_U else CubicGas, T, P, zs)
    return phase.to_TP_zs(T, P, zs)


class Response:
    """The change of an equilibrium with each mode, which is the last axis of every array.

    Parameters
    ----------
    errors : PhaseErrors
    parts : list of Part
        The phases, with any gas first.
    specs : collection of str
        What stays as it is.
    azeotropic : ndarray of bool, optional
        At a bubble point, the components whose feed follows the vapour instead of staying fixed.

    Attributes
    ----------
    xs : ndarray, shape (phases, components)
        The mole fractions themselves.
    lnxs, betas, plane : ndarray
        The changes in each ln x, in each phase's share, and in μ.
    conditions : ndarray, shape (2, modes)
        Those in ln T and ln P.
    """

    def __init__(
        self,
        errors: PhaseErrors,
        parts: Sequence[Part],
        specs: Collection[str],
        azeotropic: np.ndarray | None = None,
    ) -> None:
        self.errors, self.parts, self.specs = errors, parts, specs
        self.xs = xs = np.array([errors.feed.x(phase) for phase, _ in parts])
        count, n = xs.shape
        properties = [name for name in _PROPERTIES if name in specs]
        slopes = np.array([errors.slopes(phase, properties) for phase, _ in parts])
        betas = np.array([beta for _, beta in parts])
        moles = betas[:, None] * xs
        if azeotropic is not None:
            moles[0, azeotropic] = -xs[0, azeotropic]

        # The columns are δln x of each phase, δμ, δβ, δln T and δln P, and then the modes.
        plane, shares = count * n + np.arange(n), (count + 1) * n + np.arange(count)
        size, width = shares[-1] + 3, slopes.shape[2] - n
        within = np.zeros((count, n + 1, size - 2 + width))
        overall = np.zeros((n + len(properties), within.shape[2]))
        for p, (phase, beta) in enumerate(parts):
            own, rest = slice(p * n, (p + 1) * n), slice(size - 2, None)
            within[p, :, own] = np.vstack([np.eye(n) + slopes[p, :n, :n], xs[p]])
            within[p, :n, rest], within[p, range(n), plane] = slopes[p, :n, n:], -1.0
            overall[:, own] = np.vstack([np.diag(moles[p]), beta * slopes[p, n:, :n]])
            overall[:, shares[p]] = [*xs[p], *(methodcaller(name)(phase) for name in properties)]
            overall[n:, rest] += beta * slopes[p, n:, n:]

        free = np.ones(size, dtype=bool)
        free[[shares[0], size - 2, size - 1]] = [name not in specs for name in ("VF", "T", "P")]
        changes = np.zeros((size, width - 2))
        changes[free] = _solve(np.vstack([*within, overall]), free)
        self.lnxs = changes[: count * n].reshape(count, n, -1)
        self.plane, self.betas, self.conditions = changes[plane], changes[shares], changes[-2:]

    @classmethod
    def of(cls, state: EquilibriumState, azeotropic: np.ndarray | None = None) -> "Response":
        """That of the result of a flash, at its specifications."""
        if not isinstance(state, EquilibriumState) or state.flasher is None:
            raise InputError(
                f"Expected the result of flasher.flash(...), not {type(state).__name__}."
            )
        specs = [name for name in ("T", "P", "VF", *_PROPERTIES) if name in state.flash_specs]
        if len(specs) != 2:
            raise InputError("Error bars need a flash for two of T, P, VF, H, S, U and V.")
        errors = PhaseErrors(Feed(list(state.zs)), state.flasher.liquids[0])
        return cls(errors, list(map(Part, state.phases, state.betas)), specs, azeotropic)


def _solve(rows: Floats, free: np.ndarray) -> Floats:
    matrix, errors = rows[:, : len(free)][:, free], rows[:, len(free) :]
    scales = np.abs(matrix).max(axis=1, keepdims=True)  # A trace's balance is as small as it is.
    try:
        if np.isfinite(changes := np.linalg.solve(matrix / scales, -errors / scales)).all():
            return changes
    except np.linalg.LinAlgError:
        pass
    raise ConvergenceError(
        "The specifications barely fix this state, as at a critical point, so it has no error "
        "bars. Try a state beside it."
    )
