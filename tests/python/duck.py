"""Arrow streams that DuckDB makes, offered as polars and pyarrow offer theirs. It is called through ADBC's C API."""

import ctypes
import os
from ctypes import CFUNCTYPE, byref, c_char_p, c_uint8, c_void_p

import pytest
from support import ROOT

LIBRARY = os.environ.get("KLLR_DUCKDB", str(ROOT / "artifacts" / "tools" / "libduckdb.so"))
VERSION_1_0 = 1_000_000

# The members of AdbcDriver, in the order of adbc.h.
MEMBERS = """
    data manager release DatabaseInit DatabaseNew DatabaseSetOption DatabaseRelease ConnectionCommit ConnectionGetInfo
    ConnectionGetObjects ConnectionGetTableSchema ConnectionGetTableTypes ConnectionInit ConnectionNew
    ConnectionSetOption ConnectionReadPartition ConnectionRelease ConnectionRollback StatementBind StatementBindStream
    StatementExecuteQuery StatementExecutePartitions StatementGetParameterSchema StatementNew StatementPrepare
    StatementRelease StatementSetOption StatementSetSqlQuery
""".split()

new_capsule = ctypes.PYFUNCTYPE(ctypes.py_object, c_void_p, c_char_p, c_void_p)(("PyCapsule_New", ctypes.pythonapi))


class Connection:
    def __init__(self):
        if not os.path.exists(LIBRARY):
            pytest.skip(f"Needs {LIBRARY}. Run .ci/get-duckdb artifacts/tools.")
        self._driver, self._database, self._connection = (c_void_p * 64)(), (c_void_p * 2)(), (c_void_p * 2)()
        assert ctypes.CDLL(LIBRARY).duckdb_adbc_init(VERSION_1_0, self._driver, None) & 0xFF == 0
        self._call("DatabaseNew", self._database)
        self._call("DatabaseSetOption", self._database, b"autoinstall_known_extensions", b"false")
        self._call("DatabaseInit", self._database)
        self._call("ConnectionNew", self._connection)
        self._call("ConnectionInit", self._connection, self._database)

    def run(self, query, stream=None):
        statement = (c_void_p * 2)()
        self._call("StatementNew", self._connection, statement)
        self._call("StatementSetSqlQuery", statement, query.encode())
        self._call("StatementExecuteQuery", statement, stream, None)
        self._call("StatementRelease", statement)

    def _call(self, name, *arguments):
        error = (c_char_p * 8)()
        function = CFUNCTYPE(c_uint8, *[c_void_p] * (len(arguments) + 1))(self._driver[MEMBERS.index(name)])
        assert function(*arguments, byref(error)) == 0, error[0]


class Query:
    """A table that runs a query for each stream. With `skip`, it slices that many rows off the start of each batch."""

    def __init__(self, connection, text, skip=0):
        self._connection, self._text, self._skip = connection, text, skip
        self._stream = (c_void_p * 5)()

    def __arrow_c_stream__(self, requested_schema=None):
        self._connection.run(self._text, self._stream)
        step = CFUNCTYPE(ctypes.c_int, c_void_p, c_void_p)
        get_next = step(self._stream[1])

        def get_sliced(stream, batch):
            code = get_next(stream, batch)
            length_nulls_offset = (ctypes.c_int64 * 3).from_address(batch)
            length_nulls_offset[0] -= self._skip
            length_nulls_offset[2] += self._skip
            return code

        self._get_next = step(get_sliced)
        self._stream[1] = ctypes.cast(self._get_next, c_void_p)
        return new_capsule(self._stream, b"arrow_array_stream", None)


class Series(Query):
    """The first column of a query by itself, as a series of polars offers it. The batches around it are leaked."""

    def __arrow_c_stream__(self, requested_schema=None):
        capsule = super().__arrow_c_stream__()
        step = CFUNCTYPE(ctypes.c_int, c_void_p, c_void_p)

        def of_first_child(get, words, children, release):
            def get_child(stream, out):
                code, parent = get(stream, out), (c_void_p * words).from_address(out)
                if parent[release]:
                    ctypes.memmove(out, c_void_p.from_address(parent[children]).value, 8 * words)
                return code

            return step(get_child)

        # The lengths of ArrowSchema and ArrowArray in words, and the places of two of their members.
        self._getters = of_first_child(step(self._stream[0]), 9, 5, 7), of_first_child(self._get_next, 10, 6, 8)
        self._stream[0], self._stream[1] = (ctypes.cast(getter, c_void_p) for getter in self._getters)
        return capsule
