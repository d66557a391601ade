"""From tables and folders of measurements to systems, with their pure-component data."""

import math
import os
import warnings
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from thermo_cosmosac._support import Floats, StrPath
from thermo_cosmosac.compound import Compound
from thermo_cosmosac.database import Database, catalogue
from thermo_cosmosac.equilibrium.pure.melting import Melting, melting_data
from thermo_cosmosac.equilibrium.pure.vapor_pressures import is_estimate, vapor_pressure
from thermo_cosmosac.errors import (
    CosmoSacWarning,
    FileFormatError,
    InputError,
    MissingDataError,
    MissingSurfaceError,
    UnknownCompoundError,
)
from thermo_cosmosac.fitting.points import Points, read_points
from thermo_cosmosac.fitting.systems import KINDS, Partition, System
from thermo_cosmosac.tables.reader import read_table

SPLITS = ("all", "training", "held-out")

COLDEST = 10.0
"""A temperature in K below this is a slip of the pen."""

EXTRAPOLATION = 20.0
"""How far in K a vapour-pressure curve may be followed beyond the range of its data."""

END_POINT_TOLERANCE = 0.05
"""A VLE set whose pure end points miss our vapour pressures by more than this is left out."""

_TABLES = (".csv", ".tsv", ".txt", ".xlsx", ".csv.gz", ".tsv.gz")
_GLOSSARY = "compounds.csv"

Columns = dict[str, Any]
Group = tuple[str, tuple[Compound, ...]]


def read_measurements(
    paths: StrPath | Iterable[StrPath],
    *,
    kinds: Collection[str] | None = None,
    split: str = "all",
    compounds: Sequence[str] | None = None,
    database: Database | None = None,
) -> list[System]:
    """Read measurements of binary mixtures, and group them by property and pair.

    Points that cannot be compared with a model are left out, and one warning counts them: VLE
    without measured vapour pressures, and solubilities without melting data.

    Parameters
    ----------
    paths : path or several
        CSV, TSV or xlsx tables, or folders of them. In a folder, ``compounds.csv`` may give the
        name, CAS and SMILES of the InChIKeys that the tables use.
    kinds : collection of str, optional
        Keep only these of ``"idac"``, ``"vle"``, ``"lle"``, ``"he"``, ``"sle"`` and ``"kow"``.
    split : {"all", "training", "held-out"}
        See `System.held_out`.
    compounds : pair of str, optional
        The two compounds of tables that have no columns for them.
    database : Database, optional
        Resolves names of the user's own making. The default database if not given.
    """
    if unknown := set(kinds or ()) - KINDS.keys():
        raise InputError(f"{', '.join(unknown)}: no such property. Use {', '.join(KINDS)}.")
    if compounds is not None and (isinstance(compounds, str) or len(compounds) != 2):
        raise InputError(f"compounds must be a pair of names, not {compounds!r}.")
    groups: dict[Group, list[Columns]] = {}
    for path in [paths] if isinstance(paths, str | os.PathLike) else paths:
        resolver = _Resolver(Path(path), database or Database.default(), compounds)
        for points in _points(Path(path)):
            if kinds is None or points.kind in kinds:
                _add(groups, points, resolver.pairs(points))
    left_out: Counter[str] = Counter()
    whole = [_system(group, parts) for group, parts in groups.items()]
    keep = set(select((system for system, _ in whole), split))
    systems = [_usable(system, given, left_out) for system, given in whole if system in keep]
    if left_out := +left_out:
        counts = "; ".join(f"{count} {reason}" for reason, count in left_out.items())
        warnings.warn(f"Points left out: {counts}.", CosmoSacWarning, stacklevel=2)
    return [system for system in systems if len(system)]


def measured_log_kow(split: str = "all") -> list[System]:
    """log Kow at 25 °C of about 450 compounds, from the CRC Handbook's table in `chemicals`."""
    from chemicals import environment

    systems = []
    for CAS, value in environment.logP_data_CRC["logP"].items():
        with suppress(UnknownCompoundError):
            if (solute := catalogue.identify(CAS)) not in _solvents():
                arrays = np.array([298.15]), np.array([value]), np.array(["CRC"], dtype=object)
                systems.append(Partition((solute, *_solvents()), *arrays))
    return select(systems, split)


