"""Queries on a hot standby, which streams from its primary over loopback."""
from contextlib import contextmanager

import pytest
from psycopg import errors

from test.integration.queries import NESTED, configure, each_strategy, make_family, nested_rows, scalar, xquery
from test.operations import estate
from test.operations.clusters import new_cluster, wait_until


class Pair:
    def __init__(self, primary, standby):
        self.primary, self.standby = primary, standby

    def write(self, statement):
        self.primary.execute(statement)
        position = scalar(self.primary, "SELECT pg_current_wal_lsn()")
        wait_until(lambda: scalar(self.standby, "SELECT pg_last_wal_replay_lsn() >= %s", position))


@contextmanager
def started():
    with new_cluster() as first:
        first.listen_on_loopback()
        with new_cluster(primary=first) as second, first.connect() as primary, second.connect() as standby:
            primary.execute("CREATE EXTENSION xquery_wrapper")
            make_family(primary, 3000)
            estate.build(primary)
            pair = Pair(primary, standby)
            pair.write("CREATE VIEW keyless AS TABLE children")
            assert scalar(standby, "SELECT pg_is_in_recovery()")
            yield pair


@pytest.fixture(scope="module")
def pair():
    with started() as running:
        yield running


def test_views_collections_and_sources_answer(pair):
    estate.check_answers(pair.standby)
    for statement in ("SELECT count(*) FROM xquery_documents", "SELECT xquery_schema('y_accounts')",
                      "SELECT count(*) FROM xquery_paths('papers')",
                      """SELECT xquery('sql:query("SELECT count(*) FROM parents")')"""):
        assert scalar(pair.standby, statement) == scalar(pair.primary, statement)


@each_strategy
def test_streams_and_spools_that_spill(pair, strategy):
    with pair.standby.transaction(force_rollback=True):
        configure(pair.standby, strategy=strategy)
        pair.standby.execute("SET work_mem = '64kB'")
        last = "let $last := max(doc('keyless')//id) return doc('keyless')//tuple[id = $last]/data(parent)"
        few = NESTED.replace("return", "where $p/id <= 20 return")
        assert xquery(pair.standby, few) == "".join(nested_rows(1, 20))
        assert xquery(pair.standby, last) == "3000"


def test_replayed_changes_reach_cached_queries(pair):
    query = 'doc("changing")/v/*/*, collection("growing")/r/a'
    pair.write("""
        CREATE TABLE t AS SELECT 1 AS a;
        CREATE FUNCTION changing() RETURNS xml LANGUAGE xquery AS '<v>{ doc("t")/t/tuple }</v>';
        SELECT xquery_create_collection('growing'), xquery_store('growing', '1', '<r><a>x</a></r>')""")
    assert xquery(pair.standby, query) == "<a>1</a><a>x</a>"
    pair.write("ALTER TABLE t ADD b int DEFAULT 2; SELECT xquery_store('growing', '2', '<r><a>y</a><a>z</a></r>')")
    assert xquery(pair.standby, query) == "<a>1</a><b>2</b><a>x</a><a>y</a><a>z</a>"
    pair.write("""CREATE OR REPLACE FUNCTION changing() RETURNS xml LANGUAGE xquery AS '<v><w><c/></w></v>';
                  SELECT xquery_remove('growing', '1')""")
    assert xquery(pair.standby, query) == "<c/><a>y</a><a>z</a>"


@pytest.mark.parametrize("call", ["xquery_create_collection('c')", "xquery_store('papers', 'u', '<a/>')",
                                  "xquery_remove('papers', '1.xml')"])
def test_writes_are_refused_by_name(pair, call):
    with pytest.raises(errors.ReadOnlySqlTransaction, match=call.partition("(")[0]):
        pair.standby.execute(f"SELECT {call}")


def test_promoted_standby_takes_writes():
    with started() as pair:
        estate.check_answers(pair.standby)
        assert scalar(pair.standby, "SELECT pg_promote()")
        estate.check_changes(pair.standby)
