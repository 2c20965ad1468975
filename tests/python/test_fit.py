import pickle

import numpy as np
import pytest
from support import assert_close, gaussian, line, slopes

from kllr_gpu import CatalogError, DeviceError, KllrWarning, OptionError, fit, load

GRID = [0.2, 0.5, 0.8]


def test_bands_come_from_realizations_that_are_joint_across_curves(rows):
    result = fit(rows, x="x", y=["y", "z"], grid=GRID, bootstrap=200, percentiles=(5, 95))
    slope = result.slope("z")
    assert_close(slope.value, slopes(rows["x"], rows["z"], GRID))
    assert_close(slope.std_error, slope.realizations.std(axis=0, ddof=1))
    assert_close([slope.lower, slope.upper], np.percentile(slope.realizations, [5, 95], axis=0))
    product = result.correlation("z", "y").realizations * result.scatter().realizations
    assert_close(product * result.scatter("z").realizations, result.covariance("y", "z").realizations)
    assert (result.run.rows_used, result.run.resampling, list(slope.status)) == (600, "poisson", ["ok"] * 3)


def test_weights_errors_kernel_and_moments_reach_the_library(rows):
    result = fit(
        rows, ["x", "u"], ["y", "z"], y_err=["e", None], error_weighting="inverse_variance", weight="w",
        kernel="TopHat", widths=[0.3, 0.5], range=(0.4, 0.6), moments=5, bootstrap=0, threads=1, memory="1.5GiB")
    X, weights = np.column_stack([rows["x"], rows["u"]]), rows["w"] * (np.abs(rows["x"] - 0.6) < 0.25)
    assert_close(result.slope("y", "u").value[1], line(X, rows["y"], weights / rows["e"] ** 2)[1][1])
    assert_close(result.moment(5, "z").value[1], np.average(line(X, rows["z"], weights)[3] ** 5, weights=weights), 1e-6)
    assert result.slope().realizations.shape == (0, 2)


def test_scatter_factor_and_proxy_follow_their_formulas(rows):
    result = fit(rows, "x", "y", grid=[0.5], scatter_factor="ln10", proxy=True, bootstrap=0)
    _, (slope,), scatter, _ = line(rows["x"], rows["y"], gaussian(rows["x"], 0.5))
    assert_close(result.scatter().value, [np.log(10) * scatter])
    assert_close(result.proxy_scatter().value, [np.log(10) * scatter / slope])


def test_widths_can_be_solved_for_or_chosen(rows):
    adaptive = fit(rows, "x", "y", grid=GRID, n_eff=150, bootstrap=0)
    assert_close([gaussian(rows["x"], *point).sum() for point in zip(GRID, adaptive.width)], [150] * 3, 1e-3)
    chosen = fit(rows, "x", "y", grid=GRID, width="auto", bootstrap=0)
    assert chosen.width[0] != 0.2
    assert_close(chosen.slope().value, slopes(rows["x"], rows["y"], GRID, chosen.width[0]))


def test_a_split_and_a_sweep_give_a_fit_for_each_subset_and_width(rows):
    result = fit(rows, "x", "y", grid=GRID, width=[0.1, 0.3], split="w", split_edges=[0, 1, 2], bootstrap=0)
    cases = [(chosen, width) for chosen in (rows["w"] < 1, rows["w"] >= 1) for width in (0.1, 0.3)]
    assert len(result) == 4 and list(result[-1].subset_range) == [1, 2]
    for one, (chosen, width) in zip(result, cases):
        assert_close(one.slope().value, slopes(rows["x"][chosen], rows["y"][chosen], GRID, width))
    with pytest.raises(OptionError, match="4 fits"):
        result.slope()


def test_clusters_and_simultaneous_bands_widen_the_band(rows):
    copies = {"x": np.tile(rows["x"], 4), "y": np.tile(rows["y"], 4), "original": np.tile(np.arange(600), 4)}
    options = [{}, {"cluster": "original"}, {"simultaneous": True}]
    plain, clustered, whole = (fit(copies, "x", "y", grid=GRID, **more).mean() for more in options)
    np.testing.assert_allclose(clustered.std_error / plain.std_error, 2, rtol=0.15)
    assert (whole.upper - whole.lower > plain.upper - plain.lower).all()


@pytest.mark.filterwarnings("ignore:.*(clip|reject)")
def test_clipping_refits_without_the_rows_of_its_mask(rows):
    rows["y"][[3, 30]] += 5
    result = fit(rows, "x", "y", clip=5, bootstrap=0)
    kept = ~result.clipped(rows)
    assert list(np.flatnonzero(~kept)) == [3, 30] and result.run.rows_clipped == 2
    assert_close(result.slope().value, slopes(rows["x"][kept], rows["y"][kept], result.scale))


