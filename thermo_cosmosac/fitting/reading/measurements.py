"""From tables and folders of measurements to systems."""

import os
import warnings
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from pathlib import Path

import numpy as np

from thermo_cosmosac.compound import Compound
from thermo_cosmosac.database import Database, catalogue
from thermo_cosmosac.errors import (
    CosmoSacWarning,
    FileFormatError,
    InputError,
    UnknownCompoundError,
)
from thermo_cosmosac.fitting.reading.assembly import Assembly, Mixture
from thermo_cosmosac.fitting.reading.columns import COLUMNS, read_column
from thermo_cosmosac.fitting.reading.points import (
    BY_COMPOUND,
    NEEDED_COLUMNS,
    Columns,
    Points,
    Reader,
    properties_of,
    split_rows,
    unused_columns,
)
from thermo_cosmosac.fitting.reading.resolver import GLOSSARY, Resolver, kow_solvents
from thermo_cosmosac.fitting.reading.solubilities import solubility_systems
from thermo_cosmosac.fitting.systems import KINDS, Partition, System
from thermo_cosmosac.tables.grids import TableSource
from thermo_cosmosac.tables.reader import read_tables
from thermo_cosmosac.tables.table import Table

SPLITS = ("all", "training", "held-out")

Sources = TableSource | Iterable[TableSource]

_TABLES = (".csv", ".tsv", ".txt", ".xlsx", ".csv.gz", ".tsv.gz")
_IN_ANY_ORDER = ("vle", "lle", "he", "gamma", "azeotrope")


def read_measurements(
    paths: Sources,
    *,
    kinds: Collection[str] | None = None,
    split: str = "all",
    compounds: Sequence[str] | None = None,
    database: Database | None = None,
    gas: str | None = None,
) -> list[System]:
    """Read measurements of two or three compounds, and group them by property and mixture.

    Points that cannot be compared with a model are left out, and one warning counts them: VLE
    without measured vapour pressures, and solubilities without melting data.

    Parameters
    ----------
    paths : path, mapping, or several
        CSV, TSV or xlsx tables, or folders of them; or columns by their headings, as in a dict or
        a DataFrame. ``compounds.csv`` beside a table may give the name, CAS and SMILES of the
        InChIKeys that it uses.
    kinds : collection of str, optional
        Keep only these, such as ``"idac"``, ``"vle"`` or ``"ternary-lle"``. A solubility then
        appears at every level that is named. By default it appears once, at its best level.
    split : {"all", "training", "held-out"}
        See `System.held_out`.
    compounds : sequence of str, optional
        The two or three compounds of tables that have no columns for them.
    database : Database, optional
        Resolves names of the user's own making. The default database if not given.
    gas : {None, "ideal", "eos"}
        The vapour of VLE up to 1 MPa: by default that of a default flasher, with its acid
        dimers. With ``"eos"`` all VLE counts as high pressure.
    """
    if unknown := set(kinds or ()) - KINDS.keys():
        raise InputError(f"{', '.join(unknown)}: no such property. Use {', '.join(KINDS)}.")
    if gas not in (None, "ideal", "eos"):
        raise InputError(f"gas must be None, 'ideal' or 'eos', not {gas!r}.")
    resolver = Resolver(database or Database.default(), given_compounds(compounds))
    assembly = Assembly(KINDS if kinds is None else kinds, gas)
    return read_systems(paths, resolver, assembly, split, every_level=kinds is not None)


def given_compounds(compounds: Sequence[str] | None) -> Sequence[str]:
    """The argument `compounds`, checked."""
    if compounds is not None and (isinstance(compounds, str) or len(compounds) not in (2, 3)):
        raise InputError(f"compounds must be a pair of names, or three, not {compounds!r}.")
    return compounds or ()


def read_systems(
    sources: Sources,
    resolver: Resolver,
    assembly: Assembly,
    split: str = "all",
    every_level: bool = False,
) -> list[System]:
    """`read_measurements`, for a caller that sets up the parts itself."""
    _check_split(split)
    gathered = _Gathered(resolver, {KINDS[kind].table for kind in assembly.kinds})
    several = not isinstance(sources, str | os.PathLike) and not hasattr(sources, "items")
    listed: list[TableSource] = list(sources) if several else [sources]  # type: ignore[arg-type,list-item]
    paths = [Path(each) for each in listed if isinstance(each, str | os.PathLike)]
    for folder in dict.fromkeys(path if path.is_dir() else path.parent for path in paths):
        resolver.read_glossary(folder)
    for source in listed:
        gathered.read(source)
    systems, solids = [], dict[Compound, dict[Mixture, Columns]]()
    for (table, mixture), parts in gathered.groups.items():
        if split == "all" or KINDS[table].holds_out(mixture) == (split == "held-out"):
            points = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
            if len(set(mixture)) < len(mixture) and table != "kow":
                assembly.left_out["that name one compound twice"] += len(points["T"])
            elif table == "sle":
                solids.setdefault(mixture[0], {})[mixture] = points
            else:
                systems += assembly.systems(table, mixture, points)
    for solid, solutions in solids.items():
        melting = gathered.melting.get(solid, (np.nan, np.nan))
        found = solubility_systems(assembly, solutions, melting, every_level)
        systems += [system for system in found if len(system) and system.kind in assembly.kinds]
    if left_out := +assembly.left_out:
        counts = "; ".join(f"{count} {reason}" for reason, count in left_out.items())
        _warn(f"Points left out: {counts}.")
    for doubt, names in assembly.doubts.items():
        more = f" and {len(names) - 1} other systems" * (len(names) > 1)
        _warn(f"{doubt}, in {names[0]}{more}. Check the units and the order of the compounds.")
    return systems


