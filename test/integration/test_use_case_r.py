"""The W3C's Use Case R, with its three documents as XML views of typed tables."""
import re
import xml.etree.ElementTree as ET
from pathlib import Path

import pytest

from test import scratch
from test.integration.queries import SQL_STRATEGIES, column, configure, each_strategy, xquery

SUITE = Path(__file__).resolve().parents[3] / "shared" / "qt3"
pytestmark = pytest.mark.skipif(not SUITE.exists(), reason="the QT3 suite is not in ../shared")
each_query = pytest.mark.parametrize("number", range(1, 19))

TABLES = {
    "users": ("user_rows", "userid text PRIMARY KEY, name text, rating char(1)"),
    "items": ("item_rows", "itemno int PRIMARY KEY, description text, offered_by text REFERENCES user_rows, "
                           "start_date date, end_date date, reserve_price int"),
    "bids": ("bid_rows", "userid text REFERENCES user_rows, itemno int NOT NULL REFERENCES item_rows, "
                         "bid int, bid_date date, n serial PRIMARY KEY"),
}
# What may stay out of SQL: constructed text taken as a double.
LEFT_TO_EVALUATOR = {12: ["max($bid_counts/nbids)"]}
PROLOG = "".join(f'declare variable ${name} := doc("{name}");\n' for name in TABLES)


@pytest.fixture(scope="module")
def auction():
    with scratch.scratch_database() as name, scratch.connect(name) as db:
        for document, (table, columns) in TABLES.items():
            rows = ET.parse(SUITE / "docs" / f"{document}.xml").getroot()
            db.execute(f"CREATE TABLE {table} ({columns})")
            for row in rows:
                db.execute(f"INSERT INTO {table} ({', '.join(field.tag for field in row)}) "
                           f"VALUES ({', '.join('%s' for _ in row)})", [field.text for field in row])
            tag, fields = rows[0].tag, ", ".join(f"$t/{field.tag}" for field in rows[0])
            db.execute(f"""CREATE FUNCTION {document}() RETURNS xml LANGUAGE xquery STABLE AS $$
                <{document}>{{ for $t in doc("{table}")/{table}/tuple return <{tag}>{{ {fields} }}</{tag}> }}
                </{document}> $$""")
        db.execute("ANALYZE")
        yield db


def published(number):
    """The query and its result."""
    case = ET.parse(SUITE / "app" / "UseCaseR.xml").find(f"{{*}}test-case[@name='rdb-queries-results-q{number}']")
    return PROLOG + case.findtext("{*}test"), case.findtext(".//{*}assert-xml")


@each_strategy
@each_query
def test_published_result(auction, number, strategy):
    query, expected = published(number)
    configure(auction, strategy=strategy)
    assert ET.canonicalize(f"<r>{xquery(auction, query)}</r>") == ET.canonicalize(f"<r>{expected}</r>")


@pytest.mark.parametrize("strategy", SQL_STRATEGIES)
@each_query
def test_joins_and_conditions_are_in_sql(auction, number, strategy):
    query, _ = published(number)
    configure(auction, strategy=strategy)
    plan = "\n".join(column(auction, "SELECT xquery_explain(%s)", query))
    statements = "\n".join(column(auction, "SELECT sql FROM xquery_sql(%s)", query))
    for document in re.findall(r"\$(users|items|bids)//", query):
        assert TABLES[document][0] in statements, plan
    left = [line.split('"')[1] for line in plan.partition("Left to the evaluator:\n")[2].splitlines()]
    assert set(left) <= set(LEFT_TO_EVALUATOR.get(number, [])), plan
