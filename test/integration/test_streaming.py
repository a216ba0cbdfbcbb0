"""xquery_rows between its rows: under cursors, savepoints and LIMIT, and while others write."""
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
from psycopg import errors, sql

from test.integration.queries import (CHILDREN, NESTED, PARENTS, SQL_STRATEGIES, column, configure, make_family,
                                      nested_rows, scalar, xquery, xquery_rows)

# More than any stream fetches at once.
COUNT = 3000
FAILS_AT_FIVE = NESTED.replace("data(id)", "data(id), (1 idiv ($p/id - 5))[. > 1]")


@pytest.fixture(autouse=True, params=SQL_STRATEGIES)
def family(db, request):
    make_family(db, COUNT)
    configure(db, strategy=request.param)


def declare(db, query, name="c", options="CURSOR"):
    db.execute(f"DECLARE {name} {options} FOR SELECT xquery_rows({sql.Literal(query).as_string(db)})")


def cursors(db):
    return column(db, "SELECT name FROM pg_cursors WHERE name <> ''")


def test_first_row_comes_before_the_last_is_computed(db):
    assert column(db, "SELECT xquery_rows(%s) LIMIT 2", FAILS_AT_FIVE) == nested_rows(1, 2)
    assert column(db, "SELECT xquery_rows('(1 to 1000000000000) ! (. * 2)') LIMIT 2") == ["2", "4"]
    assert scalar(db, "SELECT xquery_exists(%s)", FAILS_AT_FIVE)


def test_abandoned_calls_leave_nothing_open(db):
    notices = []
    db.add_notice_handler(lambda notice: notices.append(notice.message_primary))
    with db.transaction():
        rescanned = """SELECT (SELECT xquery_rows(%s, vars => jsonb_build_object('n', n)) LIMIT 1)
                       FROM generate_series(1, 3) n"""
        assert column(db, rescanned, NESTED.replace(PARENTS, f"{PARENTS}[id >= $n]")) == nested_rows(1, 3)
        declare(db, NESTED)
        db.execute("FETCH c; CLOSE c")
        assert cursors(db) == []
    for ending in "COMMIT", "ROLLBACK":
        db.execute("BEGIN")
        declare(db, NESTED)
        db.execute(f"FETCH c; {ending}")
        assert cursors(db) == []
    assert notices == []


def test_close_all(db):
    with db.transaction():
        declare(db, NESTED)
        db.execute("FETCH c; CLOSE ALL")
        assert cursors(db) == []


@pytest.mark.parametrize("options", ["CURSOR WITH HOLD", "NO SCROLL CURSOR WITH HOLD", "SCROLL CURSOR WITH HOLD"])
def test_held_cursor_outlives_commit(db, options):
    with db.transaction():
        declare(db, NESTED, options=options)
        assert column(db, "FETCH 2 c") == nested_rows(1, 2)
    db.execute("DROP TABLE parents, children")
    assert column(db, "FETCH ALL c") == nested_rows(3, COUNT)


def test_cursor_first_read_in_a_savepoint_survives_its_rollback(db):
    with db.transaction():
        declare(db, NESTED)
        db.execute("SAVEPOINT s")
        assert column(db, "FETCH 2 c") == nested_rows(1, 2)
        db.execute("ROLLBACK TO s")
        assert column(db, "FETCH ALL c") == nested_rows(3, COUNT)


def test_cursor_survives_savepoints_that_read_it(db):
    with db.transaction():
        declare(db, NESTED)
        assert column(db, "FETCH c") == nested_rows(1, 1)
        db.execute("SAVEPOINT s")
        assert column(db, "FETCH 1499 c") == nested_rows(2, 1500)
        with pytest.raises(errors.DivisionByZero):
            xquery(db, FAILS_AT_FIVE)
        db.execute("ROLLBACK TO s")
        assert column(db, "FETCH 500 c") == nested_rows(1501, 2000)
        db.execute("RELEASE s")
        assert column(db, "FETCH ALL c") == nested_rows(2001, COUNT)


def test_error_midway_spares_another_cursor(db):
    with db.transaction():
        declare(db, NESTED, "sound")
        assert column(db, "FETCH sound") == nested_rows(1, 1)
        with pytest.raises(errors.DivisionByZero, match="FOAR0001"), db.transaction():
            declare(db, FAILS_AT_FIVE)
            assert column(db, "FETCH 4 c") == nested_rows(1, 4)
            db.execute("FETCH c")
        assert column(db, "FETCH ALL sound") == nested_rows(2, COUNT)


def test_loop_in_a_procedure_that_commits(db):
    db.execute(f"""
        CREATE TABLE copies (n serial, item text);
        CREATE PROCEDURE copy_rows() LANGUAGE plpgsql AS $body$
        DECLARE item xml;
        BEGIN
            FOR item IN SELECT xquery_rows($${NESTED}$$) LIMIT 200 LOOP
                INSERT INTO copies (item) VALUES (item);
                COMMIT;
            END LOOP;
        END $body$""")
    db.execute("CALL copy_rows()")
    assert column(db, "SELECT item FROM copies ORDER BY n") == nested_rows(1, 200)


def test_cursor_keeps_its_snapshot(db, connect):
    with db.transaction():
        declare(db, f"0, {NESTED}, count({CHILDREN})")
        assert column(db, "FETCH c") == ["0"]
        connect().execute("DELETE FROM children WHERE id % 2 = 0")
        assert column(db, "FETCH c") == nested_rows(1, 1)
        db.execute("DELETE FROM children")
        assert column(db, "FETCH ALL c") == nested_rows(2, COUNT) + [str(2 * COUNT)]


def test_table_cannot_change_shape_under_a_cursor(db):
    with pytest.raises(errors.ObjectInUse), db.transaction():
        declare(db, NESTED)
        db.execute("FETCH c")
        db.execute("ALTER TABLE children ALTER id TYPE text")


@pytest.mark.parametrize("run", [xquery, xquery_rows])
def test_one_snapshot_while_a_writer_commits(db, connect, run):
    db.execute("CREATE VIEW gate AS SELECT 'open' AS state FROM pg_advisory_xact_lock_shared(1)")
    writer = connect()
    writer.execute("SELECT pg_advisory_lock(1)")
    is_waiting = "SELECT count(*) FROM pg_locks WHERE pid = %s AND NOT granted"
    with ThreadPoolExecutor() as pool:
        pid = db.info.backend_pid
        reading = pool.submit(run, db, f"doc('gate')//state, {NESTED}")
        while not reading.done() and not scalar(writer, is_waiting, pid):
            time.sleep(0.01)
        writer.execute("DELETE FROM children")
        writer.execute("SELECT pg_advisory_unlock(1)")
        assert "".join(reading.result()) == "<state>open</state>" + "".join(nested_rows(1, COUNT))
