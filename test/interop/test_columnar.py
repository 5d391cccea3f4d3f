"""pyarrow, DuckDB and pandas read what mfrec writes, and the other way round."""

import json
import subprocess
from collections.abc import Callable
from decimal import Decimal
from pathlib import Path
from typing import Any

import duckdb
import ledger
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

ROWS = ledger.make_rows(18_000)  # enough for TOTAL and TAG to take two pages
RECORDS = b"".join(map(ledger.make_record, ROWS))

Run = Callable[..., bytes]


@pytest.fixture
def run(mfrec: Path, tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> Run:
    monkeypatch.chdir(tmp_path)
    Path("book.cpy").write_text(ledger.COPYBOOK)

    def run(command: str, *arguments: str, stdin: bytes = RECORDS) -> bytes:
        line = [mfrec, command, "-c", "book.cpy", *ledger.FLAGS, *arguments]
        return subprocess.run(line, input=stdin, stdout=subprocess.PIPE, check=True).stdout

    return run


@pytest.fixture(scope="module")
def table() -> pa.Table:
    """The rows, in the types that pyarrow picks for them."""
    columns = {key: [row[key] for row in ROWS] for key in ROWS[0]}
    return pa.table(columns | {"SERIAL": pa.array(columns["SERIAL"], pa.uint64())})


@pytest.mark.parametrize(
    ("name", "read"),
    [
        ("out.parquet", pq.read_table),
        ("out.parquet", lambda name: duckdb.sql(f"from '{name}'").to_arrow_table()),
        ("out.arrow", lambda name: pa.ipc.open_file(name).read_all()),
        ("out.arrows", lambda name: pa.ipc.open_stream(name).read_all()),
    ],
    ids=["pyarrow", "duckdb", "file", "stream"],
)
def test_others_read_the_values(run: Run, name: str, read: Callable[[str], pa.Table]) -> None:
    run("decode", "-o", name)
    got = read(name)
    got.validate(full=True)
    assert got.to_pylist() == ROWS

    run("decode", "-o", name, stdin=b"")
    assert read(name).equals(got.slice(0, 0))


def test_parquet_and_arrow_have_one_schema(run: Run) -> None:
    flags = ["--with-file", "--with-record-number", "--lossless"]
    run("decode", "-o", "out.parquet", *flags)
    schema = pa.ipc.open_stream(run("decode", "-f", "arrow", *flags)).schema
    assert schema == pq.read_schema("out.parquet")
    assert schema.names == ["_file", "_record", *ROWS[0], "_raw"]
    assert schema.field("TOTAL").type == pa.decimal128(23, 2)
    assert schema.field("_raw").type == pa.binary()


def test_sums_are_those_of_json(run: Run) -> None:
    run("decode", "-o", "out.parquet")
    rows = [json.loads(line, parse_float=Decimal) for line in run("decode").splitlines()]
    sums = """select sum(TOTAL), sum(SERIAL), sum(PAYMENT.FEE),
        (select sum(p.AMOUNT) from (select unnest(PART) p from 'out.parquet')) from 'out.parquet'"""
    [got] = duckdb.sql(sums).fetchall()
    assert got == (
        sum(row["TOTAL"] for row in rows),
        sum(row["SERIAL"] for row in rows),
        sum(row["PAYMENT"]["FEE"] for row in rows if "PAYMENT" in row),
        sum(part["AMOUNT"] for row in rows for part in row["PART"]),
    )


def test_statistics_bound_the_values(run: Run) -> None:
    run("decode", "-o", "out.parquet")
    group = pq.read_metadata("out.parquet").row_group(0)
    chunks = {c.path_in_schema: c for c in map(group.column, range(group.num_columns))}
    values = {key: [row[key] for row in ROWS] for key in ("ENTRY-ID", "KIND", "POSTED", "TOTAL")}
    values["PAYMENT.PAYEE"] = [row["PAYMENT"] and row["PAYMENT"]["PAYEE"] for row in ROWS]
    for path, column in values.items():
        got, present = chunks[path].statistics, [v for v in column if v is not None]
        assert (got.min, got.max) == (min(present), max(present))
        assert got.null_count == column.count(None)


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"compression": "zstd", "row_group_size": 7001, "data_page_size": 999},
        {"compression": "gzip", "data_page_version": "2.0", "store_decimal_as_integer": True},
        {"compression": "lz4", "version": "1.0", "use_compliant_nested_type": False},
        {
            "compression": "brotli",
            "compression_level": 1,
            "use_dictionary": False,
            "column_encoding": {
                "ENTRY-ID": "DELTA_BINARY_PACKED",
                "PAYMENT.PAYEE": "DELTA_BYTE_ARRAY",
                "REFUND.REASON": "DELTA_LENGTH_BYTE_ARRAY",
                "RATE": "BYTE_STREAM_SPLIT",
            },
        },
    ],
    ids=lambda options: options.get("compression", "default"),
)
def test_encodes_pyarrow_parquet(run: Run, table: pa.Table, options: dict[str, Any]) -> None:
    pq.write_table(table, "in.parquet", **options)
    assert run("encode", stdin=Path("in.parquet").read_bytes()) == RECORDS


