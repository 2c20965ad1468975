"""Two mpi4py ranks give the fit of one process, or else both raise."""

import importlib.util
import pickle
import shutil
import subprocess
import sys

import numpy as np
import pytest
import ranks
from support import assert_close, assert_same, slopes

from kllr_gpu import CatalogError, OptionError, Summary, fit

pytestmark = pytest.mark.filterwarnings("ignore")

MPIRUN = (
    "mpirun.openmpi -n 2 --allow-run-as-root --oversubscribe --bind-to none --timeout 240 "
    "--mca pml ob1 --mca btl self,vader --mca oob_tcp_if_include lo"
).split()
WHOLE = ranks.catalog()


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("ranks")


@pytest.fixture(scope="module")
def outcomes(folder):
    if not shutil.which(MPIRUN[0]) or not importlib.util.find_spec("mpi4py"):
        pytest.skip("Needs Debian's openmpi-bin and python3-mpi4py.")
    for place, part in enumerate(np.split(WHOLE, [ranks.CUT])):
        np.save(folder / f"{place}.npy", part)
    subprocess.run([*MPIRUN, sys.executable, "-m", "mpi4py", ranks.__file__, folder], check=True)
    both = [pickle.loads((folder / f"{rank}.pickle").read_bytes()) for rank in range(2)]
    return {name: [own[name] for own in both] for name in both[0]}


@pytest.mark.parametrize("case, rows, options", [
    *((name, WHOLE, options) for name, options in ranks.JOBS.items()),
    ("small", WHOLE[::100], {}), ("idle rank", WHOLE, {"resampling": "grouped"}),
])
def test_ranks_with_their_own_rows_equal_one_process(outcomes, case, rows, options):
    want = fit(rows, **ranks.OPTIONS, **options)
    for got in outcomes[case]:
        assert_same(got, want)


def test_ranks_divide_files_and_leave_no_checkpoint(outcomes, folder):
    for got in outcomes["files"]:
        assert_close(got.slope().value, slopes(WHOLE.x, WHOLE.y, got.scale))
        assert_same(got, fit(folder / "*.npy", **ranks.OPTIONS, resampling="grouped"))
    assert not list(folder.glob("*state*"))


def test_summaries_can_be_reduced(outcomes):
    want = Summary(**ranks.OPTIONS).add(WHOLE[:ranks.CUT]).add(WHOLE[ranks.CUT:]).fit()
    for got in outcomes["reduced"]:
        assert_same(got, want)


@pytest.mark.parametrize("case, error, message", [
    ("bad row", CatalogError, "row 49999"), ("no table", OptionError, "not int"),
    ("same rows", OptionError, "would count twice"), ("own files", OptionError, "different files"),
    ("own seeds", OptionError, "different options"),
])
def test_a_fault_is_raised_on_every_rank(outcomes, case, error, message):
    assert all(isinstance(got, error) and message in str(got) for got in outcomes[case]), outcomes[case]


def test_anything_but_a_communicator_is_refused():
    with pytest.raises(OptionError, match="comm: Expected a communicator"):
        fit(WHOLE, "x", "y", comm=True)
