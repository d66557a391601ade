"""A folder of computed surfaces: one immutable file a compound, and no index.

A file is called ``<name>_<CAS>_<formula>_<InChIKey>.surface``, so that a listing of the folder
tells which few files a look-up has to open.
"""

import os
import re
import time
from collections.abc import Iterator
from functools import cache, cached_property, partial
from pathlib import Path
from typing import Any

import platformdirs

from thermo_cosmosac._support import StrPath, write_atomically
from thermo_cosmosac.database import encoding
from thermo_cosmosac.database.entry import BUNDLED_FOLDER, EVERY, Entry, tags_of
from thermo_cosmosac.database.names import CAS_NUMBER, INCHIKEY, skeleton, slug
from thermo_cosmosac.database.stereo import describe_stereo
from thermo_cosmosac.errors import FileFormatError
from thermo_cosmosac.quantum.molecule import Molecule
from thermo_cosmosac.surface import Surface

SUFFIX = ".surface"

_FILE_NAME = re.compile(rf"([^_.]*)_([0-9-]*)_([^_]+)_({INCHIKEY.pattern})\{SUFFIX}")


def user_folder() -> Path:
    """The user's store: ``COSMOSAC_STORE``, or a folder in the platform's place for data."""
    if named := os.environ.get("COSMOSAC_STORE"):
        return Path(named).expanduser()
    return platformdirs.user_data_path("thermo-cosmosac", appauthor=False) / "surfaces"


def file_name(molecule: Molecule) -> str:
    """What the file of a molecule is called in a store."""
    CAS = molecule.CAS if CAS_NUMBER.fullmatch(molecule.CAS or "") else None
    return "_".join([slug(molecule.name), CAS or "", molecule.formula, molecule.inchikey]) + SUFFIX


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
        self._listing: tuple[int | None, dict[str, list[str]]] = None, {}

    def files(self, tag: str = EVERY) -> list[Path]:
        """The files with a slug, CAS number, formula or InChIKey block in their name, unopened."""
        return [self.folder / name for name in self._index().get(tag, [])]

    def entries(self, tag: str = EVERY) -> Iterator[Entry | FileFormatError]:
        """Read the files with a tag. A damaged one gives its error, and the others still load."""
        for path in self.files(tag):
            try:
                yield read_entry(path)
            except FileFormatError as error:
                yield error
            except FileNotFoundError:
                continue  # Removed since the folder was listed.

    def get(self, inchikey: str) -> Entry | None:
        """The intact entry of a structure or of its mirror image, if there is one."""
        for entry in self.entries(skeleton(inchikey)):
            if isinstance(entry, Entry) and entry.stands_for(inchikey):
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
        path = self.folder / file_name(molecule)
        self.folder.mkdir(parents=True, exist_ok=True)
        write_atomically(path, encoding.encode(surface, description))
        return read_entry(path)

    def _index(self) -> dict[str, list[str]]:
        try:
            changed = self.folder.stat().st_mtime_ns
        except FileNotFoundError:
            return {}
        if changed == self._listing[0]:
            return self._listing[1]
        # Time stamps are coarse, so a folder that has just changed may change again unseen.
        settled = time.time_ns() - changed > 2e9
        index: dict[str, list[str]] = {}
        for name in sorted(os.listdir(self.folder)):  # noqa: PTH208 (ten times faster)
            for tag in _tags(name) or _tags_from_content(self.folder / name):
                index.setdefault(tag, []).append(name)
        self._listing = changed if settled else None, index
        return index


class _BundledStore(Store):
    """Thousands of files that never change. Indexing them pays only after many look-ups."""

    _searches_left = 200

    def files(self, tag: str = EVERY) -> list[Path]:
        if tag == EVERY or not tag or self._searches_left <= 0:
            return super().files(tag)
        self._searches_left -= 1
        found = (self._names[line] for line in lines_with(self._names, tag))
        return [self.folder / name for name in sorted(found) if tag in _tags(name)]

    @cached_property
    def _names(self) -> str:
        return "\n".join(os.listdir(self.folder)) + "\n"  # noqa: PTH208


@cache
def store_at(folder: Path) -> Store:
    """The one store of a folder, so that its listing is shared."""
    return _BundledStore(folder) if folder == BUNDLED_FOLDER else Store(folder)


def lines_with(text: str, part: str) -> Iterator[slice]:
    """Where the lines that contain something are, in a text that ends in a newline."""
    end = -1
    while 0 <= (place := text.find(part, end + 1)) < len(text):
        end = text.index("\n", place)
        yield slice(text.rfind("\n", 0, place) + 1, end)


@cache
def _tags(name: str) -> set[str]:
    parts = _FILE_NAME.fullmatch(name)
    return {EVERY, parts[1], parts[2] or EVERY, parts[3], skeleton(parts[4])} if parts else set()


def _tags_from_content(path: Path) -> set[str]:
    """A stored file that was renamed has to be opened."""
    if path.suffix != SUFFIX or path.name.startswith("."):
        return set()
    try:
        return tags_of(read_entry(path))
    except FileFormatError:
        return {EVERY}
