"""The body of "make bench": prints the figures, and fails where a result is wrong or a target is missed."""
import argparse
import subprocess
import sys
import tempfile
from pathlib import Path

from test.bench import cancel, collections, invoices, memory, shards, speed, views, xmark
from test.bench.report import Report
from test.scratch import connect, scratch_database

PARTS = ["publishing", "memory", "collections", "cancel", "shards", "invoices", "xmark"]


def measure_tables(report: Report, shared: Path, scale: int, parts: list[str]) -> None:
    with scratch_database() as database, connect(database) as connection:
        subprocess.run(["psql", "-Xq", "-vON_ERROR_STOP=1", f"-vscale={scale}",
                        "-f", shared / "bench" / "data.sql", database], check=True)
        # Otherwise the load's writes would go on during the first timings.
        connection.execute("CHECKPOINT")
        if "publishing" in parts:
            for file in sorted(shared.glob("bench/workloads/*.xq")):
                speed.measure(report, connection, file)
            views.measure(report, connection)
        if "invoices" in parts:
            invoices.measure(report, connection)


def main() -> int:
    parser = argparse.ArgumentParser(prog="python3 -m test.bench", description=__doc__)
    parser.add_argument("shared", type=Path, help="holds bench/ and qt3/")
    parser.add_argument("--parts", nargs="+", choices=PARTS, default=PARTS)
    parser.add_argument("--scale", type=int, default=1_000_000, help="rows in each large table")
    parser.add_argument("--rounds", type=int, default=3, help="each time is the best of so many")
    options = parser.parse_args()
    if options.scale < 100 or options.scale % 10 or options.rounds < 1:
        parser.error("the scale must be a multiple of 10 from 100 on, and there must be at least one round")

    report = Report(options.rounds)
    with tempfile.TemporaryDirectory() as folder:
        if {"publishing", "invoices"} & set(options.parts):
            measure_tables(report, options.shared, options.scale, options.parts)
        if "memory" in options.parts:
            memory.measure(report, 10 * options.scale)
        if "collections" in options.parts:
            collections.measure(report, Path(folder), options.scale // 10)
        if "cancel" in options.parts:
            cancel.measure(report)
        if "shards" in options.parts:
            shards.measure(report, options.scale // 10)
        if "xmark" in options.parts:
            xmark.measure(report, Path(folder), options.shared)

    print("\n" + ("\n".join(f"MISSED {miss}" for miss in report.misses) or "All targets are met."))
    return 1 if report.misses else 0


if __name__ == "__main__":
    sys.exit(main())
