import base64
import pickle
from pathlib import Path

import nbformat
from nbclient import NotebookClient

from thermo_cosmosac.plots._figure import new_figure

NOTEBOOK = Path(__file__).parents[2] / "examples" / "residue_curves.ipynb"


def test_a_fresh_kernel_runs_the_notebook_and_shows_each_figure_once(tmp_path, monkeypatch):
    monkeypatch.delenv("MPLBACKEND", raising=False)
    for variable in ("IPYTHONDIR", "JUPYTER_DATA_DIR"):  # Not the user's settings or kernels.
        monkeypatch.setenv(variable, str(tmp_path))
    notebook = nbformat.read(NOTEBOOK, as_version=4)
    NotebookClient(notebook, resources={"metadata": {"path": tmp_path}}).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    images = [output.data["image/png"] for output in outputs if "data" in output]
    assert [base64.b64decode(image)[:4] for image in images] == [b"\x89PNG"] * 2
    assert "heterogeneous, unstable node" in "".join(output.get("text", "") for output in outputs)


def test_a_figure_still_pickles():
    assert pickle.loads(pickle.dumps(new_figure(2.0, 1.0))).get_figwidth() == 2.0
