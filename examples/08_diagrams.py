"""Phase diagrams and model curves, as data and then as figures. Needs the extra [plot]."""

from thermo_cosmosac import equilibrium, make_flasher, plots
from thermo_cosmosac.models import DEFAULT_MODEL

diagram = equilibrium.txy(make_flasher(["1-butanol", "water"]), P=101325.0)
print(diagram.three_phase_lines)
plots.plot_vle(diagram).savefig("txy.png")
plots.plot_xy(diagram).savefig("xy.png")

model = DEFAULT_MODEL.from_IDs(["hexane", "methanol"])
gap = equilibrium.binary_lle(model, T_min=220.0)
print(gap.critical_points)
plots.plot_lle(gap).savefig("lle.png")
plots.plot_excess(equilibrium.excess_curves(model, T=298.15)).savefig("excess.png")
plots.plot_sigma(equilibrium.sigma_curves(model)).savefig("sigma.png")

ternary = equilibrium.ternary_lle(DEFAULT_MODEL.from_IDs(["water", "acetone", "toluene"]))
print("Plait point:", ternary.plait_points)
plots.plot_ternary(ternary).savefig("ternary.png")
