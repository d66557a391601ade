"""What keeps the command quick, and its notice when it is not."""

import copy
import os
import pickle
import subprocess
import sys

from thermo import PropertyCorrelationsPackage

from thermo_cosmosac import make_flasher
from thermo_cosmosac.cli import main

FLASH = ["flash", "ethanol", "water", "-T", "82C", "-P", "1atm"]


def test_a_second_flash_loads_no_slow_library_and_compiles_nothing():
    assert main(FLASH) == 0
    program = "import sys; from thermo_cosmosac.cli import main; main(); print(*sys.modules)"
    run = subprocess.run([sys.executable, "-c", program, *FLASH], capture_output=True, text=True)
    slow = {"pandas", "CoolProp", "rdkit", "scipy._lib._array_api", "numba.np.arraymath"}
    assert "vapour" in run.stdout
    assert (slow & set(run.stdout.split()), run.stderr) == (set(), "")


def test_a_first_run_says_that_it_is_compiling(tmp_path):
    with subprocess.Popen(
        [sys.executable, "-c", "from thermo_cosmosac.cli import main; main()", *FLASH],
        env=os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)},
        stderr=subprocess.PIPE,
        text=True,
    ) as run:
        notice = run.stderr.readline()
        run.kill()
    assert notice.startswith("Compiling")


def test_mixing_rules_that_are_made_late_are_thermos_own():
    late = [make_flasher(["ethanol", "water"], "2010").correlations for _ in range(3)]
    pure = {name: getattr(late[0], name) for name in late[0].pure_correlations}
    expected = PropertyCorrelationsPackage(late[0].constants, **pure)
    assert late[0].VolumeLiquidMixture.all_methods == expected.VolumeLiquidMixture.all_methods
    for package in (late[0], pickle.loads(pickle.dumps(late[1])), copy.copy(late[2])):
        assert type(package) is PropertyCorrelationsPackage
        assert vars(package).keys() == vars(expected).keys()
