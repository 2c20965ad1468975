"""A fit that is cut off resumes from its checkpoint."""

import os

import h5py
import numpy as np
import pytest
from support import assert_same, run_python

from kllr_gpu import OptionError, fit

pytestmark = pytest.mark.filterwarnings("ignore")

OPTIONS = {"x": "x", "y": "y", "range": (0.2, 0.8), "bins": 3, "bootstrap": 20, "resampling": "grouped"}


class Failing(h5py.Dataset):
    """Notes where each block starts, and is interrupted the second time that it is asked for one beyond `limit`."""

    def __init__(self, dataset, limit=np.inf):
        super().__init__(dataset.id)
        self.limit, self.starts = limit, []

    def __getitem__(self, index):
        self.starts.append(index[0].start)
        if index[0].start > self.limit and self.starts.count(index[0].start) == 2:
            raise KeyboardInterrupt
        return super().__getitem__(index)


def test_a_fit_resumes_only_with_the_same_rows_and_options(tmp_path):
    x, noise = np.random.default_rng(0).random((2, 1_000_000))
    y, state = x + noise, tmp_path / "state"
    with h5py.File(tmp_path / "rows.h5", "w") as file:
        file["x"], file["y"] = x, y
    run_python(f"""
        import sys
        sys.path.append({os.path.dirname(__file__)!r})
        from test_checkpoint import OPTIONS, Failing, fit, h5py, pytest
        file = h5py.File({str(tmp_path / "rows.h5")!r})
        with pytest.raises(KeyboardInterrupt):
            fit(dict(x=Failing(file["x"], limit=600_000), y=file["y"][:]), **OPTIONS, checkpoint={str(state)!r})
    """, KLLR_CHECKPOINT_SECONDS="0")
    with h5py.File(tmp_path / "rows.h5") as file:
        with pytest.raises(OptionError, match="checkpoint: .* the options changed"):
            fit({"x": file["x"], "y": y}, **OPTIONS, seed=1, checkpoint=state)
        with pytest.raises(OptionError, match="checkpoint: .* the input changed"):
            fit({"x": file["x"], "y": np.append(y[:-1], 0)}, **OPTIONS, checkpoint=state)
        watched = Failing(file["x"])
        resumed = fit({"x": watched, "y": y}, **OPTIONS, checkpoint=state)

    # Every block is read once for the hash, and again only if the checkpoint lacks it.
    assert [watched.starts.count(start) for start in sorted(set(watched.starts))[1:]] == [1, 1, 2, 2]
    assert_same(resumed, fit({"x": x, "y": y}, **OPTIONS))
    assert not state.exists()


def test_a_checkpoint_replaces_neither_an_input_nor_another_file(rows, tmp_path):
    np.savez(tmp_path / "rows.npz", **rows)
    (tmp_path / "notes").write_text("Not a checkpoint.")
    with pytest.raises(OptionError, match="checkpoint: .* is an input"):
        fit(tmp_path / "rows.npz", **OPTIONS, checkpoint=tmp_path / "rows.npz")
    with pytest.raises(ValueError, match="notes"):
        fit(tmp_path / "rows.npz", **OPTIONS, checkpoint=tmp_path / "notes")
    assert (tmp_path / "notes").read_text() == "Not a checkpoint."
