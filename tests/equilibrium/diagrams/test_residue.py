import csv
import io
import json

import numpy as np
import pytest
from scipy.spatial import cKDTree
from thermo import NRTL

from thermo_cosmosac import make_flasher
from thermo_cosmosac.cli import main
from thermo_cosmosac.equilibrium import liquid_split, residue_map
from thermo_cosmosac.errors import InputError
from thermo_cosmosac.plots import plot_residue_map

IDS = ["ethanol", "benzene", "cyclohexane"]


def margules(A, volatilities=(1.0, 1.0, 1.0)):
    """GE/RT = A Σ x_i x_j, and vapour pressures in constant ratios."""
    model = NRTL(T=350.0, xs=[1 / 3] * 3, tau_as=(0.5 * A * (1.0 - np.eye(3))).tolist())
    curves = [(9.0 + np.log10(each), 1200.0, -50.0) for each in volatilities]
    return make_flasher(
        IDS, model, gas="ideal", vapor_pressures=dict(zip(IDS, curves, strict=True))
    )


@pytest.fixture(scope="module")
def drying(flasher_of):
    flasher = flasher_of("ethanol", "water", "cyclohexane")
    return flasher, residue_map(flasher, curves=3, through=[[0.2, 0.4, 0.4]])


def test_an_ideal_curve_follows_rayleighs_equation():
    feeds = [[0.5, 0.3, 0.2], [0.0, 0.5, 0.5], [1.0, 0.0, 0.0]]
    diagram = residue_map(margules(0.0, (4.0, 2.0, 1.0)), curves=0, through=feeds)
    assert (diagram.boundaries, diagram.regions) == ([], [])
    ends = [(curve.start.names[0], curve.end.names[0]) for curve in diagram.curves]
    assert ends == [(IDS[0], IDS[2]), (IDS[1], IDS[2]), (IDS[0], IDS[0])]
    # ln(x₁/x₃) changes (4 − 1)/(2 − 1) times as fast as ln(x₂/x₃).
    x1, x2, x3 = (diagram.curves[0].xs[1:-1] / feeds[0]).T
    np.testing.assert_allclose(np.log(x1 / x3), 3.0 * np.log(x2 / x3), atol=1e-9)


@pytest.mark.parametrize("A, triangles", [(-1.0, 0), (4.0, 1)])
def test_the_boundaries_of_symmetric_liquids_are_the_medians(A, triangles):
    diagram = residue_map(margules(A), T=350.0, curves=0)
    assert (len(diagram.boundaries), len(diagram.triangles)) == (3, triangles)
    for boundary in diagram.boundaries:
        assert (len(boundary.start.names), len(boundary.end.names)) == ((3, 2) if A > 0 else (2, 3))
        np.testing.assert_allclose(*np.sort(boundary.xs)[:, 1:].T, atol=1e-4)
        assert np.diff(boundary.P).max() < 1e-3


def test_a_curve_is_what_a_still_leaves(drying):
    flasher, diagram = drying
    curve, x, path = diagram.curves[0], np.array([0.2, 0.4, 0.4]), []
    while x[1] < 0.95:  # Boil off 1% at a time, through the gap and out of it.
        state = flasher.flash(zs=x.tolist(), P=101325.0, VF=0.01)
        path.append(x := np.array(state.liquid_bulk.zs))
    dense = np.vstack(np.linspace(curve.xs[:-1], curve.xs[1:], 30))
    assert cKDTree(dense).query(path)[0].max() < 0.01
    assert curve.end.names == ["water"]


def test_curves_heat_up_from_node_to_node_and_boundaries_meet_saddles(drying):
    _, diagram = drying
    for curve in diagram.curves:
        assert (curve.start.stability, curve.end.stability) == ("unstable node", "stable node")
    saddles = [point for point in diagram.points if point.stability == "saddle"]
    assert [boundary.end for boundary in diagram.boundaries] == saddles
    assert all(np.diff(curve.T).min() > -1e-6 for curve in diagram.curves + diagram.boundaries)


def test_each_tie_line_is_the_split_at_its_own_boiling_point(drying):
    flasher, diagram = drying
    [ties], [bubbles] = diagram.regions, diagram.vapor_lines
    for tie, T in zip(ties[:-10:10], bubbles[:-10:10, 0], strict=True):
        liquids = liquid_split(flasher.liquid0.GibbsExcessModel, T, tie.mean(axis=0))
        np.testing.assert_allclose(sorted(q.xs for q in liquids), sorted(tie.tolist()), atol=1e-6)


def test_a_ternary_saddle_has_four_boundaries():
    diagram = residue_map(make_flasher(["acetone", "chloroform", "methanol"]), curves=0)
    [saddle] = [point for point in diagram.points if len(point.names) == 3]
    others = [b.start if b.end is saddle else b.end for b in diagram.boundaries]
    assert set(others) == {point for point in diagram.points if point.stability != "saddle"}
    assert len(others) == 4


def test_the_figure_has_every_point_in_the_units_asked_for(drying):
    _, diagram = drying
    [ax] = plot_residue_map(diagram, units={"T": "C", "P": "barg"}).axes
    assert ax.get_title().endswith(" at 0 barg")
    assert {f"{p.T - 273.15:.1f} °C" for p in diagram.points} <= {t.get_text() for t in ax.texts}
    assert {"boundary", "saddle", "binodal"} <= {t.get_text() for t in ax.get_legend().get_texts()}
    with pytest.raises(InputError, match="units must be like"):
        plot_residue_map(diagram, units="C")


def test_bad_requests(flasher_of):
    with pytest.raises(InputError, match="needs 3 components"):
        residue_map(flasher_of("ethanol", "water"))
    with pytest.raises(InputError, match="3 mole fractions"):
        residue_map(margules(0.0), through=[0.2, 0.3, 0.5])
    with pytest.raises(InputError, match="whole number"):
        residue_map(margules(0.0), curves=-1)


def test_the_command(tmp_path, capsys):
    command = ["residue", "acetone", "chloroform", "benzene", "--curves", "0", "-P", "1bar"]
    more = ["--through", "0.1", "0.8", "0.1", "--units", "F", "--plot", str(tmp_path / "map.svg")]
    assert main(command + more) == 0
    out = capsys.readouterr().out
    assert "from point 3 to 4" in out
    assert "from point 2 to 4" in out
    drawn = (tmp_path / "map.svg").read_text(encoding="utf-8")
    assert "at 1 bar" in drawn and "°F" in drawn
    assert main([*command, "--format", "csv"]) == 0
    rows = list(csv.DictReader(io.StringIO(capsys.readouterr().out)))
    assert {row["line"] for row in rows} == {"unstable node", "saddle", "stable node", "boundary"}
    assert main([*command, "--format", "json"]) == 0
    data = json.loads(capsys.readouterr().out)
    assert (data["points"][2]["kind"], len(data["rows"])) == ("maximum-boiling", len(rows))
