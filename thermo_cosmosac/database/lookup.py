"""The search for one identifier through the layers of a database."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import chain

from thermo_cosmosac.compound import Compound
from thermo_cosmosac.database import catalogue, names, salts, stereo
from thermo_cosmosac.database.entry import NO_KEY, Entry
from thermo_cosmosac.database.matching import Collection, first_conformer, identified
from thermo_cosmosac.database.store import SUFFIX, Store
from thermo_cosmosac.database.telling import ambiguous, describe, warn
from thermo_cosmosac.errors import FileFormatError, MissingExtraError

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
            elif names.CAS_NUMBER.fullmatch(text):
                entry = self._one(layer, text, lambda e: text == e.CAS) or self._by_name(layer)
            else:
                entry = self._by_name(layer)
            if entry:  # A higher layer may have the same compound by another name.
                return self.by_compound(entry.compound, self._layers[:depth]) or entry
        return None

    def by_compound(self, compound: Compound, layers: tuple[Layer, ...]) -> Entry | None:
        """An entry with the compound's structure or labels. A salt is made of its ions' entries."""
        for layer in layers:
            if compound.inchikey and (entry := self._by_key(layer, compound.inchikey)):
                self._check_tautomer(compound, entry)
                if owner := _rightful_owner(entry):
                    _tell_misnamed(entry, owner, "")
                return entry
            if isinstance(layer, Collection) and (
                entry := self._by_stereoisomer(layer, compound) or self._by_label(layer, compound)
            ):
                return entry
        if compound.is_salt and layers:
            parts = [self.by_compound(ion, layers) for ion in catalogue.ions_of(compound)]
            if parts and all(parts):
                return salts.salt_entry(compound, list(filter(None, parts)))
        return None

    def stereoisomers(self, layer: Layer, compound: Compound) -> list[Entry]:
        """The entries with the same bonds and charge."""
        key = compound.inchikey
        entries = self._read(layer, names.skeleton(key)) if key else ()
        return [entry for entry in entries if (entry.inchikey or "")[-1:] == (key or "")[-1:]]

    def _by_name(self, layer: Layer) -> Entry | None:
        text = self.text
        if isinstance(layer, Collection):
            files = [entry for entry in layer.entries(names.slug(text)) if entry.is_called(text)]
            if files and not any(names.same_name(text, entry.name) for entry in files):
                return identified(first_conformer(files))
        entry = self._one(layer, names.slug(text), lambda e: names.same_name(text, e.name))
        if entry and (owner := _rightful_owner(entry)):
            # An abbreviation is the user's to give; a compound's name is not.
            true = None if names.is_abbreviation(text) else self.by_compound(owner, self._layers)
            _tell_misnamed(entry, owner, "It is passed over. " if true else "It is used. ")
            return true or entry
        return entry and identified(entry)

    def _by_key(self, layer: Layer, key: str) -> Entry | None:
        return next((e for e in self._read(layer, names.skeleton(key)) if e.stands_for(key)), None)

    def _by_stereoisomer(self, layer: Collection, compound: Compound) -> Entry | None:
        """Other people's collections do not record which keys are mirror images."""
        isomers = self.stereoisomers(layer, compound)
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

    def _by_label(self, layer: Collection, compound: Compound) -> Entry | None:
        """An entry without a structure on record, by its CAS number, its name or its atoms."""
        if not layer.entries(NO_KEY):
            return None
        alike = map(catalogue.by_inchikey, _equivalent_keys(compound))
        for each in dict.fromkeys(filter(None, chain([compound], alike))):
            for entry in layer.entries(each.CAS) if each.CAS else ():
                if entry.CAS == each.CAS and not entry.inchikey:
                    return entry
            if matched := layer.match(each):
                return matched
        return None

    def _check_tautomer(self, compound: Compound, entry: Entry) -> None:
        given = compound.smiles if compound.CAS is None else None
        if given and entry.smiles and not entry.charge and given != entry.smiles:
            with suppress(MissingExtraError):
                if stereo.are_tautomers(given, entry.smiles):
                    warn(f"{self.text!r} is taken as its tautomer {entry.smiles} ({entry.name}).")

    def _one(self, layer: Layer, tag: str, fits: Callable[[Entry], bool]) -> Entry | None:
        found = [entry for entry in self._read(layer, tag) if fits(entry)]
        found = [entry for entry in found if entry.name == self.text] or found
        if len({entry.inchikey for entry in found} - {None}) > 1:
            raise ambiguous(self.text, (entry.compound for entry in found))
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


def _rightful_owner(entry: Entry) -> Compound | None:
    """The compound whose name an entry of a user's store bears, if it has another structure."""
    if not entry.source.endswith(SUFFIX) or entry.bundled:
        return None
    return catalogue.other_owner(entry.name, [entry.inchikey or "", *entry.equivalents])


def _tell_misnamed(entry: Entry, owner: Compound, outcome: str) -> None:
    warn(
        f"{entry.source} is named {entry.name!r}, which means {describe(owner)}, but holds "
        f"{entry.smiles}. {outcome}Delete the file, and compute it under another name."
    )
