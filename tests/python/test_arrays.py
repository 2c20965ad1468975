"""Arrays where columns are named, and quantities where numbers are."""

import pickle

import numpy as np
import pandas as pd
import pytest
from astropy import units as u
from astropy.table import QTable, Table
from support import assert_close, gaussian, line, slopes

from kllr_gpu import CatalogError, OptionError, Summary, fit, kllr_model

GRID = [0.3, 0.6]


def test_arrays_give_the_fit_and_the_realizations_of_named_columns(rows):
    mask, options = rows["u"] > -1, {"grid": GRID, "bootstrap": 5}
    named = fit(rows, "x", "y", y_err="e", weight="w", where="u > -1", **options).slope()
    got = fit(x=rows["x"], y=list(rows["y"]), y_err=pd.Series(rows["e"]), weight=rows["w"], where=mask, **options)
    weights = [gaussian(rows["x"], centre) * rows["w"] / rows["e"] * mask for centre in GRID]
    assert_close(got.slope("y", "x").value, [line(rows["x"], rows["y"], own)[1][0] for own in weights])
    assert_close(got.slope().realizations, named.realizations)
    assert_close(fit(rows["x"], rows["y"], **options).slope().value, slopes(rows["x"], rows["y"], GRID))


@pytest.mark.parametrize("give, name", [
    (lambda y, z: [y, z], "y[1]"), (lambda y, z: np.column_stack([y, z]), "y[1]"), (lambda y, z: ("y", z), "y[1]"),
    (lambda y, z: {"gas": y, "stars": z}, "stars"), (lambda y, z: pd.DataFrame({"gas": y, "stars": z}), "stars"),
    (lambda y, z: pd.Index(["y", "z"]), "z"), (lambda y, z: iter(["y", "z"]), "z"),
])
def test_several_responses_are_named_by_place_or_by_key(rows, give, name):
    result = fit(rows, "x", give(rows["y"], rows["z"]), grid=GRID, bootstrap=0)
    assert_close(result.slope(name).value, slopes(rows["x"], rows["z"], GRID))


def test_errors_follow_the_keys_of_their_responses(rows):
    got = fit(x=rows["x"], y={"a": rows["y"], "b": rows["z"]}, y_err={"b": rows["e"] / 2}, grid=GRID, bootstrap=0)
    want = fit(rows, "x", ["y", "z"], y_err=[None, "e/2"], grid=GRID, bootstrap=0)
    assert_close([got.scatter(y).value for y in "ab"], [want.scatter(y).value for y in "yz"])


def test_arrays_split_and_cluster(rows):
    kinds, groups = np.where(rows["u"] > 0, "late", "early"), np.arange(600) // 3
    got = fit(rows, "x", "y", split=list(kinds), cluster=groups, grid=GRID, bootstrap=5)
    want = fit({**rows, "k": kinds, "g": groups}, "x", "y", split="k", cluster="g", grid=GRID, bootstrap=5)
    assert [one.subset for one in got] == ["split = early", "split = late"]
    assert_close(got[1].slope().realizations, want[1].slope().realizations)


def test_an_array_never_passes_for_the_column_that_it_was_computed_from(rows):
    frame = pd.DataFrame(rows)
    result = fit(frame, x=frame["x"] / 2, y="x + y", grid=[0.25], bootstrap=0)
    assert_close(result.slope().value, slopes(rows["x"] / 2, rows["x"] + rows["y"], [0.25]))
    with pytest.raises(OptionError, match="no column 'x_'"):
        result.predict(frame)


def test_new_rows_are_the_values_of_the_fits_expressions(rows):
    table = {"M": 10 ** rows["x"], "y": rows["y"], "w": rows["w"]}
    result = fit(table, "log10(M)", "y", where="w > 0", grid=[0.2, 0.5, 0.8], bootstrap=0)
    intercept, (slope,), scatter, _ = line(rows["x"], rows["y"], gaussian(rows["x"], 0.5))
    assert_close(result.predict(0.5), [intercept + slope / 2, scatter])
    for scales in (rows["x"], list(rows["x"]), pd.Series(rows["x"])):
        assert_close(result.predict(scales), result.predict(table))
    residuals = result.residuals(table)["y"]
    assert_close(result.residuals(x=rows["x"], y=rows["y"])["y"], residuals)
    assert (result.outliers(x=rows["x"], y=rows["y"], sigma=2) == (np.abs(residuals) > 2)).all()


def test_several_regressors_are_a_matrix_or_a_list_and_a_mask_is_not_remembered(rows):
    X = np.column_stack([rows["x"], rows["u"]])
    result, named = fit(x=X, y=rows["y"], where=rows["w"] > 1), fit(rows, ["x", "u"], "y", where="w > 1")
    for values in (X, list(X.T)):
        assert_close(result.predict(values), named.predict(rows))
    assert_close(result.residuals(x=X, y=rows["y"])["y"], named.residuals(rows, where=None)["y"])
    with pytest.raises(OptionError, match=r"x: Expected an array for 'x\[0\]', an array for 'x\[1\]'"):
        result.predict(rows["x"])


