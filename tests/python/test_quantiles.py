import pickle

import numpy as np
import pytest

from kllr_gpu import OptionError, fit, load

QUANTILES = [0.84, 0.0001, 0.5]


@pytest.fixture(scope="module")
def steps():
    """With two scales, a line passes through the plain quantile of each."""
    y = np.random.default_rng(18).lognormal(size=(2, 1001)) + [[0], [3]]
    return {"x": np.repeat([0.0, 1.0], 1001), "y": y.ravel()}, y


@pytest.fixture(scope="module")
def result(steps):
    with pytest.warns(Warning, match="sparse in a quantile"):
        return fit(steps[0], "x", "y", grid=[0, 1], width=1, quantiles=np.array(QUANTILES), bootstrap=50)


@pytest.mark.parametrize("probability", QUANTILES)
def test_quantiles_are_those_of_numpy(steps, result, probability):
    want = np.quantile(steps[1], probability, axis=1, method="inverted_cdf")
    np.testing.assert_allclose(result.quantile(probability).value, want, rtol=1e-9)
    np.testing.assert_allclose(result.quantile_slope(probability, "y").value, want[1] - want[0], rtol=1e-9)


def test_a_result_lists_its_quantiles_and_keeps_them(result, tmp_path):
    result.save(tmp_path / "fit.json")
    assert result.quantile(0.5).realizations.shape == (50, 2)
    for kept in load(tmp_path / "fit.json"), pickle.loads(pickle.dumps(result)):
        assert kept.quantiles == sorted(QUANTILES)
        np.testing.assert_array_equal(kept.quantile(1 - 0.16).upper, result.quantile(0.84).upper)


def test_mistakes_are_explained(steps, result):
    with pytest.raises(OptionError, match="It has 0.0001, 0.5, 0.84"):
        result.quantile(50)
    with pytest.raises(OptionError, match="quantiles: .* You probably mean 0.16 0.84"):
        fit(steps[0], "x", "y", quantiles=[16, 84])
