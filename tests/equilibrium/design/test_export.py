"""Each file is read back by the equations that its simulator documents."""

import csv
import io
import json
import re
from dataclasses import replace
from importlib.resources import files

import numpy as np
import pytest
import thermo
from thermo.interaction_parameters import IPDB

from thermo_cosmosac import COSMOSAC2010
from thermo_cosmosac.cli import main
from thermo_cosmosac.compound import Compound
from thermo_cosmosac.equilibrium import export_parameters
from thermo_cosmosac.equilibrium.design.export import _aspen_IDs
from thermo_cosmosac.errors import InputError, MissingDataError

T, R, XS = 335.0, 1.98721, [0.3, 0.7]
IDS = ("acetone", "methanol")
SIZES = {"rs": [2.57, 1.43], "qs": [2.34, 1.43]}
VOLUMES = [7.4e-5, 4.07e-5]


def gammas(equation, upper, lower, alpha=None, rs=None, qs=None):
    """From τ of NRTL, ln τ of UNIQUAC or ln Λ of Wilson."""
    matrix = [[0.0, upper], [lower, 0.0]]
    if equation == "NRTL":
        return thermo.NRTL(xs=XS, tau_as=matrix, alpha_cs=[[alpha] * 2] * 2).gammas()
    if equation == "UNIQUAC":
        return thermo.UNIQUAC(xs=XS, tau_as=matrix, rs=rs, qs=qs).gammas()
    return thermo.Wilson(xs=XS, lambda_as=matrix).gammas()


def from_energies(equation, A12, A21, Vs=None, **more):
    if equation == "NRTL":
        return gammas(equation, A12 / (R * T), A21 / (R * T), **more)
    ratio = np.log(Vs[1] / Vs[0]) if equation == "Wilson" else 0.0
    return gammas(equation, ratio - A12 / (R * T), -ratio - A21 / (R * T), **more)


def read_aspen(equation, text):
    assert max(map(len, text.splitlines())) <= 80
    lines = [line.split() for line in text.replace("&\n", "").splitlines()]
    name = {"UNIQUAC": "UNIQ"}.get(equation, equation.upper())
    assert ["PROP-LIST", name] in lines
    rows = {tuple(w[1:3]): list(map(float, w[3:])) for w in lines if w[:1] == ["BPVAL"]}
    upper, lower = rows["ACETONE", "METHANOL"], rows["METHANOL", "ACETONE"]
    assert upper[6 if equation == "NRTL" else 4 :] == [325.0, 345.0]
    rs, qs = ([float(w[n]) for w in lines if w[:1] == ["PVAL"]] for n in (2, 4))
    return gammas(equation, upper[0] + upper[1] / T, lower[0] + lower[1] / T, upper[2], rs, qs)


def read_dwsim(equation, text):
    [row] = csv.DictReader(io.StringIO(text))
    cells = {key.split(" (")[0]: value for key, value in row.items()}

    def values(*keys):
        return [float(cells.get(key, 0.0)) for key in keys]

    A12, A21 = (np.dot(values(f"A{n}", f"B{n}", f"C{n}"), [1, T, T**2]) for n in (12, 21))
    more = {"alpha": values("alpha12")[0], "rs": values("r1", "r2"), "qs": values("q1", "q2")}
    return from_energies(equation, A12, A21, values("V1", "V2"), **more)


def read_chemsep(equation, text, CASs=("67-64-1", "67-56-1")):
    assert re.search(r"^\[IPD\]\nComment=.*\nUnits=cal/mol\n", text, re.MULTILINE)
    words = next(w[2:] for w in map(str.split, text.splitlines()) if tuple(w[:2]) == CASs)
    more = {"alpha": float(words[2])} if equation == "NRTL" else SIZES
    return from_energies(equation, float(words[0]), float(words[1]), VOLUMES, **more)


def read_thermo(equation, text):
    data = json.loads(text)
    return getattr(thermo, data["equation"])(T=T, xs=XS, **data["arguments"]).gammas()