def select(systems: Iterable[System], split: str) -> list[System]:
    """The systems of one side of the split, or all."""
    if split not in SPLITS:
        raise InputError(f"The split must be one of {', '.join(SPLITS)}, not {split!r}.")
    return [s for s in systems if split == "all" or s.held_out == (split == "held-out")]


@cache
def _solvents() -> tuple[Compound, Compound]:
    return catalogue.identify("water"), catalogue.identify("1-octanol")


def _points(path: Path) -> Iterator[Points]:
    if not path.is_dir():
        yield from read_points(path)
        return
    files = [
        file
        for file in sorted(path.iterdir())
        if file.name.lower().endswith(_TABLES)
        and not file.name.lower().startswith((".", "~$", "readme", _GLOSSARY))
    ]
    found = [points for file in files for points in read_points(file, optional=True)]
    if not found:
        raise InputError(f"{path} has no tables of measurements ({', '.join(_TABLES)}).")
    yield from found


class _Resolver:
    """The compounds that the texts of a table stand for."""

    def __init__(self, path: Path, database: Database, pair: Sequence[str] | None) -> None:
        self._database, self._pair = database, pair
        self._known: dict[str, Compound] = {}
        glossary = (path if path.is_dir() else path.parent) / _GLOSSARY
        if glossary.is_file():
            headings: dict[str, list[str]] = {"inchikey": [], "name": [], "CAS": [], "SMILES": []}
            table = read_table(glossary, headings)
            listed = {compound.inchikey: compound for compound in catalogue.bundled_list()}
            for key, name, CAS, smiles in zip(*map(table.texts, headings), strict=True):
                own = Compound(name or smiles or key, CAS or None, smiles or None, key)
                self._known[key] = listed.get(key, own)
            self._known.pop("", None)

    def pairs(self, points: Points) -> list[tuple[Compound, ...]]:
        table, pairs = points.table, []
        needed = ["comp1"] if points.kind == "kow" else ["comp1", "comp2"]
        columns = [table.texts(name) for name in needed]
        if self._pair and not any(name in table for name in needed):
            columns = [[name] * len(table) for name in self._pair[: len(needed)]]
        elif missing := [name for name in needed if name not in table]:
            raise FileFormatError(
                f"{table.source} has no column {' or '.join(missing)}. Add it, or name the "
                "pair with `compounds` (on the command line, --compounds)."
            )
        for row, texts in enumerate(zip(*columns, strict=True)):
            if not all(texts):
                raise table.error(row, "a compound is missing. Name it in every row.")
            try:
                pairs.append(tuple(map(self._compound, texts)))
            except (UnknownCompoundError, InputError) as error:
                raise table.error(row, str(error)) from None
        return [(*pair, *_solvents()) for pair in pairs] if points.kind == "kow" else pairs

    def _compound(self, text: str) -> Compound:
        if text not in self._known:
            try:
                entry = self._database.find(text)
                found = entry.compound
                if entry.inchikey is None:
                    with suppress(UnknownCompoundError):
                        found = catalogue.identify(entry.CAS or text)
            except MissingSurfaceError:
                found = catalogue.identify(text, self._database)
            self._known[text] = found
        return self._known[text]


def _add(groups: dict[Group, list[Columns]], points: Points, pairs: list[Any]) -> None:
    """File a table's rows under their pairs; a pair keeps the order in which it was first met."""
    rows: dict[tuple[Compound, ...], list[int]] = {}
    for row, pair in enumerate(pairs):
        rows.setdefault(pair, []).append(row)
    for pair, chosen in rows.items():
        part = {name: values[chosen] for name, values in points.columns.items()}
        if points.kind in ("vle", "lle", "he") and (points.kind, pair[::-1]) in groups:
            pair, part = pair[::-1], _reversed(points.kind, part)
        groups.setdefault((points.kind, pair), []).append(part)


