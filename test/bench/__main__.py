"""The body of "make bench": prints the figures, and fails where a result is wrong or a target is missed."""
import argparse
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

from test.bench import memory, speed, views
from test.scratch import Connection, connect, scratch_database

LEAST_SPEEDUP = {"flat": 3.0, "nested": 1.5}
MOST_STATEMENTS = {"nested": 2}
MOST_MEGABYTES = 64
STREAMED_ROWS_PER_SCALE = 10
MOST_ROWS_READ = 200

ROW = "{:<11}{:>11}{:>9}{:>9}{:>9}{:>10}{:>8}{:>12}"


def speed_misses(connection: Connection, workload: speed.Workload, rounds: int) -> Iterator[str]:
    name, statements = workload.name, len(workload.statements)
    if difference := speed.first_difference(connection, workload):
        yield f"{name}: {difference}"
        return

    times = speed.best_times(connection, workload, rounds)
    speedup, target = times.baseline / times.ours, LEAST_SPEEDUP.get(name)
    floor, over_floor = (f"{times.floor:.2f} s", f"{times.ours / times.floor:.2f}") if times.floor else ("-", "-")
    print(ROW.format(name, statements, f"{times.ours:.2f} s", f"{times.baseline:.2f} s", floor,
                     f"{speedup:.2f}", target or "-", over_floor), flush=True)
    if target and speedup < target:
        yield f"{name}: {speedup:.2f} times as fast as SQL/XML, short of {target}"
    if name in MOST_STATEMENTS and not 1 <= statements <= MOST_STATEMENTS[name]:
        yield f"{name}: {statements} statements, not 1 to {MOST_STATEMENTS[name]}"


def memory_misses(database: str, rows: int) -> Iterator[str]:
    streamed, peak = memory.streaming_peak(database, rows)
    print(f"\nxquery_rows over {rows:,} rows: the backend's own memory peaked at {peak:.1f} MB")
    if streamed != rows:
        yield f"memory: {streamed:,} rows came out of {rows:,}"
    if peak >= MOST_MEGABYTES:
        yield f"memory: {peak:.1f} MB, not under {MOST_MEGABYTES}"

    size, is_whole, peak = memory.export_peak(database)
    print(f"xquery_export of {size / 1e6:,.0f} MB through psql: the backend's own memory peaked at {peak:.1f} MB")
    if not is_whole or size < rows * memory.PADDING_BYTES:
        yield f"export: the document broke off after {size:,} bytes"
    if peak >= MOST_MEGABYTES:
        yield f"export: {peak:.1f} MB, not under {MOST_MEGABYTES}"


def view_misses(connection: Connection) -> Iterator[str]:
    is_right, rows_read = views.fetch_patient(connection)
    print(f"\nOne patient through two stacked views: {rows_read:,} rows read")
    if not is_right:
        yield "views: the patient has the wrong spots"
    if rows_read >= MOST_ROWS_READ:
        yield f"views: {rows_read:,} rows read, not under {MOST_ROWS_READ}"


def main() -> int:
    parser = argparse.ArgumentParser(prog="python3 -m test.bench", description=__doc__)
    parser.add_argument("folder", type=Path, help="holds data.sql and workloads/")
    parser.add_argument("--scale", type=int, default=1_000_000, help="rows in each large table")
    parser.add_argument("--rounds", type=int, default=3, help="each time is the best of so many")
    options = parser.parse_args()
    if options.scale < 10 or options.scale % 10 or options.rounds < 1:
        parser.error("the scale must be a positive multiple of 10, and there must be at least one round")
    files = sorted(options.folder.glob("workloads/*.xq"))
    if absent := LEAST_SPEEDUP.keys() - {file.stem for file in files}:
        parser.error(f"{options.folder} lacks the workloads {', '.join(sorted(absent))}")

    with scratch_database() as database, connect(database) as connection:
        print(f"Loading the data at scale {options.scale:,}\n", flush=True)
        subprocess.run(["psql", "-Xq", "-vON_ERROR_STOP=1", f"-vscale={options.scale}",
                        "-f", options.folder / "data.sql", database], check=True)
        # Otherwise the load's writes would go on during the first timings.
        connection.execute("CHECKPOINT")
        print(ROW.format("workload", "statements", "ours", "SQL/XML", "floor", "speed-up", "target", "ours/floor"))
        misses = [miss for file in files
                  for miss in speed_misses(connection, speed.read_workload(connection, file), options.rounds)]
        misses += view_misses(connection)
        misses += memory_misses(database, STREAMED_ROWS_PER_SCALE * options.scale)

    print("\n".join(f"MISSED {miss}" for miss in misses) or "All targets are met.")
    return 1 if misses else 0


if __name__ == "__main__":
    sys.exit(main())
