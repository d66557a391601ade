"""The search for one identifier through the layers of a database."""

import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from itertools import chain
from pathlib import Path

from thermo_cosmosac.compound import Compound
from thermo_cosmosac.database import catalogue, names, stereo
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
        for depth, layer in enumerate(self._layers):
            if names.INCHIKEY.fullmatch(text):
                entry = self._by_key(layer, text)
            else:
                entry = self._one(layer, text, lambda e: text == e.CAS) or self._one(
                    layer, names.slug(text), lambda e: names.same_name(text, e.name)
                )
            if entry:  # A higher layer may have the same compound by another name.
                return self.by_compound(entry.compound, self._layers[:depth]) or entry
        return None

    def by_compound(self, compound: Compound, layers: tuple[Layer, ...]) -> Entry | None:
        """An entry with the compound's structure; failing that, with its CAS number or a name."""
        for layer in layers:
            if entry := self._by_key(layer, compound.inchikey or ""):
                self._check_tautomer(compound, entry)
                return entry
            if entry := self._by_stereoisomer(layer, compound) or self._by_label(layer, compound):
                return entry
        return None

    def stereoisomers(self, layer: Layer, compound: Compound) -> list[Entry]:
        """The entries with the same bonds and charge."""
        key = compound.inchikey
        entries = self._read(layer, names.skeleton(key)) if key else ()
        return [entry for entry in entries if (entry.inchikey or "")[-1:] == (key or "")[-1:]]

    def _by_key(self, layer: Layer, key: str) -> Entry | None:
        return next((e for e in self._read(layer, names.skeleton(key)) if e.stands_for(key)), None)

    def _by_stereoisomer(self, layer: Layer, compound: Compound) -> Entry | None:
        """Other people's collections do not record which keys are mirror images."""
        isomers = self.stereoisomers(layer, compound) if isinstance(layer, Collection) else []
        keys = _equivalent_keys(compound) if isomers else []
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

    def _by_label(self, layer: Layer, compound: Compound) -> Entry | None:
        """An entry without a structure, by its CAS number, or by its name if that is all it has."""
        if not any(layer.entries(NO_KEY)):
            return None
        alike = map(catalogue.by_inchikey, _equivalent_keys(compound))
        for each in filter(None, chain([compound], alike)):
            for entry in self._read(layer, each.CAS) if each.CAS else ():
                if entry.CAS == each.CAS and not entry.inchikey:
                    return entry
            for name in catalogue.synonyms(each):
                if called := self._one(layer, names.slug(name), _is_called(name)):
                    return called
        return None

    def _check_tautomer(self, compound: Compound, entry: Entry) -> None:
        given = compound.smiles if compound.CAS is None else None
        if given and entry.smiles and given != entry.smiles:
            with suppress(MissingExtraError):
                if stereo.are_tautomers(given, entry.smiles):
                    warn(f"{self.text!r} is taken as its tautomer {entry.smiles} ({entry.name}).")

    def _one(self, layer: Layer, tag: str, fits: Callable[[Entry], bool]) -> Entry | None:
        found = [entry for entry in self._read(layer, tag) if fits(entry)]
        found = [entry for entry in found if entry.name == self.text] or found
        if len({entry.inchikey for entry in found} - {None}) > 1:
            raise catalogue.ambiguous(self.text, found)
        return found[0] if found else None

    def _read(self, layer: Layer, tag: str) -> Iterator[Entry]:
        for entry in layer.entries(tag):
            if isinstance(entry, Entry):
                yield entry
            elif str(entry) not in map(str, self.damage):
                self.damage.append(entry)


def _equivalent_keys(compound: Compound) -> list[str]:
    """The compound's own key first, then those of its mirror image if RDKit is there to tell."""
    keys: set[str] = set()
    with suppress(MissingExtraError):
        keys = stereo.equivalent_keys(compound.smiles)[0] if compound.smiles else keys
    return list(filter(None, [compound.inchikey, *sorted(keys - {compound.inchikey})]))


def _is_called(name: str) -> Callable[[Entry], bool]:
    return lambda entry: not (entry.inchikey or entry.CAS) and names.same_name(name, entry.name)


def warn(message: str) -> None:
    """Issue a `CosmoSacWarning`."""
    warnings.warn(message, CosmoSacWarning, stacklevel=3)
