"""Compares and times one workload: our query, its hand-written SQL/XML, and the floor."""
import itertools
import xml.etree.ElementTree as ET
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

from psycopg import sql

from test.bench.report import Report, seconds
from test.scratch import Connection

LEAST_SPEEDUP = {"flat": 6.0, "nested": 2.5, "unindexed": 3.0}
# A sort of ten times the rows takes about twelve times as long, and more once it leaves the memory.
MOST_GROWTH = 16


@dataclass
class Workload:
    name: str
    ours: str
    baseline: str
    statements: list[str]


def read_workload(connection: Connection, file: Path) -> Workload:
    query = file.read_text(encoding="utf-8")
    ours = sql.SQL("SELECT xquery_rows({})").format(query).as_string(connection)
    statements = [row[0] for row in connection.execute("SELECT sql FROM xquery_sql(%s)", [query])]
    return Workload(file.stem, ours, file.with_suffix(".sql").read_text(encoding="utf-8"), statements)


def rows(connection: Connection, cursor_name: str, statement: str) -> Iterator[str]:
    with connection.cursor(cursor_name) as cursor:
        cursor.execute(statement)
        while batch := cursor.fetchmany(10_000):
            yield from (row[0] for row in batch)


def same_xml(left: str | None, right: str | None) -> bool:
    if left is None or right is None:
        return False
    return left == right or ET.canonicalize(left) == ET.canonicalize(right)


def first_difference(connection: Connection, workload: Workload) -> str | None:
    with connection.transaction():
        pairs = itertools.zip_longest(rows(connection, "ours", workload.ours),
                                      rows(connection, "baseline", workload.baseline))
        number = 0
        for number, (ours, baseline) in enumerate(pairs, 1):
            if not same_xml(ours, baseline):
                return f"row {number} is {ours!r:.300}, but SQL/XML gives {baseline!r:.300}"
    return None if number else "there are no rows"


def timed(connection: Connection, *statements: str) -> Callable[[], float]:
    return lambda: seconds(lambda: [connection.execute(statement) for statement in statements])


def summed(statement: str) -> str:
    """Consume the rows inside the server."""
    return f"SELECT sum(octet_length(x::text)) FROM ({statement}\n) t(x)"


def measure(report: Report, connection: Connection, file: Path) -> None:
    workload = read_workload(connection, file)
    report.heading(f"Workload {workload.name}, in {len(workload.statements)} statements")
    difference = first_difference(connection, workload)
    if not report.require(f"{workload.name}: {difference}", not difference):
        return
    floor = [f"EXPLAIN (ANALYZE, TIMING OFF) {statement}" for statement in workload.statements]
    contenders = {"ours": timed(connection, summed(workload.ours)),
                  "SQL/XML": timed(connection, summed(workload.baseline)),
                  "floor": timed(connection, *floor)}
    if workload.name == "flat":
        contenders["COPY"] = timed(connection, f"COPY ({workload.statements[0]}) TO '/dev/null'")
    times = report.race(contenders)
    report.at_least(f"{workload.name}: times as fast as SQL/XML", times["SQL/XML"] / times["ours"],
                    LEAST_SPEEDUP.get(workload.name, 1))
    if "COPY" in times:
        report.at_most(f"{workload.name}: time over COPY's", times["ours"] / times["COPY"], 1)
    if workload.name == "nested":
        report.at_most(f"{workload.name}: time over the floor", times["ours"] / times["floor"], 1.2)


def measure_growth(report: Report, small: Connection, large: Connection, file: Path) -> None:
    statement = summed(read_workload(small, file).ours)
    times = report.race({"once": timed(small, statement), "ten times": timed(large, statement)}, file.stem)
    report.at_most(f"{file.stem}: growth of the time", times["ten times"] / times["once"], MOST_GROWTH)
