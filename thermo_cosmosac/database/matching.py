"""Other programs' files that carry only a name: which compound each is, by its atoms and bonds."""

import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from weakref import WeakKeyDictionary

from thermo_cosmosac.compound import Compound
from thermo_cosmosac.database import catalogue, names, stereo
from thermo_cosmosac.database.entry import NO_KEY, Entry, tags_of
from thermo_cosmosac.database.graphs import Graph, graph_of
from thermo_cosmosac.database.telling import warn
from thermo_cosmosac.errors import CosmoSacError, MissingExtraError
from thermo_cosmosac.surface import Surface

_GRAPHS: WeakKeyDictionary[object, Graph | None] = WeakKeyDictionary()


class Collection:
    """Entries in memory, found by the same tags as a store's files."""

    def __init__(self, folder: Path, entries: Iterable[Entry]) -> None:
        self.folder = folder
        self._index: dict[str, list[Entry]] = {}
        for entry in entries:
            for tag in tags_of(entry):
                self._index.setdefault(tag, []).append(entry)

    def entries(self, tag: str) -> list[Entry]:
        return self._index.get(tag, [])

    def match(self, compound: Compound) -> Entry | None:
        """The file of a compound among those without identifiers.

        Names only say which files to try first, except for profiles, which have no atoms.
        """
        if not any(map(_is_bare, self.entries(NO_KEY))):
            return None
        named, hinted = map(self._called, catalogue.synonyms(compound))
        for files in self._in_turn(compound, named, hinted):
            if files:
                return _as(compound, first_conformer(files))
        for entry in named:
            if _is_isomer(entry, compound):
                warn(f"{entry.source} is taken as {compound.name}, but holds an isomer of it.")
                return _as(compound, entry)
            warn(f"{_misnamed(entry, compound)} It is passed over.")
        for entry in hinted:
            if fits(entry, compound) is None:
                warn(f"{entry.source} is taken as {compound.name}, by a list of synonyms alone.")
                return _as(compound, entry)
        return None

    def _in_turn(
        self, compound: Compound, named: list[Entry], hinted: list[Entry]
    ) -> Iterator[list[Entry]]:
        yield [entry for entry in named if fits(entry, compound) is not False]
        yield [entry for entry in hinted if fits(entry, compound)]
        key = names.skeleton(compound.inchikey or "")
        yield [e for owner, e in self._owners if owner in (None, key) and fits(e, compound)]

    def _called(self, spellings: Iterable[str]) -> list[Entry]:
        found = (
            e for name in spellings for e in self.entries(names.slug(name)) if e.is_called(name)
        )
        return list(dict.fromkeys(filter(_is_bare, found)))

    @cached_property
    def _owners(self) -> list[tuple[str | None, Entry]]:
        """Whom each file's name means, if we know. Those of other compounds need not be read."""
        files = [(_owner(entry), entry) for entry in self.entries(NO_KEY) if _is_bare(entry)]
        return [(names.skeleton(c.inchikey or "") if c else None, entry) for c, entry in files]


def identified(entry: Entry) -> Entry:
    """A file that was asked for by its own name, with the identifiers of what it holds."""
    if not _is_bare(entry) or entry.smiles or (graph := _graph(entry)) is None:
        return entry
    owner = _owner(entry)
    if owner and fits(entry, owner):
        return _as(owner, entry)
    alike = [compound for compound in catalogue.by_bonds(graph) if fits(entry, compound)]
    alike = [c for c in alike if names.has_stereo(c.inchikey or "")] or alike
    found = alike[0] if len(alike) == 1 else None
    if owner:
        warn(_misnamed(entry, owner) + (f" It is taken as {found.name}." if found else ""))
        entry = replace(entry, name=found.name) if found else entry
    return _as(found, entry) if found else entry


def first_conformer(files: Sequence[Entry]) -> Entry:
    """Of several files of one compound, that with the lowest conformer number, or with none."""
    first = min(files, key=lambda entry: names.split_conformer(entry.name)[1])
    if len({entry.name for entry in files}) > 1:
        others = ", ".join(entry.name for entry in files if entry is not first)
        warn(
            f"One compound has several files, and conformers are not averaged. Using "
            f"{first.name}; to choose another, name it in full: {others}."
        )
    return replace(first, name=names.split_conformer(first.name)[0])


def fits(entry: Entry, compound: Compound) -> bool | None:
    """Whether a file has a compound's atoms, bonds and stereochemistry; None if one is unknown."""
    own, wanted = _graph(entry), graph_of(compound.smiles)
    if own is None or wanted is None:
        return None
    if not own.is_same(wanted) or names.has_isotopes(compound.smiles):
        return False
    if names.states_stereo(compound.smiles or "") and (surface := _surface(entry)):
        try:
            return stereo.is_shaped_as(surface, compound.smiles or "")
        except MissingExtraError:
            return None
    return True


def _is_isomer(entry: Entry, compound: Compound) -> bool:
    own, wanted = _graph(entry), graph_of(compound.smiles)
    return bool(own and wanted and own.formula == wanted.formula)


def _misnamed(entry: Entry, owner: Compound) -> str:
    graph = _graph(entry)
    held = "an isomer of it" if _is_isomer(entry, owner) else graph and graph.formula
    return f"{entry.source} is named as {owner.name}, but holds {held}."


def _as(compound: Compound, entry: Entry) -> Entry:
    return replace(
        entry,
        CAS=compound.CAS,
        smiles=compound.smiles,
        inchikey=compound.inchikey,
        formula=compound.formula,
        charge=compound.charge,
    )


def _is_bare(entry: Entry) -> bool:
    return not (entry.inchikey or entry.CAS)


def _owner(entry: Entry) -> Compound | None:
    name = names.split_conformer(entry.name)[0]
    return None if names.is_abbreviation(name) else catalogue.vouched(name)


def _graph(entry: Entry) -> Graph | None:
    if entry.load not in _GRAPHS:
        surface = _surface(entry)
        _GRAPHS[entry.load] = Graph.of_surface(surface) if surface else None
    return _GRAPHS[entry.load]


def _surface(entry: Entry) -> Surface | None:
    """What is wrong with a file is told when it is used, not when it is looked at."""
    with suppress(CosmoSacError, OSError), warnings.catch_warnings(action="ignore"):
        if isinstance(content := entry.load(), Surface):
            return content
    return None