def test_the_distribution_is_that_of_the_residuals(rows):
    result = fit(rows, "x", "y", histogram=10, histogram_range=(-5, 5), bootstrap=0)
    residuals, distribution = result.residuals(rows)["y"], result.distribution()
    assert_close([distribution.mean, distribution.deviation], [residuals.mean(), residuals.std()])
    assert_close(distribution.density, np.histogram(residuals, 10, (-5, 5), density=True)[0])


def test_a_saved_or_pickled_result_predicts_new_rows(rows, tmp_path):
    result = fit(rows, "x", ["y", "z"], grid=GRID, bootstrap=10)
    result.save(tmp_path / "fit.json")
    intercept, (slope,), scatter, _ = line(rows["x"], rows["z"], gaussian(rows["x"], 0.5))
    for again in (load(tmp_path / "fit.json"), pickle.loads(pickle.dumps(result))):
        assert_close(again.slope().upper, result.slope().upper, 0)
        assert_close(again.predict({"x": [0.5, 2]}, "z"), [[intercept + slope / 2, np.nan], [scatter, np.nan]])


def test_residuals_follow_the_fits_filter_and_sentinels_unless_given_others(rows, tmp_path):
    rows["y"][0], rows["w"][0] = -999, 1.5
    with pytest.warns(KllrWarning, match="1 row was dropped"):
        fit(rows, "x", "y", where="w > 1", missing=[-999], range=(0.05, 0.95)).save(tmp_path / "fit.json")
    result, undefined = load(tmp_path / "fit.json"), (rows["y"] == -999) | (np.abs(rows["x"] - 0.5) > 0.45)
    assert (np.isnan(result.residuals(rows)["y"]) == undefined | (rows["w"] <= 1)).all()
    assert (np.isnan(result.residuals(rows, where=None)["y"]) == undefined).all()


def test_a_file_that_is_no_result_is_refused(tmp_path):
    (tmp_path / "other.json").write_text("[1, 2")
    with pytest.raises(CatalogError, match="not a whole result"):
        load(tmp_path / "other.json")


def test_the_frame_has_the_tools_columns_and_statuses_arrive_as_warnings(rows):
    with pytest.warns(KllrWarning, match="1 of 2 points is extrapolated"):
        frame = fit(rows, "x", "y", grid=[0.5, 1.05], bootstrap=10).to_pandas()
    assert ",".join(frame.columns) == "subset,width,scale,quantity,y,other,value,std_error,lower,upper,status"
    slope = frame[frame["quantity"] == "slope"]
    assert_close(slope["value"], slopes(rows["x"], rows["y"], [0.5, 1.05]))
    assert list(slope["status"]) == ["ok", "extrapolated"]


def test_device_code_loads_inside_python(rows):
    result = fit(rows, "x", "y", grid=[0.5], bootstrap=0, backend="emulator", device=0)
    assert result.run.backend == "emulator"
    assert_close(result.slope().value, slopes(rows["x"], rows["y"], [0.5]))


def test_a_named_backend_never_falls_back(rows):
    try:
        assert fit(rows, "x", "y", bootstrap=0, backend="cuda").run.backend == "cuda"
    except DeviceError as error:
        assert "No Cuda device" in str(error)


@pytest.mark.parametrize("options, message", [
    ({"width": 0}, "width: A width must be finite and above 0"),
    ({"width": np.nan}, "width: .* not NaN"),
    ({"width": "wide"}, "width: Expected a number"),
    ({"width": 0.1, "n_eff": 5}, "only one of"),
    ({"bins": 2.5}, "bins: Expected a whole number"),
    ({"bootstrap": 1e6}, "bootstrap: .* 100,000"),
    ({"range": [1]}, "range: Expected two numbers"),
    ({"y_err": ["e", "e"]}, "y_err: "),
    ({"y_err": {"e"}}, "y_err: Expected a list"),
    ({"weight": 1}, "weight: Expected text"),
    ({"seed": object()}, "seed: Expected numbers or text"),
    ({"proxy": "yes"}, "proxy: Expected True or False"),
    ({"split_bins": 2}, "split: Name the column"),
    ({"device": 0.5}, "device: Expected whole numbers"),
    ({"device": [0, 1], "backend": "cpu"}, "device: .* the CPU backend has none"),
    ({"memory": "1K"}, "memory: This fit needs"),
    ({"memory": "lots"}, "memory: Expected a size"),
])
def test_bad_options_are_refused_by_name(rows, options, message):
    with pytest.raises(OptionError, match=message):
        fit(rows, "x", "y", **options)
