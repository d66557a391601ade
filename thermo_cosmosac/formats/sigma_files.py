"""The ``.sigma`` files of NIST's COSMO-SAC program (Bell 2020), with one or three profiles."""

import json
import math
import warnings
from typing import Any

import numpy as np

from thermo_cosmosac._support import Floats, StrPath, write_atomically
from thermo_cosmosac.errors import CosmoSacWarning, InputError
from thermo_cosmosac.formats._stamp import KEY, make_stamp, parse_json, read_stamp
from thermo_cosmosac.formats.document import Document
from thermo_cosmosac.sigma_profile import SIGMA_STEP, Averaging, SigmaProfile
from thermo_cosmosac.surface import Origin

MARKER = r"^[ \t]*#[ \t]*meta:(.*)"
MULLINS = Averaging(0.8176300195, 1.0)

_KINDS = {1: ("all",), 3: ("NHB", "OH", "OT")}
_CLASSES = ("NHB", "HB-ACCEPTOR", "HB-DONOR-ACCEPTOR", "COOH", "H2O")
_HALF = 25  # NIST's grid has this many bins on each side of zero.
_TABLE = "the profile"


def grid(half: int) -> Floats:
    """The charge densities of a grid with `half` bins on each side of zero."""
    return np.arange(-half, half + 1, dtype=np.float64) * SIGMA_STEP


def read_rows(document: Document) -> tuple[Floats, Floats]:
    """The grid, and the areas of each profile on it, from rows of σ and area."""
    table = document.table(_TABLE, 2)
    half = round(-table[0, 0] / SIGMA_STEP)
    bins = 2 * half + 1
    if half >= _HALF and len(table) < 3 * bins and len(table) != bins:
        raise document.missing(f"the end of {_TABLE} (it has {len(table)} rows)")
    if (
        half < _HALF
        or len(table) not in (bins, 3 * bins)
        or not np.allclose(table[:, 0].reshape(-1, bins), grid(half), rtol=0, atol=1e-6)
    ):
        raise document.error(
            "its rows are not one or three profiles from -0.025 to 0.025 e/Å² in steps of 0.001."
        )
    if table[:, 1].min() < 0 or table[:, 1].max() == 0:
        raise document.error("its profile has negative areas, or none at all. It is damaged.")
    return grid(half), table[:, 1].reshape(-1, bins)


def parse(document: Document) -> SigmaProfile:
    """Read a ``.sigma`` file."""
    line = document.search(MARKER)
    if line is None:
        raise document.missing("the line '# meta:', with the cavity's volume,")
    meta = parse_json(document, line[1], "the line '# meta:'")
    origin = read_stamp(document, meta[KEY]) if KEY in meta else Origin()
    stamp = meta.get(KEY, {})
    sigmas, areas = read_rows(document)
    # NIST's converter writes a dispersion class only along with three profiles.
    split = "disp. flag" in meta and meta.get("averaging") == "Hsieh"
    if len(areas) == 1 and stamp.get("profiles", 3 if split else 1) != 1:
        raise document.missing("the OH and OT part of the three profiles")
    area = _number(document, meta, "area [A^2]")
    if area is not None and abs(areas.sum() - area) > 0.02 + 1e-3 * area:
        raise document.error(
            f"its profile adds up to {areas.sum():.2f} Å², but it states an area of {area:.2f} Å². "
            "It is cut off or damaged."
        )
    if "unfolded" in stamp:
        sigmas, areas = _unfold(document, areas, stamp["unfolded"])
    volume = _number(document, meta, "volume [A^3]")
    if volume is None or volume <= 0:
        raise document.error("its line '# meta:' has no positive \"volume [A^3]\". Add it.")
    radius, decay = _number(document, meta, "r_av [A]"), _number(document, meta, "f_decay")
    dispersion_class = None if stamp.get("unclassified") else meta.get("disp. flag")
    if dispersion_class not in (None, *_CLASSES):
        raise document.error(f'its "disp. flag" is none of {", ".join(_CLASSES)}.')
    given = str(meta.get("name") or "?")
    return SigmaProfile(
        name=document.stem if given == "?" else given,
        sigmas=sigmas,
        areas=areas,
        kinds=_KINDS[len(areas)],
        volume=volume,
        averaging=Averaging(radius, decay) if radius and decay else None,
        dispersion_class=dispersion_class,
        dispersion_energy=_number(document, meta, "disp. e/kB [K]"),
        origin=origin,
    )


def _number(document: Document, meta: dict[str, Any], key: str) -> float | None:
    value = meta.get(key)
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return None
    return document.number(str(value), f'the entry "{key}"')


def write_sigma(path: StrPath, profile: SigmaProfile) -> None:
    """Write one profile, or the three of the 2010 model, as NIST's cCOSMO reads them.

    cCOSMO takes exactly 51 bins. Area beyond ±0.025 e/Å² is therefore added to the end bins, with
    a warning. The header keeps the whole profile and the origin, and `read_sigma` restores both.
    """
    if profile.kinds not in _KINDS.values():
        raise InputError(
            f"A .sigma file cannot hold a profile split into {', '.join(profile.kinds)}. "
            "Write the surface with write_cosmo instead."
        )
    stamp = make_stamp(profile.origin, profiles=len(profile.kinds))
    areas = _fold(profile.areas)
    if profile.areas[:, np.abs(profile.sigmas) > (_HALF + 0.5) * SIGMA_STEP].any():
        stamp["unfolded"] = profile.areas.tolist()
        warnings.warn(
            f"The profile of {profile.name} reaches beyond ±0.025 e/Å². Other programs will find "
            f"that area in the end bins of {path}.",
            CosmoSacWarning,
            stacklevel=2,
        )
    meta: dict[str, object] = {
        "name": profile.name,
        "area [A^2]": profile.area,
        "volume [A^3]": profile.volume,
    }
    if averaging := profile.averaging:
        meta |= {"r_av [A]": averaging.radius, "f_decay": averaging.decay}
        meta["averaging"] = "Mullins" if averaging.decay == MULLINS.decay else "Hsieh"
    if profile.dispersion_class is None:
        stamp["unclassified"] = True  # cCOSMO refuses a file without a class.
    meta["disp. flag"] = profile.dispersion_class or "NHB"
    meta["disp. e/kB [K]"] = profile.dispersion_energy
    lines = [
        f"# meta: {json.dumps(meta | {KEY: stamp})}",
        f"# Each row: sigma [e/A^2], area [A^2]. Profiles in order: {', '.join(profile.kinds)}",
        *(
            f"{sigma:.3f} {area:.16e}"
            for row in areas
            for sigma, area in zip(grid(_HALF), row, strict=True)
        ),
    ]
    write_atomically(path, "\n".join(lines) + "\n")


def _fold(areas: Floats) -> Floats:
    """Add the bins beyond NIST's grid to its end bins."""
    extra = areas.shape[1] // 2 - _HALF
    return np.add.reduceat(areas, [0, *range(extra + 1, extra + 2 * _HALF + 1)], axis=1)


def _unfold(document: Document, folded: Floats, stored: Any) -> tuple[Floats, Floats]:
    try:
        areas = np.array(stored, dtype=float)
        sound = areas.shape[1] % 2 == 1 and areas.min() >= 0 and len(areas) == len(folded)
        sound = sound and areas.ndim == 2 and np.allclose(_fold(areas), folded)
    except (ValueError, TypeError, IndexError, OverflowError):
        sound = False
    if not sound:
        raise document.error(f"its rows differ from its {KEY} record. Write the file again.")
    return grid(areas.shape[1] // 2), areas
