"""Folders and ZIP archives of other programs' files, as entries of a database.

Opening reads only indexes and the start of each file. The Delaware and VT-2005 databases are named
by their indexes, CHAOS by its SMILES, and everything else, LVPP included, by the file names.
"""

import json
import re
from collections import defaultdict
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from thermo_cosmosac._support import StrPath, require
from thermo_cosmosac.database import names
from thermo_cosmosac.database.entry import Entry
from thermo_cosmosac.errors import FileFormatError, InputError, MissingExtraError
from thermo_cosmosac.formats import dmol3, vt2005
from thermo_cosmosac.formats.document import Document
from thermo_cosmosac.formats.folders import Folder, open_folder
from thermo_cosmosac.formats.reading import find_marker, holds_profile, parse_document
from thermo_cosmosac.sigma_profile import SigmaProfile
from thermo_cosmosac.surface import Origin, Surface

_DELAWARE_INDEX = "complist.txt"
_HEAD_BYTES = 4096
# A file with one of these suffixes is listed even if it is damaged, so that loading it says why.
_SURFACE_SUFFIXES = {".cosmo", ".orcacosmo", ".cpcm", ".gout", ".cos"}
_PROFILE_SUFFIXES = {".sigma", ".sigma1", ".sigma3"}
_SURFACE, _THREE_PROFILES, _ONE_PROFILE = range(3)

Identifiers = dict[str, Any]


def open_collection(path: StrPath, *, allow_unsuitable: bool = False) -> list[Entry]:
    """List the compounds in and below a folder, or in a ZIP file.

    Where files share a name, a surface hides a profile, and three profiles hide one.

    Raises
    ------
    FileFormatError
        If there is no file that we read, or an archive is damaged or too large.
    """
    collection = _Collection(open_folder(path), allow_unsuitable)
    by_name: dict[str, list[tuple[int, Entry]]] = defaultdict(list)
    for file in collection.folder.files():
        head = collection.folder.head(file, _HEAD_BYTES)
        if (rank := _rank(file, head)) is not None:
            entry = collection.entry(file, head)
            number = vt2005.index_number(file.name)
            by_name[file.stem if number is None else f"VT2005-{number}"].append((rank, entry))
    if not by_name:
        raise FileFormatError(
            f"{path} holds no COSMO or sigma files. Give the folder or ZIP file that has them."
        )
    return [
        entry
        for rivals in by_name.values()
        for rank, entry in rivals
        if rank == min(other for other, _ in rivals)
    ]


def file_entry(file: Path) -> Entry:
    """The entry of one COSMO or sigma file, named as it would be in its folder."""
    if not file.is_file():
        raise InputError(f"There is no file {file}. Check the path.")
    collection = _Collection(open_folder(file.parent), allow_unsuitable=False)
    return collection.entry(file, collection.folder.head(file, _HEAD_BYTES))


class _Collection:
    """A folder or archive, with the indexes found in it."""

    def __init__(self, folder: Folder, allow_unsuitable: bool) -> None:
        self.folder = folder
        self._allow_unsuitable = allow_unsuitable
        self._delaware: dict[Path, dict[str, Identifiers]] = {}
        self._vt2005: dict[Path, dict[int, vt2005.IndexRow]] = {}

    def entry(self, file: Path, head: str) -> Entry:
        """The entry of one file."""
        identifiers = _from_name(file.stem, head) | _from_chaos(head)
        origin = None
        if listed := self._delaware_index(file).get(file.stem):
            identifiers = listed
            origin = dmol3.ORIGIN if '"standard_INCHIKEY"' in head else None
        elif compound := self._vt2005_index(file).get(vt2005.index_number(file.name) or 0):
            identifiers = {"name": compound.name, "CAS": _valid_CAS(compound.CAS)}
        load = partial(self._load, file, identifiers["name"], origin)
        return Entry(source=str(file), load=load, **identifiers)

    def _load(self, file: Path, name: str, origin: Origin | None) -> Surface | SigmaProfile:
        document = Document.open(file, self.folder.read)
        content: Surface | SigmaProfile
        if find_marker(document.text) == vt2005.MARKER:
            content = vt2005.parse(document, self._vt2005_index(file))
        else:
            content = parse_document(document, allow_unsuitable=self._allow_unsuitable)
        if origin and content.origin == Origin():
            return replace(content, name=name, origin=origin)
        return replace(content, name=name)

    def _index(self, file: Path, name: str) -> Document | None:
        return Document(str(file), "", self.folder.read).beside(name, folders_up=1)

    def _delaware_index(self, file: Path) -> dict[str, Identifiers]:
        if file.parent not in self._delaware:
            index = self._index(file, _DELAWARE_INDEX)
            self._delaware[file.parent] = _parse_delaware(index) if index else {}
        return self._delaware[file.parent]

    def _vt2005_index(self, file: Path) -> dict[int, vt2005.IndexRow]:
        if file.parent not in self._vt2005:
            index = self._index(file, vt2005.INDEX_NAME)
            self._vt2005[file.parent] = vt2005.parse_index(index) if index else {}
        return self._vt2005[file.parent]


