"""Times the nested workload as one document, against xmlagg and against BaseX over the exported tables."""
import hashlib
import re
from contextlib import suppress
from functools import partial
from pathlib import Path

from psycopg.errors import QueryCanceled

from test.bench.basex import BaseX
from test.bench.report import Report, seconds
from test.scratch import Connection, first_row

TABLES = ["patients", "spots", "gelspots"]
FAR_BEHIND = 30  # times our time


def digest(text: str) -> str:
    return hashlib.md5(text.encode()).hexdigest()


def load_into_basex(connection: Connection, basex: BaseX) -> None:
    folder = basex.folder / "tables"
    folder.mkdir()
    for table in TABLES:
        pieces = connection.execute("SELECT xquery_export(%s)", [f'doc("{table}")'])
        (folder / f"{table}.xml").write_text("".join(row[0] for row in pieces), encoding="utf-8")
    basex.run(f"<create-db name='tables'>{folder}</create-db>")


def time_basex(report: Report, basex: BaseX, query: str, expected: str, most_seconds: float) -> float:
    query = re.sub(r'doc\("(\w+)"\)', r'db:open("tables", "\1.xml")', query)
    result = basex.folder / "result.xml"
    time = basex.query_seconds(f'file:write("{result}", {query}, map {{ "indent": "no" }})', most_seconds)
    if time < most_seconds:
        report.require("one document: BaseX gives the same", digest(result.read_text(encoding="utf-8")) == expected)
    return time


def time_xmlagg(connection: Connection, rows: str, most_seconds: float) -> float:
    statement = f"SELECT octet_length(xmlelement(name all, xmlagg(x))::text) FROM ({rows}\n) t(x)"
    with suppress(QueryCanceled), connection.transaction():
        connection.execute(f"SET LOCAL statement_timeout = {round(most_seconds * 1000)}")
        return seconds(lambda: connection.execute(statement))
    return most_seconds


def measure(report: Report, connection: Connection, workload: Path, folder: Path) -> None:
    """The peers can take many minutes, so each has one run, and is stopped once it is far behind."""
    report.heading("Workload nested, as one document")
    query = f"<all>{{ {workload.read_text(encoding='utf-8')} }}</all>"
    rows = workload.with_suffix(".sql").read_text(encoding="utf-8")
    expected = first_row(connection, f"SELECT md5('<all>' || string_agg(x::text, '') || '</all>') FROM ({rows}\n) t(x)")
    found = first_row(connection, "SELECT md5(xquery(%s)::text)", query)
    if not report.require("one document: SQL/XML gives the same", found == expected):
        return
    run = partial(connection.execute, "SELECT octet_length(xquery(%s)::text)", [query])
    ours = report.race({"ours": partial(seconds, run)})["ours"]
    most_seconds = FAR_BEHIND * ours
    basex = BaseX(folder)
    load_into_basex(connection, basex)
    for name, target, time in (("xmlagg", 15, time_xmlagg(connection, rows, most_seconds)),
                               ("BaseX", 10, time_basex(report, basex, query, expected[0], most_seconds))):
        report.figure(name, f"{time * 1000:,.2f} ms", "stopped" if time >= most_seconds else "")
        report.at_least(f"one document: times as fast as {name}", time / ours, target)