def _reversed(kind: str, part: Columns) -> Columns:
    if kind == "lle":
        return part | {"measured": 1.0 - part["measured"][:, ::-1]}
    part = part | {"x": 1.0 - part["x"]}
    if kind == "vle":
        P, y = part["measured"].T
        part |= {"measured": np.column_stack([P, 1.0 - y]), "Psats": part["Psats"][:, ::-1]}
    return part


def _system(group: Group, parts: list[Columns]) -> tuple[System, Floats | None]:
    """A system that still lacks its pure-component data, and the table's own melting data."""
    kind, pair = group
    columns = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
    if kind != "sle":
        return KINDS[kind](pair, **columns), None
    melting = np.column_stack([columns.pop("Tm"), columns.pop("Hfus")])
    columns["ln_activity"] = np.full(len(melting), np.nan)
    return KINDS[kind](pair, **columns), melting


def _usable(system: Any, melting: Floats | None, left_out: Counter[str]) -> System:
    """Fill in the pure-component data, and drop the points that cannot test a model."""
    if melting is not None:
        solute = system.compounds[0]
        system.ln_activity[:] = [
            _ln_activity(solute, T, *given) for T, given in zip(system.T, melting, strict=True)
        ]
        left_out["of solubility without melting data"] += np.isnan(system.ln_activity).sum()
        left_out["of solubility above the melting point"] += (system.ln_activity >= 0).sum()
        return system.take(system.ln_activity < 0)
    if system.kind == "kow":
        ambient = np.abs(system.T - 298.15) <= 10.0
        left_out["of log Kow over 10 K from 25 °C"] += (~ambient).sum()
        return system.take(ambient)
    if system.kind not in ("vle", "he"):
        left_out[f"below {COLDEST:g} K"] += (system.T < COLDEST).sum()
        return system.take(system.T >= COLDEST)
    keep = (system.x > 0) & (system.x < 1)
    if system.kind == "vle":
        for Psat, compound in zip(system.Psats.T, system.compounds, strict=True):
            absent = np.isnan(Psat)
            Psat[absent] = _vapor_pressures(compound.CAS, system.T[absent])
        known = ~np.isnan(system.Psats).any(axis=1)
        at_end = np.where(system.x > 0.5, *system.Psats.T)
        missed = ~keep & (np.abs(system.measured[:, 0] / at_end - 1.0) > END_POINT_TOLERANCE)
        agrees = ~np.isin(system.datasets, system.datasets[missed])
        left_out["of VLE without a measured vapour pressure (add columns Psat1 and Psat2)"] += (
            keep & ~known
        ).sum()
        left_out[
            f"of VLE sets whose pure end points are over {END_POINT_TOLERANCE:.0%} off "
            "(check the units)"
        ] += (keep & known & ~agrees).sum()
        keep &= known & agrees
    return system.take(keep)


_curve = cache(vapor_pressure)


def _vapor_pressures(CAS: str | None, Ts: Floats) -> Floats:
    curve = _curve(CAS) if len(Ts) else None
    if curve is None or curve.method is None or is_estimate(curve):
        return np.full(len(Ts), np.nan)
    low, high = curve.T_limits[curve.method]
    low, high = low - EXTRAPOLATION, min(high + EXTRAPOLATION, curve.Tc or math.inf)
    return np.array([curve(T) if low <= T <= high else None for T in Ts.tolist()], dtype=float)


def _ln_activity(solute: Compound, T: float, Tm: float, Hfus: float) -> float:
    given = (None if math.isnan(value) else value for value in (Tm, Hfus))
    melting = _melting(solute.CAS, *given)
    return melting.ln_activity(T) if melting else math.nan


@cache
def _melting(CAS: str | None, Tm: float | None, Hfus: float | None) -> Melting | None:
    try:
        return melting_data(CAS, Tm=Tm, Hfus=Hfus)
    except MissingDataError:
        return None
