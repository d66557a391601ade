"""Fit the vapour pressures that the package ships, where the libraries have none or a wrong one.

    python training/vapor_pressures.py SHARED [--work FILE]

SHARED is the folder of measurements. Each compound's outcome is appended to the work file, so a run
that is stopped goes on where it was. Delete that file to start afresh.

A curve is ln(P/Pa) = A + B/T + C ln T + D T⁶. Most measurements span too little to fix C and D, so
those have a prior: the step in heat capacity on boiling grows with the size of the molecule, and
the Clapeyron slope is least at about 1.25 times the boiling point.
"""

import argparse
import csv
import io
import json
import re
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import thermo
from fluids.constants import atm

from thermo_cosmosac._support import Floats, write_atomically
from thermo_cosmosac.equilibrium.pure.vapor_pressures import FITS, is_estimate, library_curve

CREDIT = (
    "# ln(P/Pa) = A + B/T + C ln T + D T^6, fitted by training/vapor_pressures.py to measurements\n"
    "# in the NIST/TRC ThermoML Archive, doi:10.18434/mds2-2422, and to the tables of chemicals.\n"
)
COLUMNS = ["inchikey", "CAS", "Tmin", "Tmax", *"ABCD", "points", "median_error"]
REFERENCES = ("COOLPROP", "HEOS_FIT", "IAPWS_PSAT")  # never replaced
EVALUATED = ("WAGNER", "DIPPR", "VDI", "ANTOINE_EXTENDED", "Fit")  # amended, but never contradicted


class Points(NamedTuple):
    """Values of ln(P/Pa), with the error to expect of each."""

    Ts: Floats
    lnPs: Floats
    errors: Floats

    def misses(self, curve: Any) -> Floats:
        """How far a curve is from each point, in units of its error."""
        return np.abs(np.log([curve(T) or 1e-300 for T in self.Ts]) - self.lnPs) / self.errors


class Fit(NamedTuple):
    coefficients: Floats
    Tmin: float
    Tmax: float
    strain: float  # the largest departure from the prior, in standard deviations

    def __call__(self, T: float) -> float:
        return float(np.exp(basis(np.array([T]))[0] @ self.coefficients))


def basis(Ts: Floats) -> Floats:
    return np.column_stack([np.ones(len(Ts)), 1.0 / Ts, np.log(Ts), Ts**6])


def points(Ts: Any, Ps: Any, floor: float = 0.01) -> Points:
    """The error of a measurement grows as its pressure falls: 2% at 1 kPa and 7% at 1 Pa."""
    Ts, Ps = np.array(Ts, dtype=float), np.array(Ps, dtype=float)
    return Points(Ts, np.log(Ps), np.hypot(floor, np.minimum(0.07 * Ps**-0.2, 0.25)))


def regress(groups: list[Points], heavy_atoms: int) -> Fit | None:
    """A robust fit, or None if the points fix no slope or give no liquid's."""
    Ts, lnPs, errors = map(np.concatenate, zip(*groups, strict=True))
    if np.ptp(Ts) < 10.0 or np.ptp(lnPs) < 0.4:
        return None
    # The points of one source share their error, so more than six add no weight.
    shares = np.concatenate([np.full(len(g.Ts), min(1.0, 6.0 / len(g.Ts))) for g in groups])
    C = -(2.5 + 0.75 * heavy_atoms)
    slope, intercept = np.polyfit(1.0 / Ts, lnPs, 1)
    Tb = float(np.clip(slope / (np.log(atm) - intercept), 0.5 * Ts.min(), 1000.0))
    misses, grid = np.zeros(len(Ts)), np.geomspace(0.4 * Ts.min(), 1300.0, 400)
    for _ in range(30):
        prior = np.array([[0, 0, 1 / (0.3 * C), 0], [0, 0, 0, 42.0 * Tb**6 / (0.12 * C)]])
        expected = np.array([1 / 0.3, -0.26 / 0.12])
        weights = np.sqrt(shares / (1.0 + (misses / 2.0) ** 2)) / errors
        matrix = np.vstack([basis(Ts) * weights[:, None], prior])
        scales = np.linalg.norm(matrix, axis=0)
        values = np.linalg.lstsq(matrix / scales, np.r_[lnPs * weights, expected])[0] / scales
        misses = np.abs(basis(Ts) @ values - lnPs) / errors
        Tb = 0.5 * (Tb + grid[np.argmin(np.abs(basis(grid) @ values - np.log(atm)))])
    used = Ts[misses < 5.0]
    if len(used) < 2:
        return None
    span = np.linspace(used.min(), used.max(), 20)
    heats = -values[1] + values[2] * span + 6.0 * values[3] * span**7  # ΔH/R
    strain = float(np.abs(prior @ values - expected).max())
    if strain > 4.0 or not 7.0 * Tb < heats.min() <= heats.max() < 40.0 * Tb:
        return None
    return Fit(values, float(used.min()), float(used.max()), strain)


