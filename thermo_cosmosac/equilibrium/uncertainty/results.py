"""The 90% interval of a number, and the doubt about whether something exists."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from statistics import NormalDist
from typing import NamedTuple, Self

import numpy as np

from thermo_cosmosac._support import Floats
from thermo_cosmosac.models.core.uncertainty import HALF_WIDTH

_LONGEST = 300.0  # a half-width in a logarithm, beyond which its exponential would overflow


class Interval(NamedTuple):
    """The range that holds the true value with a chance of 90%."""

    low: float
    high: float

    @property
    def half_width(self) -> float:
        return 0.5 * (self.high - self.low)

    @classmethod
    def around(cls, values: Sequence[float] | Floats) -> Self:
        """The narrowest that holds some values."""
        return cls(float(min(values)), float(max(values)))

    @classmethod
    def of_positive(cls, value: float, ln_errors: Floats) -> Self:
        """That of a value, given the error modes of its logarithm."""
        factor = math.exp(min(float(np.linalg.norm(ln_errors)), _LONGEST))
        return cls(float(value) / factor, float(value) * factor)

    @classmethod
    def of_share(cls, value: float, errors: Floats) -> Self:
        """That of a share which may reach 0 or 1, given its error modes."""
        width = float(np.linalg.norm(errors))
        return cls(max(float(value) - width, 0.0), min(float(value) + width, 1.0))

    @classmethod
    def of_fractions(cls, amounts: Floats, ln_errors: Floats) -> list[Self]:
        """Those of a composition. They are even in ln[x/(1 − x)], so a trace stays above 0."""
        intervals = []
        for amount, own, others in zip(
            amounts.tolist(), ln_errors, amounts * (1.0 - np.eye(len(amounts))), strict=True
        ):
            if rest := float(others.sum()):
                ends = cls.of_positive(amount, own - others @ ln_errors / rest)
                intervals.append(cls(*(end / (end + rest) for end in ends)))
            else:
                intervals.append(cls(1.0, 1.0))
        return intervals


@dataclass(frozen=True)
class Doubt:
    """A phase or an azeotrope whose existence the error bars leave open.

    Attributes
    ----------
    subject : str
        Such as ``"a second liquid"``.
    predicted : bool
        Whether the model has it.
    chance : float
        That it exists, to first order: from 0.05 to 0.95.
    """

    subject: str
    predicted: bool
    chance: float

    def __str__(self) -> str:
        verdict = "predicted, but may not" if self.predicted else "not predicted, but may"
        percent = 5 * round(20 * self.chance)
        return f"{self.subject} is {verdict} exist (its chance is about {percent}%)"


def doubts_among(margins: Mapping[str, float]) -> list[Doubt]:
    """Those subjects that exist, or fail to, by less than one half-width."""
    return [
        Doubt(subject, bool(margin > 0.0), NormalDist().cdf(HALF_WIDTH * margin))
        for subject, margin in margins.items()
        if abs(margin) < 1.0
    ]


def in_half_widths(value: float | Floats, errors: Floats) -> Floats:
    """Each value over the norm of its error modes. It is very large where there is no error."""
    return value / np.maximum(np.linalg.norm(errors, axis=-1), 1e-100)
