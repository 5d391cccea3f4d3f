"""What `mfrec decode` writes must pass under what `mfrec schema` says, and little else may."""

import csv
import io
import json
import math
import random
import subprocess
from decimal import Decimal
from pathlib import Path

import duckdb
import pytest
from jsonschema import Draft202012Validator

SAMPLES = Path(__file__).resolve().parents[2] / "testdata"
BANK = ["--config", SAMPLES / "bank.toml"]
FAMILY = [*BANK, "--parent", "POSTING:ACCOUNT"]

# Each declaration with its least and its greatest bytes, worked out by hand.
EXTREMES = [
    ("PIC S9(4) COMP", "8000", "7FFF"),
    ("PIC 9(4) COMP", "0000", "FFFF"),
    ("PIC S9(7)V99 COMP", "80000000", "7FFFFFFF"),
    ("PIC 9(18) COMP", "00" * 8, "FF" * 8),
    ("PIC S9(38) COMP", "80" + "00" * 15, "7F" + "FF" * 15),
    ("PIC 9(38) COMP", "00" * 16, "FF" * 16),
    ("PIC S9(36)V99 COMP", "80" + "00" * 15, "7F" + "FF" * 15),
    ("PIC S9(4)V99 COMP-3", "9999999D", "9999999C"),
    ("PIC S9(13)V9(18) COMP-3", "99" * 15 + "9D", "99" * 15 + "9C"),
    ("PIC S99PPP", "F9D9", "F9C9"),
    ("PIC 99PPP", "F0F0", "F9F9"),
    ("PIC PP99", "F0F1", "F9F9"),
    ("PIC ZZ9.99-", "F9F9F94BF9F960", "F9F9F94BF9F940"),
    ("PIC +9.9E+99", "60F94BF9C54EF9F9", "4EF14BF0C560F9F9"),
    ("COMP-1", "FFFFFFFF", "00100000"),
    ("COMP-2", "FFFFFFFFFFFFFFFF", "41FFFFFFFFFFFFFF"),
    ("PIC X(3)", "7F6B25", "404AE0"),
    ("PIC N(2)", "D83DDE00", "30423044"),
]

PLI = """DCL 1 R UNALIGNED, 2 A BIT(1), 2 B BIT(7), 2 F FLOAT BIN(21), 2 G FLOAT BIN(53),
  2 S FIXED BIN(15,4), 2 V CHAR(2) VARYING, 2 H CHAR(2), 2 D PIC '(7)9';"""
PLI_FLAGS = ["--float", "ieee", "--field", "H=hex", "--field", "D=date:YYYYDDD"]
PLI_DATA = (
    "FF 7FC00000 FFF0000000000000 8000 0002C1C2 00FF F2F0F2F4F3F6F6"
    "00 3DCCCCCD 0000000000000001 7FFF 0001C140 ABCD F0F0F0F0F0F0F0"
)

VIEWS = """01 R. 05 K PIC X. 05 N PIC 9.
  05 A PIC S9(5) COMP-3. 05 B REDEFINES A. 10 B1 PIC 9 OCCURS 3.
  05 C. 10 M PIC 9. 10 U PIC 9 COMP OCCURS 1 TO 2 DEPENDING ON M.
  05 D REDEFINES C PIC X(5).
  05 T OCCURS 1 TO 2 DEPENDING ON N. 10 E PIC 9. 10 F PIC X OCCURS 2."""


@pytest.fixture(scope="module")
def run(mfrec):
    """Runs mfrec, and returns its standard output."""

    def run(*args):
        done = subprocess.run([mfrec, *args], capture_output=True, check=False)
        assert done.returncode == 0, done.stderr.decode()
        return done.stdout.decode()

    return run


def write_file(folder, source, data):
    (folder / "book").write_text(source)
    (folder / "data").write_bytes(data)
    return ["-c", folder / "book"], folder / "data"


@pytest.fixture(params=["orders", "bank", "policy", "extremes", "pli"])
def sample(request, tmp_path):
    """The flags that describe a file, and its path."""
    if request.param == "extremes":
        lines = [f"05 F{i} {row[0]}." for i, row in enumerate(EXTREMES)]
        data = "".join(row[side] for side in (1, 2) for row in EXTREMES)
        return write_file(tmp_path, "\n".join(["01 R.", *lines]), bytes.fromhex(data))
    if request.param == "pli":
        flags, path = write_file(tmp_path, PLI, bytes.fromhex(PLI_DATA))
        return flags + PLI_FLAGS, path
    flags = {
        "orders": ["-c", SAMPLES / "orders.cpy"],
        "bank": BANK,
        "policy": ["-c", SAMPLES / "policy.inc"],
    }
    return flags[request.param], SAMPLES / f"{request.param}.dat"


def validator(run, flags):
    schema = json.loads(run("schema", *flags))
    Draft202012Validator.check_schema(schema)
    return Draft202012Validator(schema, format_checker=Draft202012Validator.FORMAT_CHECKER)


def rows_of(text, **options):
    return [json.loads(line, **options) for line in text.split("\n") if line]


def validated_rows(run, flags, path, decode_flags=()):
    check, rows = (
        validator(run, flags),
        rows_of(run("decode", *flags, *decode_flags, path)),
    )
    assert rows
    for row in rows:
        check.validate(row)
    return check, rows


@pytest.mark.parametrize(
    "shape",
    [
        [],
        ["--numbers", "string", "--names", "snake", "--filler"],
        ["--lossless", "--with-file", "--with-record-number", "--with-offset"],
    ],
)
def test_output_validates(run, sample, shape):
    flags, path = sample
    validated_rows(run, flags + shape, path)


