"""The Python peers. Each command prints the least seconds of a few runs."""

import sys
import time
from typing import Callable

import numpy as np


def least_time(work: Callable[[], object], runs: int = 3) -> float:
    times = []
    for _ in range(runs):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def time_kllr(path: str, realizations: str) -> float:
    """A fit by the package kllr, of a file of all x and then all y."""
    from kllr import kllr_model  # type: ignore[import]

    x, y = np.fromfile(path).reshape(2, -1)
    model = kllr_model(kernel_type="gaussian", kernel_width=0.2)
    count = int(realizations)
    return least_time(lambda: model.fit(x, y, bins=25, nBootstrap=count), 2)


def time_pandas(path: str, *columns: str) -> float:
    import pandas  # type: ignore[import]

    return least_time(lambda: pandas.read_csv(path, usecols=columns), 2)


def convert(npy: str, hdf5: str, fits: str) -> float:
    """Writes a structured array as contiguous HDF5 datasets, and as FITS."""
    import h5py  # type: ignore[import]
    from astropy.io.fits import BinTableHDU  # type: ignore[import]

    rows = np.load(npy)
    with h5py.File(hdf5, "w") as file:
        for name in rows.dtype.names:
            file[name] = rows[name]
    BinTableHDU(rows).writeto(fits)
    return len(rows)


def versions() -> str:
    import pandas  # type: ignore[import]

    python = sys.version.split()[0]
    return (
        f"Python {python}, numpy {np.__version__}, "
        f"pandas {pandas.__version__}"
    )


if __name__ == "__main__":
    print(globals()[sys.argv[1]](*sys.argv[2:]))
