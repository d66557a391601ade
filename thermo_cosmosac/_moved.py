"""Modules that have moved since a release. Programs and pickles still find them by the old name."""

import sys
from collections.abc import Callable
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

_PREFIX = "thermo_cosmosac."

HOMES = {
    "models.fit2026": ["models.core.origins"],
    "database.search": ["database.lookup"],
    "equilibrium.build": ["equilibrium.flash.build"],
    "equilibrium.cache": ["equilibrium.pure.cache"],
    "equilibrium.compounds": ["equilibrium.components"],
    "equilibrium.correlation": ["equilibrium.design.correlation"],
    "equilibrium.curves": ["equilibrium.diagrams.curves"],
    "equilibrium.feed": ["equilibrium.solvers.present_components"],
    "equilibrium.flasher": ["equilibrium.flash.flasher", "equilibrium.flash.doubts"],
    "equilibrium.henry": ["equilibrium.phases.henry"],
    "equilibrium.lle": ["equilibrium.diagrams.lle"],
    "equilibrium.packages": ["equilibrium.pure.packages"],
    "equilibrium.partition": ["equilibrium.design.partition"],
    "equilibrium.phases": ["equilibrium.phases.real_gas_liquid", "equilibrium.phases.gases"],
    "equilibrium.pure": [
        "equilibrium.pure.vapor_pressures",
        "equilibrium.pure.tabulated",
        "equilibrium.pure.melting",
    ],
    "equilibrium.screening": ["equilibrium.design.screening"],
    "equilibrium.search": ["equilibrium.flash.specifications"],
    "equilibrium.secant": ["equilibrium.solvers.secant"],
    "equilibrium.solids": ["equilibrium.design.solids"],
    "equilibrium.split": ["equilibrium.solvers.stable_phases"],
    "equilibrium.stability": ["equilibrium.solvers.stability"],
    "equilibrium.swap": ["equilibrium.flash.swap"],
    "equilibrium.ternary": ["equilibrium.diagrams.ternary"],
    "equilibrium.vle": ["equilibrium.diagrams.vle"],
    "fitting.binary": ["fitting.activity_curves"],
    "fitting.measurements": ["fitting.reading.measurements"],
    "fitting.regression": ["fitting.universal.regression"],
    "fitting.problem": ["fitting.universal.problem"],
    "fitting.minimiser": ["fitting.universal.minimiser"],
    "fitting.targets": ["fitting.universal.targets"],
    "fitting.tables": ["fitting.reading.points"],
    "formats.sigma": ["formats.sigma_files"],
    "formats.tables": ["tables.reader"],
    "formats.text": ["text"],
    "formats.units": ["tables.units"],
    "models.base": ["models.core.activity_model"],
    "models.chen2016": ["models.published.chen2016"],
    "models.cosmosac": ["models.cosmosac.model", "models.cosmosac.site_profile"],
    "models.cosmosac2002": ["models.published.cosmosac2002"],
    "models.cosmosac2010": ["models.published.cosmosac2010"],
    "models.cosmosac_parameters": ["models.cosmosac.parameters"],
    "models.dhb": ["models.published.dhb"],
    "models.dsp": ["models.published.dsp"],
    "models.evaluation": ["models.core.evaluation"],
    "models.mixture": ["models.core.mixture"],
    "models.origins": ["models.core.origins"],
    "models.parameters": ["models.core.parameters"],
    "models.partition": ["models.core.kow"],
    "models.sigma": ["models.core.sigma_model", "models.core.sigma_parameters"],
    "models.state": ["models.core.state"],
    "models.terms": ["models.core.terms"],
}
"""For each old module, those that now hold its names."""


def former_names(module: str) -> Callable[[str], Any]:
    """A module's ``__getattr__``, which looks for a name where the old module's content went."""

    def look_up(name: str) -> Any:
        for home in HOMES[module.removeprefix(_PREFIX)] if name[:2] != "__" else ():
            if hasattr(found := import_module(_PREFIX + home), name):
                return getattr(found, name)
        raise AttributeError(f"module {module!r} has no attribute {name!r}")

    return look_up


class _Forwarder(MetaPathFinder, Loader):
    def find_spec(self, name: str, *_: Any, **__: Any) -> ModuleSpec | None:
        moved = name.startswith(_PREFIX) and name.removeprefix(_PREFIX) in HOMES
        return ModuleSpec(name, self) if moved else None

    def exec_module(self, module: ModuleType) -> None:
        vars(module)["__getattr__"] = former_names(module.__name__)


def forward_imports() -> None:
    """Answer the imports of old modules. Those that became packages use `former_names`."""
    sys.meta_path.append(_Forwarder())