@pytest.mark.parametrize("change, error, message", [
    ({"where": np.arange(600)}, OptionError, "where: .* True or False for each row, not int64"),
    ({"where": np.ones(5, bool)}, CatalogError, "'where' has 5 rows"),
    ({"weight": np.ones(5)}, CatalogError, "'weight' has 5 rows"),
    ({"x": np.ones((2, 600))}, OptionError, "x: This is 600 columns"),
    ({"y": None}, OptionError, "y: Name a column"),
    ({"y": 3.0}, OptionError, "y: Expected the name of a column, or an array"),
    ({"x": "x", "y": "y"}, OptionError, "data: Give the files or the table"),
    ({"y": {"x": np.ones(600)}}, OptionError, "column 'x' already"),
    ({"y_err": {"z": np.ones(600)}}, OptionError, "'z' is none of the columns 'y'"),
    ({"data": [{}, {}]}, OptionError, "x: An array goes with one table"),
    ({"clip": 3 * u.m}, OptionError, "clip: Expected plain numbers"),
])
def test_bad_arrays_are_refused_with_their_cause(rows, change, error, message):
    with pytest.raises(error, match=message):
        fit(**{"x": rows["x"], "y": rows["y"], **change})


@pytest.mark.parametrize("grid", [
    {"range": [300, 600] * u.kpc, "bins": 2}, {"range": (300 * u.kpc, 0.6 * u.Mpc), "bins": 2},
    {"grid": [3e5, 6e5] * u.pc},
])
def test_quantities_are_converted_to_the_unit_of_the_scale(rows, tmp_path, grid):
    table = Table({"R": rows["x"] * u.Mpc, "y": rows["y"]})
    table.write(tmp_path / "rows.fits")
    for data in (table, QTable(table), tmp_path / "rows.fits"):
        result = fit(data, "r", "y", width=100 * u.kpc, bootstrap=0, **grid)
        assert_close(result.scale, GRID)
        assert_close(result.slope().value, slopes(rows["x"], rows["y"], GRID, 0.1))


def test_a_logarithmic_scale_takes_masses_and_a_plain_one_any_numbers(rows):
    table = QTable({"M": 10 ** rows["x"] * u.Msun, "y": rows["y"]})
    options = {"grid": (10 ** np.array(GRID) * u.Msun).to(u.kg), "width": 0.2 * u.dex, "bootstrap": 0}
    for result in (
        fit(table, "log10(M)", "y", **options), fit(x=u.Dex(table["M"]), y=rows["y"], **options),
        fit(rows, "x", "y", grid=GRID * u.m, width=20 * u.cm),
        fit({"M": 10 ** rows["x"], "y": rows["y"]}, "log10(M)", "y", grid=10 ** np.array(GRID) * u.Msun),
    ):
        assert_close(result.slope().value, slopes(rows["x"], rows["y"], GRID))
    result = fit(table, "log10(m)", "y", grid=GRID)
    assert_close(result.predict(table["M"].to(u.kg)), result.predict(rows["x"]))
    with pytest.raises(OptionError, match="range: It is in kpc, which does not convert to the solMass of 'M'"):
        fit(table, "M", "y", range=[1, 2] * u.kpc)


@pytest.mark.parametrize("unit", [u.m, 1])
def test_columns_that_differ_in_case_keep_their_own_units(rows, unit):
    table = QTable({"R": rows["y"] * u.s, "r": rows["x"] * unit})
    assert_close(fit(table, "r", "R", grid=GRID * u.m).slope().value, slopes(rows["x"], rows["y"], GRID))


def test_errors_edges_and_new_rows_are_converted_too(rows):
    got = fit(
        x=rows["x"] * u.Mpc, y=rows["y"] * u.keV, y_err=1e3 * rows["e"] * u.eV, split=rows["w"] * u.Gyr,
        split_edges=[0, 2000] * u.Myr, grid=GRID)
    want = fit(rows, "x", "y", y_err="e", grid=GRID)
    assert list(got.subset_range) == [0, 2]
    assert_close(got.scatter().value, want.scatter().value)
    assert_close(pickle.loads(pickle.dumps(got)).predict(450 * u.kpc), want.predict(0.45))
    with pytest.raises(CatalogError, match="'x' is in kpc here, but has been in Mpc"):
        got.predict(Table({"x": [450] * u.kpc}))


def test_chunks_of_a_summary_keep_to_one_unit(rows):
    x, y = rows["x"] * u.Mpc, rows["y"]
    summary = Summary(x[:300], y[:300]).add(x=x[300:500].to(u.kpc), y=y[300:500])
    assert_close(summary.fit(grid=[300, 600] * u.kpc).slope().value, slopes(rows["x"][:500], y[:500], GRID))
    with pytest.raises(CatalogError, match="'x' is in kpc here"):
        summary.merge(Summary(x[500:].to(u.kpc), y[500:]))


def test_the_stand_in_takes_quantities(rows):
    model, x = kllr_model(kernel_width=200 * u.kpc), rows["x"] * u.Mpc
    slope = model.fit(x, rows["y"], xrange=[300, 600] * u.kpc, bins=2, nBootstrap=1)[3]
    assert_close(slope, slopes(x.value, rows["y"], GRID))
    residuals = model.residuals(x, rows["y"], bins=[300, 600] * u.kpc, nBootstrap=1)
    assert len(residuals) == np.sum(np.abs(rows["x"] - 0.45) <= 0.15)
