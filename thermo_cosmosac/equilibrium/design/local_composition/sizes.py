"""The sizes of the molecules, with which alone UNIQUAC's and Wilson's parameters hold."""

from collections.abc import Callable, Sequence
from functools import cache
from importlib.resources import files
from xml.etree import ElementTree

import numpy as np
from thermo.activity import GibbsExcess

from thermo_cosmosac._support import Floats
from thermo_cosmosac.compound import Compound
from thermo_cosmosac.equilibrium.checks import positive
from thermo_cosmosac.equilibrium.components import compounds_of
from thermo_cosmosac.equilibrium.pure.packages import load_package
from thermo_cosmosac.errors import InputError, MissingDataError

Sizes = Sequence[float] | None


def uniquac_sizes(model: GibbsExcess, rs: Sizes, qs: Sizes, chemsep: bool = False) -> Floats:
    """The r and q that a user gave, or else ChemSep's if wanted, or the sums of UNIFAC's groups."""

    def find(compound: Compound) -> list[float | None]:
        if chemsep and all(known := _in_chemsep(compound, "UniquacR", "UniquacQ")):
            return known
        constants = load_package(compound).constants
        return [constants.UNIFAC_Rs[0], constants.UNIFAC_Qs[0]]

    return _given_or_found(model, {"rs": rs, "qs": qs}, find, "UNIQUAC's r and q")


def wilson_volumes(model: GibbsExcess, volumes: Sizes) -> Floats:
    """The molar volumes that a user gave, or else ChemSep's, or those at 298.15 K, in m³/mol."""

    def find(compound: Compound) -> list[float | None]:
        if known := _in_chemsep(compound, "WilsonVolume")[0]:
            return [1e-3 * known]
        return [load_package(compound).VolumeLiquids[0].T_dependent_property(298.15)]

    return _given_or_found(model, {"volumes": volumes}, find, "Wilson's molar volumes")[0]


def _given_or_found(
    model: GibbsExcess,
    given: dict[str, Sizes],
    find: Callable[[Compound], list[float | None]],
    what: str,
) -> Floats:
    compounds, keys, rows = compounds_of(model), " and ".join(given), list(given.values())
    if all(row is None for row in rows):
        found = [find(compound) for compound in compounds]
        for compound, sizes in zip(compounds, found, strict=True):
            if not all(sizes):
                raise MissingDataError(f"{what} are unknown for {compound.name}. Pass {keys}.")
        return np.array(found, float).T
    if any(np.shape(np.array(row)) != (len(compounds),) for row in rows):
        got = " and ".join(map(repr, rows))
        raise InputError(f"{keys} must have one value for each of {len(compounds)}; got {got}.")
    table = np.array(rows).tolist()
    return np.array([[positive(size, f"Each of {keys}") for size in row] for row in table])


def _in_chemsep(compound: Compound, *tags: str) -> list[float | None]:
    values = _chemsep().get(compound.CAS or "?", {})
    return [float(values[tag]) if tag in values else None for tag in tags]


@cache
def _chemsep() -> dict[str | None, dict[str, str]]:
    """ChemSep's compounds by CAS number, from the copy in `chemicals`. DWSIM uses them too."""
    folder = files("chemicals") / "Misc"
    copies = (file for file in folder.iterdir() if file.name.startswith("ChemSep"))
    records = [
        {entry.tag: entry.get("value", "") for entry in record}
        for copy in copies
        if copy.name.endswith(".xml")
        for record in ElementTree.fromstring(copy.read_bytes())
    ]
    return {record.get("CAS"): record for record in records}
