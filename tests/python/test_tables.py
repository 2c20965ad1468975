"""Open HDF5 and FITS files, lists of tables, and touching only the columns in use."""

import h5py
import numpy as np
import pandas as pd
import pytest
from astropy.io import fits
from astropy.table import MaskedColumn, Table
from support import assert_close, run_python, slopes

from kllr_gpu import CatalogError, KllrWarning, OptionError, fit

GRID = [0.3, 0.6]


def slope(data=None, **options):
    return fit(data, **{"x": "x", "y": "y", "grid": GRID, "bootstrap": 5, **options}).slope()


class Watched(dict):
    def __init__(self, columns):
        super().__init__(columns)
        self.touched = set()

    def __getitem__(self, name):
        self.touched.add(name)
        return super().__getitem__(name)


def test_only_the_columns_in_use_are_touched(rows):
    unused = dict.fromkeys(["Mass", "Halo", "Group", "Gas", "late", "g", "log", "e"], rows["u"])
    used = {"HaloMass": 10 ** rows["x"], "Group/Gas": rows["y"], "star kind": ["late"] * 600, "u-g": rows["w"]}
    table = Watched({**unused, **used})
    got = slope(table, x="log10(halomass)", y="/Group/Gas * 1e0", where="`star kind` == 'late' and u-g > 0")
    assert table.touched == set(used)
    assert_close(got.value, slopes(rows["x"], rows["y"], GRID))


@pytest.fixture
def halos():
    """An HDF5 file that is only in memory, with several blocks of rows, and its values."""
    random = np.random.default_rng(2)
    x = random.random(300_001)
    y, late = (x**2 + random.normal(size=x.size)).astype(">f4"), random.random(x.size) < 0.5
    with h5py.File("halos", "w", driver="core", backing_store=False) as file:
        file["Group/M200"] = x
        file.create_dataset("Group/Gas", data=y, chunks=(7001,), compression="lzf")
        file["Group/Both"] = np.column_stack([x, y])
        file["Group/Late"] = late
        file["Records"] = np.rec.fromarrays([x, y], names="x,y")
        file["Header/Size"] = 75.0
        file["Linked"], file["Group/Root"], file["Broken"] = (h5py.SoftLink(to) for to in ("/Group", "/", "/absent"))
        yield file, x, y, late


@pytest.mark.filterwarnings("ignore:.*oversmoothed")
def test_an_open_hdf5_file_gives_the_fit_of_its_arrays(halos):
    file, x, y, late = halos
    want = slope(x=x, y=y, where=late)
    assert_close(want.value, slopes(x[late], y[late].astype(float), GRID))
    for got in (
        slope(file, x="Group/M200", y="Linked/Gas", where="Group/Late"),
        slope(file["Group"], x="Both[0]", y="Both[1]", where=late),
        slope(file, x="Records/x", y="Records/y", where=late),
        slope(file["Records"], where=file["Group/Late"]),
        slope({"x": file["Group/M200"], "y": y}, where=late),
        slope(x=file["Group/M200"], y=file["Group/Gas"], where=late),
    ):
        assert_close(got.value, want.value)
        assert_close(got.realizations, want.realizations)
    assert_close(fit(x=x, y=file["Group/Both"], where=late, grid=GRID, bootstrap=0).slope("y[1]").value, want.value)


def test_faults_in_an_hdf5_file_are_named(halos):
    file = halos[0]
    with pytest.raises(OptionError, match="Did you mean 'Group/M200'"):
        slope(file, x="M200", y="Group/Gas")
    with pytest.raises(CatalogError, match="'Header/Size' cannot be read: it is a single value"):
        slope(file, x="Group/M200", y="Header/Size")


def test_text_in_hdf5_splits_and_may_turn_from_numbers_to_words(rows, tmp_path):
    kinds = np.where(np.arange(600) < 300, "7", "spät")
    with h5py.File(tmp_path / "rows.h5", "w") as file:
        file["x"], file["y"] = rows["x"], rows["y"]
        file.create_dataset("kind", data=kinds.astype(object), dtype=h5py.string_dtype())
        result = fit(file, "x", "y", split="kind", grid=GRID)
        with pytest.raises(CatalogError, match="'kind' cannot be read: it holds text"):
            slope(file, y="kind")
    assert [one.subset for one in result] == ["kind = 7", "kind = spät"]
    assert_close(result[1].slope().value, slopes(rows["x"][300:], rows["y"][300:], GRID))


