"""What all Matplotlib figures share."""

import io
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from thermo_cosmosac._support import StrPath, require, write_atomically
from thermo_cosmosac.errors import InputError
from thermo_cosmosac.tables.units import Unit, unit_of

BLUE, RED, GREEN, GREY = "#0072b2", "#d55e00", "#009e73", "#666666"
MEASURED: dict[str, Any] = {"linestyle": "none", "markersize": 5, "markerfacecolor": "none"}

Units = Mapping[str, Unit | str] | None
"""What a figure shows T and P in, as in ``{"T": "°C", "P": "bar"}``; K and kPa by default."""


def new_figure(width: float = 6.4, height: float = 4.8) -> Any:
    """A figure outside pyplot's registry, so it needs no display and is freed when dropped."""
    require("matplotlib.figure", "plot")
    from thermo_cosmosac.plots._notebook import NotebookFigure

    return NotebookFigure((width, height), layout="constrained")


def axes(ax: Any = None) -> Any:
    """The user's axes, or those of a new figure."""
    return new_figure().subplots() if ax is None else ax


def shown_unit(units: Units, symbol: str) -> Unit:
    """The unit in which to show ``"T"`` or ``"P"``."""
    if units is not None and not (isinstance(units, Mapping) and set(units) <= {"T", "P"}):
        raise InputError(f"units must be like {{'T': '°C', 'P': 'bar'}}, not {units!r}.")
    default, quantity = {"T": ("K", "temperature"), "P": ("kPa", "pressure")}[symbol]
    unit = (units or {}).get(symbol, default)
    return unit if isinstance(unit, Unit) else unit_of(unit, quantity)


def with_unit(units: Units, symbol: str, value: float, spec: str = "g") -> str:
    """A T or P in SI as text, such as ``"25 °C"``."""
    unit = shown_unit(units, symbol)
    return f"{round(unit.from_si(float(value)), 10) + 0.0:{spec}} {unit.symbol}"


def plain(text: str) -> str:
    """A user's text, which Matplotlib must not read as mathematics."""
    return text.replace("$", r"\$")


def title(names: list[str], condition: str = "") -> str:
    return plain(" + ".join(names)) + (f" at {condition}" if condition else "")


def fraction_axis(ax: Any, name: str, symbol: str = "x") -> None:
    ax.set(xlim=(0.0, 1.0), xlabel=f"{symbol}, mole fraction of {plain(name)}")


def legend(ax: Any, **options: Any) -> None:
    """A legend with each label once."""
    handles, labels = ax.get_legend_handles_labels()
    if unique := dict(zip(labels, handles, strict=True)):
        ax.legend(unique.values(), unique.keys(), fontsize="small", **options)


def save_figure(figure: Any, path: StrPath) -> None:
    """Write a figure in the format that the file's extension names."""
    extension = Path(path).suffix[1:].lower()
    if extension not in ("png", "svg", "pdf", "eps", "jpg", "jpeg", "tif", "tiff", "webp"):
        raise InputError(f"Cannot tell a format from {str(path)!r}. End it in .png, .svg or .pdf.")
    content = io.BytesIO()
    figure.savefig(content, format=extension, dpi=150)
    write_atomically(path, content.getvalue())
