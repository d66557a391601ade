"""Write the melting data that the package ships, and fit its estimate of the entropy of fusion.

    python training/melting.py SHARED

SHARED is the folder with ``experiments`` and ``more-experiments``. The fit also reads the CRC
enthalpies of fusion in `chemicals`, and sees no solid of the held-out fifth.
"""

import argparse
import json
from pathlib import Path

import numpy as np
import pandas as pd
from chemicals import phase_change
from chemicals.identifiers import get_pubchem_db
from scipy.optimize import least_squares
from thermo.activity import R

from thermo_cosmosac._support import Floats, write_atomically
from thermo_cosmosac.equilibrium.pure import fusion_entropy, melting
from thermo_cosmosac.equilibrium.pure.tabulated import melting_point
from thermo_cosmosac.fitting.held_out import is_held_out

CREDITS = {
    "ThermoML": "NIST/TRC ThermoML Archive, doi:10.18434/mds2-2422, from MobleyLab/thermoML_data",
    "Bradley": "Bradley, Williams and Lang's open melting point data set",
    "Jain": "Jain and Yalkowsky's table, from USArmyResearchLab/ARL-UPPER",
    "OCHEM": "the Online Chemical Database",
    "COSMOPharm": "ivanantolo/cosmopharm",
    "Bao2024": "Bao et al., from Christine-Allen-Lab/Solubility_ML",
}
"""The sources whose values may be passed on."""

COLDEST = 280.0  # K. Compounds that melt lower tell little about solids at room temperature.
SOLID = 310.0  # K. Errors are reported for compounds that melt higher.


def read_fusion(shared: Path) -> pd.DataFrame:
    """The table of melting data, with each compound's SMILES and CAS number."""
    folders = [shared / "experiments", shared / "more-experiments"]
    compounds = pd.concat(pd.read_csv(folder / "compounds.csv") for folder in folders)
    compounds = compounds.drop_duplicates("inchikey").set_index("inchikey")
    fusion = pd.read_csv(folders[1] / "fusion.csv.gz").join(compounds, on="comp")
    names = {"comp": "InChIKey", "cas": "CAS", "Tm_K": "Tm", "Hfus_J_mol": "Hfus"}
    return fusion.rename(columns=names)


def shipped_table(fusion: pd.DataFrame) -> str:
    """The values that may be passed on, and that were measured on the very stereoisomer."""
    table = fusion.loc[fusion.stereo_match == 1, ["InChIKey", "CAS"]]
    for quantity in ("Tm", "Hfus"):
        source = fusion.source.str.extract(rf"{quantity} ([^;]+)")[0].str.rstrip(":")
        free = source.str.partition(":")[0].isin(CREDITS)
        table[quantity] = fusion[quantity].where(free)
        table[f"{quantity}_source"] = source.where(free)
    table.loc[table.CAS.duplicated(keep=False), "CAS"] = None
    table = table.dropna(subset=["Tm", "Hfus"], how="all").sort_values("InChIKey")
    heading = ["Measured melting points in K, and enthalpies of fusion in J/mol."]
    heading += [f"{source}: {credit}." for source, credit in CREDITS.items()]
    comments = "".join(f"# {line}\n" for line in heading)
    return comments + table.to_csv(index=False, float_format="%g", lineterminator="\n")


def entropies(fusion: pd.DataFrame) -> pd.DataFrame:
    """The organic molecules with a measured entropy of fusion."""
    records = [
        (record.InChI_key, record.smiles, melting_point(CAS), Hfus)
        for CAS, Hfus in phase_change.Hfus_data_CRC["Hfus"].items()
        if (record := get_pubchem_db().search_CAS(CAS))
    ]
    columns = ["InChIKey", "smiles", "Tm", "Hfus"]
    table = pd.concat([fusion[columns], pd.DataFrame(records, columns=columns)]).dropna()
    organic = table.smiles.map(fusion_entropy.is_organic)
    table = table[organic & (table.Tm > COLDEST) & (table.Hfus > 0.0)]
    return table[~table.InChIKey.str[:14].duplicated()]


def fit(features: Floats, entropies: Floats) -> Floats:
    """Robust, since a plastic crystal gains most of its entropy below the melting point.

    No coefficient is negative, so that the estimate stays sensible for large molecules.
    """

    def errors(coefficients: Floats) -> Floats:
        return np.log(features @ coefficients / entropies)

    start = np.ones(features.shape[1])
    return least_squares(errors, start, bounds=(0.0, np.inf), loss="cauchy", f_scale=0.2).x


def report(label: str, Tms: Floats, measured: Floats, estimated: Floats) -> None:
    """Print the errors in the entropy, and what they do to the ideal solubility at 25 °C."""
    solid = Tms > SOLID
    errors = (estimated - measured)[solid]
    in_log_x = errors * (Tms[solid] / 298.15 - 1.0) / (R * np.log(10.0))
    factor = np.exp(np.quantile(np.abs(np.log(estimated / measured))[solid], 0.9))
    print(
        f"{label:16} {solid.sum():4} solids: mean error {np.abs(errors).mean():4.1f} J/(mol K), "
        f"90% within a factor of {factor:.2f}, RMS {np.sqrt(np.mean(in_log_x**2)):.2f} in log10 x"
    )


def main() -> None:
    """Write both files, and print the errors of the estimate."""
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("shared", type=Path)
    fusion = read_fusion(parser.parse_args().shared)
    write_atomically(melting.SHIPPED, shipped_table(fusion))

    table = entropies(fusion)
    named = pd.DataFrame(map(fusion_entropy.features, table.smiles))
    features, Tms = named.to_numpy(), table.Tm.to_numpy(float)
    measured = table.Hfus.to_numpy(float) / Tms
    seen = np.array([not is_held_out([key]) for key in table.InChIKey])
    coefficients = fit(features[seen], measured[seen])
    values = dict(zip(named, coefficients.round(2).tolist(), strict=True))
    text = json.dumps({"coefficients": values}, indent=2)
    write_atomically(fusion_entropy.COEFFICIENTS, f"{text}\n")

    folds, crossed = np.arange(len(table)) % 10, np.empty(len(table))
    for fold in range(10):
        others = fit(features[folds != fold], measured[folds != fold])
        crossed[folds == fold] = features[folds == fold] @ others
    report("Walden's rule", Tms, measured, np.full(len(table), fusion_entropy.WALDEN))
    report("Cross-validated", Tms, measured, crossed)
    report("Held out", Tms[~seen], measured[~seen], features[~seen] @ coefficients)


if __name__ == "__main__":
    main()
