import os
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from rdkit import Chem
from rdkit.Chem import AllChem

from thermo_cosmosac import COSMOSAC2010, CosmoSacError, Database, quantum
from thermo_cosmosac.cli import main
from thermo_cosmosac.database import compute
from thermo_cosmosac.errors import InputError, MissingExtraError, MissingSurfaceError
from thermo_cosmosac.quantum import Molecule, batch

AMINES = ["C" * n + "(F)CN" for n in range(2, 10)]


def statuses(outcomes):
    return [outcome.status for outcome in outcomes]


def test_a_model_computes_only_when_asked(user_store):
    with pytest.raises(MissingSurfaceError, match="cosmosac compute OF"):
        COSMOSAC2010.from_IDs(["OF", "water"])
    assert not user_store.exists()
    first = COSMOSAC2010.from_IDs(["OF", "water"], compute=True).gammas()
    assert COSMOSAC2010.from_IDs(["FO", "water"]).gammas() == first
    assert len(list(user_store.iterdir())) == 1
    with pytest.raises(InputError, match="cannot be added"):
        Database.bundled().find("OF", compute=True)


def test_a_batch_keeps_its_order_and_goes_past_failures(tmp_path, sketched):
    requests = [AMINES[1], "C1CC", Molecule.from_smiles("CCF", "doomed"), "ethanol", "OCC", "R32"]
    seen = []
    outcomes = compute(requests, tmp_path, progress=lambda *report: seen.append(report))
    assert statuses(outcomes) == ["computed", "failed", "failed", "computed", "stored", "computed"]
    assert sketched == [AMINES[1], "doomed", "ethanol", "difluoromethane"]
    assert "not a valid SMILES" in outcomes[1].reason and "no luck" in outcomes[2].reason
    assert seen[0][0] is outcomes[1]  # before any long work
    assert [report[1:3] for report in seen] == [(done, 6) for done in range(1, 7)]
    assert seen[0][3] is None and seen[1][3] > 0 and seen[-1][3] == pytest.approx(0, abs=1e-9)
    assert outcomes[5].entry.CAS == "75-10-5"
    again = compute(requests, tmp_path)
    assert statuses(again) == ["stored", "failed", "failed", "stored", "stored", "stored"]
    assert len(list(tmp_path.iterdir())) == 3


def test_bundled_compounds_are_computed_only_into_a_named_store(tmp_path, sketched):
    assert compute("ethanol")[0].entry.bundled and not sketched
    assert statuses(compute("ethanol", tmp_path)) == ["computed"]


def test_mirror_images_are_computed_once(tmp_path, sketched):
    with ThreadPoolExecutor(3) as pool:
        outcomes = compute(
            ["C[C@H](F)CN", "C[C@@H](F)CN", "CC(F)CN"], tmp_path, executor=pool, jobs=3
        )
    assert statuses(outcomes) == ["computed", "stored", "stored"]


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("C1CC", "not a valid SMILES"),
        ("C(C)(C)(C)(C)C", "not a valid SMILES"),
        ("CCO.O", "salt or a mixture"),
        ("sodium acetate", "ion by ion, but sodium contains Na"),
        ("C[Sn](C)(C)C", "contains Sn"),
        ("C" * 200, "too large"),
        ("[2H]O[2H]", "isotope"),
        ("no such stuff", "no known name"),
        ("C2H6O", "ambiguous"),
    ],
)
def test_refusals_come_before_any_work(text, reason, tmp_path, sketched):
    with pytest.raises(CosmoSacError, match=reason):
        compute(text, tmp_path / "store")
    assert not sketched and not (tmp_path / "store").exists()


@pytest.mark.parametrize("module", ["pyscf", "tblite", "rdkit.Chem", "filelock"])
def test_a_missing_extra_stops_the_batch_with_the_install_command(module, monkeypatch, sketched):
    monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(MissingExtraError, match=r'pip install "thermo-cosmosac\[quantum\]"'):
        compute(AMINES)
    assert not sketched


@pytest.mark.parametrize(
    ("file", "text", "expected"),
    [
        ("a.txt", "# mine\n1,2-dichloroethane\n\nCCO\n", ["1,2-dichloroethane", "ethanol"]),
        ("a.smi", "CO wood spirit\nCCO\n", ["wood spirit", "ethanol"]),
        ("a.csv", "Name;SMILES;Notes\nwood spirit;CO;x\n;CO;y\n", ["wood spirit", "methanol"]),
        ("a.csv", "name,CAS\nspirit,64-17-5\nwater,\n", ["spirit", "water"]),
        ("a.txt", "drawn.mol\nwater\n", ["drawn", "water"]),
        ("a.csv", "name,file\nmine,drawn.mol\n", ["mine"]),
    ],
)
def test_lists(file, text, expected, tmp_path, sketched):
    Chem.MolToMolFile(Chem.MolFromSmiles("CCF"), tmp_path / "drawn.mol")
    (tmp_path / file).write_text(text)
    outcomes = compute(tmp_path / file, tmp_path / "store")
    assert [outcome.name for outcome in outcomes] == expected
    assert all(outcome.entry.CAS for outcome in outcomes)


def test_a_bad_row_is_named_by_its_line(tmp_path, sketched):
    rows = "a,64-17-6,CCO\nb,,C1C\nc,7732-18-5,CCF\nd,,CCCF\n"
    (tmp_path / "a.csv").write_text("name,CAS,SMILES\n" + rows)
    outcomes = compute(tmp_path / "a.csv", tmp_path / "store")
    assert [o.name for o in outcomes] == [
        *(f"{n} (a.csv, line {i})" for i, n in enumerate("abc", 2)),
        "d",
    ]
    assert "valid CAS" in outcomes[0].reason and "belongs to water" in outcomes[2].reason


