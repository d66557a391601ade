"""The parameter sets of Chen 2016 for ten quantum methods: Table 1 (2002) and Table 2 (2010)."""

import math
from typing import Any

from thermo_cosmosac.models.core.origins import DMOL3
from thermo_cosmosac.profiles import HSIEH
from thermo_cosmosac.surface import BUNDLED_ORIGIN, Origin

CITATION = "Chen, Hsieh, Yang, Hsu and Lin, Ind. Eng. Chem. Res. 2016, doi:10.1021/acs.iecr.6b02345"

# f_pol, a_eff, c_hb
_TABLE_1 = {
    "VWN-BP/DNP-original": (0.6916, 7.5000, 92992),
    "VWN-BP/DNP": (0.6916, 6.8036, 53160),
    "b3lyp/6-31G(d,p)": (0.7285, 6.6985, 56891),
    "b3lyp/6-31G(2d,p)": (0.7167, 6.5490, 64916),
    "b3lyp/6-31+G(d,p)": (0.6992, 5.8661, 34380),
    "b3lyp/6-311G(d,p)": (0.7227, 6.3460, 50276),
    "wb97xd/6-31G(d,p)": (0.7344, 6.5232, 50060),
    "wb97xd/6-31G(2d,p)": (0.7223, 6.3815, 57439),
    "wb97xd/6-31+G(d,p)": (0.7064, 5.7778, 32878),
    "b3lyp/6-31G(d,p)-cosmo": (0.7217, 6.4547, 55946),
    "PM6": (0.7450, 4.6641, 23165),
}

_COLUMNS_2 = ("a_eff", "A_ES", "B_ES", "c_OH_OH", "c_OT_OT", "c_OH_OT")
_TABLE_2 = {
    "VWN-BP/DNP-original": (7.2500, 6525.69, 1.4859e8, 4013.78, 932.31, 3016.43),
    "VWN-BP/DNP": (6.8036, 6466.02, 1.5026e8, 4256.00, 1032.11, 3632.89),
    "b3lyp/6-31G(d,p)": (6.6985, 6509.36, 1.3817e8, 5211.64, 1336.00, 4475.46),
    "b3lyp/6-31G(2d,p)": (6.5490, 6668.44, 1.5301e8, 5970.49, 1479.21, 4919.38),
    "b3lyp/6-31+G(d,p)": (5.8661, 4869.68, 8.1138e7, 2487.23, 1181.26, 2272.73),
    "b3lyp/6-311G(d,p)": (6.3460, 5822.07, 1.3981e8, 4514.29, 1283.33, 3926.52),
    "b3lyp/6-31G(d,p)-cosmo": (6.4547, 5501.09, 1.8822e8, 4900.06, 1378.62, 4211.67),
    "PM6": (4.6641, 3391.95, 2.2536e8, 2419.32, 1573.16, 1645.85),
}

_PERMITTIVITY = 2.395e-4  # e² mol/(kcal Å)


def _common(method: str, a_eff: float) -> dict[str, Any]:
    """Labels and averaging. The paper leaves the latter to a supplement, so it is inferred."""
    origins = [DMOL3 if method.startswith(DMOL3.method) else Origin("Gaussian", method)]
    if method == BUNDLED_ORIGIN.method:
        origins.append(BUNDLED_ORIGIN)
    return {
        "name": f"chen2016:{method}",
        "citation": CITATION,
        "origins": tuple(origins),
        "a_eff": a_eff,
        "r_av": math.sqrt(a_eff / math.pi),
        "f_decay": HSIEH.decay,
    }


SETS_2002: list[dict[str, Any]] = [
    _common(method, a_eff) | {"c_ES": f_pol * 0.3 * a_eff**1.5 / (2 * _PERMITTIVITY), "c_hb": c_hb}
    for method, (f_pol, a_eff, c_hb) in _TABLE_1.items()
]
"""The fields of each set for COSMO-SAC 2002."""

SETS_2010: list[dict[str, Any]] = [
    _common(method, row[0]) | dict(zip(_COLUMNS_2, row, strict=True))
    for method, row in _TABLE_2.items()
]
"""The fields of each set for COSMO-SAC 2010."""
