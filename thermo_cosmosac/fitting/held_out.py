"""The fixed fifth of all mixtures that no fit of ours sees before it is scored."""

import hashlib
from collections.abc import Iterable, Sequence
from functools import cache

from thermo_cosmosac.compound import Compound
from thermo_cosmosac.database import catalogue
from thermo_cosmosac.database.names import fold, skeleton


def is_held_out(inchikeys: Iterable[str]) -> bool:
    """Whether the SHA-256 of these keys' first blocks, sorted and spaced, is divisible by 5.

    The keys are those of the two or three compounds of a mixture; of the solute and water for
    Henry's constants and log Kow; of the solid alone for a solubility; and of a salt's distinct
    ions alone, whatever it is mixed with.
    """
    return _in_fifth(map(skeleton, inchikeys))


def compounds_held_out(compounds: Sequence[Compound]) -> bool:
    """`is_held_out` for compounds. Salts decide alone, and a name stands in for a missing key."""
    if salts := [compound for compound in compounds if compound.is_salt]:
        return _in_fifth({key for salt in salts for key in _ion_keys(salt.smiles or "")})
    return _in_fifth(map(_key, compounds))


def _in_fifth(keys: Iterable[str]) -> bool:
    return int(hashlib.sha256(" ".join(sorted(keys)).encode()).hexdigest(), 16) % 5 == 0


def _key(compound: Compound) -> str:
    return skeleton(compound.inchikey) if compound.inchikey else fold(compound.name)


@cache
def _ion_keys(smiles: str) -> frozenset[str]:
    return frozenset(_key(catalogue.identify(f"smiles={ion}")) for ion in smiles.split("."))
