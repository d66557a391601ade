"""Time activity coefficients, beside NIST's cCOSMO where that can be imported.

    python benchmarks/activity.py

Times are CPU times. Each is the median of several rounds, and the rounds of the programs that are
compared take turns, so that a busy machine slows both.
"""

import statistics
import time
import warnings
from pathlib import Path

import numpy as np

from thermo_cosmosac import CosmoSacWarning
from thermo_cosmosac.formats import read_file
from thermo_cosmosac.models import COSMOSAC, COSMOSAC2010, MODELS

try:
    import cCOSMO
except ImportError:
    cCOSMO = None

REFERENCE = Path(__file__).parents[1] / "tests" / "data" / "reference"
MIXTURES = [
    ["ethanol", "water"],
    ["hexane", "benzene"],
    ["acetone", "chloroform"],
    ["water", "ethanol", "acetone", "benzene", "acetonitrile"],
]
SOLVENTS = [
    "water", "ethanol", "acetone", "toluene", "hexane", "methanol", "ethyl acetate", "chloroform",
    "acetonitrile", "1-butanol", "benzene", "cyclohexane", "tetrahydrofuran", "heptane", "anisole",
    "dichloromethane", "2-propanol", "2-butanone", "dimethyl sulfoxide", "octane", "nitromethane",
    "butyl acetate", "chlorobenzene", "1,4-dioxane", "sulfolane", "1-octanol", "glycerol",
    "cyclohexanone", "ethylbenzene", "ethylene glycol",
]  # fmt: skip
ROUNDS = 5
RANDOM = np.random.default_rng(0)


def ours(model):
    return lambda T, xs: model.to_T_xs(T, xs).gammas()


def peer(names, folder=REFERENCE / "sigma3"):
    """cCOSMO's 2010 model with `fast_Gamma` on, and without its dispersion term."""
    database = cCOSMO.DirectImport()
    for name in set(names):
        database.add_profile(name, str(folder))
    model = cCOSMO.COSMO3(names, database)
    model.get_mutable_COSMO_constants().fast_Gamma = True
    return lambda T, xs: np.exp(model.get_lngamma_comb(T, xs) + model.get_lngamma_resid(T, xs))


def from_profiles(names):
    profiles = {name: read_file(REFERENCE / "sigma3" / f"{name}.sigma") for name in set(names)}
    return COSMOSAC2010([profiles[name] for name in names], parameters="published")


def microseconds(functions, N, new_T, seconds=0.04):
    """The time of one call of each function, with new mole fractions in each call."""
    times = [[] for _ in functions]
    for _ in range(ROUNDS):
        Ts = RANDOM.uniform(280.0, 400.0, 10_000).tolist() if new_T else [330.0] * 10_000
        states = list(zip(Ts, RANDOM.dirichlet(np.ones(N), len(Ts)).tolist(), strict=True))
        for function, found in zip(functions, times, strict=True):
            function(*states[-1])
            start, calls = time.process_time(), 0
            while time.process_time() - start < seconds and calls < len(states):
                batch = states[calls : 2 * calls + 10]
                for T, xs in batch:
                    function(T, xs)
                calls += len(batch)
            found.append((time.process_time() - start) / calls * 1e6)
    return [statistics.median(found) for found in times]


def against_peer():
    for new_T in (False, True):
        print(f"\nto_T_xs(T, xs).gammas(), 2010 model, {'new' if new_T else 'fixed'} T (µs)")
        ratios = []
        for names in MIXTURES:
            functions = [ours(from_profiles(names)), *([peer(names)] if cCOSMO else [])]
            xs = [1 / len(names)] * len(names)
            np.testing.assert_allclose(functions[0](330.0, xs), functions[-1](330.0, xs), 1e-5)
            own, *other = microseconds(functions, len(names), new_T)
            ratios += [value / own for value in other]
            comparison = f"  cCOSMO {other[0]:7.0f}  ratio {ratios[-1]:5.0f}" if other else ""
            print(f"  {' + '.join(names):52} {own:6.1f}{comparison}")
        if ratios:
            print(f"  geometric mean of the ratios: {statistics.geometric_mean(ratios):.0f}")


def between_models():
    print("\nEach model on the bundled surfaces: geometric mean of four mixtures (µs)")
    mixtures = [*MIXTURES[:3], ["water", "ethanol", "acetone", "methanol", "hexane"]]
    with warnings.catch_warnings(action="ignore", category=CosmoSacWarning):
        models = [[model.from_IDs(names) for model in MODELS.values()] for names in mixtures]
    for new_T in (False, True):
        times = [microseconds([*map(ours, row)], row[0].N, new_T) for row in models]
        means = np.exp(np.log(times).mean(axis=0))
        cells = "  ".join(f"{name} {mean:.1f}" for name, mean in zip(MODELS, means, strict=True))
        print(f"  {'new' if new_T else 'fixed':5} T: {cells}")


def learned_against_physics():
    print("\nlearned2026 over fit2026: the time of gammas() at a fixed and at a new T")
    for N in (2, 3, 5, 10, 30):
        pair = [COSMOSAC.from_IDs(SOLVENTS[:N], parameters=name) for name in (None, "fit2026")]
        times = [microseconds([*map(ours, pair)], N, new_T) for new_T in (False, True)]
        print(f"  {N:2} components", *(f"{a:6.1f} µs, {a / b:.2f}" for a, b in times), sep="   ")


def building():
    """Nothing is kept from one model to the next but the weights and the database's index."""
    COSMOSAC.from_IDs(["pentane", "diethyl ether"]).gammas()
    times = []
    for names in zip(SOLVENTS[::2], SOLVENTS[1::2], strict=True):
        start = time.process_time()
        COSMOSAC.from_IDs(names).gammas()
        times.append(1e3 * (time.process_time() - start))
    print(
        f"A model of two new compounds: {statistics.median(times):.1f} ms, at most {max(times):.1f}"
    )


if __name__ == "__main__":
    building()
    learned_against_physics()
    against_peer()
    between_models()
