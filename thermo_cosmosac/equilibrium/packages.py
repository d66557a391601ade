"""thermo's constants and correlations for a list of compounds, cached on disk.

thermo reads a hundred tables and loads CoolProp to describe one compound, which takes seconds.
Its own JSON of the result loads in milliseconds.
"""

import contextlib
import json
import os
from collections.abc import Sequence
from functools import lru_cache
from importlib.metadata import version
from pathlib import Path

import chemicals
import platformdirs
from thermo import ChemicalConstantsPackage, PropertyCorrelationsPackage

from thermo_cosmosac._support import write_atomically
from thermo_cosmosac.equilibrium.pure import COOLPROP, vapor_pressure

_FORMAT = 1


def load_package(name: str, CAS: str | None, formula: str | None) -> PropertyCorrelationsPackage:
    """The package of one compound, which is the caller's own to change."""
    text = _cached_json(CAS) if CAS and chemicals.identifiers.check_CAS(CAS) else None
    if text is not None:
        return _from_json(text)
    atoms = chemicals.simple_formula_parser(formula) if formula else None
    MW = chemicals.molecular_weight(atoms) if atoms else None
    constants = ChemicalConstantsPackage(
        names=[name],
        CASs=[CAS],
        formulas=[formula],
        atomss=[atoms],
        MWs=[MW],
        similarity_variables=[chemicals.similarity_variable(atoms, MW) if atoms else None],
    )
    return PropertyCorrelationsPackage(constants, VaporPressures=[vapor_pressure(CAS)])


@lru_cache(maxsize=256)
def _cached_json(CAS: str) -> str | None:
    root = os.environ.get("COSMOSAC_CACHE") or platformdirs.user_cache_path("thermo-cosmosac")
    versions = map(version, ("thermo-cosmosac", "thermo", "chemicals", "CoolProp"))
    path = Path(root, f"pure-{_FORMAT}-{'-'.join(versions)}", f"{CAS}.json")
    with contextlib.suppress(OSError, ValueError, LookupError, TypeError, AttributeError):
        text = path.read_text(encoding="utf-8")
        _from_json(text)
        return text
    try:
        _, package = ChemicalConstantsPackage.from_IDs([CAS])
    except ValueError:  # chemicals does not know the compound
        return None
    curve = package.VaporPressures[0] = vapor_pressure(CAS)
    package.VolumeLiquids[0].Psat = package.ViscosityLiquids[0].Psat = curve
    _unlink_coolprop(package)
    text = json.dumps(package.as_json())
    with contextlib.suppress(OSError):  # a cache that cannot be written only costs time
        path.parent.mkdir(parents=True, exist_ok=True)
        write_atomically(path, text)
    return text


def _from_json(text: str) -> PropertyCorrelationsPackage:
    return PropertyCorrelationsPackage.from_json(json.loads(text))


def _unlink_coolprop(package: PropertyCorrelationsPackage) -> None:
    """Drop thermo's links to its table of CoolProp fluids, and the two methods that read them.

    With those links, neither JSON nor a pickle opens in a process that has yet to load CoolProp.
    """
    for kind in package.pure_correlations:
        vars(getattr(package, kind)[0]).pop("CP_f", None)
    [enthalpy], [conductivity] = package.EnthalpyVaporizations, package.ThermalConductivityGases
    enthalpy.all_methods.discard(COOLPROP)
    conductivity.all_methods_P.discard(COOLPROP)
    if enthalpy.method == COOLPROP:
        enthalpy.method = _first(enthalpy.ranked_methods, enthalpy.all_methods)
    if conductivity.method_P == COOLPROP:
        ranked = ["STIEL_THODOS_DENSE", *conductivity.ranked_methods_P]  # keeps the dilute value
        conductivity.method_P = _first(ranked, conductivity.all_methods_P)


def _first(ranked: Sequence[str], available: set[str]) -> str | None:
    return next((method for method in ranked if method in available), None)


def join_packages(
    packages: Sequence[PropertyCorrelationsPackage], names: Sequence[str]
) -> PropertyCorrelationsPackage:
    """The package of a mixture, from those of its compounds."""
    constants = sum((package.constants for package in packages[1:]), packages[0].constants)
    constants = constants.with_new_constants(names=list(names))
    correlations = {
        kind: [getattr(package, kind)[0] for package in packages]
        for kind in PropertyCorrelationsPackage.pure_correlations
    }
    return PropertyCorrelationsPackage(constants, **correlations)
