"""Predict a drug's solubility from what is known of it, find a eutectic, and partition a solute."""

from thermo_cosmosac import COSMOSAC
from thermo_cosmosac.equilibrium import (
    MeasuredSolubility,
    eutectic,
    log_partition,
    predict_solubility,
)

model = COSMOSAC.from_IDs(["aspirin", "2-propanol"])
in_ethanol = MeasuredSolubility("ethanol", 0.06, T=298.15)
for found in (predict_solubility(model), predict_solubility(model, measured=in_ethanol)):
    print(
        f"From the {found.basis}: x = {found.x:.3f}, 90% from {found.low:.3f} to {found.high:.3f}"
    )

T, xs = eutectic(COSMOSAC.from_IDs(["naphthalene", "benzene"]))
print(f"Eutectic at {T:.1f} K with {xs[0]:.1%} naphthalene")

log_P = log_partition(COSMOSAC.from_IDs(["phenol", "toluene", "water"]))
print(f"log P of phenol between toluene and water: {log_P:.2f}")
