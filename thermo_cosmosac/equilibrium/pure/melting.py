"""How pure solids melt."""

import math
from dataclasses import dataclass

import chemicals
import thermo

from thermo_cosmosac.equilibrium.pure.tabulated import measured, melting_point
from thermo_cosmosac.errors import InputError, MissingDataError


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
    """

    Tm: float
    Hfus: float
    dCp: float = 0.0

    def __post_init__(self) -> None:
        if not (
            0.0 < self.Tm < math.inf and 0.0 < self.Hfus < math.inf and math.isfinite(self.dCp)
        ):
            raise InputError(f"Tm (K) and Hfus (J/mol) must be positive and dCp finite in {self}.")

    def ln_activity(self, T: float) -> float:
        """ln(x γ) of the compound in any liquid that is saturated with its solid at T, in K."""
        Tm = self.Tm
        heat = self.Hfus * (1.0 / Tm - 1.0 / T) + self.dCp * (Tm / T - 1.0 - math.log(Tm / T))
        return heat / thermo.activity.R


def melting_data(
    CAS: str | None, name: str | None = None, *, Tm: float | None = None, Hfus: float | None = None
) -> Melting:
    """Tabulated melting data from chemicals, never its group-contribution estimates.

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
    if Tm is None:
        Tm = melting_point(CAS)
    if Hfus is None:
        Hfus = measured(chemicals.Hfus, chemicals.Hfus_methods, CAS) or None
    if Tm is None or Hfus is None:
        wanted = {"melting point": Tm, "enthalpy of fusion": Hfus}
        missing = " or ".join(what for what, value in wanted.items() if value is None)
        raise MissingDataError(
            f"No {missing} is tabulated for {name or CAS}. Supply Melting(Tm, Hfus) in K and "
            "J/mol as the argument `melting`, or --Tm and --Hfus on the command line."
        )
    return Melting(Tm, Hfus)