@pytest.mark.parametrize("as_spark_does", [False, True])
def test_encodes_timestamps(run: Run, table: pa.Table, as_spark_does: bool) -> None:
    table = table.set_column(2, "POSTED", table["POSTED"].cast(pa.timestamp("us")))
    pq.write_table(table, "in.parquet", use_deprecated_int96_timestamps=as_spark_does)
    assert run("encode", "in.parquet") == RECORDS


@pytest.mark.parametrize("compression", [None, "lz4", "zstd"])
@pytest.mark.parametrize("new", [pa.ipc.new_file, pa.ipc.new_stream])
def test_encodes_pyarrow_ipc(run: Run, table: pa.Table, new: Any, compression: str | None) -> None:
    part = pa.struct({"amount": pa.decimal256(50, 9), "tag": pa.list_(pa.string_view(), 2)})
    parts = [[(p["AMOUNT"], p["TAG"]) for p in row["PART"]] for row in ROWS]
    table = table.set_column(9, "part", pa.array(parts, pa.large_list(part)))
    table = table.set_column(1, "kind", table["KIND"].dictionary_encode())
    table = table.select(table.column_names[::-1])
    options = pa.ipc.IpcWriteOptions(compression=compression)
    with new("in", table.schema, options=options) as writer:
        writer.write_table(table, max_chunksize=7001)
    assert run("encode", "in") == RECORDS
    assert run("encode", stdin=Path("in").read_bytes()) == RECORDS


@pytest.mark.parametrize("version", ["v1", "v2"])
def test_encodes_duckdb_parquet(run: Run, version: str) -> None:
    run("decode", "-o", "out.parquet", "--with-offset", "--names=snake")
    duckdb.sql(f"copy (from 'out.parquet') to 'in.parquet' (parquet_version {version})")
    assert run("encode", "in.parquet") == RECORDS


def test_encodes_flat_parquet_made_from_csv(run: Run) -> None:
    run("decode", "-o", "out.csv")
    types = "{TOTAL: 'decimal(23,2)', SERIAL: 'ubigint'}"
    duckdb.sql(f"copy (from read_csv('out.csv', types={types})) to 'in.parquet'")
    assert run("encode", "in.parquet") == RECORDS


def test_encodes_what_pandas_saved(run: Run) -> None:
    run("decode", "-o", "out.parquet")
    frame = pd.read_parquet("out.parquet")
    frame[frame["N"] > 1].astype({"KIND": "category"}).to_parquet("in.parquet")
    want = b"".join(ledger.make_record(row) for row in ROWS if row["N"] > 1)
    assert run("encode", "in.parquet") == want


def test_encodes_duckdb_differences_of_33_bits(mfrec: Path, tmp_path: Path) -> None:
    book, rows = tmp_path / "book.cpy", tmp_path / "in.parquet"
    book.write_text("       01 R.\n       05 A PIC S9(9) COMP.\n")
    values = [(2**31 - 1 - i) * (-1) ** i for i in range(5000)]
    table = pa.table({"A": pa.array(values, pa.int32())})
    duckdb.from_arrow(table).query("t", f"copy t to '{rows}' (parquet_version v2)")
    assert "DELTA_BINARY_PACKED" in pq.read_metadata(rows).row_group(0).column(0).encodings
    got = subprocess.check_output([mfrec, "encode", "-c", book, rows])
    assert got == b"".join(value.to_bytes(4, "big", signed=True) for value in values)
