"""Name two compounds and flash them: heat a feed under pressure, then let it down."""

from thermo_cosmosac import make_flasher

flasher = make_flasher(["ethanol", "water"])
for name, curve in zip(flasher.constants.names, flasher.correlations.VaporPressures, strict=True):
    print(f"Vapour pressure of {name}: {curve.method}")

zs = [0.1, 0.9]
hot = flasher.flash(P=5e5, VF=0.0, zs=zs)
drum = flasher.flash(P=101325.0, H=hot.H(), zs=zs)
print(f"Saturated at 5 bar: {hot.T:.1f} K")
print(f"After the valve: {drum.T:.1f} K, {drum.VF:.1%} vapour with {drum.gas.zs[0]:.1%} ethanol")
