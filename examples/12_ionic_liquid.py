"""Break the azeotrope of ethanol and water with an ionic liquid, which stays in the liquid."""

from thermo_cosmosac import make_flasher

flasher = make_flasher(["ethanol", "water", "[emim][OAc]"])
print("salt  ethanol without the salt    T/K   relative volatility")
for salt in (0.0, 0.1, 0.2):
    for x in (0.85, 0.95, 0.99):
        zs = [x * (1.0 - salt), (1.0 - x) * (1.0 - salt), salt]
        bubble = flasher.flash(P=101325.0, VF=0.0, zs=zs)
        ethanol, water, _ = bubble.gas.zs
        print(f"{salt:4.1f}  {x:24.2f}  {bubble.T:5.1f}   {ethanol / water * (1.0 - x) / x:.2f}")
# Without the salt the relative volatility passes through 1. With it, ethanol always distils off.
