"""`Result.plot`, `Curve.plot`, and the tables that notebooks show."""

import dataclasses
import pickle
import subprocess
import sys
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib import pyplot
from matplotlib.collections import PathCollection, QuadMesh
from matplotlib.colors import to_hex

import kllr_gpu
from kllr_gpu import OptionError

pytestmark = pytest.mark.filterwarnings("ignore::kllr_gpu.KllrWarning")


@pytest.fixture(autouse=True)
def close_figures():
    yield
    pyplot.close("all")


def fit(rows, y="y", **options):
    return kllr_gpu.fit(rows, x="x", y=y, **{"grid": [0.8, 0.2, 0.5], "bootstrap": 20, **options})


def segments(line):
    """The steps that a line draws, as pairs of x."""
    x, y = line.get_xydata().T
    return [(x[i], x[i + 1]) for i in np.flatnonzero(np.isfinite(y[:-1] + y[1:]))]


def legend_of(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


def cells(view):
    return [[cell.text or "" for cell in row] for row in ElementTree.fromstring(view._repr_html_()).iter("tr")]


def test_a_curve_is_drawn_in_order_of_scale_in_the_style_given(rows):
    slope = fit(rows).slope()
    ax = pyplot.figure().gca()
    ax.set_ylabel("mine")

    assert slope.plot(ax, c="red", lw=3, label="gas") is ax
    (line,), (band,) = ax.lines, ax.collections
    assert line.get_xydata().tolist() == [[0.2, slope.value[1]], [0.5, slope.value[2]], [0.8, slope.value[0]]]
    assert set(band.get_paths()[0].vertices[:, 1]) == {*slope.lower, *slope.upper}
    assert (line.get_color(), to_hex(band.get_facecolor()[0]), line.get_linewidth()) == ("red", "#ff0000", 3)
    assert (ax.get_xlabel(), ax.get_ylabel(), ax.get_legend_handles_labels()[1]) == ("x", "mine", ["gas"])


def test_doubtful_and_undefined_points_are_not_drawn_as_sound_ones(rows):
    status = np.array(["ok", "ok", "sparse", "ok", "ok", "extrapolated", "empty", "ok"])
    value = np.where(status == "empty", np.nan, 1.0)
    reach = np.where(status == "sparse", 1e6, 0.1)
    curve = dataclasses.replace(
        fit(rows).mean(), scale=np.arange(8.0), value=value, lower=value - reach, upper=value + reach, status=status)
    ax = curve.plot(label="one")

    assert {line.get_linestyle(): segments(line) for line in ax.lines[:3]} == {
        "-": [(0, 1), (3, 4)], "--": [(1, 2), (2, 3)], ":": [(4, 5)]}
    assert ax.lines[3].get_xydata().tolist() == [[7, 1]]
    assert ax.get_ylim()[1] < 2
    assert ax.get_legend_handles_labels()[1] == ["one"]
    assert to_hex(curve.plot().lines[-1].get_color()) == to_hex("C1")


def test_a_result_has_a_column_for_each_response_and_a_colour_for_each_subset(rows):
    result = fit({**rows, "kind": np.where(rows["u"] > 0, "$a$", "b")}, ["y", "z"], split="kind", densities=True)
    axes = result.plot(labels={"z": "$Z$", "scatter": "dex"}, colors=["red", "blue"])

    assert [[ax.get_ylabel() for ax in row] for row in axes] == [["y", "$Z$"], ["Slope"] * 2, ["dex"] * 2]
    assert axes[2, 1].lines[1].get_ydata().tolist() == result[1].scatter("z").value[[1, 2, 0]].tolist()
    assert axes[2, 1].lines[1].get_color() == "blue"
    assert legend_of(axes[0, 0]) == [r"kind = \$a\$", "kind = b"]
    (dots,) = [each for each in axes[0, 1].collections if isinstance(each, PathCollection)]
    assert sorted(dots.get_offsets().tolist()) == sorted(np.column_stack([rows["x"], rows["z"]]).tolist())
    assert len(result[0].plot("mean", y="y").collections[0].get_offsets()) == (rows["u"] > 0).sum()


def test_the_legend_explains_the_dots_of_extrapolated_points(rows):
    assert legend_of(fit(rows, grid=[0.5, 0.9, 1.01]).plot("slope", names="fit")) == ["fit", "extrapolated"]


def test_the_rows_of_a_large_catalog_are_shaded_where_they_lie():
    x = np.linspace(0, 1, 6000)
    ax = fit({"x": x, "y": 3 * x + 0.01 * np.sin(1e4 * x)}, densities=True).plot("mean")

    (mesh,) = [each for each in ax.collections if isinstance(each, QuadMesh)]
    corners = mesh.get_coordinates()[:-1, :-1].reshape(-1, 2)[~mesh.get_array().mask.ravel()]
    assert len(corners) > 100 and np.abs(corners[:, 1] - 3 * corners[:, 0]).max() < 0.05


def test_the_range_of_the_population_is_hatched_and_bands_are_not(rows):
    result = fit(rows, quantiles=[0.84, 0.5, 0.16], width=0.4)
    ax = result.plot(lw=2)[0]

    hatched = [each for each in ax.collections if each.get_hatch() and each.get_paths()]
    assert set(hatched[0].get_paths()[0].vertices[:, 1]) == {*result.quantile(0.16).value, *result.quantile(0.84).value}
    assert [line.get_linewidth() for line in ax.lines[:3]] == [0.8, 2, 0.8]
    assert legend_of(ax) == ["median", "16 to 84% of rows"]


@pytest.mark.parametrize("options, message", [
    ({"panels": "kurtosis"}, "no 'kurtosis' to draw. It has mean, intercept, slope"),
    ({"y": "z"}, "'z' is none of the responses"),
    ({"names": ["a", "b"]}, "2 names for 1"),
    ({"colors": []}, "a colour for each fit"),
    ({"ax": [None, None]}, "needs 3 by 1 axes"),
])
def test_a_bad_option_is_refused_before_anything_is_drawn(rows, options, message):
    with pytest.raises(OptionError, match=message):
        fit(rows).plot(**options)
    assert not pyplot.get_fignums()


def test_a_pickle_whose_curves_lack_their_grid_can_be_drawn(rows):
    result = fit(rows)
    for curve in result.curves:
        del vars(curve)["scale"], vars(curve)["x"]

    assert pickle.loads(pickle.dumps(result)).mean().plot().lines[0].get_xdata().tolist() == [0.2, 0.5, 0.8]
    with pytest.raises(OptionError, match="its grid"):
        pickle.loads(pickle.dumps(result.mean())).plot()


def test_the_table_gives_each_value_to_the_digits_of_its_error(rows):
    curve = dataclasses.replace(
        fit(rows).mean(), value=np.array([1.23456, 2.5e12, np.nan]), std_error=np.array([0.0123, 3e10, np.nan]),
        status=np.array(["ok", "sparse", "empty"]))

    assert cells(curve) == [
        ["x", "mean of y", "status"], ["0.8", "1.235 ± 0.012", ""], ["0.2", "(2.500 ± 0.030)e12", "sparse"],
        ["0.5", "NaN", "empty"],
    ]


def test_the_table_of_a_result_is_short_and_keeps_names_as_text(rows):
    name = "<script>&"
    result = fit({**rows, name: rows["y"]}, [name, "z"], grid=np.linspace(0, 1, 500), split="u", split_bins=9)
    table = cells(result)

    assert table[0][:3] == ["x", f"mean of {name}", f"slope of {name}"]
    assert float(table[1][2].split()[0]) == pytest.approx(result[0].slope().value[0], abs=0.05)
    assert len(table) == 6 * 22


def test_importing_the_package_leaves_matplotlib_alone():
    subprocess.run([sys.executable, "-c", "import sys, kllr_gpu; assert 'matplotlib' not in sys.modules"], check=True)
