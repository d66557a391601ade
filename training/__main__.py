"""Remake the weights of the learned set from the measurements. Run it again to resume.

    python -m training DATA

Three ensembles are trained. The blind one has seen nothing of the held-out fifth, and gives the
figures in the docs. A smaller one also lacks an eighth of the compounds. Those two calibrate the
error bars. The ensemble that ships is the blind one, trained further on everything.
"""

import argparse
from pathlib import Path

import numpy as np

from thermo_cosmosac import Database
from thermo_cosmosac.models.cosmosac import parameters
from training import error_model, folds, prepare, scores
from training.error_model import Misses
from training.export import export
from training.fit import fit
from training.folds import Fold
from training.network import Weights
from training.recipe import Recipe
from training.residuals import Table


class Run:
    """The prepared rows, and a folder that keeps each member once it is trained."""

    def __init__(self, data: Path, work: Path, recipe: Recipe) -> None:
        self.work, self.recipe = work, recipe
        work.mkdir(parents=True, exist_ok=True)
        if not (work / "rows.npz").exists():
            prepare.prepare(data, Database.bundled(), work / "rows.npz")
        self.tables = prepare.load(work / "rows.npz")
        self.compounds = self.tables.pop("compounds")
        self.keys = self.compounds.pop("keys").tolist()
        del self.compounds["names"]

    def member(self, label: str, seed: int, seen: Fold, start: Weights | None = None) -> Weights:
        """Train one member, unless the folder has it."""
        path = self.work / f"{label}-{seed}.npz"
        if not path.exists():
            recipe = self.recipe.continued() if start else self.recipe
            prepare.save(path, fit(self.tables, self.compounds, seen, recipe, seed, start))
            print(f"trained {path.stem}", flush=True)
        with np.load(path) as arrays:
            return dict(arrays)

    def memory(self, seen: Fold) -> Table:
        """What a network's file keeps of the compounds that its fit saw."""
        return error_model.memory(self.tables, self.compounds, seen)

    def misses(self, members: list[Weights], known: Table, name: str, chosen: np.ndarray) -> Misses:
        """The errors of an ensemble on some rows of a table of ln γ∞."""
        table = self.tables[name]
        residuals = scores.member_residuals(members, self.compounds, name, table, self.recipe)
        return Misses.of(residuals[1:], table, error_model.traits(self.compounds, known), chosen)


def train(run: Run, count: int, output: Path) -> None:
    """Train all three ensembles, print their scores, and write the files."""
    tables, held = run.tables, folds.units(run.tables)
    unseen = folds.with_compounds(tables, folds.every_eighth(run.keys))
    blind_rows = folds.blind_to(tables, held)
    other_rows = {name: rows & ~unseen[name] for name, rows in blind_rows.items()}
    all_rows = {name: rows | True for name, rows in held.items()}

    blind = [run.member("blind", seed, blind_rows) for seed in range(count)]
    others = [run.member("unseen", seed, other_rows) for seed in range(min(count, 4))]
    scores.report(blind, run.compounds, tables, {"held out": held}, run.recipe)
    scores.report(others, run.compounds, tables, {"unseen compounds": unseen}, run.recipe)

    known, calibrating, testing = run.memory(blind_rows), {}, {}
    for name in ("dilution", "salts"):
        odd = tables[name]["system"] % 2 == 1
        calibrating[name] = run.misses(blind, known, name, held[name] & odd)
        testing[f"{name}, other half"] = run.misses(blind, known, name, held[name] & ~odd)
    novel = unseen["dilution"] & ~held["dilution"]
    calibrating["unseen compounds"] = run.misses(others, run.memory(other_rows), "dilution", novel)
    errors = error_model.calibrate(*calibrating.values())
    for label, misses in (calibrating | testing).items():
        width = np.median(misses.half_widths(errors))
        print(f"{label}: {misses.coverage(errors):.1%} inside, median half-width {width:.3f}")

    export(run.work / "blind.npz", blind, run.compounds, known, errors)
    parameters.LEARNED_2026.derive("blind", network=str(run.work / "blind.npz")).save(
        run.work / "blind.json"
    )
    shipped = [run.member("all", seed, all_rows, start) for seed, start in enumerate(blind)]
    export(output, shipped, run.compounds, run.memory(all_rows), errors)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m training", description=__doc__.splitlines()[0])
    parser.add_argument("data", type=Path, help="the folder of experiments and more-experiments")
    parser.add_argument(
        "--work", type=Path, default="dist/training", help="for what is done so far"
    )
    parser.add_argument("--members", type=int, default=12)
    parser.add_argument("--steps", type=int, default=Recipe.steps)
    parser.add_argument("--output", type=Path, default="dist/training/weights.npz")
    args = parser.parse_args()
    train(Run(args.data, args.work, Recipe(steps=args.steps)), args.members, args.output)


if __name__ == "__main__":
    main()
