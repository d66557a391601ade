"""Put the model into a GibbsExcessLiquid that is built by hand, where NRTL or UNIFAC would go."""

from thermo import ChemicalConstantsPackage, FlashVL, GibbsExcessLiquid, IdealGas

from thermo_cosmosac import COSMOSAC

constants, correlations = ChemicalConstantsPackage.from_IDs(["acetone", "methanol"])
liquid = GibbsExcessLiquid(
    GibbsExcessModel=COSMOSAC.from_constants(constants),
    VaporPressures=correlations.VaporPressures,
    VolumeLiquids=correlations.VolumeLiquids,
    HeatCapacityGases=correlations.HeatCapacityGases,
)
gas = IdealGas(HeatCapacityGases=correlations.HeatCapacityGases)
flasher = FlashVL(constants, correlations, gas, liquid)

bubble = flasher.flash(P=101325.0, VF=0.0, zs=[0.3, 0.7])
print(f"Boils at {bubble.T:.2f} K; the vapour has {bubble.gas.zs[0]:.3f} acetone")
print("Activity coefficients:", bubble.liquid0.gammas())