def _rank(file: Path, head: str) -> int | None:
    """How much a file can offer, least for the highest number; None if it is not for us."""
    suffix = file.suffix.lower()
    if suffix in _SURFACE_SUFFIXES:
        return _SURFACE
    marker = find_marker(head)
    if marker == vt2005.MARKER and vt2005.index_number(file.name) is None:
        marker = None  # Any two columns of numbers look like this.
    if suffix in _PROFILE_SUFFIXES or (marker and holds_profile(head)):
        return _THREE_PROFILES if '"Hsieh"' in head else _ONE_PROFILE
    return _SURFACE if marker else None


def _parse_delaware(index: Document) -> dict[str, Identifiers]:
    """Rows of number, formula, CAS number, name, SMILES, InChI and InChIKey, by their key."""
    compounds = {}
    for line in index.text.split("\n"):
        match line.split():
            case [_, formula, CAS, name, smiles, _, key] if names.INCHIKEY.fullmatch(key):
                compounds[key] = {
                    "name": name,
                    "CAS": _valid_CAS(CAS),
                    "smiles": smiles,
                    "inchikey": key,
                    "formula": formula,
                }
    return compounds


def _from_name(stem: str, head: str) -> Identifiers:
    """A file is called by its name. If that is a key or a CAS number, its header may do better."""
    inchikey = stem if names.INCHIKEY.fullmatch(stem) else None
    CAS = _valid_CAS(stem)
    coded = inchikey or CAS or stem.isdecimal() or stem.upper().startswith("VT2005-")
    stated_key = _json_text(head, "standard_INCHIKEY")
    return {
        "name": (_json_text(head, "name").strip("?") if coded else "") or stem,
        "CAS": CAS or _valid_CAS(_json_text(head, "CAS")),
        "inchikey": inchikey or (stated_key if names.INCHIKEY.fullmatch(stated_key) else None),
    }


def _from_chaos(head: str) -> Identifiers:
    """CHAOS numbers its files and gives a SMILES. With RDKit, names can find them by InChIKey."""
    smiles = _json_text(head, "CanonicalSMILES")
    if not smiles:
        return {}
    charges = re.findall(r"([+-])(\d?)\]", smiles)
    identifiers: Identifiers = {
        "name": smiles,
        "smiles": smiles,
        "formula": _json_text(head, "MolecularFormula") or None,
        "charge": sum(int(sign + (digit or "1")) for sign, digit in charges),
    }
    try:
        Chem = require("rdkit.Chem", "fsac")
    except MissingExtraError:
        return identifiers
    with require("rdkit.rdBase", "fsac").BlockLogs():
        graph = Chem.MolFromSmiles(smiles)
        return identifiers | {"inchikey": (graph and Chem.MolToInchiKey(graph)) or None}


def _json_text(head: str, key: str) -> str:
    """One string out of JSON that may be cut off; empty if it is not there."""
    match = re.search(rf'"{key}"\s*:\s*("(?:[^"\\\n]|\\.)*")', head)
    try:
        return json.loads(match[1]) if match else ""
    except ValueError:
        return ""


def _valid_CAS(text: str) -> str | None:
    return text if names.is_CAS(text) else None
