import shutil
import sys
from functools import cache
from pathlib import Path

import pytest
from thermo import NRTL
from thermo.unifac import DOUFIP2016, DOUFSG, UNIFAC

from thermo_cosmosac import COSMOSAC2010, Database, make_flasher

# The checker and the random sample are shared with the full-size run.
sys.path.append(str(Path(__file__).parents[2] / "benchmarks"))


@pytest.fixture(scope="session")
def model_of():
    return cache(lambda *IDs: COSMOSAC2010.from_IDs(IDs))


@pytest.fixture(scope="session")
def flasher_of():
    return cache(lambda *IDs, **options: make_flasher(IDs, COSMOSAC2010, **options))


@pytest.fixture(scope="session")
def store_of(tmp_path_factory):
    def build(*IDs):
        folder = tmp_path_factory.mktemp("store")
        for ID in IDs:
            shutil.copy(Database.bundled().find(ID).source, folder)
        return folder

    return build


@pytest.fixture(scope="session")
def unifac_of(flasher_of):
    def build(*IDs):
        groups = flasher_of(*IDs).constants.UNIFAC_Dortmund_groups
        xs = [1 / len(IDs)] * len(IDs)
        return UNIFAC.from_subgroups(300.0, xs, groups, DOUFSG, DOUFIP2016, version=1)

    return build


@pytest.fixture(scope="session")
def margules():
    """GE/RT = A x₁ x₂ with A = a + b/T: NRTL without non-randomness."""

    def build(a=0.0, b=0.0):
        half_a, half_b = ([[0.0, value / 2], [value / 2, 0.0]] for value in (a, b))
        zeros = [[0.0] * 2] * 2
        return NRTL(T=300.0, xs=[0.5, 0.5], tau_as=half_a, tau_bs=half_b, alpha_cs=zeros)

    return build
