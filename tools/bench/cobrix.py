"""Convert files with Cobrix in one local Spark session, as the benchmark asks.

usage: cobrix.py CORES JARS SCRATCH

Each line of standard input is a request in JSON. A line of "done" answers it, and the first one
says that the session is up. Spark stops when standard input ends.
"""

import json
import os
import sys
from pathlib import Path

from pyspark.sql import DataFrame, SparkSession

LOOPBACK = "127.0.0.1"


def start(cores: int, jars: Path, scratch: str) -> SparkSession:
    os.environ["SPARK_LOCAL_IP"] = LOOPBACK
    return (
        SparkSession.builder.master(f"local[{cores}]")
        .config("spark.jars", ",".join(str(jar) for jar in sorted(jars.glob("*.jar"))))
        .config("spark.driver.host", LOOPBACK)
        .config("spark.driver.bindAddress", LOOPBACK)
        .config("spark.driver.memory", "4g")
        .config("spark.local.dir", scratch)
        .config("spark.ui.enabled", "false")
        .config("spark.ui.showConsoleProgress", "false")
        # Splits of 8 MiB keep every core busy on an input that is small for Spark.
        .config("spark.hadoop.fs.local.block.size", str(8 << 20))
        .getOrCreate()
    )


def read(spark: SparkSession, path: str, copybook: str) -> DataFrame:
    if not copybook:
        return spark.read.parquet(path)
    return spark.read.load(
        path,
        format="za.co.absa.cobrix.spark.cobol.source",
        copybook_contents=Path(copybook).read_text(),
        ebcdic_code_page="cp037",
        schema_retention_policy="collapse_root",
        string_trimming_policy="right",
    )


def main(cores: str, jars: str, scratch: str) -> None:
    spark = start(int(cores), Path(jars), scratch)
    try:
        print("done", flush=True)
        for line in sys.stdin:
            request = json.loads(line)
            rows = read(spark, request["input"], request["copybook"])
            rows.write.save(request["output"], format=request["format"])
            print("done", flush=True)
    finally:
        spark.stop()


if __name__ == "__main__":
    main(*sys.argv[1:])
