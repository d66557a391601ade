"""One equation of state for every phase: a separator, a valve and a critical point."""

from thermo_cosmosac import make_flasher
from thermo_cosmosac.equilibrium import pxy

well = make_flasher(["methane", "carbon dioxide", "decane", "water"], eos="PR")
feed = well.flash(T=350.0, P=150e5, zs=[0.5, 0.1, 0.2, 0.2])
for P in (150e5, 50e5, 5e5):
    state = well.flash(P=P, H=feed.H(), zs=feed.zs)
    print(f"{P / 1e5:4.0f} bar  {state.T:.1f} K  {state.phase}  VF = {state.VF:.3f}")

[point] = pxy(make_flasher(["carbon dioxide", "ethanol"], eos="PR"), T=333.0).critical_points
print(f"At 333 K, CO2 and ethanol mix fully above {point.P / 1e5:.0f} bar, at x = {point.x:.2f}.")
