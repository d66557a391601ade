"""Each kind of measurement: what a model predicts for it, and how well it is usually measured."""

from thermo_cosmosac.fitting.systems.base import Predictor, System
from thermo_cosmosac.fitting.systems.one_liquid import (
    ActivityCoefficients,
    Dilution,
    DilutionInSalt,
    ExcessEnthalpy,
    Partition,
    TernaryEnthalpy,
)
from thermo_cosmosac.fitting.systems.solids import (
    BlendSolubility,
    EstimatedSolubility,
    RelativeSolubility,
    Solubility,
)
from thermo_cosmosac.fitting.systems.two_liquids import TieLines, TwoLiquids
from thermo_cosmosac.fitting.systems.vapors import (
    Azeotropes,
    BubblePoints,
    GasHenry,
    Henry,
    HighPressure,
    TernaryBubblePoints,
    TernaryHighPressure,
)

__all__ = ["KINDS", "Predictor", "System"]

KINDS: dict[str, type[System]] = {
    kind.kind: kind
    for kind in (
        Dilution, DilutionInSalt, ActivityCoefficients, BubblePoints, TernaryBubblePoints,
        Azeotropes, HighPressure, TernaryHighPressure, Henry, GasHenry, TwoLiquids, TieLines,
        ExcessEnthalpy, TernaryEnthalpy, Solubility, EstimatedSolubility, RelativeSolubility,
        BlendSolubility, Partition,
    )
}  # fmt: skip
