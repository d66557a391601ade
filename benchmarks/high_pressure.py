"""Bubble pressures of held-out binaries at high pressure, beside PSRK and k_ij = 0.

    python benchmarks/high_pressure.py vle_high_pressure.csv.gz [--parameters SET] [--all]

The table has two InChIKeys, `comp1` and `comp2`, with `T_K`, `P_Pa` and `x1`. Pairs that react are
left out. The error is the mean by system, and a point that is unsolved or further off counts 100%.

thermo's PSRK has no fugacities, so they are written out here, with its UNIFAC and Mathias-Copeman
tables. That solver starts at the measured pressure. PSRK was probably fitted to many of the data.
"""

import argparse
import warnings
from contextlib import suppress
from functools import cache

import numpy as np
import pandas as pd
from fluids.constants import R
from thermo import unifac
from thermo.interaction_parameters import SPDB

from thermo_cosmosac import COSMOSAC, CosmoSacWarning, Database
from thermo_cosmosac.database.reactions import reactions
from thermo_cosmosac.equilibrium.flash.cubic.bubbles import bubble_pressures
from thermo_cosmosac.equilibrium.phases.cubic.mixture import CubicMixture
from thermo_cosmosac.equilibrium.pure.cubic import cubic_constants
from thermo_cosmosac.errors import CosmoSacError, MissingDataError
from thermo_cosmosac.fitting.held_out import is_held_out

GAS_GROUPS = {
    "74-85-1": 109, "74-86-2": 110, "7664-41-7": 111, "630-08-0": 112, "1333-74-0": 113,
    "7783-06-4": 114, "7727-37-9": 115, "7440-37-1": 116, "124-38-9": 117, "74-82-8": 118,
    "7782-44-7": 119, "7446-09-5": 121, "10024-97-2": 123, "2551-62-4": 124, "463-58-1": 133,
}  # fmt: skip
MOST_POINTS = 30

constants_of = cache(cubic_constants)


class PSRK:
    """Soave-Redlich-Kwong with the mixing rule of Holderbaum and Gmehling, for a binary."""

    def __init__(self, compounds):
        self.CASs, self.pure = [c.CAS for c in compounds], [constants_of(c) for c in compounds]
        groups = [
            {GAS_GROUPS[CAS]: 1}
            if CAS in GAS_GROUPS
            else unifac.UNIFAC_group_assignment_DDBST(CAS, "PSRK")
            for CAS in self.CASs
        ]
        mains = {unifac.PSRKSG[group].main_group_id for each in groups for group in each}
        table = unifac.PSRKIP
        if not all(groups) or any(b not in table.get(a, ()) for a in mains for b in mains - {a}):
            raise MissingDataError("PSRK has no parameters for this pair.")
        self.model = unifac.UNIFAC.from_subgroups(
            300.0, [0.5, 0.5], groups, unifac.PSRKSG, table, version=2
        )
        self.bs = np.array([0.08664035 * R * each.Tc / each.Pc for each in self.pure])

    def q(self, index, T):
        """a/(bRT) of a component, by Soave's α where Mathias and Copeman's is not tabulated."""
        pure = self.pure[index]
        row = SPDB.tables["chemsep_PSRK_matthias_copeman"].get(self.CASs[index])
        omega = -1.0 - np.log10(pure.Psat(0.7 * pure.Tc) / pure.Pc)
        soave = 0.48 + 1.574 * omega - 0.176 * omega**2, 0.0, 0.0
        c1, c2, c3 = [row[f"MCSRKC{k}"] for k in (1, 2, 3)] if row else soave
        u = 1.0 - np.sqrt(T / pure.Tc)
        root = 1.0 + c1 * u + (u > 0.0) * (c2 * u**2 + c3 * u**3)
        return 0.42748023 / 0.08664035 * root**2 * pure.Tc / T

    def mix(self, model, qs, xs):
        """b, each b_i/b, and each ∂(nq)/∂n_i."""
        sizes = self.bs / (xs @ self.bs)
        lngammas = np.log(model.to_T_xs(model.T, xs.tolist()).gammas())
        return xs @ self.bs, sizes, qs - (lngammas - np.log(sizes) + sizes - 1.0) / 0.64663

    @staticmethod
    def lnphis(mixed, xs, T, P, choose):
        b, sizes, qs = mixed
        B, q = b * P / (R * T), xs @ qs
        roots = np.roots([1.0, -1.0, B * (q - 1.0 - B), -q * B * B])
        Z = choose(roots.real[(roots.imag == 0.0) & (roots.real > B)])
        return sizes * (Z - 1.0) - np.log(Z - B) - qs * np.log1p(B / Z), Z, Z / B

    def bubble_pressure(self, T, x, guess):
        model, xs = self.model.to_T_xs(T, [0.5, 0.5]), np.array([x, 1.0 - x])
        model.gammas()  # so that its copies share what depends on T alone
        qs = np.array([self.q(0, T), self.q(1, T)])
        liquid = self.mix(model, qs, xs)
        for P, longest in ((guess, 0.3), (0.6 * guess, 0.04), (0.2 * guess, 0.1)):
            of_gas, Z = np.zeros(2), 1.0
            for _ in range(150):
                of_liquid, _, dense = self.lnphis(liquid, xs, T, P, min)
                volumes = 1.0 + 1e6 * (
                    self.lnphis(liquid, xs, T, P * (1 + 1e-6), min)[0] - of_liquid
                )
                ys = xs * np.exp(of_liquid - of_gas)
                ys /= ys.sum()
                of_gas, Z, light = self.lnphis(self.mix(model, qs, ys), ys, T, P, max)
                step = np.log(xs @ np.exp(of_liquid - of_gas)) / max(Z - ys @ volumes, 0.02)
                if light < 1.01 * dense or P > 1e9:
                    break
                if abs(step) < 1e-5:
                    return P
                P *= np.exp(np.clip(step, -longest, longest))
        return np.nan


