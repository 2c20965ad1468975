import numpy as np
import pytest
from matplotlib import pyplot
from scipy import stats
from support import assert_close, gaussian, line, slopes

import kllr_gpu
from kllr_gpu import KllrWarning, OptionError, get_params, kllr_model, set_params

model = kllr_model()
FEW = {"bins": 4, "xrange": [0.2, 0.8]}
GRID = np.linspace(0.2, 0.8, 4)


@pytest.fixture(autouse=True)
def tidy():
    yield
    set_params(reset=True)
    pyplot.close("all")


def briefly(function, *arguments, **options):
    return function(*arguments, nBootstrap=10, **FEW, **options)


def assert_band(data, name, realizations, percentiles=(16, 84)):
    want = np.percentile(realizations, [50, *percentiles], axis=0)
    assert_close([data[name], data[f"{name}-"], data[f"{name}+"]], want)


def test_the_summary_returns_and_draws_medians_and_percentiles(rows):
    set_params(scatter_factor=2)
    _, mean, _, slope, scatter, _, _ = briefly(model.fit, rows["x"], rows["y"], rows["e"])
    data, ax = briefly(
        kllr_gpu.Plot_Fit_Summary, rows, "x", "y", "e", percentile=[5, 95], xlog=True, ylog=True, show_data=True)
    assert list(data) == ["x", "y", "y-", "y+", "slope", "slope-", "slope+", "scatter", "scatter-", "scatter+"]
    assert_close(data["x"], 10**GRID)
    for axes, name, realizations in zip(ax, ["y", "slope", "scatter"], [10**mean, slope, 2 * scatter]):
        assert_band(data, name, realizations, (5, 95))
        assert_close(axes.lines[-1].get_ydata(), data[name])
    assert [axes.get_yscale() for axes in ax] == ["log", "linear", "linear"]


def test_axes_that_are_passed_back_are_drawn_over_in_a_new_colour(rows):
    _, ax = kllr_gpu.Plot_Fit_Summary(rows, "x", "y", nBootstrap=1)
    assert kllr_gpu.Plot_Fit_Summary(rows, "x", "z", nBootstrap=1, ax=ax)[1] is ax
    assert len({curve.get_color() for curve in ax[1].lines}) == 2


def test_higher_moments_are_those_of_the_model(rows):
    *_, skewness, kurtosis = briefly(model.fit, rows["x"], rows["y"], compute_skewness=True, compute_kurtosis=True)
    data, ax = briefly(kllr_gpu.Plot_Higher_Moments, rows, "x", "y")
    assert_band(data, "skew", skewness)
    assert_band(data, "kurt", kurtosis)
    assert ax.shape == (2,)


def test_covariances_include_variances_and_the_square_of_the_factor(rows):
    set_params(scatter_factor=3)
    data, ax = kllr_gpu.Plot_Cov_Corr_Matrix(rows, "x", ["y", "z"], nBootstrap=1, xlog=True, **FEW)
    assert [key for key in data if key[-1] not in "+-"] == ["x", "cov_y_y", "cov_y_z", "cov_z_z"]
    assert_close(data["x"], GRID)
    assert_close(data["cov_z_z"], [9 * line(rows["x"], rows["z"], gaussian(rows["x"], at))[2] ** 2 for at in GRID])
    assert_close(ax[1, 0].lines[0].get_xydata().T, [10**GRID, data["cov_y_z"]])


def test_a_split_matrix_returns_every_pair(rows):
    data, ax = kllr_gpu.Plot_Cov_Corr_Matrix_Split(
        rows, "x", ["y", "z", "u"], "w", [0, 1, 2], Output_mode="corr", nBootstrap=1, **FEW)
    assert [key for key in data["Bin1"] if key[-1] not in "+-"] == ["x", "corr_y_z", "corr_y_u", "corr_z_u"]
    x, y, z = (rows[name][rows["w"] > 1] for name in "xyz")
    weights = gaussian(x, GRID[0])
    covariance = np.cov(line(x, y, weights)[3], line(x, z, weights)[3], aweights=weights)
    assert_close(data["Bin1"]["corr_y_z"][0], covariance[0, 1] / np.sqrt(np.prod(np.diag(covariance))))
    assert ax.shape == (2, 2)


