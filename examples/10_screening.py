"""Find an entrainer for benzene and cyclohexane, which boil within 1 K; then an ionic liquid."""

from thermo_cosmosac import plots
from thermo_cosmosac.equilibrium import Salts, screen_entrainers, screen_extractants

result = screen_entrainers("benzene", "cyclohexane", T=353.15, Tb_max=570.0)
for each in result.candidates[:5]:
    print(f"{each.name:32} selectivity {each.selectivity:4.1f}  {', '.join(each.hazards)}")
print("Sulfolane:", result.skipped.get("sulfolane", "is among them"))

salts = Salts(["emim", "bmim", "hmim", "omim"], ["SCN", "DCA", "BF4", "PF6", "NTf2"])
result = screen_extractants("benzene", "cyclohexane", candidates=[salts, "eutectics"])
print("Extractants:", ", ".join(each.name for each in result.candidates[:3]))
plots.plot_salts(result).savefig("salts.png")
