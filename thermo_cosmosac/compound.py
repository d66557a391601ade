"""The identity of a compound. A name is resolved to one at the door, and that is handed on."""

import re
from dataclasses import dataclass, field

_FORMULA_CHARGE = re.compile(r"([+-])([0-9]?)$")
_ATOM_CHARGE = re.compile(r"([+-])([0-9]?)\]")


@dataclass(frozen=True)
class Compound:
    """The identifiers of a molecule, an ion or a salt. Those that are unknown are None.

    Attributes
    ----------
    name : str
    CAS : str or None
    smiles : str or None
        That of a salt has each ion of its formula unit, joined by dots.
    inchikey : str or None
    formula : str or None
        That of an ion ends in its charge, as ``"C5H14NO+"`` and ``"O4S-2"`` do.
    """

    name: str
    CAS: str | None = None
    smiles: str | None = None
    inchikey: str | None = None
    formula: str | None = field(default=None, compare=False)

    @property
    def charge(self) -> int:
        """The net charge, in e."""
        if self.smiles:
            signs = _ATOM_CHARGE.findall(self.smiles)
        else:
            signs = _FORMULA_CHARGE.findall(self.formula or "")
        return sum(int(sign + (count or "1")) for sign, count in signs)

    def is_same(self, other: "Compound") -> bool:
        """Whether two records mean one compound, by the best identifier that both have."""
        for own, theirs in ((self.inchikey, other.inchikey), (self.CAS, other.CAS)):
            if own and theirs:
                return own == theirs
        return str(self.name).casefold() == str(other.name).casefold()

    @property
    def is_salt(self) -> bool:
        """Whether this is a formula unit of several ions."""
        parts = (self.smiles or "").split(".")
        return len(parts) > 1 and any(Compound(self.name, smiles=part).charge for part in parts)
