"""The least-squares fit of an equation to samples of a model.

Four things count:

- the errors in ln γ;
- the shifts of the tie lines that follow from them;
- liquids that must not form: each trial keeps a share of its height over each tangent plane;
- splits that must not be lost: the middle of each tie line keeps a share of its hump.
"""

from collections.abc import Sequence

import numpy as np
from thermo import NRTL

from thermo_cosmosac._support import Floats, Ints
from thermo_cosmosac.equilibrium.design.local_composition.equations import Equation
from thermo_cosmosac.equilibrium.design.local_composition.samples import Sample, potentials

_STARTS = ((0.0, 0.0), (1.5, -0.5), (-0.5, 1.5), (3.0, 3.0), (-1.5, -1.5))
_ALPHA_RANGE = (0.1, 0.7)
_LARGEST = 25.0
_TIE_WEIGHT, _HEIGHT_WEIGHT, _HUMP_WEIGHT = 10.0, 50.0, 1.5  # beside 1 for ln γ
_HEIGHT_KEPT, _HUMP_KEPT = 0.3, 0.7
_SAFE_HEIGHT, _SLIGHT_HUMP = 0.01, 0.002  # in G/RT


def fit_pair(equation: Equation, samples: Sequence[Sample]) -> Floats:
    """The parameters of a binary, from several starts."""
    problem = _Problem(equation, samples)
    plain = np.array([np.zeros((2, 2)), np.zeros((2, 2)), np.full((2, 2), 0.3)])
    starts = [plain.copy() for _ in _STARTS]
    for start, values in zip(starts, _STARTS, strict=True):
        start[0, [0, 1], [1, 0]] = values
    return min((problem.solve(start, plain, 1e-3) for start in starts), key=lambda fit: fit[0])[1]


def fit_mixture(equation: Equation, samples: Sequence[Sample], starts: Sequence[Floats]) -> Floats:
    """The parameters of all pairs at once. What the samples leave open stays at its start."""
    problem = _Problem(equation, samples)
    return min((problem.solve(start, start, 0.02) for start in starts), key=lambda fit: fit[0])[1]


class _Problem:
    """The unknowns are a + b/T in the middle of the range, then b/T there, then α.

    The first two are far less correlated than a and b. Those that the equation fixes are left out.
    """

    def __init__(self, equation: Equation, samples: Sequence[Sample]) -> None:
        self.equation, self.samples = equation, samples
        self.T = float(np.mean([sample.T for sample in samples]))
        N = samples[0].xs.shape[1]
        heights = (s.energies - potentials(s.xs, s.lngammas) @ s.trials.T for s in samples)
        self.floors = [np.minimum(_HEIGHT_KEPT * each, _SAFE_HEIGHT) for each in heights]
        others, upper = ~np.eye(N, dtype=bool), np.triu(np.ones((N, N), bool), 1)
        fits_alpha = equation.kind is NRTL and equation.alpha is None
        self.free = np.array([others, others & (equation.offsets is None), upper & fits_alpha])

    def solve(self, start: Floats, prior: Floats, pull: float) -> tuple[float, Floats]:
        """The least cost and its parameters, which are pulled slightly towards a `prior`."""
        from scipy.optimize import approx_fprime, least_squares

        centre = self._unknowns(prior)

        def residuals(unknowns: Floats, rivals: list[Ints] | None = None) -> Floats:
            parameters = self._parameters(unknowns)
            parts = zip(self.samples, self.floors, rivals or self._rivals(parameters), strict=True)
            errors = [self._errors(parameters, *part) for part in parts]
            return np.concatenate([*errors, pull * (unknowns - centre)])

        def jacobian(unknowns: Floats) -> Floats:
            rivals = self._rivals(self._parameters(unknowns))
            return approx_fprime(unknowns, residuals, 1e-7, rivals)

        limits = np.array([(-_LARGEST, _LARGEST)] * 2 + [_ALPHA_RANGE])[np.nonzero(self.free)[0]].T
        first = np.clip(self._unknowns(start), *limits)
        fit = least_squares(residuals, first, jacobian, limits, ftol=1e-5, max_nfev=80)
        return fit.cost, self._parameters(fit.x)

    def _unknowns(self, parameters: Floats) -> Floats:
        a, b, alphas = parameters
        return np.array([a + b / self.T, b / self.T, alphas])[self.free]

    def _parameters(self, unknowns: Floats) -> Floats:
        matrices = np.zeros(self.free.shape)
        matrices[self.free] = unknowns
        values, slopes, upper = matrices
        a = values - slopes if self.equation.offsets is None else self.equation.offsets
        alphas = self.free[0] * self.equation.alpha if self.equation.alpha else upper + upper.T
        return np.array([a, (values - a) * self.T, alphas])

    def _planes(self, parameters: Floats, T: float, xs: Floats) -> Floats:
        return potentials(xs, self.equation.lngammas(parameters, T, xs))

    def _rivals(self, parameters: Floats) -> list[Ints]:
        """For each stable liquid, the trial that falls furthest short of its height."""
        rivals = []
        for sample, floors in zip(self.samples, self.floors, strict=True):
            energies = (sample.trials * self._planes(parameters, sample.T, sample.trials)).sum(1)
            planes = self._planes(parameters, sample.T, sample.xs)
            rivals.append((energies - planes @ sample.trials.T - floors).argmin(axis=1))
        return rivals

    def _errors(self, parameters: Floats, sample: Sample, floors: Floats, rivals: Ints) -> Floats:
        (one, other), count = sample.ties.T, len(sample.xs)
        xs = np.vstack([sample.xs, sample.trials[rivals], sample.xs[sample.ties].mean(axis=1)])
        lngammas = self.equation.lngammas(parameters, sample.T, xs)
        planes, errors = potentials(xs, lngammas), lngammas[:count] - sample.lngammas
        at_liquids, at_rivals, at_middles = np.split((xs * planes).sum(axis=1), [count, 2 * count])

        shifts = sample.shifts @ (errors[one] - errors[other])[:, :, None]
        heights = at_rivals - (sample.trials[rivals] * planes[:count]).sum(axis=1)
        humps = at_middles - 0.5 * (at_liquids[one] + at_liquids[other])
        lost = (humps - _HUMP_KEPT * sample.humps) / (sample.humps + _SLIGHT_HUMP)
        return np.concatenate([
            (sample.weights * errors).ravel(),
            _TIE_WEIGHT * (sample.weights.max(axis=1)[one, None, None] * shifts).ravel(),
            _HEIGHT_WEIGHT * np.minimum(heights - floors[range(count), rivals], 0.0),
            _HUMP_WEIGHT * np.minimum(lost, 0.0),
        ])  # fmt: skip
