"""A Peng-Robinson gas at 10 bar, beside the ideal gas."""

from thermo_cosmosac import make_flasher

for gas in ("ideal", "PR"):
    state = make_flasher(["acetone", "water"], gas=gas).flash(P=10e5, VF=0.3, zs=[0.3, 0.7])
    print(f"{gas:5}  T = {state.T:.1f} K  y = {state.gas.zs[0]:.3f}  Z = {state.gas.Z():.3f}")
