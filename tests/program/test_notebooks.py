"""The example notebooks, which assert their own answers, in a real kernel."""

import sys

import nbclient
import nbformat
import pytest
from jupyter_client import KernelManager

from harness import ROOT


def outputs_of(name):
    notebook = nbformat.read(ROOT / "examples" / "notebooks" / f"{name}.ipynb", as_version=4)
    manager = KernelManager()
    manager.kernel_spec.argv[0] = sys.executable
    nbclient.NotebookClient(notebook, manager, timeout=120).execute(cleanup_kc=True)
    return [output for cell in notebook.cells for output in cell.get("outputs", [])]


@pytest.mark.parametrize("name, pictures", [("first-run", 2), ("own-equation", 2), ("fit-a-parameter", 1)])
def test_a_notebook_runs_and_shows_each_picture_once(name, pictures):
    outputs = outputs_of(name)
    printed = "".join(output.get("text", "") for output in outputs)
    assert sum("image/png" in output.get("data", {}) for output in outputs) == pictures
    assert "CentraWarning" not in printed
    if name == "first-run":
        assert "#] 100%" in printed and "image/gif" in outputs[-1]["data"]["text/html"]
