"""Writes one table of halos in many formats into the working folder."""
import h5py
import numpy as np
from astropy.table import Table

from samples import records

random = np.random.default_rng(2)
mass = 13 + random.exponential(0.4, 300_000)
gas = (1.2 * mass - 4 + random.normal(0, 0.1, mass.size)).astype("f4")
gas[::1000] = np.nan
table = records({"mass": mass, "gas": gas})

np.save("halos.npy", table)
np.savetxt("halos.csv", table, "%.17g", ",", header="mass,gas", comments="")
Table(table).write("halos.fits")
Table(table).write("halos.fits.gz")
for name, options in [("halos.h5", {}), ("chunked.h5", {"chunks": (70_001,), "shuffle": True, "compression": 1})]:
    with h5py.File(name, "w") as file:
        for column in table.dtype.names:
            file.create_dataset(column, data=table[column], **options)
