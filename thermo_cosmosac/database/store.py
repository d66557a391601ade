"""A folder of computed surfaces: one immutable file a compound, and no index.

A file is called ``<name>_<CAS>_<formula>_<InChIKey>.surface``, so that a listing of the folder
tells which few files a look-up has to open.
"""

import os
import re
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import platformdirs

from thermo_cosmosac._support import StrPath, write_atomically
from thermo_cosmosac.database import encoding
from thermo_cosmosac.database.entry import Entry
from thermo_cosmosac.database.names import CAS_NUMBER, INCHIKEY, fold, skeleton
from thermo_cosmosac.database.stereo import describe_stereo
from thermo_cosmosac.errors import FileFormatError
from thermo_cosmosac.quantum.molecule import Molecule
from thermo_cosmosac.surface import Surface

BUNDLED_FOLDER = Path(__file__).with_name("bundled")
SUFFIX = ".surface"
_FILE_NAME = re.compile(rf"([^_.]*)_([\d-]*)_([^_]+)_({INCHIKEY.pattern})\{SUFFIX}")


class Label(NamedTuple):
    """What the name of a stored file says of its compound."""

    file: str
    slug: str
    CAS: str
    formula: str
    inchikey: str


def user_folder() -> Path:
    """The user's store: ``COSMOSAC_STORE``, or a folder in the platform's place for data."""
    if named := os.environ.get("COSMOSAC_STORE"):
        return Path(named).expanduser()
    return platformdirs.user_data_path("thermo-cosmosac", appauthor=False) / "surfaces"


def slug(name: str) -> str:
    """The start of a file name: short, and safe on every file system."""
    return re.sub(r"[^a-z0-9-]", "", fold(name))[:28]


def read_entry(path: Path) -> Entry:
    """Read and verify one stored file. Its arrays are unpacked by `Entry.load`."""
    header, packed = encoding.split(path.read_bytes(), str(path))
    return Entry(
        source=str(path),
        load=partial(encoding.decode, header, packed),
        equivalents=tuple(header["equivalents"]),
        **{
            field: header[field]
            for field in ("name", "CAS", "smiles", "inchikey", "formula", "charge", "isomer")
        },
        record=header["record"],
    )


class Store:
    """A folder of computed surfaces, which need not exist until one is added."""

    def __init__(self, folder: StrPath) -> None:
        self.folder = Path(folder).expanduser()
        self._labels: dict[str, Label] = {}

    def labels(self) -> list[Label]:
        """List the stored files, by name, without opening any."""
        try:
            names = sorted(os.listdir(self.folder))  # noqa: PTH208 (ten times faster)
        except FileNotFoundError:
            return []
        for name in set(names) - self._labels.keys():
            if parts := _FILE_NAME.fullmatch(name):
                self._labels[name] = Label(name, *parts.groups())
        return [self._labels[name] for name in names if name in self._labels]

    def read(self, label: Label) -> Entry:
        """Read and verify one listed file."""
        return read_entry(self.folder / label.file)

    def get(self, inchikey: str) -> Entry | None:
        """The intact entry of a structure or of its mirror image, if there is one."""
        block = skeleton(inchikey)
        for label in [label for label in self.labels() if label.inchikey.startswith(block)]:
            try:
                entry = self.read(label)
            except FileFormatError:
                continue
            if entry.stands_for(inchikey):
                return entry
        return None

    def add(self, molecule: Molecule, surface: Surface, record: dict[str, Any]) -> Entry:
        """Store a computed surface. Readers see the whole file or none of it."""
        description = {
            "name": molecule.name,
            "CAS": molecule.CAS,
            "smiles": molecule.smiles,
            "inchikey": molecule.inchikey,
            "formula": molecule.formula,
            "charge": molecule.charge,
            **describe_stereo(molecule, surface.coordinates),
            "record": record,
        }
        CAS = molecule.CAS if CAS_NUMBER.fullmatch(molecule.CAS or "") else None
        parts = [slug(molecule.name), CAS or "", molecule.formula, molecule.inchikey]
        path = self.folder / ("_".join(parts) + SUFFIX)
        self.folder.mkdir(parents=True, exist_ok=True)
        write_atomically(path, encoding.encode(surface, description))
        return read_entry(path)
