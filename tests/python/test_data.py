"""Every kind of table and column gives the fit of its values."""

import numpy as np
import pandas as pd
import pytest
from astropy import units
from astropy.io import fits
from astropy.table import MaskedColumn, QTable, Table
from astropy.utils.masked import Masked
from support import assert_close, line, slopes

from kllr_gpu import CatalogError, KllrWarning, OptionError, fit, kllr_model

GRID = [0.3, 0.6]


def slope(data, **options):
    return fit(data, **{"x": "x", "y": "y", "grid": GRID, "bootstrap": 0, **options}).slope().value


TABLES = {
    "dict": dict,
    "lists": lambda rows: {name: list(column) for name, column in rows.items()},
    "pandas": lambda rows: pd.DataFrame(rows, index=np.arange(600)[::-1]).assign(name="text"),
    "astropy": Table,
    "quantities": lambda rows: QTable({name: column * units.m for name, column in rows.items()}),
    "structured": lambda rows: Table(rows).as_array(),
    "unaligned": lambda rows: np.rec.fromarrays([np.zeros(600, "i1"), rows["x"], rows["y"]], names="n,x,y"),
    "fits": lambda rows: fits.table_to_hdu(Table(rows)).data,
}


@pytest.mark.parametrize("kind", TABLES)
def test_tables_give_the_fit_of_their_columns(rows, kind):
    assert_close(slope(TABLES[kind](rows)), slopes(rows["x"], rows["y"], GRID))


@pytest.mark.parametrize("dtype", ["f2", "f4", ">f4", ">f8", "g", "i1", ">i2", "u4", "i8", "?", "O"])
def test_any_real_type_is_summed_in_double(rows, dtype):
    y = (np.floor(10 * rows["y"]).clip(0) if dtype != "?" else rows["y"] > 1).astype(dtype)
    assert_close(slope({"x": rows["x"], "y": y}), slopes(rows["x"], y.astype(float), GRID))


def test_reversed_strided_and_read_only_views_are_read_in_every_chunk():
    x, noise = np.random.default_rng(0).random((2, 1_200_002))
    x, y = x[::-2], (x + noise).astype(np.float32)[::-1].copy()[::2]
    y.flags.writeable = False
    assert_close(slope({"x": x, "y": y}), slopes(x, y.astype(float), GRID))


MASKS = {
    "nan": lambda y, bad: np.where(bad, np.nan, y),
    "numpy": np.ma.MaskedArray,
    "column": lambda y, bad: MaskedColumn(y, mask=bad),
    "quantity": lambda y, bad: Masked(y * units.m, bad),
    "nullable": lambda y, bad: pd.Series(y, dtype="Float64").mask(bad),
    "objects": lambda y, bad: pd.Series([pd.NA if masked else value for value, masked in zip(y, bad)]),
}


@pytest.mark.parametrize("kind", MASKS)
def test_masked_values_are_missing(rows, kind):
    bad = np.arange(600) % 7 == 0
    y, want = MASKS[kind](np.where(bad, 1e3, rows["y"]), bad), slopes(rows["x"][~bad], rows["y"][~bad], GRID)
    with pytest.warns(KllrWarning, match="86 rows were dropped"):
        assert_close(slope({"x": rows["x"], "y": y}), want)
    with pytest.warns(KllrWarning, match="86 rows were dropped"):
        assert_close(kllr_model().fit(rows["x"], y, bins=GRID, nBootstrap=1)[3], want)


def test_a_mask_follows_the_elements_of_a_matrix(rows):
    X = np.ma.MaskedArray(np.column_stack([rows["u"], rows["x"]]))
    X[:10, 0] = X[-5:, 1] = np.ma.masked
    with pytest.warns(KllrWarning, match="5 rows were dropped"):
        assert_close(slope({"X": X, "y": rows["y"]}, x="X[1]"), slopes(rows["x"][:-5], rows["y"][:-5], GRID))
    with pytest.warns(KllrWarning, match="15 rows were dropped"):
        kllr_model().linear_regression(X, rows["y"])


def test_expressions_filters_and_sentinels_work_in_memory(rows):
    data = {"Mass": 10 ** rows["x"], "y": np.where(np.arange(600) < 9, -999, rows["y"]), "w": rows["w"]}
    used = (rows["w"] > 1) & (np.arange(600) >= 9)
    with pytest.warns(KllrWarning, match="dropped"):
        got = slope(data, x="log10(mass)", where="w > 1", missing={-999, -1})
    assert_close(got, slopes(rows["x"][used], rows["y"][used], GRID))


@pytest.mark.parametrize("column", [
    np.asarray, list, pd.arrays.SparseArray, lambda y: pd.Series(y, dtype="Float32"),
    lambda y: np.array([*y[:-1], np.nan], object), lambda y: pd.Series([*y[:-1], pd.NA], dtype=object),
])
def test_a_sentinel_is_found_in_single_precision_whatever_holds_it(rows, column):
    bad = (np.arange(600) % 7 == 0) | (np.arange(600) == 599)
    y = np.where(bad, -99.9, rows["y"]).astype(np.float32)
    with pytest.warns(KllrWarning, match="87 rows were dropped"):
        got = slope({"x": rows["x"], "y": column(y)}, missing=-99.9)
    assert_close(got, slopes(rows["x"][~bad], y[~bad].astype(float), GRID))


def test_a_list_of_masked_rows_keeps_its_masks(rows):
    X = np.ma.MaskedArray(np.column_stack([rows["x"], rows["u"]]))
    X[:10, 1] = np.ma.masked
    with pytest.warns(KllrWarning, match="10 rows were dropped"):
        got = kllr_model().linear_regression(list(X), rows["y"])[1]
    assert_close(got, line(X.data[10:], rows["y"][10:], np.ones(590))[1])


def test_files_are_read_as_one_catalog(rows, tmp_path):
    frame = pd.DataFrame(rows)
    frame[:200].to_csv(tmp_path / "part1.csv", index=False)
    frame[200:].to_csv(tmp_path / "part2.csv", index=False)
    for paths in [str(tmp_path / "part*.csv"), tmp_path, [tmp_path / "part1.csv", str(tmp_path / "part2.csv")]]:
        assert_close(slope(paths), slopes(rows["x"], rows["y"], GRID))


def test_a_file_and_its_arrays_give_the_same_realizations(rows, tmp_path):
    Table(rows).write(tmp_path / "rows.fits")
    both = [fit(data, "x", "y", bootstrap=5, seed=3).slope().realizations for data in (rows, tmp_path / "rows.fits")]
    assert_close(*both)


@pytest.mark.parametrize("data, error, message", [
    ({"x": [1, 2], "why": [1, 2]}, OptionError, "'y'"),
    ({"x": [1, 2], "y": [1, 2, 3]}, CatalogError, "'y' has 3 rows, but 'x' has 2"),
    ({"x": [1, 2], "y": ["a", "b"]}, CatalogError, "not real numbers"),
    ({"x": [1, 2], "y": [1j, 2j]}, CatalogError, "not real numbers"),
    ({"x": [1, 2], "y": 3}, CatalogError, "single value"),
    ({"x": [], "y": []}, CatalogError, "no usable rows"),
    ({}, OptionError, "'x'"),
    (np.zeros((5, 2)), OptionError, "Expected file paths"),
    ("absent.csv", CatalogError, "absent.csv"),
])
def test_bad_data_are_refused_with_their_cause(data, error, message):
    with pytest.raises(error, match=message):
        slope(data)
