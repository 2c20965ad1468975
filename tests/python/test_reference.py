"""kllr_model against values from the authors' package."""

import json

import numpy as np
import pandas as pd
import pytest
from support import DATA, assert_close, shared

from kllr_gpu import fit, kllr_model

pytestmark = pytest.mark.filterwarnings("ignore::kllr_gpu.KllrWarning")

CASES = [
    "tng_gaussian", "tng_narrow", "tng_tophat", "tng_multivariate", "tng_width_per_point", "simulated",
    "simulated_errors", "simulated_tophat_ties",
]
FIT_ORDER = ["scale", "mean", "intercept", "slope", "scatter", "skewness", "kurtosis"]


def read(path):
    return pd.read_csv(path, float_precision="round_trip")


def halos():
    return read(shared("catalogs/TNG300_Halos.csv"))


def test_every_case_is_tested():
    assert list(json.loads(shared("reference/cases.json").read_text())) == CASES


@pytest.mark.parametrize("name", CASES)
def test_values_match_the_package(name):
    own = name.startswith("simulated")
    folder = DATA / "reference" if own else shared("reference")
    case = json.loads((folder / "cases.json").read_text())[name]
    table = read(DATA / "simulated.csv") if own else halos()
    model = kllr_model(case["kernel"], case.get("widths", case.get("width")))
    X, errors = table[case["x"]], {y: table[e] for y, e in zip(case["y"], case.get("y_err", []))}
    grid = {"xrange": case.get("range"), "bins": case.get("grid", case.get("bins")), "nBootstrap": 1}

    def measure(quantity, y, other):
        if quantity in ("covariance", "correlation"):
            return getattr(model, quantity)(X, table[y], table[other], errors.get(y), errors.get(other), **grid)
        arrays = model.fit(X, table[y], errors.get(y), compute_skewness=True, compute_kurtosis=True, **grid)
        values = arrays[FIT_ORDER.index(quantity)]
        return arrays[0], values if values.ndim == 1 else values[:, case["x"].index(other)]

    reference = read(folder / f"{name}.csv").fillna({"y": "", "other": ""})
    assert len(reference)
    for (quantity, y, other), want in reference.groupby(["quantity", "y", "other"]):
        scale, values = measure(quantity, y, other)
        assert_close(scale, want["scale"], 1e-12)
        assert_close(values, want["value"], 1e-6 if quantity in ("skewness", "kurtosis") else 1e-8)


def test_residuals_match_the_package():
    table, want = halos(), read(shared("reference/tng_residuals.csv"))
    for y in want:
        assert_close(kllr_model(kernel_width=0.3).residuals(table["M200"], table[y], nBootstrap=3)[0], want[y])


def test_outliers_match_the_package():
    table, want = halos(), list(read(shared("reference/tng_outliers.csv"))["row"])
    keep = kllr_model(kernel_width=0.3).outlier_rejection(table["M200"], table[["MGas_Hot", "MStar"]], 3)
    assert list(np.flatnonzero(~keep)) == want


def test_the_native_fit_gives_the_same_residuals_and_outliers_from_the_file():
    path = shared("catalogs/TNG300_Halos.csv")
    result = fit(path, x="M200", y=["MGas_Hot", "MStar"], width=0.3, bootstrap=0)
    assert_close(pd.DataFrame(result.residuals(path)), read(shared("reference/tng_residuals.csv")))
    assert list(np.flatnonzero(result.outliers(path, 3))) == list(read(shared("reference/tng_outliers.csv"))["row"])


def test_realizations_spread_as_the_classic_bootstrap_does():
    table, reference = halos(), read(shared("reference/tng_bootstrap.csv"))
    arrays = kllr_model(kernel_width=0.3).fit(
        table["M200"], table["MGas_Hot"], xrange=[13.3, 14.8], bins=6, nBootstrap=4001)
    for quantity in ["mean", "slope", "scatter"]:
        want = reference[(reference["quantity"] == quantity) & (reference["y"] == "MGas_Hot")]
        values = arrays[FIT_ORDER.index(quantity)]
        assert_close(values[0], want["value"])
        np.testing.assert_allclose(values[1:].std(axis=0, ddof=1), want["std_error"], rtol=0.1)
