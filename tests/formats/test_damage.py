"""A damaged file gives the full result or one of our errors, never anything else."""

import random
import warnings

import numpy as np
import pytest

from tests.formats import layouts
from tests.formats.layouts import LAYOUTS, WATER
from thermo_cosmosac import CosmoSacWarning
from thermo_cosmosac.errors import FileFormatError
from thermo_cosmosac.formats import read_file, write_cosmo, write_sigma
from thermo_cosmosac.surface import Surface
from thermo_cosmosac.tables.reader import read_table

KINDS = [*LAYOUTS, "xtb", "old_cpcm", "cpcm_corr", "ours", "sigma1", "sigma3", "our_sigma", "vt"]
WORDS = ["", "nan", "inf", "-1", "0", "1e999", "9" * 30, "*****", "x", "null", "[]", '"', "1e-320"]


@pytest.fixture(params=KINDS)
def sample(request, save, reference, tmp_path):
    """The file to damage, and the file to read."""
    kind = request.param
    path = tmp_path / "VT2005-0007-PROF.txt"
    if kind in LAYOUTS:
        path.write_text(LAYOUTS[kind][0](WATER))
    elif kind == "xtb":
        path.write_text(layouts.xtb(WATER))
    elif kind == "old_cpcm":
        path.write_text(layouts.cpcm(WATER, named=False))
    elif kind == "cpcm_corr":
        cpcm = save(layouts.cpcm(layouts.uncorrected(WATER)), "job.cpcm")
        return save(layouts.cpcm_corr(WATER), "job.cpcm_corr"), cpcm
    elif kind == "ours":
        write_cosmo(path, read_file(reference / "surfaces/water.cosmo"))
    elif kind == "our_sigma":
        write_sigma(path, read_file(reference / "sigma3/hexane.sigma"))
    elif kind == "vt":
        save(layouts.VT_INDEX, "Sigma_Profile_Database_Index_v2.txt")
        path.write_text(layouts.VT_PROFILE)
    else:  # Hexane has no OH or OT area, so its total does not show that they are lost.
        path.write_text((reference / kind / "hexane.sigma").read_text())
    return path, path


def numbers(path, allow_unsuitable):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        warnings.simplefilter("ignore", CosmoSacWarning)
        content = read_file(path, allow_unsuitable=allow_unsuitable)
    if isinstance(content, Surface):
        arrays = [content.coordinates, content.segment_charges, content.segment_areas]
        return np.concatenate([[content.volume], *map(np.ravel, arrays)])
    return np.r_[content.volume, content.areas.ravel()]


def test_cut_at_any_line(sample):
    damaged, path = sample
    text = damaged.read_text()
    whole, lines = numbers(path, "xtb" in text), text.splitlines(keepends=True)
    for count in range(len(lines)):
        damaged.write_text("".join(lines[:count]))
        try:
            assert np.array_equal(numbers(path, "xtb" in text), whole)
        except FileFormatError as error:
            assert damaged.name in str(error)
            assert "missing" in str(error) or "cut off" in str(error)


def mutate(text, generator):
    lines = text.split("\n")
    # Half of the changes go to the header, where the variety is.
    place = generator.randrange(min(len(lines), generator.choice([25, len(lines)])))
    words = lines[place].split(" ")
    match generator.randrange(6):
        case 0:
            del lines[place]
        case 1:
            lines.insert(place, generator.choice(lines))
        case 2:
            lines[place] = lines[place][: generator.randrange(len(lines[place]) + 1)]
        case 3:
            at = generator.randrange(len(lines[place]) + 1)
            lines[place] = (
                lines[place][:at] + chr(generator.randrange(256)) + lines[place][at + 1 :]
            )
        case _:
            filled = [n for n, word in enumerate(words) if word] or [0]
            words[generator.choice(filled)] = generator.choice(WORDS)
            lines[place] = " ".join(words)
    return "\n".join(lines)


def test_seeded_mutations(sample):
    damaged, path = sample
    text, generator, refused = damaged.read_text(), random.Random(6), 0
    for _ in range(150):
        damaged.write_bytes(mutate(text, generator).encode())
        try:
            assert np.isfinite(numbers(path, True)).all()
        except FileFormatError:
            refused += 1
    assert refused > 30


def test_seeded_mutations_of_a_table(save):
    text = 'Title\nname; T (°C); P/kPa\n"a, b"; 25,5; 1.013,2\nwater; 30; 50\n'
    generator, refused = random.Random(6), 0
    for _ in range(500):
        try:
            table = read_table(save(mutate(text, generator)), {"name": [], "T": [], "P": []})
            assert len(table.texts("name")) == len(table.temperatures("T") + table.pressures("P"))
        except FileFormatError:
            refused += 1
    assert refused > 30
