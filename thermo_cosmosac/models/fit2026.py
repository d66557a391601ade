"""Our own fits of the published forms, for the bundled surfaces. See ``docs/accuracy.md``."""

from typing import Any

from thermo_cosmosac.surface import BUNDLED_ORIGIN

LABELS: dict[str, Any] = {
    "name": "fit2026",
    "citation": "thermo-cosmosac 0.1, fitted to dilution, VLE, LLE, enthalpy and solubility data",
    "origins": (BUNDLED_ORIGIN,),
}

SET_2010 = {
    **LABELS,
    "a_eff": 6.2151,
    "r_av": 1.4598,
    "f_decay": 3.57,
    "A_ES": 6526.5,
    "B_ES": 0.0,
    "c_OH_OH": 2413.2,
    "c_OT_OT": 535.47,
    "c_OH_OT": 1937.2,
    "sigma_0": 0.0071272,
}

SET_DSP = {
    **LABELS,
    "a_eff": 6.5897,
    "r_av": 1.5047,
    "f_decay": 3.57,
    "A_ES": 5909.2,
    "B_ES": 85843000.0,
    "c_OH_OH": 2394.3,
    "c_OT_OT": 358.82,
    "c_OH_OT": 1862.7,
    "sigma_0": 0.0061188,
    "w": 0.036915,
}

SET_DHB = {
    **LABELS,
    "a_eff": 5.7369,
    "r_av": 1.1657,
    "f_decay": 3.57,
    "A_ES": 5565.0,
    "B_ES": 0.0,
    "c_hb": 26606.0,
    "sigma_hb": 0.0084052,
    "r_cut": 1.5934,
}
