"""What a fit of universal parameters has moved, among the things that it was not given."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import product
from typing import NamedTuple

import numpy as np

from thermo_cosmosac.compound import Compound
from thermo_cosmosac.database import catalogue
from thermo_cosmosac.errors import CosmoSacError
from thermo_cosmosac.fitting.candidates import Candidate
from thermo_cosmosac.fitting.systems import System
from thermo_cosmosac.fitting.systems.one_liquid import ExcessEnthalpy

PROBES = ("water", "ethanol", "acetone", "chloroform", "benzene", "hexane")
"""The partners with which each fitted compound is tried."""

NOTABLE_LN_GAMMA, NOTABLE_HE = 0.1, 200.0

_MOST_COMPOUNDS, _T = 12, 298.15


class _Move(NamedTuple):
    fitted_pair: bool
    size: float
    text: str


def side_effects(systems: Sequence[System], before: Candidate, after: Candidate) -> str | None:
    """A message with the largest notable changes at 25 °C, if there are any."""
    given: dict[frozenset[Compound], set[bool]] = {}
    pairs = []
    for system in systems:
        for i, j in system.pairs:
            pairs.append(pair := (system.compounds[i], system.compounds[j]))
            given.setdefault(frozenset(pair), set()).add(system.table == "he")
    compounds = list(dict.fromkeys(each for pair in pairs for each in pair))[:_MOST_COMPOUNDS]
    pairs = [pair for pair in pairs if set(pair) <= set(compounds)]
    pairs += product(compounds, map(catalogue.identify, PROBES))
    moves: list[_Move] = []
    for key, pair in {frozenset(pair): pair for pair in reversed(pairs)}.items():
        if not pair[0].is_same(pair[1]):
            with suppress(CosmoSacError):  # The database may lack a probe.
                moves += _moves(pair, given.get(key, set()), before, after)
    moves = sorted((move for move in moves if move.size > 1.0), reverse=True)
    if not moves:
        return None
    own, others = ([m.text for m in moves if m.fitted_pair == side] for side in (True, False))
    return (
        f"The fit also moved what it was not given: at 25 °C, {'; '.join(own[:2] + others[:2])}. "
        "Its parameters are shared by all pairs. To correct only the measured ones, use calibrate."
    )


def _moves(
    pair: tuple[Compound, Compound], enthalpies: set[bool], *candidates: Candidate
) -> Iterator[_Move]:
    """`enthalpies` has True if the fit had HE of the pair, and False if it had anything else."""
    models, T = [candidate.build(pair) for candidate in candidates], np.full(3, _T)
    if True not in enthalpies:
        probe = ExcessEnthalpy(pair, T, T, None, np.array([0.25, 0.5, 0.75]))
        old, new = (probe.predict(model) for model in models)
        i = np.abs(new - old).argmax()
        text = f"HE of {probe.name} from {old[i]:+.0f} to {new[i]:+.0f} J/mol"
        yield _Move(bool(enthalpies), abs(new[i] - old[i]) / NOTABLE_HE, text)
    if False not in enthalpies:
        old, new = (np.diag(model.lngammas_at(_T, 1.0 - np.eye(2))) for model in models)
        i = np.abs(new - old).argmax()
        text = f"ln γ∞ of {pair[i].name} in {pair[1 - i].name} from {old[i]:.2f} to {new[i]:.2f}"
        yield _Move(bool(enthalpies), abs(new[i] - old[i]) / NOTABLE_LN_GAMMA, text)