@pytest.mark.parametrize("mode", ["Data", "residuals"])
def test_equal_counts_partition_the_rows(rows, mode):
    x, y, z = (rows[name] for name in "xyz")
    order = np.argsort(z if mode == "Data" else model.residuals(x, z, bins=4, nBootstrap=1))
    data, _ = kllr_gpu.Plot_Fit_Summary_Split(rows, "x", "y", "z", 3, mode, bins=4, xrange=[0.4, 0.6], nBootstrap=1)
    assert list(data) == ["Bin0", "Bin1", "Bin2"]
    for subset, chosen in zip(data.values(), np.split(order, 3)):
        assert_close(subset["slope"], slopes(x[chosen], y[chosen], subset["x"]))


def test_rows_without_a_residual_to_split_on_are_counted(rows):
    beyond = np.count_nonzero((rows["x"] < 0.2) | (rows["x"] > 0.8))
    with pytest.warns(KllrWarning) as caught:
        kllr_gpu.Plot_Fit_Summary_Split(rows, "x", "y", "z", 2, "Residuals", bins=[0.2, 0.8], nBootstrap=1)
    assert str(caught[0].message).startswith(f"{beyond} rows are in no subset")


def test_given_edges_hold_their_upper_value_and_an_empty_subset_is_left_out(rows):
    rows["n"] = np.arange(600) % 3
    with pytest.warns(KllrWarning, match="Bin1, from 1 to 1.5, has no rows"):
        data, _ = kllr_gpu.Plot_Higher_Moments_Split(rows, "x", "y", "n", [0, 1, 1.5, 2], nBootstrap=1, **FEW)
    assert list(data) == ["Bin0", "Bin2"]
    want = model.fit(rows["x"][1::3], rows["y"][1::3], nBootstrap=1, compute_skewness=True, **FEW)[5]
    assert_close(data["Bin0"]["skew"], want)


def assert_distribution(data, residuals, edges):
    assert_band(data, "Residuals", residuals)
    assert_close(data["PDFs"], [np.histogram(row, edges, density=True)[0] for row in residuals])
    assert_close(data["PDFbins"], edges[:-1] + np.diff(edges) / 2)
    assert_band(data, "mean", residuals.mean(axis=1))
    assert_band(data, "sdev", residuals.std(axis=1))
    assert_band(data, "skew", stats.skew(residuals, axis=1))
    assert_band(data, "kurt", stats.kurtosis(residuals, axis=1, fisher=False))


def test_the_histogram_and_moments_are_those_of_each_realizations_residuals(rows):
    data, figure = briefly(kllr_gpu.Plot_Residual, rows, "x", "y", PDFrange=(-2, 2), return_moments=True)
    assert_distribution(data, briefly(model.residuals, rows["x"], rows["y"]), np.linspace(-2, 2, 15))
    assert isinstance(figure, pyplot.Figure)


def test_each_subset_has_the_moments_of_its_own_residuals(rows):
    edges = np.array([-3.0, -1, 0, 2])
    data, _ = briefly(kllr_gpu.Plot_Residual_Split, rows, "x", "y", "u", [-9, 0, 9], PDFbins=edges, return_moments=True)
    positive = rows["u"][(rows["x"] >= 0.2) & (rows["x"] <= 0.8)] > 0
    assert_distribution(data["Bin1"], briefly(model.residuals, rows["x"], rows["y"])[:, positive], edges)


def test_rows_with_missing_values_leave_the_residuals(rows):
    rows["y"][4] = np.nan
    with pytest.warns(KllrWarning, match="1 of 600 rows"):
        assert kllr_gpu.Plot_Residual(rows, "x", "y", nBootstrap=1)[0]["Residuals"].shape == (599,)


def test_settings_change_reset_and_warn_of_unknown_names():
    with pytest.warns(KllrWarning, match="'size' is ignored"):
        set_params(title_fontsize=9, size=1)
    assert get_params()["title_fontsize"] == 9
    set_params(reset=True, scatter_factor=2)
    assert (get_params()["title_fontsize"], get_params()["scatter_factor"]) == (25, 2)
    assert get_params()["default_cmap"].name == "coolwarm"


@pytest.mark.parametrize("options", [
    {}, {"split_bins": [2, 1]}, {"split_bins": 2, "split_mode": "rank"}, {"split_bins": 2, "percentile": [5, 105]},
    {"split_bins": 2, "ax": [None]},
])
def test_bad_plot_arguments_are_refused_by_name(rows, options):
    with pytest.raises(OptionError, match=list(options or ["split_bins"])[-1]):
        kllr_gpu.Plot_Fit_Summary_Split(rows, "x", "y", "w", nBootstrap=1, **FEW, **options)
