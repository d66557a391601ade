"""Residuals of one liquid: infinite dilution, bubble points, enthalpies and partitioning."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from chemicals import environment
from fluids.constants import R

from thermo_cosmosac._support import Floats
from thermo_cosmosac.equilibrium.phases.corrections import Vapor
from training.measurements import OCTANOL, WATER, WATER_MOLARITY, Measurements, importance
from training.residuals import Rows, binary
from training.roster import key_of

_STEP = 2.0  # K, to either side, for a slope in single precision
_HILL_STATION = 94e3, 97e3
"""Isobaric sets between these pressures, in Pa, scatter two to three times as much as others."""

REACTS_WITH_WATER = (
    "[$([CX3H1]=O),$([CX3H2]=O),$(C(=O)[OH]),$(C(=O)[Cl,Br,F]),$(N=C=O),$(C(=O)C=O),$(C(=O)C(F)F)]"
)
"""The Henry's constants of these include hydration or dissociation."""


def dilution(data: Measurements) -> Iterator[Rows]:
    """ln γ∞ in molecular solvents."""
    for numbers, keys, rows in data.systems("idac", "solute", "solvent"):
        constants = -rows[["ln_gamma_inf"]].to_numpy()
        yield Rows(
            numbers, keys, rows[["T_K"]], [0, 1], [[[1, 0]]], constants, 0.07, importance(keys)
        )


def salts(data: Measurements) -> Iterator[Rows]:
    """ln γ∞ in ionic liquids."""
    columns = ["solute", "cation", "anion", "n_cation", "n_anion"]
    for (solute, cation, anion, cations, anions), rows in data.table("idac_ionic").groupby(columns):
        ions = key_of(cation), key_of(anion)
        first = data.roster.number(solute)
        salt = data.roster.number(*[ions[0]] * cations, *[ions[1]] * anions)
        if first is not None and salt is not None:
            constants = -rows[["ln_gamma_inf"]].to_numpy()
            weight = importance((solute,))
            yield Rows(
                (first, salt), ions, rows[["T_K"]], [0, 1], [[[1, 0]]], constants, 0.1, weight
            )


def bubble_points(data: Measurements) -> Iterator[Rows]:
    """Each residual is ln of one component's partial pressure over the measured pressure."""
    sets = data.table("vle_datasets").set_index("dataset")
    scatter = np.hypot(sets.barker_rms.fillna(0.02), sets.end_point_dev.fillna(0.01))
    for numbers, keys, rows in data.systems("vle", "comp1", "comp2"):
        Psats = _own_vapor_pressures(data, numbers, rows)
        usable = np.isfinite(Psats).all(axis=1) & (rows.x1 > 0.0) & (rows.x1 < 1.0)
        rows, Psats = rows[usable], Psats[usable]
        if len(rows):
            xs, T, P = binary(rows.x1), rows.T_K.to_numpy(), rows.P_Pa.to_numpy()
            constants = np.log(xs * Psats / P[:, None]) - ln_corrections(
                data, numbers, T, P, xs, Psats
            )
            # A still's liquid differs from its charge the more, the wider the pair boils.
            boiled = sets.kind[rows.dataset].to_numpy() == "isobaric"
            spread = 0.004 * boiled * np.abs(np.log(Psats[:, 0] / Psats[:, 1]))
            noise = np.sqrt(0.008**2 + (0.5 * scatter[rows.dataset].to_numpy()) ** 2 + spread**2)
            noise *= np.where(boiled & (_HILL_STATION[0] < P) & (_HILL_STATION[1] > P), 2.5, 1.0)
            factors, weight = np.eye(2)[:, None], importance(keys)
            yield Rows(
                numbers, keys, T[:, None], xs[:, None], factors, constants, noise[:, None], weight
            )


def _own_vapor_pressures(
    data: Measurements, numbers: tuple[int, ...], rows: pd.DataFrame
) -> Floats:
    """Those at each point, scaled to its set's end points, so that their errors are not learned."""
    Psats = np.column_stack([data.vapor_pressures(number, rows.T_K) for number in numbers])
    misses = np.where(binary(rows.x1) == 1.0, np.log(rows[["P_Pa"]].to_numpy() / Psats), np.nan)
    shifts = pd.DataFrame(misses).groupby(rows.dataset.to_numpy()).transform("median")
    return Psats * np.exp(shifts.fillna(0.0).clip(-0.05, 0.05).to_numpy())


