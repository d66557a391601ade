"""Imports point one way, and the core loads nothing heavy."""

import ast
import subprocess
import sys
from pathlib import Path

import thermo_cosmosac

LAYERS = [
    "errors", "_support", "segments", "surface", "sigma_profile", "formats", "quantum",
    "database", "profiles", "models", "equilibrium", "fitting", "plots", "cli",
]  # fmt: skip

PACKAGE = Path(thermo_cosmosac.__file__).parent


def imported_layers(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{path} has a relative import"
            names = [f"{node.module}.{alias.name}" for alias in node.names]
        else:
            names = [alias.name for alias in node.names] if isinstance(node, ast.Import) else []
        yield from (name.split(".")[1] for name in names if name.startswith("thermo_cosmosac."))


def test_imports_point_only_to_earlier_layers():
    wrong = []
    for path in PACKAGE.rglob("*.py"):
        layer = path.relative_to(PACKAGE).parts[0].removesuffix(".py")
        if not layer.startswith("__"):
            allowed = LAYERS[: LAYERS.index(layer) + 1]
            wrong += [(str(path), name) for name in imported_layers(path) if name not in allowed]
    assert wrong == []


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
