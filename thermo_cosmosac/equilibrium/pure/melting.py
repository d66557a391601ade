"""How pure solids melt: from the values that we ship, then from `chemicals`, then by estimate."""

import csv
import math
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

import chemicals
import thermo

from thermo_cosmosac.compound import Compound
from thermo_cosmosac.equilibrium.pure.fusion_entropy import entropy_of_fusion, is_organic
from thermo_cosmosac.errors import InputError, MissingDataError

SHIPPED = Path(__file__).with_suffix(".csv")
GIVEN, ESTIMATED = "given", "estimated"

_IN_CHEMICALS = {
    "Tm": (chemicals.Tm, chemicals.Tm_methods),
    "Hfus": (chemicals.Hfus, chemicals.Hfus_methods),
}


@dataclass(frozen=True)
class Melting:
    """How a pure solid melts.

    Attributes
    ----------
    Tm : float
        The melting point, in K.
    Hfus : float
        The enthalpy of fusion at `Tm`, in J/mol.
    dCp : float
        The heat capacity of the liquid less that of the solid, in J/(mol K).
    Tm_source, Hfus_source : str
        Where each value is from: a table, ``"given"`` or ``"estimated"``.
    """

    Tm: float
    Hfus: float
    dCp: float = 0.0
    Tm_source: str = field(default=GIVEN, compare=False, kw_only=True)
    Hfus_source: str = field(default=GIVEN, compare=False, kw_only=True)

    def __post_init__(self) -> None:
        if not (
            0.0 < self.Tm < math.inf and 0.0 < self.Hfus < math.inf and math.isfinite(self.dCp)
        ):
            raise InputError(f"Tm (K) and Hfus (J/mol) must be positive and dCp finite in {self}.")

    @property
    def is_estimated(self) -> bool:
        """Whether only the melting point was measured."""
        return self.Hfus_source == ESTIMATED

    def ln_activity(self, T: float) -> float:
        """ln(x γ) of the compound in any liquid that is saturated with its solid at T, in K."""
        Tm = self.Tm
        heat = self.Hfus * (1.0 / Tm - 1.0 / T) + self.dCp * (Tm / T - 1.0 - math.log(Tm / T))
        return heat / thermo.activity.R


def melting_data(
    CAS: str | None, name: str | None = None, *, Tm: float | None = None, Hfus: float | None = None
) -> Melting:
    """Measured melting data, from the values that we ship or from chemicals; never an estimate.

    Parameters
    ----------
    CAS : str or None
    name : str, optional
        What an error message calls the compound.
    Tm, Hfus : float, optional
        Values in K and J/mol that replace the tabulated ones.

    Raises
    ------
    MissingDataError
        If a value is neither tabulated nor given.
    """
    return melting_of(Compound(name or str(CAS), CAS), Tm=Tm, Hfus=Hfus, estimate=False)


def melting_of(
    compound: Compound, *, Tm: float | None = None, Hfus: float | None = None, estimate: bool = True
) -> Melting:
    """The best melting data for a compound, with their sources.

    Parameters
    ----------
    compound : Compound
        One of a model's `compounds`.
    Tm, Hfus : float, optional
        Values in K and J/mol that replace the tabulated ones.
    estimate : bool
        Whether to estimate an enthalpy of fusion that is neither tabulated nor given.

    Raises
    ------
    MissingDataError
        If a value is missing that may not be estimated. A melting point never is.
    """
    Tm, Tm_source = _tabulated(compound, "Tm") if Tm is None else (Tm, GIVEN)
    Hfus, Hfus_source = _tabulated(compound, "Hfus") if Hfus is None else (Hfus, GIVEN)
    if Tm is not None and Hfus is not None:
        return Melting(Tm, Hfus, Tm_source=Tm_source, Hfus_source=Hfus_source)
    if Tm is not None and estimate and is_organic(compound.smiles or "C"):
        return estimated_melting(compound, Tm, Tm_source)
    wanted = {"melting point": Tm, "enthalpy of fusion": Hfus}
    missing = " or ".join(what for what, value in wanted.items() if value is None)
    raise MissingDataError(
        f"No {missing} is tabulated for {compound.name}. Supply Melting(Tm, Hfus) in K and "
        "J/mol as `melting` (--Tm, --Hfus), or a solubility in any solvent as `measured` "
        "(--measured). For a neutral organic solid the melting point will do."
    )


def estimated_melting(compound: Compound, Tm: float, Tm_source: str = GIVEN) -> Melting:
    """Melting data from a melting point in K alone, whether or not more has been measured."""
    if not 0.0 < Tm < math.inf:
        raise InputError(f"Tm must be a positive number, in K, not {Tm!r}.")
    entropy = entropy_of_fusion(compound.smiles)
    return Melting(Tm, Tm * entropy, Tm_source=Tm_source, Hfus_source=ESTIMATED)


def melting_point_of(compound: Compound) -> float | None:
    """The measured melting point in K, or None."""
    return _tabulated(compound, "Tm")[0]


def _tabulated(compound: Compound, quantity: str) -> tuple[float | None, str]:
    """A measured value and its source. Enantiomers and racemates melt apart, so keys must agree."""
    for key in (compound.inchikey, compound.CAS):
        if (row := _shipped().get(key or "")) and row[quantity]:
            return float(row[quantity]), row[f"{quantity}_source"]
    lookup, methods = _IN_CHEMICALS[quantity]
    for method in methods(compound.CAS) if compound.CAS else ():
        if method != "JOBACK" and (value := lookup(compound.CAS, method=method)):
            return float(value), f"chemicals {method}"
    return None, ""


@cache
def _shipped() -> dict[str, dict[str, str]]:
    """The rows of our table by InChIKey and by CAS number."""
    with SHIPPED.open(encoding="utf-8", newline="") as stream:
        rows = list(csv.DictReader(line for line in stream if not line.startswith("#")))
    return {key: row for row in rows for key in (row["InChIKey"], row["CAS"]) if key}
