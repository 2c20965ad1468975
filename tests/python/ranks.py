"""What each rank of test_ranks.py runs. It pickles the result or the error of each case into a folder."""

import pickle
import sys
import warnings
from pathlib import Path

import numpy as np

import kllr_gpu

OPTIONS = {"x": "x", "y": "y", "range": (0.2, 0.8), "bins": 3, "bootstrap": 20}

# More rows than a small catalog has, divided unevenly.
ROWS, CUT = 70_000, 20_000
JOBS = {
    "grouped": {"resampling": "grouped"},
    "poisson": {"resampling": "poisson", "where": "w > 0.7"},
    "steps": {"resampling": "poisson", "split": "kind", "clip": 3, "histogram": True},
    "quantiles": {"resampling": "poisson", "quantiles": [0.16, 0.5]},
}


def catalog():
    random = np.random.default_rng(4)
    x, w = np.sort(random.random(ROWS)), random.uniform(0.5, 2, ROWS)
    return np.rec.fromarrays([x, x**2 + random.standard_t(5, ROWS), w, np.where(w > 1, b"a", b"b")], names="x,y,w,kind")


def main(folder):
    from mpi4py import MPI

    comm, whole = MPI.COMM_WORLD, catalog()
    own = np.split(whole, [CUT])[comm.rank]
    spoiled = own.copy()
    spoiled.w[-1] = -1 if comm.rank == 1 else 1

    def fit(data, **options):
        return kllr_gpu.fit(data, **{**OPTIONS, **options}, comm=comm)

    cases = {
        "bad row": lambda: fit(spoiled, weight="w"),
        "no table": lambda: fit(own if comm.rank == 1 else 3),
        "same rows": lambda: fit(whole),
        "own files": lambda: fit(folder / f"{comm.rank}.npy"),
        "own seeds": lambda: fit(own, seed=comm.rank),
        **{name: lambda options=options: fit(own, **options) for name, options in JOBS.items()},
        "small": lambda: fit(whole[::100][:100] if comm.rank == 0 else whole[::100][100:]),
        "idle rank": lambda: fit(whole[:ROWS * comm.rank], resampling="grouped"),
        "files": lambda: fit(folder / "*.npy", resampling="grouped", checkpoint=folder / "state"),
        "reduced": lambda: comm.allreduce(kllr_gpu.Summary(**OPTIONS).add(own)).fit(),
    }
    outcomes = {}
    for name, case in cases.items():
        try:
            outcomes[name] = case()
        except kllr_gpu.KllrError as error:
            outcomes[name] = error
    (folder / f"{comm.rank}.pickle").write_bytes(pickle.dumps(outcomes))


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    main(Path(sys.argv[1]))