@pytest.mark.parametrize(
    "options",
    [
        ["--on-error", "skip"],
        ["--on-error", "skip", "--short", "null", "--numbers", "string"],
        ["--on-error", "skip", "--when", "A:K=1", "--when", "B:K=2"],
        ["--on-error", "skip", "--when", "A:K=1", "--when", "B:K=2", "--select", "B,T"],
        ["--on-error", "null", "--when", "A:K=1", "--when", "C:K=2", "--lossless"],
    ],
)
def test_damaged_records_validate(run, tmp_path, options):
    chance, data = random.Random(1), b""
    for _ in range(1500):
        body = bytes(
            chance.choices(
                b"\xf1\xf2\x40\x00\xff\x12\x1c",
                [12, 12, 1, 1, 1, 1, 1],
                k=chance.randint(8, 16),
            )
        )
        data += bytes([0, len(body) + 4, 0, 0]) + body
    flags, path = write_file(tmp_path, VIEWS, data)
    validated_rows(run, [*flags, "--recfm", "v", *options], path, ["--no-sanity-check"])


@pytest.mark.parametrize("where", [[], ["--where", "AMOUNT<0"]])
def test_nested_records_validate(run, where):
    validated_rows(run, FAMILY, SAMPLES / "bank.dat", where)


@pytest.mark.parametrize(
    ("right", "wrong"),
    [
        ('"BALANCE":15230.75', '"BALANCE":"15230.75"'),
        ('"BALANCE":15230.75', '"BALANCE":1e13'),
        (',"BALANCE":15230.75', ""),
        ('"BALANCE":15230.75', '"BALANCE":1,"EXTRA":1'),
        ('"POSTING-NO":901', '"POSTING-NO":null'),
        ('"POSTING-NO":901', '"POSTING-NO":-1'),
        ('"POSTING-NO":901', '"POSTING-NO":1.5'),
        ('"FEE-CODE":"FX"', '"FEE-CODE":"LONG"'),
        ('"FEE":[]', '"FEE":null'),
        (
            '"FEE":[]',
            '"FEE":[' + ",".join(['{"FEE-CODE":"","FEE-AMOUNT":0}'] * 4) + "]",
        ),
        (
            '"POSTING":[',
            '"POSTING":[{"FEED-TRAILER":{"KIND":"T","POSTING-COUNT":0,"POSTING-TOTAL":0}},',
        ),
        ('"POSTING":[', '"POSTING":[{},'),
    ],
)
def test_wrong_output_is_rejected(run, right, wrong):
    line = run("decode", *FAMILY, SAMPLES / "bank.dat").split("\n")[1]
    check = validator(run, FAMILY)
    assert check.is_valid(json.loads(line))
    assert not check.is_valid(json.loads(line.replace(right, wrong)))


def test_a_record_needs_a_view(run):
    assert not validator(run, BANK).is_valid({})


def test_tables_validate(run, tmp_path):
    run("decode", *FAMILY, "--tables", tmp_path, SAMPLES / "bank.dat")
    tables = json.loads(run("schema", *FAMILY, "--tables"))["$defs"]
    assert set(tables) == {path.stem for path in tmp_path.iterdir()}
    for name, schema in tables.items():
        assert schema["required"] == list(schema["properties"])
        for row in rows_of((tmp_path / f"{name}.jsonl").read_text()):
            Draft202012Validator(schema).validate(row)


def same_value(loaded, cell):
    if loaded is None or isinstance(loaded, str):
        return (loaded or "") == cell
    if isinstance(loaded, float):
        return cell == "NaN" if math.isnan(loaded) else Decimal(repr(loaded)) == Decimal(cell)
    if isinstance(loaded, int | Decimal) and not isinstance(loaded, bool):
        return loaded == Decimal(cell)
    return str(loaded).lower() == cell


def load(database, table, path):
    """Loads a CSV file, and checks that every name and every value arrived unchanged."""
    database.execute(f"COPY \"{table}\" FROM '{path}' (HEADER, AUTO_DETECT false)")
    header, *rows = csv.reader(io.StringIO(path.read_bytes().decode(), newline=""))
    result = database.execute(f'SELECT * FROM "{table}"')
    assert [column[0] for column in result.description] == header
    for loaded, row in zip(result.fetchall(), rows, strict=True):
        for name, value, cell in zip(header, loaded, row, strict=True):
            assert same_value(value, cell), (name, value, cell)


def test_duckdb_loads_the_csv(run, sample, tmp_path):
    flags, path = sample
    flags = [*flags, "--lossless", "--with-file", "--with-offset"]
    run("decode", *flags, path, "-o", tmp_path / "rows.csv")
    database = duckdb.connect()
    database.execute(run("schema", *flags, "--sql", "duckdb", "--table-name", "t"))
    load(database, "t", tmp_path / "rows.csv")


def test_duckdb_joins_the_tables(run, tmp_path):
    run("decode", *FAMILY, "-f", "csv", "--tables", tmp_path, SAMPLES / "bank.dat")
    database = duckdb.connect()
    database.execute(run("schema", *FAMILY, "--sql", "duckdb", "--tables"))
    for path in tmp_path.iterdir():
        load(database, path.stem, path)

    want = {}
    for row in rows_of((SAMPLES / "bank.jsonl").read_text(), parse_float=Decimal):
        if "ACCOUNT" in row:
            holder = row["ACCOUNT"]["HOLDER"]
        for fee in row.get("POSTING", {}).get("FEE", []):
            want[holder] = want.get(holder, 0) + fee["FEE-AMOUNT"]
    got = database.execute("""
        SELECT HOLDER, sum("FEE-AMOUNT") FROM FEE JOIN POSTING USING (_record)
        JOIN ACCOUNT ON ACCOUNT._record = POSTING._parent GROUP BY HOLDER""")
    assert dict(got.fetchall()) == want
