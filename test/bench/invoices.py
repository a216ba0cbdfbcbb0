"""Queries on an xml column, against the server's own xpath_exists and XMLTABLE."""
from functools import partial

from test.bench.report import Report, seconds
from test.scratch import Connection, first_row

FILTERS = {"by a field": "/invoice[kind = 7]", "by a line": "//line[qty > 6 and price > 49]"}
COLUMNS = "sku text, qty int, price numeric"
SUMMARY = "SELECT count(*), sum(hashtext(sku)), sum(qty * price) FROM invoices, "


def compare(report: Report, db: Connection, label: str, statements: dict[str, str]) -> None:
    """Ours comes first."""
    ours, theirs = statements
    found = first_row(db, statements[ours])
    report.require(f"{label}: {ours} finds what {theirs} does", found[0] and found == first_row(db, statements[theirs]))
    times = report.race({name: partial(seconds, partial(db.execute, statement))
                         for name, statement in statements.items()}, label)
    report.at_least(f"{label}: times as fast as {theirs}", times[theirs] / times[ours], 2.5)


def measure(report: Report, db: Connection) -> None:
    report.heading(f"An xml column of {first_row(db, 'SELECT count(*) FROM invoices')[0]:,} invoices")
    for label, path in FILTERS.items():
        compare(report, db, label,
                {function: f"SELECT count(*), sum(id) FROM invoices WHERE {function}('{path}', body)"
                 for function in ("xquery_exists", "xpath_exists")})
    compare(report, db, "all lines",
            {"xquery_table": SUMMARY + f"xquery_table('/invoice/line', body) AS line({COLUMNS})",
             "XMLTABLE": SUMMARY + f"XMLTABLE('/invoice/line' PASSING body COLUMNS {COLUMNS})"})
