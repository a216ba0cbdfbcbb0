"""Compares and times one workload: our query, its hand-written SQL/XML, and the floor."""
import itertools
import time
import xml.etree.ElementTree as ET
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import psycopg
from psycopg import sql

from test.scratch import Connection


@dataclass
class Workload:
    name: str
    ours: str
    baseline: str
    statements: list[str]


@dataclass
class Times:
    ours: float
    baseline: float
    floor: float | None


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


def seconds(connection: Connection, *statements: str) -> float:
    start = time.perf_counter()
    for statement in statements:
        connection.execute(statement)
    return time.perf_counter() - start


def summed(statement: str) -> str:
    """Consume the rows inside the server."""
    return f"SELECT sum(octet_length(x::text)) FROM ({statement}\n) t(x)"


def floor_seconds(connection: Connection, workload: Workload) -> float | None:
    """None where there is no statement, or one takes values from its parent's rows and so cannot run alone."""
    discarded = [f"EXPLAIN (ANALYZE, TIMING OFF) {statement}" for statement in workload.statements]
    try:
        return seconds(connection, *discarded) if discarded else None
    except psycopg.errors.UndefinedParameter:
        return None


def best_times(connection: Connection, workload: Workload, rounds: int) -> Times:
    """The three take turns, so that a slow spell of the machine hits them alike."""
    runs = [Times(seconds(connection, summed(workload.ours)), seconds(connection, summed(workload.baseline)),
                  floor_seconds(connection, workload)) for _ in range(rounds)]
    return Times(min(run.ours for run in runs), min(run.baseline for run in runs),
                 min((run.floor for run in runs if run.floor is not None), default=None))
