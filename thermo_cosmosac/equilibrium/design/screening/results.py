"""What a screening returns."""

from collections.abc import Sequence
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Candidate:
    """A compound, a salt or a blend, with its merits. What is unknown or does not apply is None.

    Attributes
    ----------
    name : str
    CAS : str or None
    Tb, Tm, T_flash : float or None
        The tabulated normal boiling, melting and flash points, in K. A blend has the lowest
        boiling and flash points of its members.
    capacity : float
        1/γ∞ of the solute.
    selectivity : float or None
        γ∞ of the other component over γ∞ of the solute, in a screening for a pair.
    solubility, grams_per_kg : float or None
        Of a solid solute, as a mole fraction and in 1 kg of solvent. In a crystallisation they
        are those at the start.
    crystal_yield : float or None
        The share of that solute which crystallises.
    antisolvent, antisolvent_ratio : str or None, float or None
        What is added, and how many kg to 1 kg of solvent.
    low, high : float or None
        The 90% interval of the merit by which it is ranked, with ``uncertainty=True``.
    hazards : tuple of str
        What `chemicals` lists. An empty tuple does not mean that there are none.
    ions : tuple of str
        The short names of the cation and the anion of a salt.
    is_unfamiliar : bool
        Whether it is unlike any compound that the learned set was trained on.
    objection : str or None
        The rule that it breaks.
    """

    name: str
    CAS: str | None
    Tb: float | None
    capacity: float
    selectivity: float | None = None
    solubility: float | None = None
    grams_per_kg: float | None = None
    crystal_yield: float | None = None
    antisolvent: str | None = None
    antisolvent_ratio: float | None = None
    low: float | None = None
    high: float | None = None
    Tm: float | None = None
    T_flash: float | None = None
    hazards: tuple[str, ...] = ()
    ions: tuple[str, ...] = ()
    is_unfamiliar: bool = False
    objection: str | None = None

    @property
    def product(self) -> float | None:
        """Selectivity times capacity."""
        return None if self.selectivity is None else self.selectivity * self.capacity

    @property
    def label(self) -> str:
        """The name, with the antisolvent if there is one."""
        return f"{self.name} / {self.antisolvent}" if self.antisolvent else self.name


@dataclass(frozen=True)
class Screening:
    """The `candidates`, best first by their attribute `ranked_by`.

    Attributes
    ----------
    skipped : dict of str to str
        Why each of the others is left out.
    set_aside : list of Candidate
        Those of the others that have merits but break a rule, best first.
    basis : str or None
        What a solid's solubility rests on, as in `PredictedSolubility`.
    notes : tuple of str
        The limits of this ranking.
    """

    ranked_by: str
    candidates: list[Candidate] = field(repr=False)
    skipped: dict[str, str] = field(repr=False)
    set_aside: Sequence[Candidate] = field(default=(), repr=False)
    basis: str | None = None
    notes: tuple[str, ...] = ()

    def merit(self, candidate: Candidate) -> float:
        """The value by which a candidate is ranked."""
        return getattr(candidate, self.ranked_by)
