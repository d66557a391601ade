"""Scores, regressions and calibrations against measurements."""

from thermo_cosmosac.fitting.candidates import Candidate
from thermo_cosmosac.fitting.pairs.calibration import Calibration, calibrate, calibration_of
from thermo_cosmosac.fitting.reading.measurements import measured_log_kow, read_measurements
from thermo_cosmosac.fitting.scores import Score, Validation, validate
from thermo_cosmosac.fitting.systems import System
from thermo_cosmosac.fitting.universal.regression import fit

__all__ = [
    "Calibration",
    "Candidate",
    "Score",
    "System",
    "Validation",
    "calibrate",
    "calibration_of",
    "fit",
    "measured_log_kow",
    "read_measurements",
    "validate",
]
