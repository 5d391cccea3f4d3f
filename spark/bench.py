"""Times the conversion of a fixed-length file to Parquet on local Spark, by each route.

    python spark/bench.py [--megabytes 1000]

It makes its own input without mfrec, and checks that every route gives the same rows, and the
total that went in. The JVM is warm: each route runs once before it is timed.
"""

import argparse
import os
import random
import shutil
import statistics
import sys
import tempfile
import time
from collections.abc import Callable
from decimal import Decimal
from pathlib import Path

from pyspark.sql import DataFrame, SparkSession, functions

import mfrec_spark

COPYBOOK = """\
       01  PAYMENT.
           05  PAYMENT-ID      PIC 9(12).
           05  ACCOUNT-NO      PIC 9(11) COMP-3.
           05  BOOKED          PIC 9(8).
           05  BRANCH          PIC S9(4) COMP.
           05  CURRENCY-CODE   PIC X(3).
           05  AMOUNT          PIC S9(11)V99 COMP-3.
           05  FEE             PIC S9(5)V99 COMP-3.
           05  BALANCE         PIC S9(13)V99 COMP-3.
           05  RATE            PIC S9(3)V9(4).
           05  BATCH-NO        PIC S9(9) COMP.
           05  PAYEE           PIC X(30).
           05  CITY            PIC X(16).
           05  NARRATIVE       PIC X(43).
"""
RECORD_LENGTH = 150
# More than a Parquet dictionary holds, so that repeating them flatters no route.
DISTINCT_RECORDS = 200_000


def text(value: str, size: int) -> bytes:
    return value.ljust(size).encode("cp037")[:size]


def packed(value: int, size: int, plus: str = "C") -> bytes:
    return bytes.fromhex(f"{abs(value):0{2 * size - 1}}{'D' if value < 0 else plus}")


def make_input(path: Path, megabytes: int) -> tuple[int, Decimal]:
    """Returns the number of records, and the total of AMOUNT."""
    rand = random.Random(1)
    words = ["".join(rand.choices("ABCDEFGHIJKLMNOPRSTUVW", k=rand.randint(3, 9))) for _ in range(2000)]
    amounts = [rand.randint(-(10 ** rand.randint(2, 9)), 10**7) for _ in range(DISTINCT_RECORDS)]
    bodies = [
        packed(rand.randrange(10**11), 6, "F")
        + text(f"2026{rand.randint(1, 12):02}{rand.randint(1, 28):02}", 8)
        + rand.randrange(900).to_bytes(2)
        + text(rand.choice(["EUR", "GBP", "USD"]), 3)
        + packed(amount, 7)
        + packed(rand.randrange(2000), 4)
        + packed(rand.randint(-(10**9), 10**11), 8)
        + text(f"{rand.randrange(10**5):06}{rand.choice('{ABCDEFGHI')}", 7)
        + rand.randrange(10**9).to_bytes(4)
        + text(" ".join(rand.choices(words, k=2)), 30)
        + text(rand.choice(words[:200]), 16)
        + text(" ".join(rand.choices(words, k=rand.randint(1, 4))), 43)
        for amount in amounts
    ]
    count = megabytes * 10**6 // RECORD_LENGTH
    with path.open("wb") as file:
        file.writelines(text(f"{i:012}", 12) + bodies[i % DISTINCT_RECORDS] for i in range(count))
    return count, Decimal(sum(amounts[i % DISTINCT_RECORDS] for i in range(count))).scaleb(-2)


def digest(frame: DataFrame) -> tuple[object, ...]:
    """Returns the count, the total, and a sum of the rows' hashes that ignores names and types."""
    cells = [functions.col(f"`{name}`").cast("string") for name in frame.columns]
    hashes = functions.xxhash64(*cells).cast("decimal(38)")
    return tuple(
        frame.select(functions.count("*"), functions.sum("AMOUNT"), functions.sum(hashes)).head() or ()
    )


def start_spark(cores: int) -> SparkSession:
    os.environ |= {"PYSPARK_PYTHON": sys.executable, "SPARK_LOCAL_IP": "127.0.0.1"}
    spark = (
        SparkSession.builder.master(f"local[{cores}]")
        .config("spark.driver.memory", "4g")
        .config("spark.ui.enabled", False)
        .config("spark.ui.showConsoleProgress", False)
        .getOrCreate()
    )
    mfrec_spark.register(spark)
    return spark


def routes(spark: SparkSession, data: str, first: str) -> dict[str, Callable[[str], None]]:
    """Returns each way to write Parquet to a folder. first is where the first of them writes."""
    ours = spark.read.format("mfrec").option("copybook-contents", COPYBOOK)
    return {
        "mfrec, DataFrame": lambda out: ours.load(data).write.parquet(out),
        "mfrec, to_parquet": lambda out: mfrec_spark.to_parquet(spark, data, out, copybook_contents=COPYBOOK),
        "Spark, from Parquet": lambda out: spark.read.parquet(first).write.parquet(out),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--megabytes", type=int, default=1000)
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--cores", type=int, default=os.cpu_count())
    args = parser.parse_args()

    with tempfile.TemporaryDirectory() as scratch, start_spark(args.cores) as spark:
        data = Path(scratch, "payments.dat")
        made = make_input(data, args.megabytes)
        print(f"{made[0]} records, {args.megabytes} MB, Spark {spark.version}, {args.cores} cores")
        print(f"{'route':22}{'seconds':>8}{'MB/s':>8}{'Parquet MB':>12}{'load':>6}  runs")
        want = None
        for n, (name, convert) in enumerate(routes(spark, str(data), f"{scratch}/0").items()):
            out, times = Path(scratch, str(n)), []
            for _ in range(1 + args.runs):
                shutil.rmtree(out, ignore_errors=True)
                start = time.perf_counter()
                convert(str(out))
                times.append(time.perf_counter() - start)
            load = os.getloadavg()[0]
            got = digest(spark.read.parquet(str(out)))
            want = want or got
            if got != want or got[:2] != made:
                sys.exit(f"{name} gives {got}, but {made} went in and the first route gave {want}")
            seconds = statistics.median(times[1:])
            size = sum(file.stat().st_size for file in out.glob("*.parquet")) / 1e6
            runs = " ".join(f"{t:.1f}" for t in times[1:])
            print(f"{name:22}{seconds:8.1f}{args.megabytes / seconds:8.0f}{size:12.0f}{load:6.1f}  {runs}")


if __name__ == "__main__":
    main()
