"""Tables partitioned over postgres_fdw shards: the same answers as from local tables, with the work sent out."""
from contextlib import contextmanager

import pytest
from psycopg import errors

from test.integration.queries import SQL_STRATEGIES, configure, each_strategy, scalar, xquery, xquery_rows
from test.operations.clusters import wait_until
from test.operations.shards import CUSTOMERS, IN_ONE_CITY, ORDERS, QUERIES, sharded


@pytest.fixture(scope="module")
def running():
    with sharded(customers=5000) as setup:
        yield setup


@pytest.fixture
def keyless(running):
    with running.db.transaction(force_rollback=True):
        yield running


@pytest.fixture
def keyed(keyless):
    keyless.declare_keys()
    return keyless


@contextmanager
def local_tables(db):
    with db.transaction(force_rollback=True):
        db.execute("SET LOCAL search_path = whole, public; SET LOCAL xquery_wrapper.strategy = auto")
        yield


def traffic_of(setup, query, **variables):
    with setup.watched() as traffic:
        xquery(setup.db, query, **variables)
    return traffic


@pytest.mark.parametrize("strategy", SQL_STRATEGIES)
def test_same_answers_as_from_local_tables(keyed, strategy):
    configure(keyed.db, strategy=strategy)
    for query in QUERIES.values():
        with local_tables(keyed.db):
            expected = xquery_rows(keyed.db, query)
        assert expected and xquery_rows(keyed.db, query) == expected


def test_without_keys_only_the_order_may_differ(keyless):
    for name in "filter", "join", "first five", "sum":
        with local_tables(keyless.db):
            expected = xquery_rows(keyless.db, QUERIES[name])
        assert expected and sorted(xquery_rows(keyless.db, QUERIES[name])) == sorted(expected)


@pytest.mark.parametrize("setup", ["keyless", "keyed"])
@pytest.mark.parametrize("condition, sent, rows", [
    ("city = $city", "city = 'City 7'", [50, 50]),
    ("id = (3, 4, 4000)", "id = ANY", [2, 1]),
    ("id = 4000", "id = 4000", [0, 1]),
    ('starts-with(name, "Name 999")', "name ~~ 'Name 999%'", [2, 3]),
    ('since < xs:date("2020-01-02")', "since < '2020-01-02'", [2, 3]),
])
def test_conditions_go_to_the_shards(request, setup, condition, sent, rows):
    traffic = traffic_of(request.getfixturevalue(setup), f"{CUSTOMERS}[{condition}]/id", city="City 7")
    assert [shard.rows for shard in traffic] == rows
    assert [[sent in statement for statement in shard.statements] for shard in traffic] \
        == [[True] if count else [] for count in rows]


def test_lookup_asks_one_shard(keyed):
    first, second = traffic_of(keyed, QUERIES["lookup"])
    assert first.rows <= 5 and second.statements == []


@pytest.mark.parametrize("query, rows", [("join", 150), ("nested", 200)])
def test_joins_and_their_sorts_run_on_the_shards(keyed, query, rows):
    for shard in traffic_of(keyed, QUERIES[query]):
        assert shard.rows == rows
        assert any(" INNER JOIN " in statement for statement in shard.statements)
        assert all(" ORDER BY " in statement for statement in shard.statements)


def test_conditions_go_through_an_xml_view(keyed):
    keyed.db.execute(f"""CREATE FUNCTION accounts() RETURNS xml LANGUAGE xquery STABLE AS $$ <accounts>{{
        for $c in {CUSTOMERS} return <account city="{{ $c/city }}">{{ {ORDERS}[customer = $c/id]/total }}</account>
    }}</accounts> $$""")
    assert [shard.rows for shard in traffic_of(keyed, 'doc("accounts")//account[@city = "City 7"]')] == [200, 200]


def test_first_of_a_sorted_table_take_one_fetch(keyed):
    for shard in traffic_of(keyed, QUERIES["first five"]):
        assert " ORDER BY name " in shard.statements[0] and shard.rows == 1000


def test_one_snapshot_of_a_shard_while_it_is_written(keyed):
    configure(keyed.db, strategy="host_variable")
    expected = xquery_rows(keyed.db, QUERIES["nested"])
    with keyed.shards[1].connect() as remote:
        remote.execute("UPDATE orders SET total = total + 1")
        try:
            assert xquery_rows(keyed.db, QUERIES["nested"]) == expected
        finally:
            remote.execute("UPDATE orders SET total = total - 1")


def test_lost_shard_is_an_error_and_the_next_query_reconnects(running):
    db = running.db
    with pytest.raises(errors.OperationalError, match="server closed|terminating"), db.transaction():
        assert xquery(db, f"count({IN_ONE_CITY})") == "100"
        with running.shards[1].connect() as remote:
            sessions = "FROM pg_stat_activity WHERE application_name = 'postgres_fdw'"
            remote.execute(f"SELECT pg_terminate_backend(pid) {sessions}")
            wait_until(lambda: scalar(remote, f"SELECT count(*) {sessions}") == 0)
        xquery(db, f"try {{ count({IN_ONE_CITY}) }} catch * {{ 0 }}")
    assert xquery(db, f"count({IN_ONE_CITY})") == "100"


@pytest.mark.parametrize("arguments", ["id + 1", "1", "tableoid", "place"])
def test_what_is_no_key_is_refused(keyless, arguments):
    keyless.db.execute(f"ALTER TABLE customers ADD place point, ADD CONSTRAINT odd CHECK (xquery_key({arguments}))")
    with pytest.raises(errors.InvalidTableDefinition, match='"odd" of "customers" does not declare a key'):
        xquery(keyless.db, f"{CUSTOMERS}/id")


@each_strategy
def test_key_with_nulls_and_duplicates_crashes_nothing(keyless, strategy):
    with keyless.shards[0].connect() as remote:
        remote.execute("CREATE OR REPLACE VIEW liar (k, v) AS VALUES ('a', 1), (NULL, 2), ('a', 3), (NULL, 4)")
    keyless.db.execute("CREATE FOREIGN TABLE liar (k text NOT NULL, v int, CHECK (xquery_key(k))) SERVER shard0")
    configure(keyless.db, strategy=strategy)
    rows = 'doc("liar")/liar/tuple'
    assert xquery(keyless.db, f"sum({rows}/v)") == "10"
    assert len(xquery_rows(keyless.db, f"for $a in {rows} return <a>{{ {rows}[. >> $a][v != $a/v] }}</a>")) == 4
