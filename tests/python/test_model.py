import numpy as np
import pytest
from scipy import stats
from support import assert_close, gaussian, line, slopes

from kllr_gpu import CatalogError, KllrWarning, OptionError, calculate_weights, kllr_model

model = kllr_model()


def test_fit_has_a_first_axis_whose_entry_0_is_the_unresampled_fit(rows):
    grid, *stacked = model.fit(rows["x"], rows["y"])
    _, *single = model.fit(rows["x"], rows["y"], nBootstrap=1)
    assert_close(grid, np.linspace(rows["x"].min(), rows["x"].max(), 25))
    assert [array.shape for array in stacked] == [(100, 25)] * 6
    assert_close(np.array(stacked)[:, 0], single)
    assert_close(single[2], slopes(rows["x"], rows["y"], grid))
    assert np.isnan(single[4:]).all()


@pytest.mark.parametrize("count, shape", [(1, (4,)), (3, (3, 4))])
def test_several_regressors_give_no_mean_and_a_last_axis_of_slopes(rows, count, shape):
    X = np.column_stack([rows["x"], rows["u"]])
    grid, mean, intercept, slope, _, skewness, kurtosis = model.fit(
        X, rows["y"], bins=4, nBootstrap=count, compute_kurtosis=True)
    assert mean is None
    assert (intercept.shape, slope.shape, skewness.shape) == (shape, (*shape, 2), shape)
    assert np.isnan(skewness).all() and np.isfinite(kurtosis).all()
    assert_close(slope.reshape(-1, 2)[1], line(X, rows["y"], gaussian(rows["x"], grid[1]))[1])


@pytest.mark.parametrize("xrange", [[0.2, 0.8], [None, 0.5], (0.5, None), np.array([0.8, 0.2])])
def test_xrange_may_be_open_or_fall_and_cuts_no_rows(rows, xrange):
    x, y = rows["x"], rows["y"]
    grid, _, _, slope, *_ = model.fit(x, y, xrange=xrange, bins=3, nBootstrap=1)
    assert_close(grid, np.linspace(xrange[0] or x.min(), xrange[1] or x.max(), 3))
    assert_close(slope, slopes(x, y, grid))


def test_widths_may_be_a_list_and_the_kernel_capitalized(rows):
    grid, widths = [0.7, 0.2], [0.1, 0.3]
    slope = kllr_model("Gaussian", widths).fit(rows["x"], rows["y"], bins=grid, nBootstrap=1, fast_calc=True)[3]
    assert_close(slope, [slopes(rows["x"], rows["y"], [centre], width)[0] for centre, width in zip(grid, widths)])


def test_an_empty_window_is_nan_and_warns_at_the_callers_line(rows):
    with pytest.warns(KllrWarning, match="1 of 2 points is empty") as caught:
        slope = model.fit(rows["x"], rows["y"], bins=[0.5, 3], nBootstrap=2, kernel_type="tophat", kernel_width=0.4)[3]
    inside = np.abs(rows["x"] - 0.5) < 0.2
    assert_close(slope[0], [np.polyfit(rows["x"][inside], rows["y"][inside], 1)[0], np.nan])
    assert caught[0].filename == __file__


def test_realizations_are_joint_across_calls_and_leave_numpys_generator_alone(rows):
    x, y, z = (rows[name] for name in "xyz")
    np.random.seed(4)
    of_y, of_z, of_sum = (model.fit(x, response, bins=3, nBootstrap=5)[3] for response in (y, z, y + z))
    assert_close(of_y + of_z, of_sum)
    assert len(set(of_y[:, 0])) == 5
    assert np.random.random() == np.random.RandomState(4).random()


def test_a_response_with_itself_gives_its_variance(rows):
    x, y = rows["x"], rows["y"]
    grid, variance = model.covariance(x, y, y, bins=3, nBootstrap=5)
    assert variance.shape == (5, 3)
    assert_close(variance[0], [line(x, y, gaussian(x, centre))[2] ** 2 for centre in grid])
    assert_close(model.correlation(x, y, y, bins=3, nBootstrap=1)[1], np.ones(3))


