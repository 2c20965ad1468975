"""Jobs for the installed package kllr_gpu."""

import sys
import time

import numpy as np

import kllr_gpu  # type: ignore[import]


def small_catalog() -> np.ndarray:
    x, noise = np.random.default_rng(0).random((2, 2000))
    return np.array([x, x + noise])


def first_fit() -> None:
    x, y = small_catalog()
    kllr_gpu.fit({"x": x, "y": y}, x="x", y="y")


def first_model_fit() -> None:
    kllr_gpu.kllr_model().fit(*small_catalog())


def peak_megabytes() -> float:
    """getrusage would give the peak of the process that started this one, if that was higher."""
    with open("/proc/self/status") as status:
        return next(int(line.split()[1]) for line in status if line.startswith("VmHWM:")) * 1024 / 1e6


def large_fit(path: str, bootstrap: str, runs: str) -> None:
    """Prints the least seconds for a file of all x and then all y, and the megabytes that fitting added."""
    data = dict(zip("xy", np.fromfile(path).reshape(2, -1)))
    before, times = peak_megabytes(), []
    for _ in range(int(runs)):
        start = time.perf_counter()
        kllr_gpu.fit(data, x="x", y="y", bootstrap=int(bootstrap), resampling="grouped", backend="cpu")
        times.append(time.perf_counter() - start)
    print(min(times), peak_megabytes() - before)


def write_hdf5(path: str, target: str) -> None:
    import h5py  # type: ignore[import]

    with h5py.File(target, "w") as file:
        file["x"], file["y"] = np.memmap(path, np.float64, "r").reshape(2, -1)


def hdf5_fit(path: str, way: str) -> None:
    """Prints the seconds for an open file, streamed or loaded whole, and the megabytes that it added."""
    import h5py

    with h5py.File(path) as file:
        before, start = peak_megabytes(), time.perf_counter()
        kllr_gpu.fit(file if way == "streamed" else {name: file[name][:] for name in "xy"}, x="x", y="y")
        print(time.perf_counter() - start, peak_megabytes() - before)


if __name__ == "__main__":
    globals()[sys.argv[1]](*sys.argv[2:])
