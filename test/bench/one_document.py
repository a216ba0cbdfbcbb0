"""Times the nested workload as one document, against xmlagg and against BaseX over the exported tables."""
import hashlib
import re
from pathlib import Path

from test.bench.basex import BaseX
from test.bench.report import Report, seconds
from test.scratch import Connection, first_row

TABLES = ["patients", "spots", "gelspots"]


def digest(text: str) -> str:
    return hashlib.md5(text.encode()).hexdigest()


def load_into_basex(connection: Connection, basex: BaseX) -> None:
    folder = basex.folder / "tables"
    folder.mkdir()
    for table in TABLES:
        pieces = connection.execute("SELECT xquery_export(%s)", [f'doc("{table}")'])
        (folder / f"{table}.xml").write_text("".join(row[0] for row in pieces), encoding="utf-8")
    basex.run(f"<create-db name='tables'>{folder}</create-db>")


def basex_run(basex: BaseX, query: str) -> tuple[str, float]:
    """The digest of the result, and the time of a second run."""
    query = re.sub(r'doc\("(\w+)"\)', r'db:open("tables", "\1.xml")', query)
    result = basex.folder / "result.xml"
    write = f'file:write("{result}", {query}, map {{ "indent": "no" }})'
    time = basex.query_seconds(write)
    return digest(result.read_text(encoding="utf-8")), time


def measure(report: Report, connection: Connection, workload: Path, folder: Path) -> None:
    """The peers take most of a minute each, so they have one timed run, which also gives their result."""
    report.heading("Workload nested, as one document")
    query = f"<all>{{ {workload.read_text(encoding='utf-8')} }}</all>"
    rows = workload.with_suffix(".sql").read_text(encoding="utf-8")
    results = {}

    def run(name: str, statement: str, *parameters: str) -> float:
        def keep_digest() -> None:
            results[name] = first_row(connection, f"SELECT md5(({statement})::text)", *parameters)[0]
        return seconds(keep_digest)

    ours = report.race({"ours": lambda: run("ours", "SELECT xquery(%s)", query)})["ours"]
    times = {"xmlagg": run("xmlagg", f"SELECT xmlelement(name all, xmlagg(x)) FROM ({rows}\n) t(x)")}
    basex = BaseX(folder)
    load_into_basex(connection, basex)
    results["BaseX"], times["BaseX"] = basex_run(basex, query)
    for name, target in (("xmlagg", 15), ("BaseX", 10)):
        report.figure(name, f"{times[name] * 1000:,.2f} ms")
        if report.require(f"one document: {name} gives the same", results[name] == results["ours"]):
            report.at_least(f"one document: times as fast as {name}", times[name] / ours, target)