def own_range(curve: thermo.VaporPressure, measured: Points) -> list[Points]:
    """A library's curve as points, where it has a range that the measurements leave out."""
    Ts = np.linspace(*curve.T_limits[curve.method], 16)
    Ts = Ts[(Ts > measured.Ts.max() + 5.0) | (Ts < measured.Ts.min() - 5.0)]
    Ps = np.array([curve(T) or 0.0 for T in Ts])
    trusted = Ps > (5e3 if curve.method.startswith(EVALUATED) else 500.0)
    return [points(Ts[trusted], Ps[trusted], 0.015)] if trusted.any() else []


def choose(curve: thermo.VaporPressure, sources: list[Points], heavy_atoms: int) -> Fit | None:
    """A fit that is better than the library's curve, and agrees with as much else as it can."""
    measured = Points(*map(np.concatenate, zip(*sources, strict=True)))
    boiling = [points([curve.Tb], [atm], 0.03)] if curve.Tb else []
    supports: list[list[Points]] = [boiling, []]
    if curve.method and not is_estimate(curve):
        if curve.method in REFERENCES or np.quantile(measured.misses(curve), 0.7) < 2.5:
            return None
        rest = own_range(curve, measured)
        evaluated = curve.method.startswith(EVALUATED)
        if len(measured.Ts) < (8 if evaluated else 3):
            return None
        alone = [[]] if len(sources) > 1 or (boiling and boiling[0].misses(curve) > 10.0) else []
        supports = [rest] if evaluated else [rest + boiling, rest, boiling, *alone]
        supports = [each for each in supports if each or alone]
    for support in supports:
        fewest = 2 if support else 3  # the prior bends the line from one point to the boiling point
        if len(measured.Ts) + len(support) < fewest or not (
            fit := regress(sources + support, heavy_atoms)
        ):
            continue
        agrees = all(each.misses(fit).max() < 3.0 for each in support)
        if agrees and np.quantile(measured.misses(fit), 0.6) < 2.0:
            return fit
    return None


def outcome(inchikey: str, CAS: str | None, smiles: str, table: pd.DataFrame) -> dict[str, Any]:
    curve = library_curve(CAS)
    sources = [points(group.T_K, group.P_Pa) for _, group in table.groupby("source")]
    fit = choose(curve, sources, len(re.findall("Cl|Br|Si|[BCNOPSFIcnos]", smiles)))

    def error(function: Any) -> float:
        measured = points(table.T_K, table.P_Pa)
        return round(float(np.median(measured.misses(function) * measured.errors)), 4)

    row = {"inchikey": inchikey, "CAS": CAS, "before": error(curve) if curve.method else None}
    if fit is None:
        return row
    digits = {key: f"{value:.10g}" for key, value in zip("ABCD", fit.coefficients, strict=True)}
    span = {"Tmin": round(fit.Tmin, 1), "Tmax": round(fit.Tmax, 1)}
    return {**row, **span, **digits, "points": len(table), "median_error": error(fit)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("shared", type=Path)
    parser.add_argument("--work", type=Path, default=Path("vapor_pressures.jsonl"))
    args = parser.parse_args()
    lists = [
        args.shared / folder / "compounds.csv" for folder in ("experiments", "more-experiments")
    ]
    compounds = pd.concat(pd.read_csv(each, index_col=0, na_filter=False) for each in lists)

    done = {}
    with args.work.open("a+") as work:
        work.seek(0)
        for line in work:
            with suppress(ValueError):  # a line that a kill cut short
                row = json.loads(line)
                done[row["inchikey"]] = row
        for key, table in pd.read_csv(args.shared / "more-experiments/psat.csv.gz").groupby("comp"):
            if key not in done:
                done[key] = outcome(key, compounds.cas[key] or None, compounds.smiles[key], table)
                print("\n" + json.dumps(done[key]), file=work, end="", flush=True)

    fits = [row for _, row in sorted(done.items()) if "A" in row]
    text = io.StringIO()
    writer = csv.DictWriter(text, COLUMNS, extrasaction="ignore", lineterminator="\n")
    writer.writeheader()
    writer.writerows(fits)
    write_atomically(FITS, CREDIT + text.getvalue())
    before = [row["before"] for row in fits if row["before"] is not None]
    print(f"{len(fits)} curves for {len(done)} compounds; {len(fits) - len(before)} had none.")
    print(f"Median error in ln P of the curves replaced: {np.median(before):.3f}")
    print(f"Median error in ln P of the fits: {np.median([r['median_error'] for r in fits]):.3f}")


if __name__ == "__main__":
    main()
