"""F-SAC's error at infinite dilution, and its speed beside the 2010 model.

    python -m benchmarks.fsac IDAC_TABLE

A pair associates if its groups have both a hydrogen-bond donor and an acceptor.
"""

import sys
import warnings
from pathlib import Path

import numpy as np

from benchmarks.activity import REFERENCE, microseconds, ours
from thermo_cosmosac import COSMOSAC2010, FSAC, CosmoSacWarning
from thermo_cosmosac.errors import MissingDataError
from thermo_cosmosac.fitting import read_measurements
from thermo_cosmosac.models.fsac import fragment

LVPP, PUBLISHED = FSAC.parameter_sets
GROUPS = {group.name: group for group in LVPP.groups}
MIXTURES = [["ethanol", "water"], ["hexane", "benzene"], ["acetone", "chloroform"]]


def deviations(system, parameters):
    """|Δ ln γ∞| of each point, or None if the set does not cover the pair."""
    try:
        counts = [fragment(compound.smiles) for compound in system.compounds]
        model = FSAC.from_subgroups(298.15, None, counts, parameters=parameters)
    except MissingDataError:
        return None
    return np.abs(system.predict(model) - system.measured).ravel()


def associates(system):
    names = {name for compound in system.compounds for name in fragment(compound.smiles)}
    groups = [GROUPS[LVPP.subgroup(name).group] for name in names]
    return any(group.donors for group in groups) and any(group.acceptors for group in groups)


def report(label, systems, parameters):
    found = [d for system in systems if (d := deviations(system, parameters)) is not None]
    points, pairs = np.concatenate(found), [d.mean() for d in found]
    print(
        f"  {label:34} {len(pairs):5} pairs {len(points):5} points   mean of points "
        f"{points.mean():.3f}  median {np.median(points):.3f}  mean of pairs {np.mean(pairs):.3f}"
    )


def accuracy(table):
    systems = [s for s in read_measurements(table) if deviations(s, LVPP) is not None]
    plain = [system for system in systems if not associates(system)]
    bonding = [system for system in systems if associates(system)]
    print("|Δ ln γ∞|. The paper has 0.073 over the 1,390 non-associating points that it fitted.")
    report("non-associating, published", plain, PUBLISHED)
    report("non-associating, lvpp", plain, LVPP)
    report("associating, lvpp", bonding, LVPP)
    print("How to count the sites of a repeated group, on associating pairs that are not held out")
    training = [system for system in bonding if not system.held_out]
    for label, once in (("always once", list(GROUPS)), ("never once", []), ("ACH once", ["ACH"])):
        report(label, training, LVPP.derive(counted_once=once))


def speed():
    print("to_T_xs(T, xs).gammas() in µs of CPU time: F-SAC, and the 2010 model")
    for names in MIXTURES:
        files = [REFERENCE / "sigma3" / f"{name}.sigma" for name in names]
        models = [FSAC.from_IDs(names), COSMOSAC2010.from_files(files, parameters="published")]
        fixed, new = (microseconds([*map(ours, models)], 2, new_T) for new_T in (False, True))
        print(f"  {' + '.join(names):22} fixed T {np.round(fixed, 1)}  new T {np.round(new, 1)}")


if __name__ == "__main__":
    warnings.simplefilter("ignore", CosmoSacWarning)
    accuracy(Path(sys.argv[1]))
    speed()
