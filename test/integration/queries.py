"""What the integration tests share: the strategies, two related tables, and short ways to run a query."""
import psycopg
import pytest
from psycopg.types.json import Jsonb

from test.scratch import first_row

SQL_STRATEGIES = ["auto", "decorrelated", "host_variable"]
STRATEGIES = [*SQL_STRATEGIES, "in_memory"]
each_strategy = pytest.mark.parametrize("strategy", STRATEGIES)

PARENTS = 'doc("parents")/parents/tuple'
CHILDREN = 'doc("children")/children/tuple'
NESTED = f"for $p in {PARENTS} return <p>{{ {CHILDREN}[parent = $p/id]/data(id) }}</p>"


def make_family(db, parents):
    """Parent n has the children 2n and 2n + 1."""
    db.execute(f"""
        CREATE TABLE parents (id int PRIMARY KEY);
        CREATE TABLE children (id int PRIMARY KEY, parent int);
        INSERT INTO parents SELECT generate_series(1, {parents});
        INSERT INTO children SELECT n, n / 2 FROM generate_series(2, 2 * {parents} + 1) n;
        CREATE INDEX ON children (parent);
        ANALYZE parents, children""")


def nested_rows(first, last):
    """What NESTED gives for these parents."""
    return [f"<p>{2 * n} {2 * n + 1}</p>" for n in range(first, last + 1)]


def configure(db, **settings):
    for name, value in settings.items():
        db.execute("SELECT set_config(%s, %s, false)", [f"xquery_wrapper.{name}", value])


def scalar(db, statement, *parameters):
    return first_row(db, statement, *parameters)[0]


def column(db, statement, *parameters):
    return [row[0] for row in db.execute(statement, parameters or None)]


def xquery(db, query, **variables):
    return scalar(db, "SELECT xquery(%s, vars => %s)", query, Jsonb(variables))


def xquery_rows(db, query, **variables):
    return column(db, "SELECT xquery_rows(%s, vars => %s)", query, Jsonb(variables))


def failure(db, statement, *parameters):
    """The diagnostics of a statement that must fail."""
    with pytest.raises(psycopg.Error) as caught:
        db.execute(statement, parameters or None).fetchall()
    return caught.value.diag


def query_failure(db, query):
    return failure(db, "SELECT xquery(%s)", query)


def rows_read(db, statement, *parameters):
    """The statement's one value, and how many rows of tables it has read."""
    so_far = "SELECT sum(seq_tup_read + coalesce(idx_tup_fetch, 0)) FROM pg_stat_xact_user_tables"
    with db.transaction():
        before = scalar(db, so_far)
        return scalar(db, statement, *parameters), scalar(db, so_far) - before