@pytest.mark.parametrize("regressors", [["x"], ["x", "u"]])
def test_each_realizations_residuals_are_from_its_own_interpolated_lines(rows, regressors):
    X, x, y = np.column_stack([rows[name] for name in regressors]), rows["x"], rows["y"]
    grid, _, intercept, slope, scatter, _, _ = model.fit(X, y, rows["e"], bins=7, nBootstrap=4)
    residuals = model.residuals(X, y, rows["e"], bins=7, nBootstrap=4)
    for b, beta in enumerate(slope.reshape(4, 7, -1)):
        mean = np.interp(x, grid, intercept[b]) + sum(np.interp(x, grid, s) * c for s, c in zip(beta.T, X.T))
        assert_close(residuals[b], (y - mean) / np.interp(x, grid, scatter[b]))


def test_residuals_leave_out_rows_beyond_xrange_but_keep_the_place_of_missing_ones(rows):
    x, y = rows["x"], rows["y"]
    inside = (x >= 0.2) & (x <= 0.8)
    y[np.flatnonzero(inside)[5]] = np.nan
    with pytest.warns(KllrWarning, match="1 row was dropped"):
        residuals = model.residuals(x, y, xrange=[0.2, 0.8], nBootstrap=1)
    assert residuals.shape == (inside.sum(),)
    assert list(np.flatnonzero(np.isnan(residuals))) == [5]


def test_an_exact_line_has_no_residuals_in_any_realization(rows):
    assert np.isnan(model.residuals(rows["x"], 0.1 + 0.7 * rows["x"], nBootstrap=3)).all()


def test_outlier_rejection_keeps_rows_beyond_a_narrowed_xrange(rows):
    x, y = rows["x"], rows["y"]
    within, beyond = np.argmin(np.abs(x - 0.5)), np.argmax(x)
    y[[within, beyond]] += 5
    assert list(np.flatnonzero(~model.outlier_rejection(x, y, 5, xrange=[0.3, 0.6]))) == [within]


def test_linear_regression_is_weighted_least_squares(rows):
    X, y, w = np.column_stack([1e6 + 50 * rows["x"], rows["u"]]), rows["y"], rows["w"]
    intercept, slope, scatter, skewness, kurtosis = model.linear_regression(X, y, None, w, True, True)
    want = line(X - [1e6, 0], y, w)
    m2, m3, m4 = (np.average(want[3] ** n, weights=w) for n in (2, 3, 4))
    assert_close([intercept, *slope, scatter], [want[0] - 1e6 * want[1][0], *want[1], want[2]])
    assert_close([skewness, kurtosis], [m3 / m2**1.5, m4 / m2**2])


def test_linear_regression_divides_weights_by_errors_and_omits_moments(rows):
    _, slope, _, *moments = model.linear_regression(rows["x"], rows["y"], rows["e"])
    assert_close(slope, line(rows["x"], rows["y"], 1 / rows["e"])[1])
    assert moments == [None, None]


def test_weights_are_a_normal_density_or_a_strict_top_hat():
    x = np.array([0, 0.25, 0.5, 0.74, np.nan])
    assert_close(calculate_weights(x, mu=0.5), stats.norm.pdf(x, 0.5, 0.2))
    assert_close(calculate_weights(x, "tophat", 0.5, 0.5), [0, 0, 1, 1, np.nan])


@pytest.mark.parametrize("arguments, error, message", [
    ({"kernel_type": "uniform"}, OptionError, "one of gaussian, tophat"),
    ({"kernel_width": -1}, OptionError, "above 0"),
    ({"kernel_width": [0.1, 0.2]}, OptionError, "one width for each of the 25"),
    ({"kernel_width": []}, OptionError, "one width for each of the 25"),
    ({"nBootstrap": 0}, OptionError, "nBootstrap"),
    ({"bins": 0, "xrange": [0, 1]}, OptionError, "grid points"),
    ({"xrange": 0.5}, OptionError, "two ends"),
    ({"xrange": [0, np.nan]}, OptionError, "finite"),
    ({"y_err": np.zeros(600)}, CatalogError, "row 0"),
    ({"y_err": np.ones(5)}, CatalogError, "'y_err' has 5 rows, but 'x' has 600"),
    ({"y_err": np.ones((600, 1))}, CatalogError, r"shape \(600, 1\)"),
    ({"y_err": ["a"] * 600}, CatalogError, "not real numbers"),
])
def test_bad_arguments_are_refused_with_their_cause(rows, arguments, error, message):
    with pytest.raises(error, match=message):
        model.fit(rows["x"], rows["y"], **arguments)
