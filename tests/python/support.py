"""Files, tolerances, and plain numpy fits to test against."""

import os
import subprocess
import sys
import textwrap
from pathlib import Path

import numpy as np
import pytest

ROOT = Path(__file__).resolve().parents[2]
DATA = ROOT / "tests" / "data"


def shared(path):
    """A file of the public catalogs and reference values beside the checkout. Skips if absent."""
    file = Path(os.environ.get("KLLR_SHARED", ROOT.parent / "shared"), path)
    if not file.exists():
        pytest.skip(f"Needs {file}. Set KLLR_SHARED to the folder that holds {path}.")
    return file


def assert_close(got, want, tolerance=1e-8):
    got, want = np.asarray(got), np.asarray(want)
    assert got.shape == want.shape
    close = np.abs(got - want) <= tolerance * np.maximum(np.abs(want), 0.01)
    wrong = ~(close | (np.isnan(got) & np.isnan(want)))
    assert not wrong.any(), f"{got[wrong][:5]} is not {want[wrong][:5]}"


def assert_same(got, want):
    """Two results have the same rows, values and realizations."""
    assert [(one.subset, one.run.rows_used) for one in got] == [(one.subset, one.run.rows_used) for one in want]
    for one, other in zip(got, want):
        for curve, wanted in zip(one.curves, other.curves):
            assert_close(curve.value, wanted.value)
            assert_close(curve.realizations, wanted.realizations)


def line(X, y, weights):
    """The intercept, slopes, scatter and residuals of weighted least squares."""
    design, root = np.column_stack([np.ones(len(y)), X]), np.sqrt(weights)
    coefficients = np.linalg.lstsq(design * root[:, None], y * root, rcond=None)[0]
    residuals = y - design @ coefficients
    variance = np.average(residuals**2, weights=weights) / (1 - np.sum(weights**2) / np.sum(weights) ** 2)
    return coefficients[0], coefficients[1:], np.sqrt(variance), residuals


def gaussian(x, centre, width=0.2):
    return np.exp(-0.5 * ((x - centre) / width) ** 2)


def slopes(x, y, grid, width=0.2):
    return np.array([line(x, y, gaussian(x, centre, width))[1][0] for centre in grid])


def run_python(script, **environment):
    """The output of a script in a process of its own, which must neither fail nor hang."""
    done = subprocess.run(
        [sys.executable, "-c", textwrap.dedent(script)], env={**os.environ, **environment}, text=True, timeout=60,
        stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
    )
    assert done.returncode == 0, done.stdout
    return done.stdout
