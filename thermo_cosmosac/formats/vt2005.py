"""The profiles of the VT-2005 database (Mullins 2006), whose volumes are in a separate index."""

import csv
import re
from dataclasses import dataclass

from thermo_cosmosac.formats.dmol3 import ORIGIN
from thermo_cosmosac.formats.document import NUMBER, Document
from thermo_cosmosac.formats.sigma_files import MULLINS, read_rows
from thermo_cosmosac.sigma_profile import SigmaProfile

MARKER = rf"\A\s*(?=-){NUMBER}[ \t]+{NUMBER}[ \t]*$"
INDEX_NAME = "Sigma_Profile_Database_Index_v2.txt"


@dataclass(frozen=True)
class IndexRow:
    """One row of the index. The volume is in Å³."""

    name: str
    CAS: str
    volume: float


def index_number(file_name: str) -> int | None:
    """The number in a name such as ``VT2005-0001-PROF.txt``."""
    match = re.match(r"VT2005-(\d{1,6})\b", file_name, re.IGNORECASE)
    return int(match[1]) if match else None


def parse_index(index: Document) -> dict[int, IndexRow]:
    """Read the index: number, formula, name, CAS number, family and volume, between tabs."""
    try:
        rows = list(csv.reader(index.text.split("\n"), delimiter="\t"))
    except csv.Error as error:
        raise index.error(f"it is damaged ({error}).") from None
    compounds = {}
    for row in rows:
        if row and re.fullmatch(r"\d{1,6}", row[0].strip()):
            part = f"the volume of compound {row[0]}"
            volume = index.number(row[5].strip() if len(row) > 5 else "", part)
            compounds[int(row[0])] = IndexRow(row[2].strip(), row[3].strip(), volume)
    return compounds


def parse(document: Document, compounds: dict[int, IndexRow] | None = None) -> SigmaProfile:
    """Read a profile. Without `compounds`, the index must be beside it or one folder up."""
    sigmas, areas = read_rows(document)
    number = index_number(document.stem)
    if number is None or len(areas) != 1:
        raise document.error(
            "it holds a profile, but no volume. A .sigma file needs its line '# meta:', and a "
            "VT-2005 profile its own name, such as VT2005-0001-PROF.txt."
        )
    if compounds is None:
        index = document.beside(INDEX_NAME, folders_up=1)
        compounds = parse_index(index) if index else {}
    if number not in compounds or compounds[number].volume <= 0:
        raise document.error(
            f"the volume of compound {number} is missing. Put the whole index, {INDEX_NAME}, "
            "beside the profile or one folder up."
        )
    compound = compounds[number]
    return SigmaProfile(
        compound.name, sigmas, areas, ("all",), compound.volume, MULLINS, origin=ORIGIN
    )
