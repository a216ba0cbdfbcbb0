"""Measures what a backend holds while it streams a long table or a large document."""
import re
import subprocess
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from typing import TypeVar

from test.bench.report import Report
from test.scratch import Connection, connect, first_row, scratch_database

Result = TypeVar("Result")

STREAM = """SELECT count(x) FROM (SELECT xquery_rows('doc("long_table")/long_table/tuple')) t(x)"""
MOST_MEGABYTES = 64
SAMPLE_SECONDS = 0.002
PADDING_BYTES = 200
EXPORT = f"""SELECT xquery_export('<export>{{
    for $t in doc("long_table")/long_table/tuple
    return <row id="{{ $t/id }}">{{ $t/label }}<padding>{"x" * PADDING_BYTES}</padding></row> }}</export>')"""


def anonymous_megabytes(pid: int) -> float:
    """The kernel's own peak, VmHWM, would count the shared buffers that the scan touches."""
    status = Path(f"/proc/{pid}/status").read_text()
    return int(re.findall(r"^RssAnon:\s*(\d+) kB", status, re.MULTILINE)[0]) / 1024


def peak_megabytes(connection: Connection, work: Callable[[], Result]) -> tuple[Result, float]:
    """Give the result of some work on the connection, and the most that its backend held meanwhile."""
    pid = connection.info.backend_pid
    peak = anonymous_megabytes(pid)
    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(work)
        while not running.done():
            time.sleep(SAMPLE_SECONDS)
            peak = max(peak, anonymous_megabytes(pid))
        return running.result(), peak


def streaming_peak(database: str, rows: int) -> tuple[int, float]:
    """Give the number of rows that came out, and the peak in megabytes."""
    with connect(database) as connection:
        connection.execute(f"""CREATE UNLOGGED TABLE long_table AS
                               SELECT id, 'Row & number ' || id AS label FROM generate_series(1, {rows}) id""")
        connection.execute("ALTER TABLE long_table ADD PRIMARY KEY (id)")
        connection.execute("VACUUM ANALYZE long_table")

    # A new backend, which has not built that index.
    with connect(database) as connection:
        return peak_megabytes(connection, lambda: int(first_row(connection, STREAM)[0]))


def export_peak(database: str) -> tuple[int, bool, float]:
    """Export the table of streaming_peak(). Give the size in bytes, whether it ended well, and the peak."""
    command = ["psql", "-XqAt", "-vON_ERROR_STOP=1", "-vFETCH_COUNT=100", "-c", "SELECT pg_backend_pid()",
               "-c", EXPORT, database]
    size, tail, peak = 0, b"", 0.0
    with subprocess.Popen(command, stdout=subprocess.PIPE) as psql:
        assert psql.stdout
        pid = int(psql.stdout.readline())
        while block := psql.stdout.read(1 << 18):
            size, tail = size + len(block), (tail + block)[-20:]
            with suppress(OSError, IndexError):  # the backend may end before its last output is read
                peak = max(peak, anonymous_megabytes(pid))
    return size, psql.returncode == 0 and tail.endswith(b"</export>\n") and peak > 0, peak


def measure(report: Report, rows: int) -> None:
    report.heading(f"The backend's own memory while it streams {rows:,} rows")
    with scratch_database() as database:
        streamed, peak = streaming_peak(database, rows)
        report.require("xquery_rows gives all rows", streamed == rows)
        report.at_most("xquery_rows: MB", peak, MOST_MEGABYTES)
        size, is_whole, peak = export_peak(database)
        report.require("xquery_export gives the whole document", is_whole and size >= rows * PADDING_BYTES)
        report.at_most(f"xquery_export of {size / 1e6:,.0f} MB through psql: MB", peak, MOST_MEGABYTES)
