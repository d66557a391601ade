"""Figures of results. They need the extra ``[plot]``, which loads when one is drawn."""

from thermo_cosmosac.plots.binary import plot_lle, plot_vle, plot_xy
from thermo_cosmosac.plots.curves import plot_excess, plot_sigma
from thermo_cosmosac.plots.parity import plot_parity
from thermo_cosmosac.plots.residuals import plot_residuals
from thermo_cosmosac.plots.screening import plot_salts, plot_screening
from thermo_cosmosac.plots.solubility import plot_blend, plot_solubility
from thermo_cosmosac.plots.surface_view import view_surface
from thermo_cosmosac.plots.ternary import plot_residue_map, plot_ternary

__all__ = [
    "plot_blend",
    "plot_excess",
    "plot_lle",
    "plot_parity",
    "plot_residuals",
    "plot_residue_map",
    "plot_salts",
    "plot_screening",
    "plot_sigma",
    "plot_solubility",
    "plot_ternary",
    "plot_vle",
    "plot_xy",
    "view_surface",
]
