"""Executes the example notebook."""

import os
import sys
from pathlib import Path

import nbclient
import nbformat
from jupyter_client.kernelspec import KernelSpec
from jupyter_client.manager import AsyncKernelManager

NOTEBOOK = Path(__file__).parents[2] / "docs" / "example.ipynb"


class OwnKernel(AsyncKernelManager):
    """Runs this Python, whichever kernels the machine has installed."""

    @property
    def kernel_spec(self):
        return KernelSpec(argv=[sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"])


def test_the_example_goes_from_a_catalog_to_a_figure(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path / "ipython"))
    monkeypatch.delenv("MPLBACKEND", raising=False)
    notebook = nbformat.read(NOTEBOOK, as_version=4)

    # The text says that the debiased bands hold the truth, and that the plain ones do not.
    notebook.cells.append(nbformat.v4.new_code_cell(
        "misses = [abs(one.slope().value - true_slope) / one.slope().std_error for one in (plain, debiased)]\n"
        "assert misses[0].max() > 10 and misses[1].max() < 4, misses"))
    nbclient.NotebookClient(
        notebook, kernel_manager_class=OwnKernel, timeout=300, startup_timeout=300,
        resources={"metadata": {"path": str(tmp_path)}},
    ).execute()

    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert sum("image/png" in output.get("data", {}) for output in outputs) == 2
    assert any("<table>" in output.get("data", {}).get("text/html", "") for output in outputs)
    assert (tmp_path / "gas-relation.pdf").read_bytes().startswith(b"%PDF")
