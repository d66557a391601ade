"""NRTL, UNIQUAC and Wilson parameters, as other simulators take them.

With a + b/T for τ of NRTL, ln τ of UNIQUAC or ln Λ of Wilson:

- Aspen Plus and thermo take a and b as they are.
- DWSIM takes an energy A + B T in cal/mol. That is RT τ for NRTL, and −RT ln τ for UNIQUAC.
- ChemSep's tables take only A. For Wilson both do, with Λ_ij = (V_j/V_i) exp(−A_ij/RT).

Where a simulator has no place for a, the fit does without it.
"""

import json
import re
import textwrap
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import combinations, count
from typing import NamedTuple

import numpy as np
from fluids.constants import R, calorie
from thermo import NRTL, UNIQUAC, Wilson
from thermo.activity import GibbsExcess

from thermo_cosmosac._support import Floats
from thermo_cosmosac.compound import Compound
from thermo_cosmosac.equilibrium.components import compounds_of
from thermo_cosmosac.equilibrium.design.correlation import (
    Correlation,
    Misfit,
    Temperatures,
    fit_equation,
    temperatures,
    warn_of,
)
from thermo_cosmosac.equilibrium.design.local_composition.equations import Equation, equation_kind
from thermo_cosmosac.equilibrium.design.local_composition.sizes import (
    Sizes,
    uniquac_sizes,
    wilson_volumes,
)
from thermo_cosmosac.errors import InputError, MissingDataError
from thermo_cosmosac.tables.reader import format_csv

FORMAT_VERSION = 1
"""That of the JSON for thermo."""


class Export(NamedTuple):
    """The text of a file for a simulator, and the fit that it holds."""

    text: str
    fit: Correlation


def export_parameters(
    model: GibbsExcess,
    to: str,
    equation: str | type = "NRTL",
    T: Temperatures = 298.15,
    *,
    alpha: float | None = None,
    rs: Sizes = None,
    qs: Sizes = None,
    volumes: Sizes = None,
    mixture: bool = True,
) -> Export:
    """Fit an equation as `correlate` does, and write it with its errors for a simulator.

    Parameters
    ----------
    to : str
        ``"aspen"`` for paragraphs of an input file, ``"dwsim"`` for a CSV table, ``"chemsep"``
        for an IPD file, or ``"thermo"`` for JSON.
    rs, qs : list of float, optional
        UNIQUAC's sizes. But for thermo, the default is ChemSep's where it has the compound.
    volumes : list of float, optional
        In m³/mol, for Wilson in DWSIM and ChemSep; by default ChemSep's, or those at 298.15 K.
    """
    target, kind, compounds = str(to).lower(), equation_kind(equation), compounds_of(model)
    if target not in _WRITERS:
        raise InputError(f"There is no format {to!r}. Choose from {', '.join(_WRITERS)}.")
    if target == "chemsep" and (lacking := [each.name for each in compounds if not each.CAS]):
        raise MissingDataError(
            f"ChemSep finds parameters by CAS number, and {lacking[0]} has none. Export to dwsim "
            "for a table by names."
        )
    needs_volumes = kind is Wilson and target in ("dwsim", "chemsep")
    if volumes is not None and not needs_volumes:
        raise InputError("volumes are only for Wilson's equation in DWSIM or ChemSep.")
    if kind is not UNIQUAC and (rs is not None or qs is not None):
        raise InputError("rs and qs are only for UNIQUAC.")

    sizes, offsets = {}, np.zeros((model.N, model.N)) if target == "chemsep" else None
    if needs_volumes:
        Vs = wilson_volumes(model, volumes)
        sizes, offsets = {"V (m3/kmol)": 1e3 * Vs}, np.log(Vs / Vs[:, None])
    uniquac = uniquac_sizes(model, rs, qs, target != "thermo") if kind is UNIQUAC else None
    if uniquac is not None:
        sizes = {"r": uniquac[0], "q": uniquac[1]}
    form = Equation(kind, alpha, uniquac, offsets)
    fit = fit_equation(model, form, T, mixture)
    warn_of(fit.differences)
    source = type(model).__name__
    if hasattr(model, "parameters"):
        source += f" with the parameters {model.parameters.name}"
    return Export(
        _WRITERS[target](_Sheet(fit, form, compounds, source, temperatures(T), sizes)), fit
    )


