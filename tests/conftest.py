import os
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=25, database=None)
settings.load_profile("seeded")


def outside_folder(variable, default=None):
    """A folder of data that may not enter the repository, or a skip that says how to supply it."""
    folder = os.environ.get(variable, default)
    if folder is None or not Path(folder).is_dir():
        pytest.skip(f"needs data from outside the repository: set {variable}")
    return Path(folder)


@pytest.fixture(scope="session")
def shared():
    """The folder with `experiments`, `cosmo-files` and `reference`."""
    return outside_folder("COSMOSAC_SHARED", Path(__file__).parents[2] / "shared")


@pytest.fixture(scope="session")
def nist():
    """The `profiles` folder of usnistgov/COSMOSAC, with `UD` and `VT2005`."""
    return outside_folder("COSMOSAC_NIST_PROFILES")


@pytest.fixture(scope="session")
def reference():
    """Surfaces computed for this project, and what the authors' programs return for them."""
    return Path(__file__).parent / "data" / "reference"


@pytest.fixture(scope="session", autouse=True)
def private_folders(tmp_path_factory):
    """Keep the tests away from the user's own store and cache."""
    with pytest.MonkeyPatch.context() as patch:
        for variable in ("COSMOSAC_STORE", "COSMOSAC_CACHE"):
            patch.setenv(variable, str(tmp_path_factory.mktemp(variable.lower())))
        yield


@pytest.fixture
def save(tmp_path):
    """Write text or bytes into a temporary folder, and return the path."""

    def write(content, name="molecule.dat"):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write
