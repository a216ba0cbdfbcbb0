"""The direct writers, parallel workers and the cache of folded names give what the plain ways give."""
import pytest

from test.integration.queries import NESTED, column, configure, make_family, nested_rows, query_failure, xquery

VALUES = {
    "numeric": "SELECT round((hashint4(n) * power(10::numeric, n % 90 - 45)), n % 70) FROM generate_series(1, 3000) n "
               "UNION ALL VALUES (0), (0.0), (1e255), (1e256), (1e-63), (1e-64), (repeat('9', 250)::numeric), ('NaN')",
    "date": "SELECT day + n FROM unnest('{0999-12-31, 2000-02-28, 9999-12-31}'::date[]) day, generate_series(-2, 2) n",
    "bigint": "VALUES (0), (-1), (9223372036854775807), (-9223372036854775808)",
    "smallint": "VALUES (-32768), (32767)",
}


@pytest.mark.parametrize("sql_type", VALUES)
def test_values_are_written_as_sql_spells_them(db, sql_type):
    db.execute(f"CREATE TABLE t (id serial PRIMARY KEY, v {sql_type}); INSERT INTO t (v) {VALUES[sql_type]}")
    spelled = column(db, "SELECT '<v>' || v || '</v>' FROM t ORDER BY id")
    assert column(db, """SELECT xquery_rows('doc("t")//v')""") == spelled


def test_text_of_every_length_is_escaped_at_every_place(db):
    db.execute(r"""
        CREATE TABLE t (id serial PRIMARY KEY, v text, padded char(140));
        INSERT INTO t (v) SELECT repeat('a', size - place) || odd || repeat('é', place)
        FROM unnest('{0, 1, 14, 15, 16, 17, 31, 32, 33, 64, 127, 128}'::int[]) size, generate_series(0, size) place,
             unnest(ARRAY['', '&', '<>', '"', E'\r', E'\n', E'\t', U&'\FFFD']) odd;
        INSERT INTO t (v) SELECT repeat('&', n) FROM generate_series(120, 135) n;
        UPDATE t SET padded = v""")
    query = 'for $t in doc("t")//tuple return <r a="{ $t/v }">{ $t/v, $t/padded, $t/v/text() }</r>'
    written = xquery(db, query)
    configure(db, strategy="in_memory")
    assert written == xquery(db, query)


@pytest.fixture
def eager_workers(db):
    """Settings under which even small tables are sorted by workers, and spill to disk."""
    make_family(db, 3000)
    db.execute("""
        DROP INDEX children_parent_idx;
        SET parallel_setup_cost = 0; SET parallel_tuple_cost = 0; SET min_parallel_table_scan_size = 0;
        SET work_mem = '64kB'; SET parallel_leader_participation = off; SET enable_nestloop = off""")


@pytest.fixture
def plans(db):
    """Collects the plans that the server runs."""
    found = []
    db.add_notice_handler(lambda notice: found.append(notice.message_primary))
    db.execute("""LOAD 'auto_explain'; SET auto_explain.log_min_duration = 0; SET auto_explain.log_level = notice;
                  SET auto_explain.log_nested_statements = on; SET auto_explain.log_analyze = on""")
    return found


def test_workers_run_a_statement_that_sorts(db, eager_workers, plans):
    assert column(db, "SELECT xquery_rows(%s)", NESTED) == nested_rows(1, 3000)
    assert any("Workers Launched" in plan for plan in plans)


@pytest.mark.parametrize("part, part_order, sorts", [("n", "n", False), ("n * 7919 % 30000", "n", True),
                                                     ("n", "md5(n::text)", True)])
def test_indexes_replace_the_sort_where_the_rows_lie_in_their_order(db, plans, part, part_order, sorts):
    db.execute(f"""
        CREATE TABLE orders (id int PRIMARY KEY);
        CREATE TABLE parts (id int PRIMARY KEY, price int);
        CREATE TABLE lines ("order" int, n int, part int, PRIMARY KEY ("order", n));
        INSERT INTO orders SELECT generate_series(0, 2999);
        INSERT INTO parts SELECT n, 2 * n FROM generate_series(0, 29999) n ORDER BY {part_order};
        INSERT INTO lines SELECT n / 10, n, {part} FROM generate_series(0, 29999) n;
        ANALYZE orders, parts, lines;
        SET parallel_setup_cost = 10; SET work_mem = '64kB'""")
    expected = column(db, f"""SELECT '<o>' || string_agg((2 * ({part}))::text, ' ' ORDER BY n) || '</o>'
                              FROM generate_series(0, 29999) n GROUP BY n / 10 ORDER BY n / 10""")
    query = """for $o in doc("orders")//tuple return <o>{
                 for $l in doc("lines")//tuple[order = $o/id], $p in doc("parts")//tuple[id = $l/part]
                 return data($p/price) }</o>"""
    assert column(db, "SELECT xquery_rows(%s)", query) == expected
    [plan] = [plan for plan in plans if "Scan" in plan and "public.parts" in plan]
    assert ("Sort Method: external" in plan) == sorts


def test_the_caller_may_write_and_stop_early_beside_workers(db, eager_workers):
    db.execute("CREATE TABLE copies (x xml, n serial)")
    db.execute("INSERT INTO copies SELECT xquery_rows(%s) LIMIT 2000", [NESTED])
    assert column(db, "SELECT x FROM copies ORDER BY n") == nested_rows(1, 2000)
    with db.transaction(), db.cursor("held") as cursor:
        cursor.execute("SELECT xquery_rows(%s)", [NESTED])
        first = cursor.fetchmany(10)
        with db.transaction(force_rollback=True):
            db.execute("DELETE FROM children")
            first += cursor.fetchmany(1000)
        assert [row[0] for row in first + cursor.fetchall()] == nested_rows(1, 3000)


def test_names_in_another_case_follow_the_catalog(db, connect):
    assert query_failure(db, 'doc("Late")').message_primary.startswith("FODC0002")
    connect().execute("CREATE TABLE late ()")
    assert xquery(db, 'doc("Late")') == "<late/>"
    with db.transaction(force_rollback=True):
        db.execute('ALTER TABLE late RENAME TO "LATE"')
        assert xquery(db, 'doc("Late")') == "<LATE/>"
    assert xquery(db, 'doc("Late")') == "<late/>"
