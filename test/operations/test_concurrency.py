"""Readers, writers, loads and DDL at once, and servers that die in the middle of a load."""
import os
import re
import signal
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import psycopg
import pytest

from test.integration.queries import column, scalar, xquery
from test.operations.clusters import client, new_cluster, wait_until

WORKLOAD = Path(__file__).with_name("pgbench")
WEIGHTS = {"read_tables": 10, "read_collections": 10, "transfer": 10, "store": 4, "redefine": 1}

DTD = "<!ELEMENT r (a*)> <!ELEMENT a (#PCDATA)>"
OLD = "<r><a>old</a><a>older</a></r>"


def test_pgbench_with_sixteen_clients(db, database, is_long):
    db.execute((WORKLOAD / "setup.sql").read_text())
    scripts = [f"--file={WORKLOAD / name}.sql@{weight}" for name, weight in WEIGHTS.items()]
    length = "--time=300" if is_long else "--transactions=60"
    report = client("pgbench", "--no-vacuum", "--client=16", "--jobs=2", "--failures-detailed", length, *scripts,
                    database)
    print(report)
    assert re.search(r"^number of failed transactions: 0 ", report, re.MULTILINE)
    assert all(int(count) > 0 for count in re.findall(r"^ - (\d+) transactions", report, re.MULTILINE))
    db.execute("CALL check_tables('auto'); CALL check_collections('auto')")


def is_up(cluster):
    try:
        cluster.connect().close()
        return True
    except psycopg.OperationalError:
        return False


@pytest.mark.parametrize("death", [signal.SIGTERM, signal.SIGKILL], ids=lambda death: death.name)
@pytest.mark.parametrize("schema, ending", [(DTD, ""), (None, "<b/><b/>")], ids=["declared", "inferred"])
def test_killed_load_leaves_the_old_document(death, schema, ending):
    document = "<r>" + "<a>new</a>" * 50_000 + ending + "</r>"
    with new_cluster(may_crash=death == signal.SIGKILL) as cluster:
        with cluster.connect() as loader, cluster.connect() as watcher, ThreadPoolExecutor() as pool:
            loader.execute("CREATE EXTENSION xquery_wrapper")
            loader.execute("SELECT xquery_create_collection('c', %s), xquery_store('c', 'u', %s)", [schema, OLD])
            paths = column(loader, "SELECT xquery_paths('c')")
            # The load stops with the old document removed and more than half of the new one written.
            loader.execute("""
                CREATE FUNCTION pause() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN PERFORM pg_sleep(600); END';
                CREATE TRIGGER pause BEFORE INSERT ON c.a FOR EACH ROW WHEN (NEW.node_id & 65535 > 60000)
                EXECUTE FUNCTION pause()""")
            pid = loader.info.backend_pid
            loading = pool.submit(loader.execute, "SELECT xquery_store('c', 'u', %s)", [document])
            wait_until(lambda: loading.done() or scalar(
                watcher, "SELECT wait_event = 'PgSleep' FROM pg_stat_activity WHERE pid = %s", pid))
            assert scalar(watcher, "SELECT pg_relation_size('c.a')") > 1_000_000
            os.kill(pid, death)
            assert isinstance(loading.exception(), psycopg.OperationalError)
        wait_until(lambda: (death != signal.SIGKILL or "redo done" in cluster.log()) and is_up(cluster))

        with cluster.connect() as db:
            assert xquery(db, 'collection("c")') == OLD
            assert scalar(db, "SELECT count(*) FROM c.a") == 2
            assert column(db, "SELECT xquery_paths('c')") == paths
            db.execute("DROP FUNCTION pause CASCADE")
            db.execute("SELECT xquery_store('c', 'u', %s)", [document])
            assert xquery(db, 'count(doc("c/u")//a)') == "50000"
