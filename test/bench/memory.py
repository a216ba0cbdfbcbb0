"""Measures what a backend holds while xquery_rows streams a long table."""
import re
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from test.scratch import connect, first_row

STREAM = """SELECT count(x) FROM (SELECT xquery_rows('doc("long_table")/long_table/tuple')) t(x)"""
SAMPLE_SECONDS = 0.002


def anonymous_megabytes(pid: int) -> float:
    """The kernel's own peak, VmHWM, would count the shared buffers that the scan touches."""
    status = Path(f"/proc/{pid}/status").read_text()
    return int(re.findall(r"^RssAnon:\s*(\d+) kB", status, re.MULTILINE)[0]) / 1024


def streaming_peak(database: str, rows: int) -> tuple[int, float]:
    """Give the number of rows that came out, and the peak in megabytes."""
    with connect(database) as connection:
        connection.execute(f"""CREATE UNLOGGED TABLE long_table AS
                               SELECT id, 'Row & number ' || id AS label FROM generate_series(1, {rows}) id""")
        connection.execute("ALTER TABLE long_table ADD PRIMARY KEY (id)")
        connection.execute("VACUUM ANALYZE long_table")

    # A new backend, which has not built that index.
    with connect(database) as connection, ThreadPoolExecutor(1) as pool:
        pid = connection.info.backend_pid
        peak = anonymous_megabytes(pid)
        streamed = pool.submit(first_row, connection, STREAM)
        while not streamed.done():
            time.sleep(SAMPLE_SECONDS)
            peak = max(peak, anonymous_megabytes(pid))
        return streamed.result()[0], peak
