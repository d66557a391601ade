"""The entry of a salt, made from those of its ions when it is asked for."""

from collections.abc import Sequence
from functools import cache, partial
from weakref import WeakKeyDictionary

from thermo_cosmosac.compound import Compound
from thermo_cosmosac.database import ions
from thermo_cosmosac.database.entry import Entry
from thermo_cosmosac.errors import InputError
from thermo_cosmosac.surface import Salt, Surface

_LOADED: WeakKeyDictionary[object, Surface] = WeakKeyDictionary()


def pair(cation: Entry, anion: Entry) -> Entry:
    """The salt of two ions, each as often as neutrality takes. Salts share their ions' surfaces."""
    if not (cation.charge > 0 > anion.charge and cation.smiles and anion.smiles):
        raise InputError(
            f"A salt needs a cation and then an anion, each with a SMILES, not {cation.name} "
            f"and {anion.name}."
        )
    salt = ions.salt_of(cation.compound, anion.compound)
    parts = (salt.smiles or "").split(".")
    return salt_entry(salt, [cation if part == cation.smiles else anion for part in parts])


def salt_entry(salt: Compound, parts: Sequence[Entry]) -> Entry:
    """The entry of a salt, given the entry of each ion of its formula unit."""
    return Entry(
        name=salt.name,
        source=" + ".join(dict.fromkeys(part.source for part in parts)),
        load=partial(_load, salt.name, tuple(parts)),
        CAS=salt.CAS,
        smiles=salt.smiles,
        formula=salt.formula,
        ions=tuple(parts),
    )


def _load(name: str, parts: tuple[Entry, ...]) -> Salt:
    return Salt(name, tuple(_bundled(p) if p.bundled else _surface(p) for p in parts))


def _surface(ion: Entry) -> Surface:
    """A user's file may change, so its surface is kept only as long as its entry."""
    if ion.load not in _LOADED:
        if not isinstance(surface := ion.load(), Surface):
            raise InputError(f"A salt needs its ions' surfaces, but {ion.source} is a profile.")
        _LOADED[ion.load] = surface
    return _LOADED[ion.load]


_bundled = cache(_surface)
