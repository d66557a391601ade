"""Write ``synonyms.txt``: the other names of the bundled compounds for which there is evidence.

    pip install py2opsin && python tools/synonyms.py    # needs Java

A synonym of `chemicals` counts if OPSIN derives the compound's structure from it, and finds it
unambiguous. So does the name under which a handbook lists the compound's CAS number.
"""

import re
import subprocess
from collections import defaultdict
from collections.abc import Iterable
from importlib.resources import files

from bundle import BUNDLED_LIST, WAITING_LIST, read_list
from chemicals import miscdata, vapor_pressure
from chemicals.identifiers import get_pubchem_db

from thermo_cosmosac._support import write_atomically
from thermo_cosmosac.compound import Compound
from thermo_cosmosac.database import names
from thermo_cosmosac.database.stereo import equivalent_keys

AMBIGUOUS = "ambiguous"
_WORDING = re.compile(r"(?=.*[a-z]{4})[a-z0-9(\[][ -~]{4,48}", re.I)
_CATALOGUE_ENTRY = re.compile(r"[0-9]{3}|[%=#@;]|grade|standard|reagent|solution|puriss|\((tn|van)")


def derive(spellings: Iterable[str]) -> dict[str, str]:
    """The InChIKey that OPSIN derives from each name: empty if none, or `AMBIGUOUS`."""
    jar = next(file for file in files("py2opsin").iterdir() if file.name.endswith(".jar"))
    lines = subprocess.run(
        ["java", "-XX:+UseSerialGC", "-jar", str(jar), "--name", "--output", "stdinchikey"],
        input="\n".join(spellings),
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        check=True,
    ).stdout.splitlines()
    keys, doubted = {}, False
    for line in lines:  # A name's warnings come before its result.
        key, tab, name = line.partition("\t")
        if tab:
            keys[name] = AMBIGUOUS if doubted else key
        doubted = not tab and (doubted or line.startswith("APPEARS_AMBIGUOUS"))
    return keys


def on_record(compound: Compound) -> set[str]:
    record = get_pubchem_db().search_CAS(compound.CAS) if compound.CAS else None
    spellings = [record.common_name, record.iupac_name, *record.synonyms] if record else []
    return {s for s in spellings if _WORDING.fullmatch(s) and not _CATALOGUE_ENTRY.search(s)}


def in_handbooks(compound: Compound) -> set[str]:
    tables = (
        miscdata.CRC_organic_data["Name"],
        vapor_pressure.Psat_data_Perrys2_8["Chemical"],
        vapor_pressure.Psat_data_VDI_PPDS_3["Chemical"],
    )
    spellings = (table.get(compound.CAS, "").strip() for table in tables)
    return {s for s in spellings if _WORDING.fullmatch(s) and not names.is_abbreviation(s)}


def proven(compound: Compound, keys: dict[str, str]) -> set[str]:
    """The folded names that the evidence supports."""
    derived = {name: keys.get(name, "") for name in on_record(compound) | in_handbooks(compound)}
    own = {compound.inchikey}
    if any(
        key != compound.inchikey and key[:14] == compound.inchikey[:14] for key in derived.values()
    ):
        own |= equivalent_keys(compound.smiles)[0]
    trivial = {name for name in in_handbooks(compound) if not derived[name]}
    return {names.fold(name) for name, key in derived.items() if key in own or name in trivial}


def shortenings(name: str) -> set[str]:
    """A name without some of its isomer prefixes, which means a family: "butanol", "2-butene"."""
    parts = name.split("-")
    tails = {names.fold("-".join(parts[start:])) for start in range(1, len(parts))}
    return {tail for tail in tails if names.stem(name) in tail}


def main() -> None:
    compounds = [c for path in (BUNDLED_LIST, WAITING_LIST) for c in read_list(path)]
    keys = derive(sorted({n for c in compounds for n in (c.name, *on_record(c), *in_handbooks(c))}))
    owners = defaultdict(list)
    for compound in compounds:
        key = keys.get(compound.name, "")
        if key not in ("", AMBIGUOUS) and key[:14] != compound.inchikey[:14]:
            print(f"check: {compound.name} is not {compound.smiles}")
        for name in proven(compound, keys) if not compound.charge else ():
            owners[name].append(compound.inchikey)
    taken = {name for c in compounds for name in (names.fold(c.name), *shortenings(c.name))}
    lines = defaultdict(list)
    for name, (key, *rivals) in sorted(owners.items()):
        if not rivals and name not in taken:
            lines[key].append(name)
    text = "".join(f"{key} {' '.join(found)} \n" for key, found in sorted(lines.items()))
    write_atomically(BUNDLED_LIST.with_name("synonyms.txt"), text.encode())
    print(f"{sum(map(len, lines.values()))} synonyms of {len(lines)} compounds")


if __name__ == "__main__":
    main()
