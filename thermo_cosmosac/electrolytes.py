"""The limits of the models for ions and salts, which have no long-range electrostatic term."""

import re
import warnings
from collections.abc import Sequence

from thermo_cosmosac.compound import Compound
from thermo_cosmosac.errors import CosmoSacWarning, InputError

NO_LONG_RANGE = (
    "The model has no long-range (Debye-Hückel) term, so the result is qualitative. "
    "Use an electrolyte model for design."
)

_CARBON = re.compile(r"C(?![a-z])|C[cnos](?![-+\]])|(?<![A-Z])c")
_MOSTLY_WATER = 0.8  # the mole fraction above which the ions of a salt are apart


def refuse_ions(compounds: Sequence[Compound]) -> None:
    """Raise if a component is a free ion, since phases would then come out charged."""
    if ions := [compound.name for compound in compounds if compound.charge]:
        raise InputError(
            f"{ions[0]} is an ion, and phases with free ions would be charged. Name the salt as "
            "one component instead, as '[bmim][BF4]', 'choline chloride' or cation.anion SMILES."
        )


def warn_of_salts(
    compounds: Sequence[Compound], liquids: Sequence[Sequence[float]] | None = None
) -> None:
    """Warn of each salt that is inorganic, or is dilute in water in one of the `liquids`.

    Those are lists of mole fractions. Without them every composition counts, as in a diagram.
    """
    waters = [i for i, each in enumerate(compounds) if each.smiles == "O" or each.formula == "H2O"]
    for index, salt in enumerate(compounds):
        holding = [xs for xs in liquids or () if xs[index] > 0.0]
        if not salt.is_salt or (liquids is not None and not holding):
            continue
        if is_inorganic(salt):
            reason = "is an inorganic salt"
        elif any(liquids is None or any(xs[i] > _MOSTLY_WATER for xs in holding) for i in waters):
            reason = "is dilute in water, where its ions come apart"
        else:
            continue
        warnings.warn(f"{salt.name} {reason}. {NO_LONG_RANGE}", CosmoSacWarning, stacklevel=3)


def is_inorganic(salt: Compound) -> bool:
    """Whether a salt has a cation without carbon, such as a metal's or ammonium."""
    ions = (salt.smiles or "").split(".")
    return any(Compound("", smiles=ion).charge > 0 and not _CARBON.search(ion) for ion in ions)
