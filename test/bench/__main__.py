"""The body of "make bench": prints the figures, and fails where a result is wrong or a target is missed."""
import argparse
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from test.bench import (cancel, collections, invoices, memory, one_document, planning, shards, speed, strategies, views,
                        wholesale, xmark)
from test.bench.chart import chart
from test.bench.report import Report
from test.scratch import Connection, connect, scratch_database

TABLE_PARTS = ["publishing", "document", "small", "invoices", "growth"]
PAIR_PARTS = ["pairs", "pairs-growth"]
PARTS = [*TABLE_PARTS, *PAIR_PARTS, "strategies", "planning", "xmark", "memory", "collections", "cancel", "shards"]


@contextmanager
def loaded(shared: Path, scale: int) -> Iterator[Connection]:
    with scratch_database() as database, connect(database) as connection:
        subprocess.run(["psql", "-Xq", "-vON_ERROR_STOP=1", f"-vscale={scale}",
                        "-f", shared / "bench" / "data.sql", database], check=True)
        # Otherwise the load's writes would go on during the first timings.
        connection.execute("CHECKPOINT")
        yield connection


def measure_tables(report: Report, shared: Path, scale: int, parts: list[str], folder: Path) -> None:
    workloads = sorted(shared.glob("bench/workloads/*.xq"))
    with loaded(shared, scale) as connection:
        for file in workloads if "publishing" in parts else []:
            speed.measure(report, connection, file)
        if "document" in parts:
            one_document.measure(report, connection, shared / "bench" / "workloads" / "nested.xq", folder)
        if "small" in parts:
            views.measure(report, connection, folder)
            views.measure_planning(report, connection, shared / "cases" / "views.cases")
        if "invoices" in parts:
            invoices.measure(report, connection)
        if "growth" in parts:
            report.heading(f"The workloads at {scale:,} rows, and at ten times as many")
            with loaded(shared, 10 * scale) as large:
                for file in workloads:
                    speed.measure_growth(report, connection, large, file)


def main() -> int:
    parser = argparse.ArgumentParser(prog="python3 -m test.bench", description=__doc__)
    parser.add_argument("shared", type=Path, help="holds bench/ and qt3/")
    parser.add_argument("--parts", nargs="+", choices=PARTS, default=PARTS)
    parser.add_argument("--scale", type=int, default=1_000_000, help="rows in each large table")
    parser.add_argument("--rounds", type=int, default=3, help="each time is the best of so many")
    parser.add_argument("--chart", type=Path, help="an SVG file to draw the speed-ups in")
    options = parser.parse_args()
    if options.scale < 100 or options.scale % 10 or options.rounds < 1:
        parser.error("the scale must be a multiple of 10 from 100 on, and there must be at least one round")

    report = Report(options.rounds)
    with tempfile.TemporaryDirectory() as folder:
        if set(TABLE_PARTS) & set(options.parts):
            measure_tables(report, options.shared, options.scale, options.parts, Path(folder))
        if set(PAIR_PARTS) & set(options.parts):
            wholesale.measure(report, options.shared, options.scale * 15 // 100,
                              with_targets="pairs" in options.parts, with_growth="pairs-growth" in options.parts)
        if "strategies" in options.parts:
            strategies.measure(report)
        if "planning" in options.parts:
            planning.measure(report)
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

    if options.chart:
        options.chart.write_text(chart(report.speedups), encoding="utf-8")
    print("\n" + ("\n".join(f"MISSED {miss}" for miss in report.misses) or "All targets are met."))
    return 1 if report.misses else 0


if __name__ == "__main__":
    sys.exit(main())
