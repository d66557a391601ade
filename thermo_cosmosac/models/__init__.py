"""The activity models, as subclasses of `thermo.activity.GibbsExcess`, and their parameters."""

from thermo_cosmosac.models.core.activity_model import ActivityModel
from thermo_cosmosac.models.core.parameters import Parameters
from thermo_cosmosac.models.core.sigma_model import SigmaModel
from thermo_cosmosac.models.cosmosac.model import COSMOSAC
from thermo_cosmosac.models.fsac import FSAC
from thermo_cosmosac.models.published.cosmosac2002 import COSMOSAC2002
from thermo_cosmosac.models.published.cosmosac2010 import COSMOSAC2010
from thermo_cosmosac.models.published.dhb import COSMOSACDHB
from thermo_cosmosac.models.published.dsp import COSMOSACdsp

MODELS: dict[str, type[ActivityModel]] = {
    "cosmosac": COSMOSAC,
    "2002": COSMOSAC2002,
    "2010": COSMOSAC2010,
    "dsp": COSMOSACdsp,
    "dhb": COSMOSACDHB,
    "fsac": FSAC,
}
"""Each model by the name that the command line knows it by."""

DEFAULT_MODEL: type[SigmaModel] = COSMOSAC
"""The model that is used where the user names none."""

__all__ = [
    "COSMOSAC",
    "COSMOSAC2002",
    "COSMOSAC2010",
    "COSMOSACDHB",
    "DEFAULT_MODEL",
    "FSAC",
    "MODELS",
    "ActivityModel",
    "COSMOSACdsp",
    "Parameters",
    "SigmaModel",
]
