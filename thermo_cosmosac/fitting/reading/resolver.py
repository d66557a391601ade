"""The compounds that the texts of a table stand for."""

import warnings
from collections.abc import Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path

from thermo_cosmosac.compound import Compound
from thermo_cosmosac.database import Database, catalogue, names
from thermo_cosmosac.errors import (
    CosmoSacWarning,
    FileFormatError,
    InputError,
    MissingSurfaceError,
    UnknownCompoundError,
)
from thermo_cosmosac.fitting.reading.points import Points
from thermo_cosmosac.tables.reader import read_table

GLOSSARY = "compounds.csv"


@cache
def kow_solvents() -> tuple[Compound, Compound]:
    """Water and 1-octanol."""
    return catalogue.identify("water"), catalogue.identify("1-octanol")


class Resolver:
    """Resolves each text once.

    Parameters
    ----------
    database : Database
    given : sequence of str
        The compounds of tables that name none.
    own : sequence of Compound
        Those of a model, which answer to their names before any other.
    """

    def __init__(
        self, database: Database, given: Sequence[str] = (), own: Sequence[Compound] = ()
    ) -> None:
        self._database, self.given = database, given
        self._known = {compound.name: compound for compound in own}
        self._own = own

    def read_glossary(self, folder: Path) -> None:
        """Learn the InChIKeys that a folder's ``compounds.csv`` lists, if it has one."""
        if not (folder / GLOSSARY).is_file():
            return
        headings: dict[str, list[str]] = {"inchikey": [], "name": [], "CAS": [], "SMILES": []}
        table = read_table(folder / GLOSSARY, headings, headerless="name")
        listed = {compound.inchikey: compound for compound in catalogue.bundled_list()}
        for key, name, CAS, smiles in zip(*map(table.texts, headings), strict=True):
            if key:
                own = Compound(name or smiles or key, CAS or None, smiles or None, key)
                self._known[key] = self._as_own(listed.get(key, own))

    def mixtures(self, points: Points) -> list[tuple[Compound, ...]]:
        """The compounds of each row."""
        table, found = points.table, {}
        rows = list(zip(*self._texts(points), strict=True))
        for row, texts in enumerate(rows):
            if texts in found:
                continue
            if not all(texts):
                raise table.error(row, "a compound is missing. Name it in every row.")
            try:
                found[texts] = tuple(map(self.compound, texts))
            except (UnknownCompoundError, InputError) as error:
                raise table.error(row, str(error)) from None
            if points.kind == "kow":
                found[texts] += tuple(map(self._as_own, kow_solvents()))
            elif points.kind == "idac2":
                found[texts] = found[texts][::-1]
            if "Hcp" in table and "Henry" not in table and found[texts][1].smiles != "O":
                raise table.error(row, "Hcp is read only for water. Give a column Henry (Pa).")
        return [found[texts] for texts in rows]

    def compound(self, text: str) -> Compound:
        """The compound of any identifier. A bare InChIKey is one that no model may cover."""
        if text not in self._known:
            try:
                self._known[text] = self._as_own(self._find(text))
            except UnknownCompoundError:
                if not names.INCHIKEY.fullmatch(text):
                    raise
                self._known[text] = Compound(text, inchikey=text)
        return self._known[text]

    def _find(self, text: str) -> Compound:
        try:
            with warnings.catch_warnings():
                if names.INCHIKEY.fullmatch(text) or text.startswith("smiles="):
                    warnings.filterwarnings("ignore", ".*stereoisomers", CosmoSacWarning)
                entry = self._database.find(text)
        except MissingSurfaceError:
            return catalogue.identify(text, self._database)
        if entry.inchikey is None and not entry.compound.is_salt:
            with suppress(UnknownCompoundError):
                return catalogue.identify(entry.CAS or text)
        return entry.compound

    def _as_own(self, compound: Compound) -> Compound:
        return next((own for own in self._own if own.is_same(compound)), compound)

    def _texts(self, points: Points) -> list[list[str]]:
        table = points.table
        needed = ["comp1", "comp2", "comp3"][: 1 if points.kind == "kow" else points.count]
        columns = {name: table.texts(name) for name in needed if name in table}
        if "comp2" in needed and "comp2" not in columns:
            if "cation" in table and "anion" in table:
                columns["comp2"] = list(map(_salt, table.texts("cation"), table.texts("anion")))
            elif "Hcp" in table and (columns or len(self.given) < 2):
                columns["comp2"] = ["water"] * len(table)
        missing = [name for name in needed if name not in columns]
        fits = len(self.given) == len(needed) or (points.kind == "kow" and len(self.given) > 0)
        if missing == needed and fits:
            return [[name] * len(table) for name in self.given[: len(needed)]]
        if missing:
            raise FileFormatError(
                f"{table.source} has no column {' or '.join(missing)}. Add it, or name all "
                f"{len(needed)} compounds of a table that names none with `compounds` (on the "
                "command line, --compounds)."
            )
        return [columns[name] for name in needed]


def _salt(cation: str, anion: str) -> str:
    if not (cation and anion):
        return ""
    if Compound("", smiles=cation).charge > 0 > Compound("", smiles=anion).charge:
        return f"smiles={cation}.{anion}"
    return "".join(ion if ion[0] + ion[-1] == "[]" else f"[{ion}]" for ion in (cation, anion))
