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
    "a_eff": 6.4812,
    "r_av": 1.4673,
    "f_decay": 3.57,
    "A_ES": 6741.5,
    "B_ES": 310.22,
    "c_OH_OH": 2311.7,
    "c_OT_OT": 344.35,
    "c_OH_OT": 1792.8,
    "sigma_0": 0.0062388,
}

SET_DSP = {
    **LABELS,
    "a_eff": 6.6535,
    "r_av": 1.5069,
    "f_decay": 3.57,
    "A_ES": 5930.8,
    "B_ES": 91357000.0,
    "c_OH_OH": 2460.3,
    "c_OT_OT": 209.18,
    "c_OH_OT": 1842.3,
    "sigma_0": 0.0061604,
    "w": 0.036265,
}

SET_DHB = {
    **LABELS,
    "a_eff": 5.7624,
    "r_av": 1.1575,
    "f_decay": 3.57,
    "A_ES": 5601.7,
    "B_ES": 0.0,
    "c_hb": 26792.0,
    "sigma_hb": 0.0085837,
    "r_cut": 1.5934,
}
