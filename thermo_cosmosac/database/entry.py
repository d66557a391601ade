"""What a database knows of one compound before its surface is read."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from thermo_cosmosac.compound import Compound
from thermo_cosmosac.database.names import same_name, skeleton, slug, split_conformer
from thermo_cosmosac.sigma_profile import SigmaProfile
from thermo_cosmosac.surface import Salt, Surface

BUNDLED_FOLDER = Path(__file__).with_name("bundled")

EVERY = "*"
"""The tag that all entries have."""

NO_KEY = "?"
"""The tag of the entries whose structure is not recorded."""


@dataclass(frozen=True)
class Entry:
    """One compound of a database. An identifier that its file does not record is None.

    Attributes
    ----------
    name : str
    source : str
        The file that the entry came from.
    load : callable
        ``entry.load()`` returns the `Surface`, a `SigmaProfile` where a folder has only that, or
        a `Salt`.
    CAS, smiles, inchikey, formula : str or None
    charge : int
    equivalents : tuple of str
        Other InChIKeys that the surface stands for: that of the mirror image, and the key
        without stereochemistry where that leaves no other choice.
    isomer : str or None
        Where `smiles` leaves a choice between cis and trans or between diastereomers, the
        SMILES of the isomer that was computed.
    record : mapping
        How a computed surface was made: recipe, program versions, convergence and time.
    ions : tuple of Entry
        The ions of a salt, each as often as its formula has it.
    """

    name: str
    source: str
    load: Callable[[], Surface | Salt | SigmaProfile] = field(repr=False, compare=False)
    CAS: str | None = None
    smiles: str | None = None
    inchikey: str | None = None
    formula: str | None = None
    charge: int = 0
    equivalents: tuple[str, ...] = field(default=(), repr=False)
    isomer: str | None = field(default=None, repr=False)
    record: Mapping[str, Any] = field(default_factory=dict, repr=False, compare=False)
    ions: tuple["Entry", ...] = field(default=(), repr=False, compare=False)

    @property
    def bundled(self) -> bool:
        """Whether the entry came with the package."""
        return all(Path(part.source).parent == BUNDLED_FOLDER for part in self.ions or [self])

    @property
    def compound(self) -> Compound:
        """The identifiers that the entry records."""
        return Compound(self.name, self.CAS, self.smiles, self.inchikey, self.formula)

    def is_called(self, name: str) -> bool:
        """Whether this is the entry's name, with or without a conformer's number."""
        return same_name(name, self.name) or same_name(name, split_conformer(self.name)[0])

    def stands_for(self, inchikey: str) -> bool:
        """Whether this is the structure with that key, or its mirror image."""
        return inchikey == self.inchikey or inchikey in self.equivalents


def tags_of(entry: Entry) -> set[str]:
    """The short texts by which a look-up narrows its search: see `Store.files`."""
    slugs = {slug(entry.name), slug(split_conformer(entry.name)[0])}
    return {EVERY, *slugs, entry.CAS or EVERY, skeleton(entry.inchikey or NO_KEY)}