def test_a_dataset_of_1e8_rows_is_streamed(tmp_path):
    """Each dataset is a million rows, mapped a hundred times over, so the file is small and h5py gives 1.6 GB."""
    x, noise = np.random.default_rng(0).random((2, 1_000_000))
    with h5py.File(tmp_path / "large.h5", "w", libver="latest") as file:
        for name, values in {"x": x, "y": x**2 + noise}.items():
            source = h5py.VirtualSource(file.create_dataset(f"once/{name}", data=values))
            layout = h5py.VirtualLayout((10**8,), "f8")
            for start in range(0, 10**8, 10**6):
                layout[start:start + 10**6] = source
            file.create_virtual_dataset(name, layout)
    megabytes, rows_used, *got = run_python(f"""
        import h5py, kllr_gpu
        def status(name):
            return next(int(line.split()[1]) for line in open("/proc/self/status") if line.startswith(name)) * 1024
        file = h5py.File({str(tmp_path / "large.h5")!r})
        before = status("VmRSS")
        result = kllr_gpu.fit(file, "x", "y", grid={GRID}, threads=4)
        print((status("VmHWM") - before) / 1e6, result.run.rows_used, *result.slope().value)
    """, PYTHONWARNINGS="ignore").split()
    print(f"The fit added {float(megabytes):.0f} MB, with the start of .NET.")
    assert float(megabytes) < 200 and int(rows_used) == 10**8
    assert_close(np.array(got, float), slopes(x, x**2 + noise, GRID))


def test_a_list_of_tables_is_their_rows_end_to_end(rows):
    frame = pd.DataFrame(rows)
    parts = [frame[:100], frame[:0], Table.from_pandas(frame[100:350][["y", "x", "w"]]), dict(frame[350:])]
    want = slope(frame, where="w > 0.5")
    for data in (parts, iter(parts)):
        assert_close(slope(data, where="w > 0.5").realizations, want.realizations)
    result = fit(frame, "x", "y")
    assert_close(result.residuals(parts)["y"], result.residuals(frame)["y"])
    with pytest.raises(CatalogError, match=r"data\[1\] differ from those of data\[0\]: it has no column 'y'"):
        slope([frame, frame[["x"]]])
    with pytest.raises(OptionError, match="either paths or tables"):
        slope([frame, "more.csv"])


def test_the_tables_of_a_fits_file_are_chosen_as_from_its_path(rows, tmp_path):
    tables = [{"x": rows["x"], "y": rows["y"]}, {"x": rows["x"], "y": rows["z"], "w": rows["w"]}]
    hdus = [fits.BinTableHDU(Table(table), name=name) for table, name in zip(tables, ["GAS", "STARS"])]
    fits.HDUList([fits.PrimaryHDU(), fits.ImageHDU(np.ones((2, 2))), *hdus]).writeto(tmp_path / "rows.fits")
    with fits.open(tmp_path / "rows.fits") as file:
        for options in ({"table": "stars"}, {"table": 2}, {"where": "w > 0"}):
            for data in (file, file["STARS"], tmp_path / "rows.fits"):
                assert_close(slope(data, **options).value, slopes(rows["x"], rows["z"], GRID))
        with pytest.raises(OptionError, match="table: Several tables"):
            slope(file)
        with pytest.raises(OptionError, match=r"no table 3. .* table 2 \('STARS'\)"):
            slope(file, table=3)


@pytest.mark.parametrize("kind", ["i4", "u2", "ascii"])
def test_null_values_of_a_fits_table_are_missing(rows, tmp_path, kind):
    bad, y = np.arange(600) % 7 == 0, np.floor(10 * rows["y"]).clip(0)
    if kind == "ascii":
        stored = fits.Column("y", "I4", null="-9", array=np.where(bad, -9, y))
        hdu = fits.TableHDU.from_columns([fits.Column("x", "D25.17", array=rows["x"]), stored])
    elif kind == "u2":
        stored = fits.Column("y", "I", bzero=2**15, null=2**15 - 1, array=np.where(bad, 2**16 - 1, y).astype(kind))
        hdu = fits.BinTableHDU.from_columns([fits.Column("x", "D", array=rows["x"]), stored])
    else:
        hdu = fits.table_to_hdu(Table({"x": rows["x"], "y": MaskedColumn(y.astype(kind), mask=bad)}))
    hdu.writeto(tmp_path / "rows.fits")
    with fits.open(tmp_path / "rows.fits") as file:
        for data in (file, file[1], file[1].data, tmp_path / "rows.fits"):
            with pytest.warns(KllrWarning, match="86 rows were dropped"):
                assert_close(slope(data).value, slopes(rows["x"][~bad], y[~bad], GRID))


def test_an_ascii_table_that_was_never_written_keeps_its_zeros(rows):
    y = np.floor(10 * rows["y"]).clip(0)
    hdu = fits.TableHDU.from_columns([fits.Column("x", "D25.17", array=rows["x"]), fits.Column("y", "I4", array=y)])
    assert_close(slope(hdu).value, slopes(rows["x"], y, GRID))