@dataclass(frozen=True)
class _Sheet:
    """All that a file says."""

    fit: Correlation
    equation: Equation
    compounds: list[Compound]
    source: str
    Ts: list[float]
    sizes: dict[str, Floats]

    @property
    def title(self) -> str:
        name = self.equation.kind.__name__
        return f"{name} fitted from {self.Ts[0]:g} to {self.Ts[-1]:g} K to {self.source}."

    def pairs(self) -> Iterator[tuple[int, int, Misfit]]:
        for i, j in combinations(range(len(self.compounds)), 2):
            yield i, j, self.fit.pairs[self.compounds[i].name, self.compounds[j].name]

    def energies(self) -> tuple[Floats, Floats]:
        """A in cal/mol and B in cal/(mol K)."""
        factor = (R if self.equation.kind is NRTL else -R) / calorie
        return factor * self.fit.b + 0.0, factor * self.fit.a + 0.0

    def overall_notes(self) -> list[str]:
        errors = {
            "ln gamma of the mixture": self.fit.mixture,
            "the mole fractions of coexisting liquids": self.fit.tie_lines,
        }
        notes = [_error_note(what, misfit) for what, misfit in errors.items() if misfit]
        return [self.title, *notes, *(f"Warning: {each}" for each in self.fit.differences)]

    def comments(self, mark: str, labels: list[str]) -> list[str]:
        """Lines in plain ASCII, which a name with a line break cannot get out of."""
        title, *notes = self.overall_notes()
        components = [
            f"{label}: {each.name}, CAS {each.CAS or 'unknown'}"
            + "".join(f", {key} = {values[n]:.6g}" for key, values in self.sizes.items())
            for n, (label, each) in enumerate(zip(labels, self.compounds, strict=True))
        ]
        pairs = [
            _error_note(f"ln gamma of {labels[i]} + {labels[j]}", m) for i, j, m in self.pairs()
        ]
        return [
            line
            for note in (title, *components, *pairs, *notes)
            for line in textwrap.wrap(
                _ascii(note), 78, initial_indent=f"{mark} ", subsequent_indent=f"{mark}   "
            )
        ]


def _aspen(sheet: _Sheet) -> str:
    fit, IDs = sheet.fit, _aspen_IDs(sheet.compounds)
    name = {NRTL: "NRTL", UNIQUAC: "UNIQ", Wilson: "WILSON"}[sheet.equation.kind]
    lines = [*sheet.comments(";", IDs), ""]
    if sheet.sizes:
        lines += ["PROP-DATA PURE-1", "    IN-UNITS SI", "    PROP-LIST GMUQR / GMUQQ"]
        rows = zip(IDs, *sheet.sizes.values(), strict=True)
        lines += [*(f"    PVAL {ID} {_number(r)} / {_number(q)}" for ID, r, q in rows), ""]
    lines += [f"PROP-DATA {name}-1", "    IN-UNITS SI", f"    PROP-LIST {name}"]
    for first, second, _ in sheet.pairs():
        for i, j in ((first, second), (second, first)):
            # NRTL has a to f, where c is α, and the others a to d. The range of T follows.
            middle = [0.0, 0.0] if fit.alpha is None else [fit.alpha[i, j], 0.0, 0.0, 0.0]
            rest = " ".join(map(_number, [*middle, sheet.Ts[0], sheet.Ts[-1]]))
            start = f"BPVAL {IDs[i]} {IDs[j]} {_number(fit.a[i, j])} {_number(fit.b[i, j])}"
            lines += [f"    {start} &", f"        {rest}"]
    return "\n".join([*lines, ""])