def measured_log_kow(split: str = "all") -> list[System]:
    """log Kow at 25 °C of about 450 compounds, from the CRC Handbook's table in `chemicals`."""
    from chemicals import environment

    _check_split(split)
    systems: list[System] = []
    for CAS, value in environment.logP_data_CRC["logP"].items():
        with suppress(UnknownCompoundError), warnings.catch_warnings(action="ignore"):
            if (solute := catalogue.identify(CAS)) not in kow_solvents():
                arrays = np.array([298.15]), np.array([value]), np.array(["CRC"], dtype=object)
                systems.append(Partition((solute, *kow_solvents()), *arrays))
    return [s for s in systems if split == "all" or s.held_out == (split == "held-out")]


class _Gathered:
    """The points of some kinds of table, by kind and mixture, and the melting data of solids."""

    def __init__(self, resolver: Resolver, kinds: Collection[str]) -> None:
        self._resolver, self._kinds = resolver, kinds
        self._orders: dict[tuple[str, frozenset[Compound]], Mixture] = {}
        self.groups: dict[tuple[str, Mixture], list[Columns]] = {}
        self.melting: dict[Compound, tuple[float, float]] = {}

    def read(self, source: TableSource) -> None:
        folder = isinstance(source, str | os.PathLike) and Path(source).is_dir()
        skipped, found = [], False
        for table in _tables_in(Path(source)) if folder else read_tables(source, COLUMNS):  # type: ignore[arg-type]
            if properties_of(table):
                self._read_mixtures(table)
            elif "Tm" in table and "comp1" in table:
                self._read_melting(table)
            else:
                # In a folder, a table without temperatures describes the others.
                skipped += [table] * ("T" in table or not folder)
                continue
            found = True
        if not found and not skipped:
            raise InputError(f"{source} has no tables of measurements ({', '.join(_TABLES)}).")
        if not found:
            raise FileFormatError(f"{_no_property(skipped[0])} {NEEDED_COLUMNS}")
        for table in skipped:
            _warn(f"{_no_property(table)} It is skipped.")

    def _read_mixtures(self, table: Table) -> None:
        parts, used = list(split_rows(table, len(self._resolver.given) == 3)), set()
        wanted = [points for points in parts if points.kind.removesuffix("2") in self._kinds]
        for points in wanted:
            mixtures, reader = self._resolver.mixtures(points), Reader(points)
            self._add(points, mixtures, reader.columns())
            used |= reader.used
        if wanted:
            table.warn_of_ignored(unused_columns(table, used) if wanted == parts else ())

    def _read_melting(self, table: Table) -> None:
        if "sle" in self._kinds:
            columns = (read_column(table, name).tolist() for name in ("Tm", "Hfus"))
            for row, (text, *values) in enumerate(zip(table.texts("comp1"), *columns, strict=True)):
                try:
                    self.melting[self._resolver.compound(text)] = values[0], values[1]
                except (UnknownCompoundError, InputError) as error:
                    raise table.error(row, str(error)) from None
            table.warn_of_ignored(unused_columns(table, {"Tm", "Hfus"}))

    def _add(self, points: Points, mixtures: list[Mixture], columns: Columns) -> None:
        """File rows under their mixtures, each in the order in which it was first met."""
        kind, rows = points.kind.removesuffix("2"), dict[Mixture, list[int]]()
        for row, mixture in enumerate(mixtures):
            rows.setdefault(mixture, []).append(row)
        for mixture, chosen in rows.items():
            part = {name: values[chosen] for name, values in columns.items()}
            if kind in _IN_ANY_ORDER and len(set(mixture)) == len(mixture):
                first = self._orders.setdefault((kind, frozenset(mixture)), mixture)
                mixture, part = first, _reordered(part, list(map(mixture.index, first)))
            self.groups.setdefault((kind, mixture), []).append(part)


def _reordered(part: Mapping[str, np.ndarray], order: list[int]) -> Columns:
    moved = {name: part[name][..., order] for name in BY_COMPOUND if name in part}
    if "phases" in moved and order == [1, 0]:
        moved["phases"] = moved["phases"][:, ::-1]  # The one richer in the first stays first.
    return {**part, **moved}


def _tables_in(folder: Path) -> Iterator[Table]:
    for file in sorted(folder.iterdir()):
        name = file.name.lower()
        if name.endswith(_TABLES) and not name.startswith((".", "~$", "readme", GLOSSARY)):
            yield from read_tables(file, COLUMNS)


def _no_property(table: Table) -> str:
    odd = f" Not understood: {', '.join(map(repr, table.ignored))}." * bool(table.ignored)
    return f"{table.source} holds no property of a mixture that can be scored.{odd}"


def _check_split(split: str) -> None:
    if split not in SPLITS:
        raise InputError(f"The split must be one of {', '.join(SPLITS)}, not {split!r}.")


def _warn(message: str) -> None:
    warnings.warn(message, CosmoSacWarning, stacklevel=4)
