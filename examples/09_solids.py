"""Crystallise with an antisolvent, find a eutectic, and partition a solute."""

from thermo_cosmosac.equilibrium import eutectic, log_partition, solubility
from thermo_cosmosac.models import DEFAULT_MODEL

model = DEFAULT_MODEL.from_IDs(["benzoic acid", "methanol", "water"])
for water in (0.0, 0.3, 0.9):
    x = solubility(model, T=298.15, solvent=[1.0 - water, water])
    print(f"{water:4.0%} water: benzoic acid saturates at x = {x:.2g}")

T, xs = eutectic(DEFAULT_MODEL.from_IDs(["naphthalene", "benzene"]))
print(f"Eutectic at {T:.1f} K with {xs[0]:.1%} naphthalene")

log_P = log_partition(DEFAULT_MODEL.from_IDs(["phenol", "toluene", "water"]))
print(f"log P of phenol between toluene and water: {log_P:.2f}")
