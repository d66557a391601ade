"""The search for one identifier through the layers of a database."""

import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from pathlib import Path

from thermo_cosmosac.database import catalogue, names, stereo
from thermo_cosmosac.database.catalogue import Compound
from thermo_cosmosac.database.entry import NO_KEY, Entry, tags_of
from thermo_cosmosac.database.store import Store
from thermo_cosmosac.errors import (
    CosmoSacWarning,
    FileFormatError,
    MissingExtraError,
)


class Collection:
    """Entries in memory, found by the same tags as a store's files."""

    def __init__(self, folder: Path, entries: Iterable[Entry]) -> None:
        self.folder = folder
        self._index: dict[str, list[Entry]] = {}
        for entry in entries:
            for tag in tags_of(entry):
                self._index.setdefault(tag, []).append(entry)

    def entries(self, tag: str) -> Iterable[Entry | FileFormatError]:
        return self._index.get(tag, [])


Layer = Store | Collection


class Search:
    """One look-up, which remembers the damaged files that it met."""

    def __init__(self, layers: tuple[Layer, ...], text: str) -> None:
        self.text = text
        self.damage: list[FileFormatError] = []
        self._layers = layers

    def by_own_identifier(self) -> Entry | None:
        """An entry that itself carries the text as its key, CAS number or name."""
        text = self.text
        if names.INCHIKEY.fullmatch(text):
            return self._by_key(text)
        if names.CAS_NUMBER.fullmatch(text):
            entry = self._first(text, lambda entry: text == entry.CAS)
        else:
            entry = None
        entry = entry or self._first(names.slug(text), lambda e: names.same_name(text, e.name))
        if entry and entry.inchikey and len(self._layers) > 1:
            return self._by_key(entry.inchikey)  # A higher layer may have it by another name.
        return entry

    def by_compound(self, compound: Compound) -> Entry | None:
        """An entry with the compound's structure; failing that, with its CAS number or a name."""
        if compound.inchikey and (entry := self._by_key(compound.inchikey)):
            self._check_tautomer(compound, entry)
            return entry
        if entry := self._by_stereoisomer(compound):
            return entry
        if not any(any(layer.entries(NO_KEY)) for layer in self._layers):
            return None
        if compound.CAS is None and compound.inchikey:
            compound = catalogue.by_inchikey(compound.inchikey) or compound
        CAS = compound.CAS or NO_KEY
        if entry := self._first(CAS, lambda entry: entry.CAS == CAS and not entry.inchikey):
            return entry
        for name in catalogue.synonyms(compound):
            if entry := self._first(names.slug(name), _is_called(name)):
                return entry
        return None

    def stereoisomers(self, compound: Compound) -> list[Entry]:
        """The entries with the same bonds and charge."""
        key = compound.inchikey or ""
        entries = [e for layer in self._layers for e in self._read(layer, names.skeleton(key))]
        return [entry for entry in entries if key and (entry.inchikey or "").endswith(key[-2:])]

    def _by_key(self, key: str) -> Entry | None:
        for layer in self._layers:
            for entry in self._read(layer, names.skeleton(key)):
                if entry.stands_for(key):
                    return entry
        return None

    def _by_stereoisomer(self, compound: Compound) -> Entry | None:
        """Other people's collections do not record which keys are mirror images."""
        isomers = [entry for entry in self.stereoisomers(compound) if not entry.record]
        with suppress(MissingExtraError):
            keys = stereo.equivalent_keys(compound.smiles or "")[0] if isomers else set()
            for entry in isomers:
                if entry.inchikey in keys:
                    return entry
        for entry in isomers:
            if entry.CAS and entry.CAS == compound.CAS:
                warn(
                    f"{self.text!r} is taken as {entry.name} ({entry.inchikey}), which has its "
                    f"CAS number but not its stereochemistry ({compound.inchikey})."
                )
                return entry
        return None

    def _check_tautomer(self, compound: Compound, entry: Entry) -> None:
        given = compound.smiles if compound.CAS is None else None
        if given and entry.smiles and given != entry.smiles:
            with suppress(MissingExtraError):
                if stereo.are_tautomers(given, entry.smiles):
                    warn(f"{self.text!r} is taken as its tautomer {entry.smiles} ({entry.name}).")

    def _first(self, tag: str, fits: Callable[[Entry], bool]) -> Entry | None:
        for layer in self._layers:
            found = [entry for entry in self._read(layer, tag) if fits(entry)]
            found = [entry for entry in found if entry.name == self.text] or found
            if len({entry.inchikey for entry in found} - {None}) > 1:
                raise catalogue.ambiguous(self.text, found)
            if found:
                return found[0]
        return None

    def _read(self, layer: Layer, tag: str) -> Iterator[Entry]:
        for entry in layer.entries(tag):
            if isinstance(entry, Entry):
                yield entry
            elif str(entry) not in map(str, self.damage):
                self.damage.append(entry)


def _is_called(name: str) -> Callable[[Entry], bool]:
    return lambda entry: not (entry.inchikey or entry.CAS) and names.same_name(name, entry.name)


def warn(message: str) -> None:
    warnings.warn(message, CosmoSacWarning, stacklevel=3)
