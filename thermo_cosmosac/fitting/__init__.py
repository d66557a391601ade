"""Scores, regressions and calibrations against measurements."""

from thermo_cosmosac.fitting.calibration import Calibration, calibrate, calibration_of
from thermo_cosmosac.fitting.candidates import Candidate
from thermo_cosmosac.fitting.measurements import measured_log_kow, read_measurements
from thermo_cosmosac.fitting.regression import fit
from thermo_cosmosac.fitting.scores import Score, Validation, validate
from thermo_cosmosac.fitting.systems import System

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
