"""Imports point one way, and the core loads nothing heavy."""

import ast
import subprocess
import sys
from pathlib import Path

import thermo_cosmosac

PARTS = [
    "errors", "_moved", "_support", "text", "compound", "electrolytes", "segments", "surface",
    "sigma_profile", "tables", "formats", "quantum", "database", "profiles",
    "models.core", "models.published", "models.fsac", "models.cosmosac", "models",
    "equilibrium.checks", "equilibrium.storage", "equilibrium.components", "equilibrium.pure",
    "equilibrium.phases", "equilibrium.solvers", "equilibrium.flash", "equilibrium.diagrams",
    "equilibrium.uncertainty", "equilibrium.design", "equilibrium", "biosteam",
    "fitting.activity_curves", "fitting.families", "fitting.held_out", "fitting.pure_data",
    "fitting.systems", "fitting.reading", "fitting.candidates", "fitting.measures",
    "fitting.scores", "fitting.universal", "fitting.pairs", "fitting", "plots", "cli",
]  # fmt: skip

PACKAGE = Path(thermo_cosmosac.__file__).parent


def rank(module):
    """The place of the innermost part that holds a module, given without the package's name."""
    return next(n for n, part in enumerate(PARTS) if f"{module}.".startswith(f"{part}."))


def imported(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{path} has a relative import"
            names = [f"{node.module}.{alias.name}" for alias in node.names]
        else:
            names = [alias.name for alias in node.names] if isinstance(node, ast.Import) else []
        yield from (name.partition(".")[2] for name in names if name.startswith("thermo_cosmosac."))


def test_imports_point_only_to_earlier_parts():
    wrong = []
    for path in set(PACKAGE.rglob("*.py")) - {PACKAGE / "__init__.py"}:
        module = ".".join(path.relative_to(PACKAGE).with_suffix("").parts)
        wrong += [(module, name) for name in imported(path) if rank(name) > rank(module)]
    assert wrong == []


def test_every_file_of_the_large_parts_is_in_a_room():
    for house in ("models", "equilibrium", "fitting"):
        rooms = {f"{house}.{path.stem}" for path in (PACKAGE / house).glob("[!_]*")}
        assert rooms <= set(PARTS)


def test_activity_coefficients_load_no_optional_package():
    program = (
        "import sys, thermo_cosmosac as t;"
        "t.COSMOSAC.from_IDs(['ethanol', 'water']).gammas();"
        "print(*sys.modules)"
    )
    loaded = subprocess.check_output([sys.executable, "-c", program], text=True).split()
    heavy = {"rdkit", "pyscf", "tblite", "matplotlib", "plotly", "openpyxl", "distributed"}
    assert "numba" in loaded
    assert heavy.isdisjoint(loaded)


def test_every_public_name_exists_and_is_documented():
    for name in thermo_cosmosac.__all__:
        assert getattr(thermo_cosmosac, name).__doc__
