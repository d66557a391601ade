"""Phase equilibria through thermo: flashers, diagrams, solubility and screening.

Importing this package also registers its classes with thermo's ``from_json``.
"""

from thermo_cosmosac.equilibrium.design.amounts import MeasuredSolubility
from thermo_cosmosac.equilibrium.design.blends import BlendSolubility, solubility_over_blend
from thermo_cosmosac.equilibrium.design.correlation import Correlation, correlate
from thermo_cosmosac.equilibrium.design.export import Export, export_parameters
from thermo_cosmosac.equilibrium.design.missing_pairs import fill_pairs
from thermo_cosmosac.equilibrium.design.partition import log_partition
from thermo_cosmosac.equilibrium.design.screening import (
    Salts,
    Screening,
    screen_antisolvents,
    screen_cooling,
    screen_entrainers,
    screen_extractants,
    screen_solvents,
)
from thermo_cosmosac.equilibrium.design.solids import (
    PredictedSolubility,
    eutectic,
    predict_solubility,
    solubility,
)
from thermo_cosmosac.equilibrium.diagrams.curves import (
    ExcessCurves,
    SigmaCurves,
    excess_curves,
    sigma_curves,
)
from thermo_cosmosac.equilibrium.diagrams.lle import LLEDiagram, binary_lle, liquid_split
from thermo_cosmosac.equilibrium.diagrams.residue import ResidueCurve, ResidueMap, residue_map
from thermo_cosmosac.equilibrium.diagrams.singular_points import (
    SingularPoint,
    azeotropes,
    singular_points,
)
from thermo_cosmosac.equilibrium.diagrams.ternary import TernaryDiagram, ternary_lle
from thermo_cosmosac.equilibrium.diagrams.vle import Azeotrope, VLEDiagram, pxy, txy
from thermo_cosmosac.equilibrium.flash.bubble_points import BubblePoints, bubble_points
from thermo_cosmosac.equilibrium.flash.build import make_flasher
from thermo_cosmosac.equilibrium.flash.cubic.flasher import CubicFlash
from thermo_cosmosac.equilibrium.flash.flasher import StableFlash
from thermo_cosmosac.equilibrium.flash.swap import swap_model
from thermo_cosmosac.equilibrium.phases.cubic.mixture import CubicMixture
from thermo_cosmosac.equilibrium.phases.cubic.phases import CubicGas, CubicLiquid
from thermo_cosmosac.equilibrium.pure.melting import Melting, melting_data, melting_of
from thermo_cosmosac.equilibrium.pure.vapor_pressures import vapor_pressure
from thermo_cosmosac.equilibrium.uncertainty.azeotropes import (
    AzeotropeIntervals,
    AzeotropeUncertainty,
    azeotrope_uncertainty,
)
from thermo_cosmosac.equilibrium.uncertainty.flashes import (
    FlashUncertainty,
    flash_uncertainty,
    phase_doubts,
)
from thermo_cosmosac.equilibrium.uncertainty.gaps import split_doubts
from thermo_cosmosac.equilibrium.uncertainty.results import Doubt, Interval

__all__ = [
    "Azeotrope",
    "AzeotropeIntervals",
    "AzeotropeUncertainty",
    "BlendSolubility",
    "BubblePoints",
    "Correlation",
    "CubicFlash",
    "CubicGas",
    "CubicLiquid",
    "CubicMixture",
    "Doubt",
    "ExcessCurves",
    "Export",
    "FlashUncertainty",
    "Interval",
    "LLEDiagram",
    "MeasuredSolubility",
    "Melting",
    "PredictedSolubility",
    "ResidueCurve",
    "ResidueMap",
    "Salts",
    "Screening",
    "SigmaCurves",
    "SingularPoint",
    "StableFlash",
    "TernaryDiagram",
    "VLEDiagram",
    "azeotrope_uncertainty",
    "azeotropes",
    "binary_lle",
    "bubble_points",
    "correlate",
    "eutectic",
    "excess_curves",
    "export_parameters",
    "fill_pairs",
    "flash_uncertainty",
    "liquid_split",
    "log_partition",
    "make_flasher",
    "melting_data",
    "melting_of",
    "phase_doubts",
    "predict_solubility",
    "pxy",
    "residue_map",
    "screen_antisolvents",
    "screen_cooling",
    "screen_entrainers",
    "screen_extractants",
    "screen_solvents",
    "sigma_curves",
    "singular_points",
    "solubility",
    "solubility_over_blend",
    "split_doubts",
    "swap_model",
    "ternary_lle",
    "txy",
    "vapor_pressure",
]
