"""The Python peers. A timing is the elapsed, user and system seconds of the quickest of a few runs."""

import resource
import sys
import time
from typing import Callable

import numpy as np


def clocks() -> np.ndarray:
    usage = resource.getrusage(resource.RUSAGE_SELF)
    return np.array([time.perf_counter(), usage.ru_utime, usage.ru_stime])


def least_time(work: Callable[[], object], runs: int) -> str:
    timings = []
    for _ in range(runs):
        start = clocks()
        work()
        timings.append(list(clocks() - start))
    return " ".join(map(str, min(timings)))


def threads() -> int:
    """The most threads of any numerical library that the package kllr loads."""
    import kllr  # type: ignore[import] # noqa: F401
    from threadpoolctl import threadpool_info  # type: ignore[import]

    return max((int(pool["num_threads"]) for pool in threadpool_info()), default=1)


def time_kllr(path: str, realizations: str) -> str:
    """A fit by the package kllr, of a file of all x and then all y."""
    from kllr import kllr_model  # type: ignore[import]

    x, y = np.fromfile(path).reshape(2, -1)
    model = kllr_model(kernel_type="gaussian", kernel_width=0.2)
    count = int(realizations)
    return least_time(lambda: model.fit(x, y, bins=25, nBootstrap=count), 2)


def time_pandas(path: str, *columns: str) -> str:
    import pandas  # type: ignore[import]

    return least_time(lambda: pandas.read_csv(path, usecols=columns), 2)


def time_percentiles(path: str) -> str:
    """The 16th, 50th and 84th percentiles of y in 25 even bins of x, of a file of all x and then all y."""
    x, y = np.fromfile(path).reshape(2, -1)

    def binned() -> list[np.ndarray]:
        # Small integers are sorted by radix, which is quicker than a mask for each bin.
        bins = np.minimum((x - x.min()) * (25 / np.ptp(x)), 24).astype(np.uint8)
        parts = np.split(y[np.argsort(bins, kind="stable")], np.cumsum(np.bincount(bins))[:-1])
        return [np.percentile(part, [16, 50, 84]) for part in parts if len(part)]

    return least_time(binned, 3)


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
