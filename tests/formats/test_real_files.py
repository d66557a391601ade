"""Files of other programs, which may not enter the repository."""

import re

import pytest

from thermo_cosmosac import CosmoSacWarning, read_cosmo
from thermo_cosmosac.database.collections import open_collection
from thermo_cosmosac.formats import UnsuitableSurfaceError


def test_every_sample_has_its_documented_totals(shared):
    folder = shared / "cosmo-files"
    rows = re.findall(r"^\| `(\S+/\S+)` \|(.*)\|$", (folder / "FORMATS.md").read_text(), re.M)
    assert len(rows) == len(list(folder.glob("*/*"))) == 28
    for name, cells in rows:
        _, _, area, _, volume, charge, _ = map(str.strip, cells.split("|"))
        if reason := re.search("xtb|solv", name):
            with pytest.raises(UnsuitableSurfaceError, match=reason[0]):
                read_cosmo(folder / name)
            with pytest.warns(CosmoSacWarning):
                surface = read_cosmo(folder / name, allow_unsuitable=True)
        else:
            surface = read_cosmo(folder / name)
        assert surface.area == pytest.approx(float(area), abs=0.0051), name
        if volume != "none":
            assert surface.volume == pytest.approx(float(volume), abs=0.0051), name
        # The notes give ORCA's uncorrected sum, and we take the corrected charges.
        total = 0.0 if "orca6" in name else float(charge)
        assert surface.segment_charges.sum() == pytest.approx(total, abs=5.1e-5), name


@pytest.mark.parametrize(
    ("folder", "count", "volume"), [("UD", 2261, 25.73454), ("VT2005", 1432, 25.73454)]
)
def test_nist_databases_open(nist, folder, count, volume):
    entries = open_collection(nist / folder)
    assert len(entries) == count
    water = next(entry for entry in entries if entry.CAS == "7732-18-5").load()
    assert (water.name, water.volume, water.origin.program) == ("WATER", volume, "DMol3")
