import os
import subprocess
import sys

import pytest

SCRIPT = """
from thermo_cosmosac.segments.kernels import compiled

@compiled
def double(x):
    return 2 * x

print(double(21), len(double.stats.cache_hits))
"""


@pytest.fixture
def run(tmp_path):
    """Run a script whose own folder cannot hold a cache. Plain files block even the superuser."""
    (tmp_path / "script.py").write_text(SCRIPT)
    (tmp_path / "__pycache__").touch()

    def run(user_cache):
        environment = {key: value for key, value in os.environ.items() if "NUMBA" not in key}
        environment["XDG_CACHE_HOME"] = str(user_cache)
        command = [sys.executable, tmp_path / "script.py"]
        return subprocess.check_output(command, env=environment, text=True).split()

    return run


@pytest.mark.skipif(sys.platform != "linux", reason="moves the user's cache with XDG_CACHE_HOME")
def test_a_read_only_installation_caches_in_the_users_folder_or_not_at_all(run, tmp_path):
    assert run(tmp_path / "cache") == ["42", "0"]
    assert run(tmp_path / "cache") == ["42", "1"]
    assert run(tmp_path / "__pycache__" / "blocked") == ["42", "0"]
