"""Rankings of candidates, and the map of cations against anions."""

from typing import TYPE_CHECKING, Any

import numpy as np

from thermo_cosmosac.errors import InputError
from thermo_cosmosac.plots._figure import BLUE, GREY, legend, new_figure, plain

if TYPE_CHECKING:
    from thermo_cosmosac.equilibrium.design.screening import Candidate, Screening

_MERITS = {
    "selectivity": "selectivity",
    "capacity": "capacity, 1/γ∞",
    "product": "selectivity × capacity",
    "solubility": "solubility, mole fraction",
    "crystal_yield": "yield of crystals",
}
_CELL = 0.2  # inches


def plot_screening(screening: "Screening", top: int = 15, ax: Any = None) -> Any:
    """Draw the `top` candidates: bars for solvents, or selectivity against capacity for a pair."""
    ax, best = new_figure(8.0).subplots() if ax is None else ax, screening.candidates[:top]
    if best and best[0].selectivity is not None:
        _draw_pair(ax, screening, best)
    else:
        values = np.array([screening.merit(each) for each in best])
        ends = np.array([(each.low, each.high) for each in best], dtype=float).reshape(-1, 2).T
        labels, errors = [plain(each.label) for each in best], np.abs(ends - values)
        ax.barh(range(len(best)), values, xerr=errors, color=BLUE, tick_label=labels or None)
        ax.invert_yaxis()
        ax.set_xlabel(_MERITS[screening.ranked_by])
    merit = _MERITS[screening.ranked_by].partition(",")[0]
    ax.set_title(f"The best {len(best)} of {len(screening.candidates)} by {merit}")
    return ax.figure


def _draw_pair(ax: Any, screening: "Screening", best: "list[Candidate]") -> None:
    least = 0.1 * min(each.capacity for each in best)
    for some, marker, label in (
        (screening.candidates[len(best) :], ".", "the others"),
        ([each for each in screening.set_aside if each.capacity > least], "x", "break a rule"),
    ):
        if points := [(each.capacity, each.selectivity) for each in some]:
            ax.plot(*zip(*points, strict=True), marker, color=GREY, alpha=0.4, ms=4, label=label)
    for rank, each in enumerate(best, 1):
        point = each.capacity, each.selectivity
        ax.plot(*point, "o", color=BLUE, markersize=4, label=f"{rank}  {plain(each.name)}")
        ax.annotate(rank, point, xytext=(3, 3), textcoords="offset points", fontsize="x-small")
        if each.low and screening.ranked_by == "selectivity":
            ax.vlines(each.capacity, each.low, each.high, color=BLUE, linewidth=0.5)
    ax.set(xlabel=_MERITS["capacity"], ylabel="selectivity", xscale="log", yscale="log")
    legend(ax, loc="upper left", bbox_to_anchor=(1.0, 1.0), handlelength=0.5)


def plot_salts(screening: "Screening", most: int = 40, ax: Any = None) -> Any:
    """Draw a heat map of the merit of each cation with each anion, and return the figure.

    It has the `most` best ions of each sign. A cross marks a salt that breaks a rule.
    """
    salts = [c for c in (*screening.candidates, *screening.set_aside) if len(c.ions) == 2]
    if not salts:
        raise InputError("A heat map needs a screening of salts, as with candidates='salts'.")
    cations, anions = (_best_ions(screening, salts, side, most) for side in (0, 1))
    values, crosses = np.full((len(cations), len(anions)), np.nan), []
    for salt in salts:
        if salt.ions[0] in cations and salt.ions[1] in anions:
            row, column = cations[salt.ions[0]], anions[salt.ions[1]]
            values[row, column] = screening.merit(salt)
            crosses += [(column, row)] * bool(salt.objection)
    if ax is None:
        width, height = (max(4.0 + _CELL * len(ions), 6.4) for ions in (anions, cations))
        ax = new_figure(width, height).subplots()
    norm = "linear" if screening.ranked_by == "crystal_yield" else "log"
    image = ax.imshow(values, norm=norm, aspect="auto", interpolation="nearest")
    ax.figure.colorbar(image, ax=ax, label=_MERITS[screening.ranked_by])
    if crosses:
        ax.plot(*np.transpose(crosses), "x", color="white", markersize=4, markeredgewidth=0.8)
    ax.set_xticks(range(len(anions)), map(plain, anions), rotation=90, fontsize="small")
    ax.set_yticks(range(len(cations)), map(plain, cations), fontsize="small")
    ax.set(xlabel="anion", ylabel="cation")
    caption = "Melting points are not predicted" + ("; × breaks a rule" if crosses else "")
    ax.set_title(caption, fontsize="medium")
    return ax.figure


def _best_ions(
    screening: "Screening", salts: "list[Candidate]", side: int, most: int
) -> dict[str, int]:
    """The place of each ion of the best salts, by the median merit of all of its salts."""
    merits: dict[str, list[float]] = {}
    for salt in salts:
        merits.setdefault(salt.ions[side], []).append(screening.merit(salt))
    order = sorted(list(merits)[:most], key=lambda ion: -np.median(merits[ion]))
    return {ion: place for place, ion in enumerate(order)}
