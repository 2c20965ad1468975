import matplotlib
import numpy as np
import pytest

matplotlib.use("agg")


@pytest.fixture
def rows():
    """A curved relation y, a second response z that shares some of its scatter, errors e and weights w."""
    random = np.random.default_rng(1)
    x, shared, own, other = random.uniform(0, 1, 600), *random.normal(size=(3, 600))
    return {
        "x": x, "u": shared, "y": 2 * x + x**2 + 0.3 * shared + 0.2 * own, "z": x + 0.2 * shared + 0.1 * other,
        "e": random.uniform(0.05, 0.1, 600), "w": random.uniform(0.1, 2, 600),
    }
