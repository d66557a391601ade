"""Swap the model into a flasher that was built for UNIFAC, and compare the two."""

from thermo import ChemicalConstantsPackage, FlashVL, GibbsExcessLiquid, IdealGas
from thermo.unifac import UNIFAC

from thermo_cosmosac.equilibrium import swap_model

constants, correlations = ChemicalConstantsPackage.from_IDs(["acetone", "chloroform"])
shared = {"HeatCapacityGases": correlations.HeatCapacityGases}
unifac = UNIFAC.from_subgroups(300.0, [0.5, 0.5], constants.UNIFAC_groups)
liquid = GibbsExcessLiquid(
    correlations.VaporPressures, correlations.VolumeLiquids, GibbsExcessModel=unifac, **shared
)
existing = FlashVL(constants, correlations, IdealGas(**shared), liquid)

for flasher in (existing, swap_model(existing)):
    T = flasher.flash(P=101325.0, VF=0.0, zs=[0.35, 0.65]).T
    print(f"{type(flasher.liquid0.GibbsExcessModel).__name__}: boils at {T:.2f} K")
