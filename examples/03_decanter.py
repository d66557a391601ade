"""Dry 1-butanol with a heteroazeotrope: condense the overhead vapour and decant it."""

from thermo_cosmosac import make_flasher
from thermo_cosmosac.equilibrium import azeotropes

flasher = make_flasher(["1-butanol", "water"])
[azeotrope] = azeotropes(flasher, P=101325.0)
print(f"{azeotrope.kind} azeotrope at {azeotrope.T:.1f} K with {azeotrope.y:.1%} butanol")

zs = [azeotrope.y, 1.0 - azeotrope.y]
overhead = flasher.flash(P=101325.0, VF=1.0, zs=zs)
decanter = flasher.flash(P=101325.0, T=313.15, zs=zs)
print(f"Condenser duty: {(overhead.H() - decanter.H()) / 1e3:.1f} kJ/mol")
for liquid, share in zip(decanter.liquids, decanter.liquids_betas, strict=True):
    print(f"{share:.1%} of the moles: {liquid.zs[0]:.1%} butanol, {liquid.rho_mass():.0f} kg/m3")