def _aspen_IDs(compounds: list[Compound]) -> list[str]:
    """Distinct words of at most eight capitals and digits, which start with a letter."""
    IDs: list[str] = []
    for compound in compounds:
        word = re.sub("[^A-Z0-9]", "", compound.name.upper())
        word = re.sub("^([0-9]*)(.*)", r"\2\1", word) if re.search("[A-Z]", word) else f"C{word}"
        choices = (word[:8] if n == 1 else f"{word[: 7 - len(str(n))]}-{n}" for n in count(1))
        IDs.append(next(choice for choice in choices if choice not in IDs))
    return IDs


def _dwsim(sheet: _Sheet) -> str:
    (A, B), alphas, rows = sheet.energies(), sheet.fit.alpha, []
    for i, j, misfit in sheet.pairs():
        one, other = sheet.compounds[i], sheet.compounds[j]
        row: dict[str, object] = {"ID1": one.name, "ID2": other.name}
        row |= {"CAS1": one.CAS, "CAS2": other.CAS}
        row |= {"A12 (cal/mol)": A[i, j], "A21 (cal/mol)": A[j, i]}
        if sheet.equation.kind is not Wilson:
            row |= {"B12 (cal/mol/K)": B[i, j], "B21 (cal/mol/K)": B[j, i]}
            row |= {"C12 (cal/mol/K2)": 0.0, "C21 (cal/mol/K2)": 0.0}
        if alphas is not None:
            row["alpha12"] = alphas[i, j]
        for key, values in sheet.sizes.items():
            row |= {f"{key[0]}1{key[1:]}": values[i], f"{key[0]}2{key[1:]}": values[j]}
        row |= {"rms error in ln gamma": misfit.rms, "largest error in ln gamma": misfit.largest}
        rows.append(row | {"comment": " ".join(sheet.overall_notes())})
    cells = [[float(_number(v)) if isinstance(v, float) else v for v in r.values()] for r in rows]
    return format_csv(list(rows[0]), cells)


def _chemsep(sheet: _Sheet) -> str:
    A, alphas, compounds = sheet.energies()[0], sheet.fit.alpha, sheet.compounds
    lines = ["[IPD]", f"Comment={_ascii(sheet.title)}", "Units=cal/mol"]
    lines += sheet.comments("#", [str(n + 1) for n in range(len(compounds))])
    lines.append(f"# ID/CASN  ID/CASN  A12  A21  {'' if alphas is None else 'alpha12  '}Name/Name")
    for i, j, _ in sheet.pairs():
        numbers = [A[i, j], A[j, i], *([] if alphas is None else [alphas[i, j]])]
        words = [f"{compounds[i].CAS}  {compounds[j].CAS}", *map(_number, numbers)]
        lines.append(_ascii("  ".join([*words, f"{compounds[i].name}/{compounds[j].name}"])))
    return "\n".join([*lines, ""])


def _thermo(sheet: _Sheet) -> str:
    fit = sheet.fit
    alphas = np.zeros_like(fit.a) if fit.alpha is None else fit.alpha
    data = {
        "version": FORMAT_VERSION,
        "equation": sheet.equation.kind.__name__,
        "source": sheet.source,
        "names": [each.name for each in sheet.compounds],
        "CASs": [each.CAS for each in sheet.compounds],
        "T_range": [sheet.Ts[0], sheet.Ts[-1]],
        "arguments": sheet.equation.arguments(np.array([fit.a, fit.b, alphas])),
        "errors": {
            "pairs": [{"names": names, **misfit._asdict()} for names, misfit in fit.pairs.items()],
            "mixture": fit.mixture and fit.mixture._asdict(),
            "tie_lines": fit.tie_lines and fit.tie_lines._asdict(),
        },
        "differences": fit.differences,
    }
    return json.dumps(data, indent=2) + "\n"


def _error_note(what: str, misfit: Misfit) -> str:
    return f"Error in {what}: rms {misfit.rms:.3f}, largest {misfit.largest:.3f}."


def _number(value: float) -> str:
    return f"{value:.9G}"


def _ascii(text: str) -> str:
    return re.sub("[^ -~]", "?", re.sub(r"\s", " ", text))


_WRITERS: dict[str, Callable[[_Sheet], str]] = {
    "aspen": _aspen,
    "dwsim": _dwsim,
    "chemsep": _chemsep,
    "thermo": _thermo,
}
