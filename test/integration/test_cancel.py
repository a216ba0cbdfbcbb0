"""Every long loop can be cancelled, and the session goes on."""
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
from psycopg import errors

from test.integration.queries import (NESTED, PARENTS, column, configure, each_strategy, make_family, nested_rows,
                                      scalar, xquery, xquery_rows)

FOR_EVER = "(1 to 1000000000000)"

# Each would run for many minutes. The server reports a timeout even if it is noticed late, hence the deadline.
ENDLESS = {
    "flwor": f"for $i in {FOR_EVER} where $i = 0 return $i",
    "predicate": f"{FOR_EVER}[. mod 2 = 2]",
    "quantifier": f"every $i in {FOR_EVER} satisfies $i > 0",
    "comparison": f"{FOR_EVER} ! 1 = (2, 3)",
    "aggregate": f"sum({FOR_EVER} ! 1)",
    "index-of": f"index-of({FOR_EVER}, 0.5)",
    "deep-equal": f"deep-equal({FOR_EVER} ! 1, {FOR_EVER} ! 1)",
    "fold": f"fold-left({FOR_EVER}, 0, function($a, $b) {{ $b }})",
    "recursion": "declare function local:f($n) { if ($n = 0) then 1 else local:f($n - 1) + local:f($n - 1) };"
                 "local:f(60)",
    "try": f"for $i in {FOR_EVER} return try {{ {FOR_EVER}[. = 0] }} catch * {{ () }}",
    "axes": "count(<a>{ (1 to 2000) ! <b/> }</a>/b[following::b[following::b[following::c]]])",
    "regex": f'{FOR_EVER}[matches("aaaaaaaaaaaaaaaaaaaaaaaa!" || ., "^(a|aa)+$")]',
    "big numbers": f"let $n := xs:integer(string-join((1 to 70000) ! '7')) return {FOR_EVER}[($n + .) * $n = 0]",
    "serializer": f"{FOR_EVER} ! text {{ '' }}",
}
ENDLESS_OVER_TABLES = {
    "statement": f"count(for $a in {PARENTS}, $b in {PARENTS}, $c in {PARENTS}, $d in {PARENTS}"
                 " where $a/id + $b/id + $c/id + $d/id = 0 return 1)",
    "child statement": f"for $p in {PARENTS} return <p>{{ doc('sleepy')/sleepy/tuple[id = $p/id] }}</p>",
    "evaluator in the tagger": f"for $p in {PARENTS} return <p>{{ {FOR_EVER}[. + $p/id = 0] }}</p>",
    "parameter": f"{PARENTS}[id = {FOR_EVER}[. = 0]]",
}
DEADLINE = 30


def assert_times_out(db, run, query):
    started = time.monotonic()
    with pytest.raises(errors.QueryCanceled), db.transaction():
        db.execute("SET LOCAL statement_timeout = 200")
        run(db, query)
    assert time.monotonic() - started < DEADLINE


@pytest.mark.parametrize("loop", ENDLESS)
def test_timeout_in_the_evaluator(db, loop):
    assert_times_out(db, xquery, ENDLESS[loop])
    assert xquery(db, "1 + 1") == "2"


@each_strategy
def test_timeout_over_tables(db, strategy):
    make_family(db, 1000)
    db.execute("CREATE VIEW sleepy AS SELECT 1 AS id FROM pg_sleep(1000)")
    configure(db, strategy=strategy)
    for query in ENDLESS_OVER_TABLES.values():
        for run in xquery, xquery_rows:
            assert_times_out(db, run, query)
    assert scalar(db, "SELECT count(*) FROM pg_cursors WHERE name <> ''") == 0
    assert scalar(db, "SHOW transaction_read_only") == "off"
    assert column(db, "SELECT xquery_rows(%s) LIMIT 3", NESTED) == nested_rows(1, 3)


@pytest.mark.parametrize("query", [
    pytest.param("count((" + "<a b='{1}'/>," * 300_000 + "1))", id="parser"),
    pytest.param("count((" + f"{NESTED}," * 3000 + "1))", id="planner"),
    pytest.param("count(parse-xml($xml)//b)", id="XML reader"),
    pytest.param("count(sort(string-to-codepoints($xml)))", id="sort"),
])
def test_timeout_at_any_moment_leaves_the_session_sound(db, query):
    make_family(db, 3)
    for milliseconds in 1, 3, 10, 30:
        with pytest.raises(errors.QueryCanceled), db.transaction():
            db.execute(f"SET LOCAL statement_timeout = {milliseconds}")
            xquery(db, query, xml="<a>" + "<b/>" * 1_000_000 + "</a>")
        assert xquery(db, f"parse-xml('<a/>'), {NESTED}") == "<a/>" + "".join(nested_rows(1, 3))


@pytest.mark.parametrize("function, message", [("pg_cancel_backend", "canceling statement"),
                                               ("pg_terminate_backend", "terminating connection")])
def test_signal_from_another_session(db, connect, function, message):
    make_family(db, 10)
    other, pid = connect(), db.info.backend_pid
    is_reading = "SELECT count(*) FROM pg_locks WHERE pid = %s AND relation = 'parents'::regclass"
    with ThreadPoolExecutor() as pool:
        running = pool.submit(xquery, db, ENDLESS_OVER_TABLES["evaluator in the tagger"])
        while not running.done() and not scalar(other, is_reading, pid):
            time.sleep(0.01)
        other.execute(f"SELECT {function}(%s)", [pid])
        assert message in str(running.exception(DEADLINE))
    # A crash would have ended this session too.
    assert xquery_rows(other, NESTED) == nested_rows(1, 10)