def test_a_conformer_of_ones_own_overrides_the_bundled_one(tmp_path, sketched):
    graph = Chem.AddHs(Chem.MolFromSmiles("CCO"))
    AllChem.EmbedMolecule(graph, randomSeed=2)
    Chem.MolToXYZFile(graph, tmp_path / "gauche.xyz")
    assert statuses(compute(tmp_path / "gauche.xyz")) == ["computed"]
    assert Database.default().find("ethanol").name == "gauche"


def test_computing_again_repairs_a_damaged_entry(tmp_path, sketched):
    source = Path(compute(AMINES[0], tmp_path)[0].entry.source)
    source.write_bytes(b"")
    assert statuses(compute(AMINES[0], tmp_path)) == ["computed"]
    assert len(Database.open(tmp_path)) == 1


def test_two_batches_share_the_work_of_one_store(tmp_path, sketched, monkeypatch):
    sketch, together = quantum.compute_surface, threading.Barrier(2, timeout=60)

    def in_step(molecule):
        if molecule.name in AMINES[:2]:
            together.wait()
        return sketch(molecule)

    monkeypatch.setattr(quantum, "compute_surface", in_step)
    with ThreadPoolExecutor(2) as pool:
        both = list(pool.map(lambda _: compute(AMINES, tmp_path), range(2)))
    assert sorted(sketched) == sorted(AMINES)
    assert all("computed" in statuses(each) and "failed" not in statuses(each) for each in both)
    assert len(Database.open(tmp_path)) == len(list(tmp_path.iterdir())) == len(AMINES)


@pytest.mark.skipif(os.name != "posix", reason="uses SIGKILL")
def test_a_kill_in_mid_write_loses_nothing_and_the_batch_resumes(tmp_path, sketched):
    program = """
import os, sys
from thermo_cosmosac.database import compute
def die_on_the_second(descriptor, calls=[]):
    calls.append(descriptor)
    if len(calls) == 2:
        os.ftruncate(descriptor, 100)
        os.kill(os.getpid(), 9)
os.fsync = die_on_the_second
compute(["helium", "neon", "argon"], sys.argv[1])
"""
    assert subprocess.run([sys.executable, "-c", program, tmp_path]).returncode == -signal.SIGKILL
    assert [entry.name for entry in Database.open(tmp_path)] == ["helium"]
    outcomes = compute(["helium", "neon", "argon"], tmp_path)
    assert statuses(outcomes) == ["stored", "computed", "computed"]


def test_a_worker_that_dies_takes_only_its_own_work():
    work = enumerate(["1 + 1", "__import__('os')._exit(1)", "1 / 0", "2 + 2"])
    with batch.LocalProcesses(1) as workers:
        results = dict(batch.run_batch(eval, work, workers, 1))
    assert (results[0], results[3]) == (2, 4)
    assert isinstance(results[1], batch.WorkerError) and isinstance(results[2], ZeroDivisionError)


def test_an_interruption_stops_busy_workers():
    with pytest.raises(KeyboardInterrupt), batch.LocalProcesses(1) as workers:
        workers.submit(abs, 1).result()
        busy = workers.submit(time.sleep, 600)
        while not busy.running():
            time.sleep(0.01)
        raise KeyboardInterrupt
    assert isinstance(busy.exception(0), batch.WorkerError)


def test_the_estimate_goes_by_cost_and_ignores_what_was_skipped(monkeypatch):
    clock = iter([0.0, 10.0, 40.0])
    monkeypatch.setattr(batch.time, "monotonic", lambda: next(clock))
    estimate = batch.Estimate(total_cost=16.0)
    assert estimate.advance(6.0, worked=False) is None
    assert estimate.advance(1.0, worked=True) == pytest.approx(90.0)
    assert estimate.advance(3.0, worked=True) == pytest.approx(60.0)


def test_the_command_runs_on_local_processes(tmp_path, capsys):
    assert main(["compute", "helium", "C1CC", "--store", str(tmp_path), "--jobs", "1"]) == 1
    out, err = capsys.readouterr()
    assert "1 computed, 0 stored already, 1 failed" in out
    assert "[1/2] C1CC: failed" in err and "[2/2] helium: computed" in err
    assert Database.open(tmp_path).find("He").record["converged"]


def test_the_command_runs_on_a_dask_cluster(tmp_path, capsys):
    from distributed import LocalCluster

    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "protocol": "tcp://"}
    with LocalCluster(n_workers=1, threads_per_worker=1, **options) as cluster:
        address = cluster.scheduler_address
        command = ["compute", "--store", str(tmp_path), "--scheduler", address]
        assert main([*command, "water", "helium"]) == 0
        assert main([*command, "OF", "--name", "my acid"]) == 0
        with cluster.get_client() as client:
            assert all(client.run(lambda: "thermo_cosmosac.quantum.scf" in sys.modules).values())
    database = Database.open(tmp_path)
    assert database.find("my acid").formula == "HFO"
    assert database.find("water").load().area == pytest.approx(
        Database.bundled().find("water").load().area, abs=0.05
    )
    capsys.readouterr()
    assert main(["compute", "neon", "--scheduler", "nonsense://127.0.0.1"]) == 1
    assert "No Dask scheduler answers" in capsys.readouterr().err
