"""Writing results, and how often warnings are shown."""

import io
import warnings

import numpy as np
import pandas as pd
import pytest
from support import assert_close

from kllr_gpu import KllrWarning, fit, kllr_model, load


def test_the_csv_reads_back_as_the_frame_and_keeps_names_as_text(rows, tmp_path):
    result = fit(x=rows["x"], y={"=gas, hot": rows["y"]}, split=rows["w"], split_bins=2, grid=[0.3, 0.6], bootstrap=9)
    result.to_csv(tmp_path / "r.csv")
    got, want = pd.read_csv(tmp_path / "r.csv", float_precision="round_trip"), result.to_pandas()
    assert list(got.columns) == list(want.columns) and list(got.subset) == list(want.subset)
    assert_close(got.select_dtypes("number"), want.select_dtypes("number"), 0)
    assert set(got.y.dropna()) == {"'=gas, hot"}
    assert set(pd.read_csv(io.StringIO(result[1].to_csv())).subset) == {result[1].subset}
    assert [file.name for file in tmp_path.iterdir()] == ["r.csv"]


def test_saving_under_the_name_of_a_table_warns_and_still_writes_json(rows, tmp_path):
    result = fit(rows, "x", "y", bootstrap=0)
    with pytest.warns(KllrWarning, match="holds JSON.*to_csv"):
        result.save(tmp_path / "r.CSV")
    assert load(tmp_path / "r.CSV").to_csv() == result.to_csv()


def test_saving_follows_a_link_keeps_permissions_and_names_a_missing_folder(rows, tmp_path):
    result, file, link = fit(rows, "x", "y", bootstrap=0), tmp_path / "fit.json", tmp_path / "link.json"
    file.touch(0o600)
    link.symlink_to(file)
    result.save(link)
    assert link.is_symlink() and file.stat().st_mode & 0o777 == 0o600 and len(load(file)) == 1
    with pytest.raises(FileNotFoundError, match="absent/fit.json"):
        result.save(tmp_path / "absent" / "fit.json")


def small_fits(count):
    """Each has sparse points and dropped rows, in numbers of its own."""
    random = np.random.default_rng(0)
    for index in range(count):
        x, y = random.exponential(0.3, 60), random.normal(size=60)
        y[:1 + index % 3] = np.nan
        kllr_model(kernel_width=0.3).fit(x, y, bins=4 + index % 20, nBootstrap=1)

        # pandas and matplotlib do this all the time, and it makes Python forget what it has shown.
        with warnings.catch_warnings():
            pass


def shown(action, run):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter(action)
        run()
    assert {warning.filename for warning in caught} == {__file__}
    return [str(warning.message) for warning in caught]


def test_a_loop_warns_once_for_each_kind_unless_a_filter_asks_for_all():
    every = shown("always", lambda: small_fits(40))
    for _ in range(2):
        once = shown("default", lambda: small_fits(40))
        assert [sum(kind in text for text in once) for kind in ("dropped", "sparse")] == [1, 1] and len(once) == 2
    assert sum("dropped" in text for text in every) == 40 and len(set(every)) > 20


def test_another_line_and_a_notebooks_next_cell_warn_again():
    def run():
        fit(x=np.arange(5) / 10, y=np.arange(5), bins=2)
        for _ in range(2):
            fit(x=np.arange(6) / 10, y=np.arange(6), bins=2)
            del globals()["__warningregistry__"]

    assert sum("sparse" in text for text in shown("default", run)) == 3
