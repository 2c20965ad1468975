"""Writes Parquet files of many pages into the working folder, from the specification. Parquet.Net writes only one."""
import gzip
import struct
import zlib

import numpy as np

from samples import expect, numbers

FLOAT, OPTIONAL, REPEATED, LIST, PLAIN, RUN_LENGTH, GZIP = 4, 1, 2, 3, 0, 3, 2


def varint(value):
    return bytes([value]) if value < 128 else bytes([value & 127 | 128]) + varint(value >> 7)


def thrift(value):
    """The compact protocol's type code and bytes. A dictionary is a struct, by field number."""
    if isinstance(value, int):
        return 5, varint(value << 1 ^ value >> 63)
    if isinstance(value, str):
        return 8, varint(len(value)) + value.encode()
    if isinstance(value, list):
        return 9, b"\xfc" + varint(len(value)) + b"".join(thrift(item)[1] for item in value)
    fields = [(number, *thrift(item)) for number, item in value.items()]
    return 12, b"".join(bytes([kind]) + thrift(number)[1] + body for number, kind, body in fields) + b"\0"


def runs(levels, width):
    bits = np.pad(levels, (0, -len(levels) % 8))[:, None] >> np.arange(width) & 1
    return varint(len(bits) // 8 << 1 | 1) + np.packbits(bits, bitorder="little").tobytes()


def page(values, first, per_row, version, pack):
    """NaN is written as null."""
    present = ~np.isnan(values)
    starts = (first + np.arange(len(values))) % per_row == 0
    levels = [runs(1 - starts, 1), runs(1 + present, 2)] if per_row > 1 else [b"", runs(1 * present, 1)]
    plain = values[present].tobytes()
    if version == 1:
        whole = b"".join(struct.pack("<i", len(part)) + part for part in levels if part) + plain
        stored, details = pack(whole), {1: 0, 5: {1: len(values), 2: PLAIN, 3: RUN_LENGTH, 4: RUN_LENGTH}}
    else:
        whole, stored = b"".join(levels) + plain, b"".join(levels) + pack(plain)
        counts = {1: len(values), 2: int(sum(~present)), 3: int(sum(starts))}
        details = {1: 3, 8: {**counts, 4: PLAIN, 5: len(levels[1]), 6: len(levels[0])}}
    checksum = int(np.uint32(zlib.crc32(stored)).view("i4"))
    return thrift({**details, 2: len(whole), 3: len(stored), 4: checksum})[1] + stored


def save(file, columns, version, codec):
    """Each column is given with the number of values in its pages."""
    body, schema, chunks = b"PAR1", [{4: "root", 5: len(columns)}], []
    for name, (values, page_values) in columns.items():
        leaf = {1: FLOAT, 3: OPTIONAL, 4: name}
        per_row = values[0].size
        schema += [leaf] if per_row == 1 else [{3: 0, 4: name, 5: 1, 6: LIST}, {3: REPEATED, 4: "list", 5: 1}, leaf]
        chunks.append({3: {1: FLOAT, 4: codec, 5: values.size, 9: len(body)}})
        body += b"".join(
            page(values.ravel()[first:first + page_values], first, per_row, version, gzip.compress if codec else bytes)
            for first in range(0, values.size, page_values))
    footer = thrift({2: schema, 3: len(values), 4: [{1: chunks, 3: len(values)}]})[1]
    with open(file, "wb") as output:
        output.write(body + footer + struct.pack("<i", len(footer)) + b"PAR1")
    expect(file, {name: values for name, (values, _) in columns.items()})


def with_nulls(*shape):
    return np.where(numbers("i1", *shape) > 100, np.float32("nan"), numbers("f4", *shape))


# Only a page of version 1 may start in the middle of a row.
save("version1.parquet", {"x": (with_nulls(2500), 700), "v": (with_nulls(2500, 3), 1000)}, 1, GZIP)
save("version2.parquet", {"x": (with_nulls(2500), 700), "v": (with_nulls(2500, 3), 999)}, 2, GZIP)
save("large-group.parquet", {"x": (with_nulls(2_200_000), 130_001)}, 1, 0)
save("small.parquet", {"x": (with_nulls(9), 4), "v": (with_nulls(9, 2), 6)}, 2, 0)