@pytest.mark.parametrize("equation", ["NRTL", "UNIQUAC", "Wilson"])
@pytest.mark.parametrize("read", [read_aspen, read_dwsim, read_chemsep, read_thermo])
def test_a_simulator_gets_our_gammas(read, equation, model_of):
    model, to = model_of(*IDS), read.__name__[5:]
    options = SIZES if equation == "UNIQUAC" else {}
    if equation == "Wilson" and to in ("dwsim", "chemsep"):
        options = {"volumes": VOLUMES}
    text, fit = export_parameters(model, to, equation, T, **options)
    assert read(equation, text) == pytest.approx(fit.model.to_T_xs(T, XS).gammas(), rel=1e-5)
    errors = np.log(read(equation, text)) - model.to_T_xs(T, XS).lngammas()
    assert np.abs(errors).max() <= fit.pairs[IDS].largest < 0.1
    stated = np.array(re.findall(r"\d\.\d+", text), float)
    assert np.abs(stated - fit.pairs[IDS].largest).min() < 5e-4


def test_chemseps_own_line_comes_back_from_thermos_reading_of_it():
    CASs = ("64-17-5", "7732-18-5")
    b, alpha = (IPDB.get_ip_asymmetric_matrix("ChemSep NRTL", CASs, k) for k in ("bij", "alphaij"))
    source = thermo.NRTL(T=T, xs=XS, tau_bs=b, alpha_cs=alpha)
    theirs = (files("thermo") / "Interaction Parameters/ChemSep/nrtl.ipd").read_text("latin-1")
    assert read_chemsep("NRTL", theirs, CASs) == pytest.approx(source.gammas(), rel=1e-5)
    ours = export_parameters(source, "dwsim", T=(300.0, 370.0), alpha=alpha[0][1]).text
    [row] = csv.DictReader(io.StringIO(ours))
    energies = [float(row[f"A{n} (cal/mol)"]) for n in (12, 21)]
    assert energies == pytest.approx([-57.96, 1241.74], abs=10.0)


def test_the_default_sizes_are_chemseps(model_of):
    model = model_of("ethanol", "acetone")
    assert export_parameters(model, "dwsim", "UNIQUAC").fit.model.rs[0] == 2.11
    ratio = export_parameters(model, "chemsep", "Wilson").fit.a[0, 1]
    assert np.exp(ratio) == pytest.approx(74.0 / 58.7, rel=0.01)


def test_names_stay_names(model_of):
    names = ["2-methylpentane", "2-methylpentanol", "1,4", "α\nSTOP"]
    assert _aspen_IDs(list(map(Compound, names))) == ["METHYLPE", "METHYL-2", "C14", "STOP"]
    first, second = model_of(*IDS).components
    model = COSMOSAC2010(
        [replace(first, name="=a\nSTOP"), second], parameters=model_of(*IDS).parameters
    )
    assert "\nSTOP" not in export_parameters(model, "aspen").text
    assert "\n\"'=a" in export_parameters(model, "dwsim").text
    with pytest.raises(MissingDataError, match="by CAS number"):
        export_parameters(model, "chemsep")


def test_bad_requests(model_of):
    model = model_of(*IDS)
    for message, options in {
        "no format 'hysys'": {"to": "hysys"},
        "only for UNIQUAC": {"to": "aspen", **SIZES},
        "only for Wilson": {"to": "aspen", "equation": "Wilson", "volumes": VOLUMES},
        "one value for each": {"to": "dwsim", "equation": "UNIQUAC", "rs": [1.0, 2.0]},
        "alpha must be": {"to": "dwsim", "alpha": -1.0},
    }.items():
        with pytest.raises(InputError, match=message):
            export_parameters(model, **options)


def test_the_command_writes_the_file_and_warns(tmp_path, capsys):
    path = tmp_path / "pair.inp"
    command = ["export", "hexane", "water", "--equation", "wilson", "-T", "20C", "60C", "-o"]
    assert main([*command, str(path)]) == 0
    out, err = capsys.readouterr()
    assert "ln gamma, hexane + water" in out
    assert "not in the fitted Wilson" in err
    assert "; Warning: At 293.15 K" in path.read_text()
    assert main([*command, str(tmp_path / "pair.txt")]) == 1
    assert "--to" in capsys.readouterr().err
    assert main(["export", *IDS]) == 0
    assert json.loads(capsys.readouterr().out)["T_range"] == [298.15, 373.15]
