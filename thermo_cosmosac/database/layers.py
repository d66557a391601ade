"""A database: stores and collections in order of precedence."""

import shlex
import warnings
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import chain
from pathlib import Path
from typing import Self

from thermo_cosmosac._support import StrPath
from thermo_cosmosac.compound import Compound
from thermo_cosmosac.database import catalogue, listed, names, salts
from thermo_cosmosac.database.collections import file_entry, open_collection
from thermo_cosmosac.database.computing import compute_one
from thermo_cosmosac.database.entry import BUNDLED_FOLDER, EVERY, NO_KEY, Entry
from thermo_cosmosac.database.lookup import Layer, Search
from thermo_cosmosac.database.matching import Collection, identified
from thermo_cosmosac.database.requests import molecule_of, structures_of
from thermo_cosmosac.database.store import Store, store_at, user_folder
from thermo_cosmosac.database.telling import describe, warn
from thermo_cosmosac.errors import (
    CosmoSacError,
    CosmoSacWarning,
    FileFormatError,
    InputError,
    MissingExtraError,
    MissingSurfaceError,
    UnknownCompoundError,
)


class Database:
    """Compounds by name. Make one with `default`, `bundled` or `open`.

    ``len(database)`` counts its compounds, and iteration yields an `Entry` for each.
    """

    def __init__(self, layers: Iterable[Layer]) -> None:
        self._layers = tuple(layers)

    @classmethod
    def bundled(cls) -> Self:
        """The compounds that come with the package."""
        return cls([store_at(BUNDLED_FOLDER)])

    @classmethod
    def default(cls) -> Self:
        """The user's store over the bundled compounds. ``COSMOSAC_STORE`` moves the store."""
        return cls([store_at(user_folder().absolute()), store_at(BUNDLED_FOLDER)])

    @classmethod
    def open(cls, path: StrPath) -> Self:
        """A store that ``cosmosac compute`` fills, or a folder or ZIP of COSMO or sigma files."""
        place = Path(path).expanduser()
        if not place.exists():
            raise InputError(f"There is no folder or archive {place}. Check the path.")
        if place.is_dir():
            store = store_at(place.absolute())
            if len(store.files()) == len(list(place.glob("[!.]*"))):
                return cls([store])
            if store.files():
                with suppress(CosmoSacError):  # The other files may be anything.
                    return cls([store, Collection(place, open_collection(place))])
                return cls([store])
        return cls([Collection(place, open_collection(place))])

    def over(self, other: "Database") -> "Database":
        """This database, with another one behind it for the compounds that it lacks."""
        return Database([*self._layers, *other._layers])

    def __repr__(self) -> str:
        return f"<Database of {self}>"

    def __str__(self) -> str:
        folders = dict.fromkeys(layer.folder for layer in self._layers)
        return " over ".join(
            "the bundled compounds" if folder == BUNDLED_FOLDER else str(folder)
            for folder in folders
        )

    def __bool__(self) -> bool:
        return True  # Or `database or default` would read every entry.

    def __len__(self) -> int:
        return sum(1 for _ in self)

    def __iter__(self) -> Iterator[Entry]:
        return self._entries([EVERY])

    def _entries(self, bundled_tags: Iterable[str]) -> Iterator[Entry]:
        """All entries that no higher layer hides, but of the bundled ones only those with a tag."""
        hidden: set[str | None] = set()
        for layer in self._layers:
            keys: set[str | None] = set()
            tags = bundled_tags if layer.folder == BUNDLED_FOLDER else [EVERY]
            for entry in chain.from_iterable(map(layer.entries, tags)):
                if isinstance(entry, FileFormatError):
                    warn(f"{entry} It is left out.")
                elif entry.inchikey not in hidden:
                    yield entry
                    # Two processes may have stored one structure under two names.
                    seen = hidden if isinstance(layer, Store) else keys
                    seen.update(filter(None, [entry.inchikey, *entry.equivalents]))
            hidden |= keys

    def find(self, ID: str | Path, compute: bool = False) -> Entry:
        """The entry for a name, synonym, formula, CAS number, SMILES, InChI or InChIKey.

        A salt, such as ``"[bmim][BF4]"``, gets one entry that is made of its ions' entries.

        Parameters
        ----------
        ID : str or Path
            A `pathlib.Path` stands for that COSMO or sigma file, wherever it is.
        compute : bool
            Whether to compute a missing surface into the store, which takes seconds to minutes.

        Raises
        ------
        UnknownCompoundError
            If the identifier means no compound, or several.
        MissingSurfaceError
            If the compound is known but has no surface here.
        """
        if isinstance(ID, Path):
            return identified(file_entry(ID))
        if not isinstance(ID, str) or not ID.strip():
            raise InputError(f"A compound is named by a text such as 'ethanol', not by {ID!r}.")
        text = ID.strip()
        text = text[9:] if text.lower().startswith("inchikey=") else text
        search = Search(self._layers, text)
        entry = search.by_own_identifier()
        if entry is None:
            if search.damage and not compute:
                raise search.damage[0]
            compound = catalogue.identify(text, self._entries([]))
            entry = search.by_compound(compound, self._layers)
            if entry is None and compute:
                return self._compute(search, compound)
            if entry is None:
                raise search.damage[0] if search.damage else self._missing(search, compound)
        for damage in search.damage:
            warn(f"{damage} Using {entry.source} instead.")
        if entry.isomer:
            warn(
                f"{entry.name} has stereoisomers that differ, and its surface is that of "
                f"{entry.isomer}. Name one isomer, or give its SMILES, to choose."
            )
        return entry

    def search(self, text: str = "") -> list[Entry]:
        """The entries, sorted by name, whose name contains a text or that it identifies.

        A formula finds all its isomers, and the first block of an InChIKey all stereoisomers.
        """
        part, formula = names.fold(text), names.hill_formula(text.strip())
        likely = [c for c in listed.bundled_list() if part and part in names.fold(c.name)]
        likely += listed.by_formula(formula) if formula else []
        tags = {text, *(names.skeleton(c.inchikey or "") for c in likely)} if part else {EVERY}
        found = [
            entry
            for entry in self._entries(tags)
            if (part in names.fold(entry.name) and not names.is_smiles(text))
            or (formula and formula == names.hill_formula(entry.formula or ""))
            or text in (entry.CAS, names.skeleton(entry.inchikey or ""))
        ]
        if text.strip() and (not found or catalogue.is_listed(text)):
            with suppress(UnknownCompoundError, MissingSurfaceError), warnings.catch_warnings():
                warnings.simplefilter("ignore", CosmoSacWarning)
                found = list(dict.fromkeys([*found, self.find(text)]))
        return sorted(found, key=lambda entry: (names.stem(entry.name), entry.name))

    def ions(self, sign: int) -> list[Entry]:
        """The cations (`sign` = 1) or the anions (-1), which `salt` pairs."""
        tags = {names.skeleton(c.inchikey or "") for c in listed.ions()}
        found = (entry for entry in self._entries(tags) if entry.charge * sign > 0 and entry.smiles)
        return sorted(found, key=lambda entry: (names.stem(entry.name), entry.name))

    def salt(self, cation: str | Entry, anion: str | Entry) -> Entry:
        """The entry of the salt of two ions, each as often as neutrality takes."""
        return salts.pair(*(i if isinstance(i, Entry) else self.find(i) for i in (cation, anion)))

    def _compute(self, search: Search, compound: Compound) -> Entry:
        if compound.is_salt:
            structures_of(compound)  # If one ion is refused, the other is not worth computing.
            parts = [
                search.by_compound(ion, self._layers) or self._compute(search, ion)
                for ion in catalogue.ions_of(compound)
            ]
            return salts.salt_entry(compound, parts)
        top = self._layers[0]
        if not isinstance(top, Store) or top.folder == BUNDLED_FOLDER:
            raise InputError(
                f"{compound.name} is missing, and cannot be added to {self}. "
                "Compute into Database.default(), or into a store from Database.open(folder)."
            )
        return compute_one(molecule_of(compound), top)

    def _missing(self, search: Search, compound: Compound) -> MissingSurfaceError:
        ions = catalogue.ions_of(compound) if compound.is_salt else []
        lacking = [ion for ion in dict.fromkeys(ions) if not search.by_compound(ion, self._layers)]
        what = describe(compound)
        if lacking:
            what = f"{' or '.join(ion.name for ion in lacking)}, of the salt {what},"
        message = f"There is no surface for {what} in {self}."
        isomers = [e for layer in self._layers for e in search.stereoisomers(layer, compound)]
        if isomers and not names.has_isotopes(compound.smiles):
            choice = "; ".join(dict.fromkeys(describe(e.compound) for e in isomers))
            message += f" Its stereoisomers do not stand in for it, but may be named: {choice}."
        top = self._layers[0]
        if all(store_at(BUNDLED_FOLDER).get(c.inchikey or NO_KEY) for c in lacking or [compound]):
            advice = "It is bundled: leave the database out, or add `.over(Database.bundled())`."
        elif refusal := _refusal(compound):
            advice = refusal
        else:
            own = isinstance(top, Store) and top.folder != BUNDLED_FOLDER
            elsewhere = own and top.folder != user_folder().absolute()
            words = [search.text, *(["--store", str(top.folder)] if elsewhere else [])]
            advice = f"Compute it with: cosmosac compute {shlex.join(words)}"
        return MissingSurfaceError(f"{message} {advice}")


def _refusal(compound: Compound) -> str | None:
    """Why ``cosmosac compute`` would refuse a compound, if that can be told."""
    try:
        structures_of(compound)
    except InputError as error:
        return str(error)
    except MissingExtraError:
        pass
    return None
