"""Score solubility and its error bars at the three levels of knowledge, on held-out solids.

    python benchmarks/solubility.py SHARED [--parameters SET] [--training]

SHARED is the folder with ``experiments`` and ``more-experiments``. Each pair of solid and solvent
counts once, at its temperature nearest 25 °C. For the last level, each pair is predicted from
other solvents of the same solid, drawn at random.

The default set has seen all solids. For a fair score pass the blind set that training writes.
"""

import argparse
import warnings
from collections import defaultdict
from contextlib import suppress
from pathlib import Path

import numpy as np
import pandas as pd

from thermo_cosmosac import COSMOSAC, Database
from thermo_cosmosac.equilibrium.design.amounts import MeasuredSolubility
from thermo_cosmosac.equilibrium.design.solids import predict_solubility
from thermo_cosmosac.equilibrium.pure.melting import estimated_melting, melting_of
from thermo_cosmosac.errors import CosmoSacError, CosmoSacWarning
from thermo_cosmosac.fitting.held_out import is_held_out
from thermo_cosmosac.models.core.activity_model import labels_of

ONE, THREE = "one measured solubility", "three measured solubilities"
SMALL = 14


def solids(shared, entries, training):
    """For each solid, its solubility in each solvent that has a surface."""
    folders = ("experiments", "more-experiments")
    table = pd.concat(pd.read_csv(shared / folder / "sle.csv.gz") for folder in folders)
    table = table[table.solute.isin(entries) & table.solvent.isin(entries)]
    table = table[table.x_solute.between(0.0, 1.0, "neither") & (table.solute != table.solvent)]
    table = table.iloc[np.argsort(np.abs(table.T_K - 298.15).to_numpy(), kind="stable")]
    for key, rows in table.drop_duplicates(["solute", "solvent"]).groupby("solute"):
        if is_held_out([key]) != training:
            yield key, list(rows.itertuples())


def cases(solute, others, entries):
    """The arguments of each level that can be tried, with the solvents that it needs."""
    with suppress(CosmoSacError):
        melting = melting_of(solute)
        if not melting.is_estimated:
            yield "melting data", [], {"melting": melting}
        yield "melting point", [], {"melting": estimated_melting(solute, melting.Tm)}
    for level, count in ((ONE, 1), (THREE, 3)):
        if len(chosen := others[:count]) == count:
            measured = [
                MeasuredSolubility(entries[each.solvent].name, each.x_solute, each.T_K)
                for each in chosen
            ]
            yield level, [each.solvent for each in chosen], {"measured": measured}


def score(shared, database, parameters=None, training=False):
    """For each level, rows of the solid, its size, the error in log10 x, and the interval."""
    entries = {key: each for each in database for key in (*each.equivalents, each.inchikey)}
    profiles, results, random = {}, defaultdict(list), np.random.default_rng(0)

    def model_of(keys):
        for key in set(keys) - set(profiles):
            entry = entries[key]
            [profiles[key]] = COSMOSAC.from_entries([entry], parameters=parameters).components
        labels = labels_of([entries[key].compound for key in keys])
        return COSMOSAC([profiles[key] for key in keys], parameters=parameters, **labels)

    for key, rows in solids(shared, entries, training):
        atoms = sum(element != "H" for element in entries[key].load().elements)
        for row in rows:
            others = [rows[n] for n in random.permutation(len(rows)) if rows[n] is not row]
            for level, more, options in cases(entries[key].compound, others, entries):
                with suppress(CosmoSacError):  # It is no solid at this T, as a rule.
                    model, shares = model_of([key, row.solvent, *more]), [1] + [0] * len(more)
                    found = predict_solubility(model, row.T_K, shares, **options)
                    values = np.array([found.x, found.low, found.high], dtype=float)
                    results[level].append([key, atoms, *np.log10(values / row.x_solute)])
    columns = ["solid", "atoms", "error", "low", "high"]
    return {level: pd.DataFrame(rows, columns=columns) for level, rows in results.items()}


def report(results):
    print(f"{'From':28} solids  pairs  RMS log10 x  mean  in 90% interval  median half-width")
    for level in ("melting data", "melting point", ONE, THREE):
        rows = results[level]
        inside = ((rows.low <= 0.0) & (rows.high >= 0.0)).where(rows.low.notna()).mean()
        print(
            f"{level:28} {rows.solid.nunique():6} {len(rows):6} "
            f"{np.sqrt(np.mean(rows.error**2)):12.2f} {rows.error.abs().mean():5.2f} "
            f"{inside:16.0%} {(rows.high - rows.low).median() / 2:18.2f}"
        )


def main():
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("shared", type=Path)
    parser.add_argument("--parameters")
    parser.add_argument("--training", action="store_true", help="score the other four fifths")
    args = parser.parse_args()
    warnings.simplefilter("ignore", CosmoSacWarning)
    results = score(args.shared, Database.default(), args.parameters, args.training)
    report(results)
    print(f"Solids of up to {SMALL} heavy atoms")
    report({level: rows[rows.atoms <= SMALL] for level, rows in results.items()})
    for solute, measured in (("paracetamol", 0.055), ("ibuprofen", None)):
        found = predict_solubility(COSMOSAC.from_IDs([solute, "ethanol"]))
        interval = f" ({found.low:.3f} to {found.high:.3f})" if found.low else ""
        target = f"; measured {measured}" if measured else ""
        print(f"{solute} in ethanol at 25 °C: x = {found.x:.3f}{interval}{target}")


if __name__ == "__main__":
    main()