def ln_corrections(
    data: Measurements, numbers: tuple[int, ...], T: Floats, P: Floats, xs: Floats, Psats: Floats
) -> Floats:
    """ln Φ of the default vapour, where a Margules term makes the physics boil at P."""
    vapor = Vapor([data.roster.compounds[number] for number in numbers])
    activities = xs * np.exp(data.roster.physics(numbers).lngammas_at(T, xs))
    shape, margules = xs[:, ::-1] ** 2, 0.0
    for _ in range(4):
        shifted = activities * np.exp(margules * shape)
        corrections = vapor.ln_corrections_at(T, P, shifted, Psats)
        partial = shifted * Psats * np.exp(-corrections)
        misses, rates = (
            np.log(partial.sum(axis=1) / P),
            (partial * shape).sum(axis=1) / partial.sum(axis=1),
        )
        margules -= np.clip(np.nansum(misses * rates) / (np.nansum(rates**2) + 1e-3), -1.0, 1.0)
    return corrections


def enthalpies(data: Measurements) -> Iterator[Rows]:
    """HE of binaries, in J/mol."""
    for numbers, keys, rows in data.systems("he", "comp1", "comp2"):
        rows = rows[(rows.x1 > 0.0) & (rows.x1 < 1.0)]
        yield _enthalpies(
            numbers, keys, rows.T_K.to_numpy(), binary(rows.x1), rows.HE_J_mol.to_numpy()
        )


def ternary_enthalpies(data: Measurements) -> Iterator[Rows]:
    """HE of ternaries, in J/mol."""
    for numbers, keys, rows in data.systems("he_ternary", "comp1", "comp2", "comp3"):
        xs = rows[["x1", "x2", "x3"]].to_numpy()
        yield _enthalpies(numbers, keys, rows.T_K.to_numpy(), xs, rows.HE_J_mol.to_numpy())


def _enthalpies(
    numbers: tuple[int, ...], keys: tuple[str, ...], T: np.ndarray, xs: np.ndarray, HE: np.ndarray
) -> Rows:
    slopes = -R * T[:, None] ** 2 * xs / (2.0 * _STEP)
    factors = np.stack([-slopes, slopes], axis=1)[:, None]
    Ts = np.add.outer(T, [-_STEP, _STEP])
    return Rows(numbers, keys, Ts, xs[:, None], factors, -HE[:, None], 50.0, importance(keys))


def henry_constants(data: Measurements) -> Iterator[Rows]:
    """ln γ∞ in water and its slope with 1/T, for liquids with a measured vapour pressure."""
    table, Ts = data.table("henry_water"), 298.15 + np.array([-_STEP, _STEP])
    span = 1.0 / Ts[0] - 1.0 / Ts[1]
    factors = [[[0.5, 0.0], [0.5, 0.0]], [[1.0 / span, 0.0], [-1.0 / span, 0.0]]]
    for row in table.itertuples():
        numbers = data.numbers(row.solute, WATER)
        if numbers is None or data.roster.matches(numbers[0], REACTS_WITH_WATER):
            continue
        lnPs = np.log(data.vapor_pressures(numbers[0], Ts))
        if lnPs.max() < np.log(1e6):  # Gases are left to the equation of state.
            constants = [
                lnPs.mean() - np.log(WATER_MOLARITY / row.Hcp_mol_m3_Pa),
                (lnPs[0] - lnPs[1]) / span + row.dlnH_d1T_K,
            ]
            weight = 0.5 if row.type == "V" else 1.0
            yield Rows(
                numbers,
                (row.solute, WATER),
                [Ts],
                [0, 1],
                factors,
                constants,
                [0.2, 1000.0],
                weight,
            )


def octanol_water(data: Measurements) -> Iterator[Rows]:
    """log₁₀ Kow, from two tables of `chemicals`."""
    values = dict(environment.logP_data_Syrres.logP) | dict(environment.logP_data_CRC.logP)
    xs, factors = [[0, 1, 0], [0, 0.275, 0.725]], np.array([[[1, 0, 0], [-1, 0, 0]]]) / np.log(10)
    for CAS, value in values.items():
        key = data.roster.by_CAS(CAS)
        if key and (numbers := data.numbers(key, WATER, OCTANOL)):
            constant, weight = (
                np.log10(8.37 / 55.5) - value,
                1.0 + (CAS in environment.logP_data_CRC.index),
            )
            yield Rows(numbers, (key, WATER), [[298.15] * 2], xs, factors, constant, 0.1, weight)