def predictions(keys, rows, parameters):
    """The bubble pressures of each method for one system."""
    model = COSMOSAC.from_IDs(keys, parameters=parameters, database=Database.bundled())
    if reactions(model.compounds):
        return {}
    pure, xs = [constants_of(each) for each in model.compounds], np.c_[rows.x1, 1.0 - rows.x1]
    found = {
        "ours": bubble_pressures(CubicMixture(model, pure), rows.T_K, xs)[0],
        "k_ij = 0": bubble_pressures(pure, rows.T_K, xs)[0],
    }
    with suppress(MissingDataError):
        psrk = PSRK(model.compounds)
        found["PSRK"] = np.array(list(map(psrk.bubble_pressure, rows.T_K, rows.x1, rows.P_Pa)))
    return found


def report(title, errors):
    """`errors` has a row a point, indexed by its system, and NaN where it is unsolved."""
    print(f"{title}: {errors.index.nunique()} systems, {len(errors)} points")
    by_system = errors.fillna(1.0).clip(upper=1.0).groupby(level=0).mean()
    table = {"mean %": by_system.mean(), "median %": by_system.median()}
    print((100.0 * pd.DataFrame({**table, "unsolved %": errors.isna().mean()})).round(1), "\n")


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("table")
    parser.add_argument("--parameters", help="a set's name or file; by default the recommended one")
    parser.add_argument("--all", action="store_true", help=f"not only {MOST_POINTS} a system")
    args = parser.parse_args()

    warnings.simplefilter("ignore", CosmoSacWarning)
    table, systems = pd.read_csv(args.table).query("0 < x1 < 1"), []
    for keys, rows in table.groupby(["comp1", "comp2"]):
        if is_held_out(keys):
            rows = rows if args.all else rows.sample(min(len(rows), MOST_POINTS), random_state=0)
            with suppress(CosmoSacError):  # no surface, or no critical point
                found = predictions(list(keys), rows, args.parameters)
                errors = {name: abs(Ps / rows.P_Pa.to_numpy() - 1.0) for name, Ps in found.items()}
                systems += [pd.DataFrame(errors, [" ".join(keys)] * len(rows))] * bool(errors)
    report("All", pd.concat(systems).drop(columns="PSRK"))
    shared = pd.concat([each for each in systems if "PSRK" in each])
    report("Where PSRK has parameters", shared)
    report("The points that all solve", shared.dropna())


if __name__ == "__main__":
    main()
