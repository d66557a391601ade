"""Residuals of saturated solutions.

A solid has the same activity in all of them at one temperature. So two solvents give a residual
without any melting data, and that is the more exact of the two kinds.
"""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from thermo_cosmosac.equilibrium.pure.melting import melting_of
from thermo_cosmosac.errors import MissingDataError
from training.measurements import Measurements, System, importance
from training.residuals import Rows, binary, spread_out

SAME_TEMPERATURE = 1.0  # K
ZWITTERION = "[NX3;!$(N[#6X3]);!$(NS);!$(N~[N,O])].[$(C(=O)[OH]),$(S(=O)(=O)[OH]),$(P(=O)[OH])]"
"""These dissolve with two charges, which their neutral surfaces lack."""

_PARTNERS = 3
_DIFFERENCE = [[[1, 0, 0], [-1, 0, 0]]]


def solvent_pairs(data: Measurements) -> Iterator[Rows]:
    """ln(x γ) of a solid in one solvent or blend, less that in another."""
    random = np.random.default_rng(0)
    solids: dict[int, list] = {}
    for numbers, keys, rows in _molecular(data, "sle", "solvent"):
        solids.setdefault(numbers[0], []).append((numbers[1], keys, _saturated(rows)))
    for solid, solvents in solids.items():
        for index, (first, keys, rows) in enumerate(solvents):
            others = random.permutation(np.delete(np.arange(len(solvents)), index))[:_PARTNERS]
            for second, other_keys, other in (solvents[n] for n in others):
                own, theirs = _at_one_temperature(rows, other, 2)
                if second != first:
                    weight = importance(keys + other_keys) / len(solvents) ** 0.5
                    yield _pair(
                        (solid, first, second),
                        keys[0],
                        own.assign(share=1.0),
                        theirs.assign(share=0.0),
                        weight,
                    )
    for numbers, keys, rows in _molecular(data, "sle_mixed", "solvent1", "solvent2"):
        rows = _saturated(rows).rename(columns={"x1_solute_free": "share"})
        own, theirs = _at_one_temperature(rows, rows.sample(frac=1.0, random_state=0), 24, random)
        yield _pair(numbers, keys[0], own, theirs, 2.0)


def melting(data: Measurements) -> Iterator[Rows]:
    """ln(x γ) of a solid, less what its melting data give."""
    fusion = data.table("fusion").dropna(subset="Tm_K").set_index("comp")
    for numbers, keys, rows in _molecular(data, "sle", "solvent"):
        given = fusion.loc[keys[0], ["Tm_K", "Hfus_J_mol"]] if keys[0] in fusion.index else (0, 0)
        try:
            known = melting_of(
                data.roster.compounds[numbers[0]],
                **{
                    name: value
                    for name, value in zip(("Tm", "Hfus"), given, strict=True)
                    if value > 0
                },
            )
        except MissingDataError:
            continue
        rows = _saturated(rows[known.Tm > rows.T_K])
        rows = rows.iloc[spread_out([rows.T_K], 3)]
        x = rows[["x_solute"]].to_numpy()
        constants = np.log(x) - np.reshape([known.ln_activity(T) for T in rows.T_K], x.shape)
        noise, weight = (0.8, 1.0) if known.is_estimated else (0.4, 2.0)
        yield Rows(
            numbers, keys[:1], rows[["T_K"]], binary(x), [[[1, 0]]], constants, noise, weight
        )


def _molecular(data: Measurements, name: str, *solvents: str) -> Iterator[System]:
    systems = data.systems(name, "solute", *solvents)
    return (each for each in systems if not data.roster.matches(each[0][0], ZWITTERION))


def _saturated(rows: pd.DataFrame) -> pd.DataFrame:
    return rows[(rows.x_solute > 0.0) & (rows.x_solute < 1.0)]


def _at_one_temperature(
    first: pd.DataFrame, second: pd.DataFrame, most: int, random: np.random.Generator | None = None
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Some rows of one table, each with a row of the other at the same temperature."""
    own, theirs = np.nonzero(
        np.abs(np.subtract.outer(first.T_K.to_numpy(), second.T_K.to_numpy())) < SAME_TEMPERATURE
    )
    chosen = (
        random.permutation(len(own))[:most]
        if random
        else spread_out([first.T_K.to_numpy()[own]], most)
    )
    return first.iloc[own[chosen]], second.iloc[theirs[chosen]]


def _pair(
    numbers: tuple[int, ...], solid: str, first: pd.DataFrame, second: pd.DataFrame, weight: float
) -> Rows:
    T, x, share = (np.c_[first[name], second[name]] for name in ("T_K", "x_solute", "share"))
    xs = np.stack([x, (1.0 - x) * share, (1.0 - x) * (1.0 - share)], axis=-1)
    return Rows(numbers, (solid,), T, xs, _DIFFERENCE, np.log(x[:, :1] / x[:, 1:]), 0.25, weight)
