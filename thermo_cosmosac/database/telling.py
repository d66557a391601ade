"""How a look-up tells what it took an identifier for, or why it took none."""

import warnings
from collections.abc import Iterable

from thermo_cosmosac.compound import Compound
from thermo_cosmosac.errors import CosmoSacWarning, UnknownCompoundError


class AmbiguousError(UnknownCompoundError):
    """An identifier fits several compounds, or a mixture of them."""


def ambiguous(ID: str, candidates: Iterable[Compound]) -> AmbiguousError:
    """The refusal of an identifier that fits several compounds."""
    texts = list(dict.fromkeys(map(describe, candidates)))
    more = f"; and {len(texts) - 8} more" if len(texts) > 8 else ""
    return AmbiguousError(f"{ID!r} is ambiguous. Name one of: {'; '.join(texts[:8])}{more}.")


def describe(compound: Compound) -> str:
    """A name, with one identifier that settles which compound it is."""
    detail = compound.CAS or compound.inchikey
    return f"{compound.name} ({detail})" if detail else compound.name


def warn(message: str) -> None:
    """Issue a `CosmoSacWarning`."""
    warnings.warn(message, CosmoSacWarning, stacklevel=3)
