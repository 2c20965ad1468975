"""Tables that offer Arrow's C stream, with DuckDB as the producer."""

import numpy as np
import pytest
from duck import Connection, Query, Series
from support import assert_close, slopes

from kllr_gpu import CatalogError, fit

pytestmark = pytest.mark.filterwarnings("ignore")

# DuckDB hands these over in several batches.
ROWS = np.arange(5000)
X, Y, NULL = ROWS * 37 % 1000 / 1000, ROWS * 37 % 1000 // 20 + ROWS * 13 % 29 - 30, ROWS % 11 == 3
SOURCE = """(
    select i, i * 37 % 1000 / 1000 as x, if(i % 11 = 3, null, i * 37 % 1000 // 20 + i * 13 % 29 - 30) as y
    from range(5000) t(i)
)"""
GRID = [0.3, 0.6]


@pytest.fixture
def duck():
    return Connection()


def select(duck, columns, **options):
    return Query(duck, f"select x, {columns}, date '2000-01-01' as unused from {SOURCE} order by i", **options)


def slope(data, **options):
    return fit(data, **{"x": "x", "y": "v", "grid": GRID, "bootstrap": 5, **options}).slope()


@pytest.mark.parametrize("column, name, values", [
    *((f"y::{kind}", "v", Y) for kind in ("double", "float", "tinyint", "smallint", "integer", "bigint", "hugeint")),
    *((f"(y + 200)::{kind}", "v", Y + 200) for kind in ("uinteger", "ubigint")),
    ("(y / 8)::decimal(9, 3)", "v", Y / 8), ("(y * 1e25)::decimal(38, 2)", "v", Y * 1e25), ("y > 3", "v", Y > 3),
    ("array_value(1, y, 2)", "v[1]", Y), ("if(y is null, null, [1, y, 2])::double[3]", "v[1]", Y),
])
def test_numbers_and_their_nulls_are_read(duck, column, name, values):
    got = slope(select(duck, f"{column} as v"), y=name)
    assert_close(got.value, slopes(X[~NULL], values[~NULL].astype(float), GRID))
    assert_close(got.realizations, slope({"x": X, "v": np.where(NULL, np.nan, values)}).realizations)


@pytest.mark.parametrize("long", ["later than twelve bytes", "spät" * 40])
@pytest.mark.parametrize("setting, kind", [
    ("", "varchar"), ("set arrow_large_buffer_size = true", "varchar"), ("", "enum('', 'early', '{}')"),
    ("set arrow_output_version = '1.4'; set produce_arrow_string_view = true", "varchar"),
])
def test_text_of_every_layout_splits(duck, setting, kind, long):
    for statement in filter(None, setting.split(";")):
        duck.run(statement)
    text = f"if(i % 5 = 0, null, ['', 'early', '{long}'][i % 3 + 1])::{kind.format(long)}"
    result = fit(select(duck, f"y, {text} as kind"), "x", "y", split="kind", grid=GRID, bootstrap=0)
    own = [(ROWS % 3 == place) & (ROWS % 5 != 0) & ~NULL for place in range(3)]
    assert [one.subset for one in result][1:] == ["kind = early", f"kind = {long}"]
    assert_close([one.slope().value for one in result], [slopes(X[rows], Y[rows], GRID) for rows in own])


def test_sliced_batches_start_at_their_offsets(duck):
    table = select(duck, "i, array_value(0, y) as v, y > 3 as flag, if(i % 2, 'odd', 'even') as kind", skip=3)
    used = (ROWS % 2048 >= 3) & ~NULL & ((Y > 3) | (ROWS % 2 == 1))
    got = slope(table, y="v[1]", where="flag or kind == 'odd'")
    assert_close(got.value, slopes(X[used], Y[used], GRID))


def test_lone_columns_are_arrays_and_masks(duck):
    y, mask, kind = (Series(duck, f"select {column} from {SOURCE} order by i") for column in ("y", "y > -9", "i % 2"))
    used = ~NULL & (Y > -9) & (ROWS % 2 == 1)
    result = fit(x=X, y=y, where=mask, split=kind, grid=GRID, bootstrap=0)
    assert_close(result[1].slope().value, slopes(X[used], Y[used], GRID))


def test_long_integers_are_exact_and_an_empty_table_adds_no_rows(duck):
    query = f"select x, y, (1::bigint << 60) + i % 2 as id, 'a' as kind from {SOURCE} where "
    result = fit([Query(duck, query + rows) for rows in ("true", "false")], "x", "y", split="id", where="kind == 'a'")
    assert [one.subset for one in result] == [f"id = {2**60}", f"id = {2**60 + 1}"]


def test_other_types_and_failed_streams_are_refused(duck):
    with pytest.raises(CatalogError, match="'unused' cannot be read: it has the Arrow format 'tdD'"):
        slope(select(duck, "y"), y="unused")
    with pytest.raises(CatalogError, match="The Arrow stream failed"):
        slope(Query(duck, "select i as x, if(i < 900000, i, error('too far')) as v from range(1000000) t(i)"))
