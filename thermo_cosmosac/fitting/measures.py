"""The ways to score each property. Those of VLE and LLE follow the COSMO-SAC papers."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from thermo_cosmosac._support import Floats
from thermo_cosmosac.fitting.systems import System


@dataclass(frozen=True)
class Measure:
    """One way to score a property.

    `errors` takes measured and predicted values and gives a number for each point, NaN where
    there is none. A system's error is their mean; and the score is the mean over systems. The
    two flags put a root mean square in place of either mean. With `of_intervals`, the predicted
    values have the half-widths of their 90% intervals as a second column.
    """

    kind: str
    name: str
    errors: Callable[[Floats, Floats], Floats]
    rms_of_points: bool = False
    rms_of_systems: bool = False
    of_intervals: bool = False

    def applies_to(self, system: System) -> bool:
        """Whether the system has any measurement of what this scores."""
        measured = system.measured
        return self.of_intervals or not np.isnan(self.errors(measured, measured)).all()


def _absolute(measured: Floats, predicted: Floats) -> Floats:
    return np.abs(predicted - measured)


def _decades(measured: Floats, predicted: Floats) -> Floats:
    return np.abs(np.log10(predicted / measured))


def _pressure(measured: Floats, predicted: Floats) -> Floats:
    """In %, and 100 for a point without a solution."""
    return np.nan_to_num(100 * np.abs(predicted[:, 0] / measured[:, 0] - 1), nan=100.0)


def _vapor(measured: Floats, predicted: Floats) -> Floats:
    return 100 * np.abs(predicted - measured)[:, 1:]


def _found(measured: Floats, predicted: Floats) -> Floats:
    return 100.0 * ~np.isnan(predicted[:, 0])


def _inside(measured: Floats, predicted: Floats) -> Floats:
    return np.where(np.abs(predicted[:, 0] - measured) <= predicted[:, 1], 100.0, 0.0)


def _split(measured: Floats, predicted: Floats) -> Floats:
    return 100.0 * (predicted[:, :3] != predicted[:, 3:]).any(axis=1)


def _mean_and_rms(kind: str, name: str, errors: Callable = _absolute) -> Iterator[Measure]:
    yield Measure(kind, f"{name}, MAE", errors)
    yield Measure(kind, f"{name}, RMS", errors, True, True)


def _dilution(kind: str, name: str) -> Iterator[Measure]:
    yield from _mean_and_rms(kind, name)
    yield Measure(kind, f"{name}, in 90% interval/%", _inside, of_intervals=True)
    yield Measure(kind, f"{name}, half-width", lambda m, p: p[:, 1], of_intervals=True)


def _through_eos(kind: str, name: str) -> Iterator[Measure]:
    yield Measure(kind, f"{name} P, AARD/%", _pressure)
    yield Measure(kind, f"{name} P, AARD/% up to 100", lambda m, p: _pressure(m, p).clip(max=100))
    yield Measure(kind, f"{name} unsolved/%", lambda m, p: 100.0 - _found(m, p))
    yield Measure(kind, f"{name} y, AAD/%", _vapor)


MEASURES = (
    *_dilution("idac", "ln γ∞"),
    *_dilution("salts", "ln γ∞ in salts"),
    Measure("gamma", "ln γ, MAE", lambda m, p: np.abs(p - m)[:, :2]),
    Measure("gamma", "GE/RT, MAE", lambda m, p: np.abs(p - m)[:, 2]),
    Measure("vle", "bubble P, AARD/%", _pressure),
    Measure("vle", "vapour y, AAD/%", _vapor),
    Measure("ternary-vle", "ternary bubble P, AARD/%", _pressure),
    Measure("ternary-vle", "ternary vapour y, AAD/%", _vapor),
    Measure("azeotrope", "azeotrope x, MAE", lambda m, p: np.abs(p - m)[:, 0]),
    Measure("azeotrope", "azeotropes found/%", _found),
    *_through_eos("high-pressure", "EOS bubble"),
    *_through_eos("ternary-high-pressure", "ternary EOS bubble"),
    *_mean_and_rms("henry", "ln H of liquids"),
    *_mean_and_rms("gas-henry", "ln H of gases"),
    Measure("lle", "LLE x, RMS", _absolute, True),
    Measure("lle", "LLE gaps found/%", _found),
    Measure("ternary-lle", "tie lines x, RMS", _absolute, True),
    Measure("ternary-lle", "tie lines found/%", _split),
    Measure("he", "HE, MAE/(J/mol)", _absolute),
    Measure("ternary-he", "ternary HE, MAE/(J/mol)", _absolute),
    *_mean_and_rms("sle", "log10 solubility", _decades),
    *_mean_and_rms("sle-tm", "log10 solubility from Tm", _decades),
    *_mean_and_rms("sle-ref", "log10 solubility from another", _decades),
    *_mean_and_rms("sle-blend", "log10 solubility in blends", _decades),
    *_mean_and_rms("kow", "log Kow"),
)
