"""Strip acetone from water with nitrogen, which is supercritical and follows Henry's law."""

from thermo_cosmosac import make_flasher

# thermo tabulates nitrogen in water. The constant in acetone, in Pa, is a round figure.
flasher = make_flasher(
    ["nitrogen", "acetone", "water"], gas="PR", henry={"nitrogen": {"acetone": 1.9e8}}
)
zs = [0.5, 0.01, 0.49]
state = flasher.flash(T=313.15, P=2e5, zs=zs)
print(f"{state.VF * state.gas.zs[1] / zs[1]:.1%} of the acetone leaves with the gas")
print(f"The liquid holds {1e6 * state.liquid0.zs[0]:.0f} ppm of nitrogen")
