"""NRTL parameters for a simulator that has no COSMO-SAC, and how much they lose."""

from thermo_cosmosac.equilibrium import correlate
from thermo_cosmosac.models import DEFAULT_MODEL

model = DEFAULT_MODEL.from_IDs(["acetone", "methanol", "chloroform"])
fit = correlate(model, "NRTL", T=(310.0, 350.0))
print(
    "tau = a + b/T",
    "a:",
    fit.a.round(4),
    "b / K:",
    fit.b.round(1),
    "alpha:",
    fit.alpha.round(3),
    sep="\n",
)
for pair, misfit in fit.pairs.items():
    print(f"{' + '.join(pair)}: rms error in ln gamma {misfit.rms:.3f}")
print(f"All three, in liquids that were not fitted: {fit.mixture.rms:.3f}")
