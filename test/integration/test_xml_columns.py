"""Queries on an xml column: in parallel, from indexes, and on a document that a transaction keeps."""
import psycopg
import pytest

FILTER = "SELECT count(*) FROM notes WHERE xquery_exists('/note[kind = 7]', body)"


@pytest.fixture
def notes(db):
    db.execute("""CREATE TABLE notes AS SELECT id, xmlelement(name note, xmlforest(id % 100 AS kind)) AS body
                  FROM generate_series(1, 3000) id;
                  CREATE TABLE kinds AS SELECT 7 AS kind; ANALYZE;
                  SET parallel_setup_cost = 0; SET min_parallel_table_scan_size = 0""")
    assert value(db, FILTER) == 30
    return db


def value(db, statement, *parameters):
    return db.execute(statement, parameters or None).fetchone()[0]


def plan(db, statement):
    return "\n".join(line for line, in db.execute("EXPLAIN " + statement))


@pytest.mark.parametrize("condition", [
    "xquery_exists('/note[kind = 7]', body)",
    "xquery_value(context => body, query => '/note/kind') = '7'",
    """xquery_exists('/note[kind = $k]', body, '{"k": 7}')""",
    "id IN (SELECT id FROM notes WHERE xquery_exists('/note[kind = 7]', body))",
])
def test_a_filter_runs_in_workers(notes, condition):
    notes.execute("SET parallel_leader_participation = off")
    statement = f"SELECT count(*) FROM notes WHERE {condition}"
    assert "Parallel Seq Scan" in plan(notes, statement)
    assert value(notes, statement) == 30


def test_a_table_is_made_in_workers_unless_a_column_may_run_a_check(notes):
    notes.execute("CREATE DOMAIN checked AS int CHECK (VALUE >= 0); SET parallel_leader_participation = off")
    for column_type, is_parallel in [("int", True), ("checked", False)]:
        statement = f"SELECT sum(kind) FROM notes, xquery_table('/note', body) AS note(kind {column_type})"
        assert ("Gather" in plan(notes, statement)) == is_parallel
        assert value(notes, statement) == 30 * 4950


@pytest.mark.parametrize("query", [
    """'/note[kind = doc("kinds")//kind]'""",
    """'/note[kind = sql:query("SELECT 7 AS k")/k]'""",
    "'/note[kind = 7][exists(current-date())]'",
    "'/note[kind = 7]' || left(id::text, 0)",
])
def test_a_query_that_may_read_more_is_neither_parallel_nor_indexed(notes, query):
    statement = f"SELECT count(*) FROM notes WHERE xquery_exists({query}, body)"
    assert "Gather" not in plan(notes, statement)
    assert value(notes, statement) == 30
    with pytest.raises(psycopg.errors.InvalidObjectDefinition, match="IMMUTABLE"):
        notes.execute(f"CREATE INDEX ON notes (xquery_exists({query}, body))")


def test_indexes_serve_a_new_session(notes, connect):
    notes.execute("""CREATE INDEX by_kind ON notes (xquery_value('/note/kind', body));
                     CREATE INDEX sevens ON notes (id) WHERE xquery_exists('/note[kind = 7]', body);
                     INSERT INTO notes VALUES (0, '<note><kind>7</kind></note>'); ANALYZE""")
    for index, statement in [("by_kind", "SELECT count(*) FROM notes WHERE xquery_value('/note/kind', body) = '7'"),
                             ("sevens", FILTER)]:
        assert index in plan(connect(), statement)
        assert index in plan(notes, statement)
        assert value(notes, statement) == 31


@pytest.mark.parametrize("query", [
    'doc("kinds")', 'doc(concat("kin", "ds"))', 'sql:query("SELECT 1")', "current-time()", 'doc("seven")',
    'import module namespace m = "urn:m" at "library"; m:f()'])
def test_the_pure_functions_refuse_other_inputs(notes, query):
    notes.execute("""CREATE FUNCTION seven() RETURNS xml LANGUAGE xquery AS '<seven/>';
                     CREATE FUNCTION library() RETURNS void LANGUAGE xquery
                     AS 'module namespace m = "urn:m"; declare function m:f() { 1 };'""")
    assert value(notes, "SELECT xquery_exists(%s)", query)
    with pytest.raises(psycopg.errors.FeatureNotSupported, match="a pure query cannot use"):
        notes.execute("SELECT xquery_exists_pure(%s)", [query])


def test_planning_raises_no_error_of_a_query_that_never_runs(notes):
    assert value(notes, """SELECT count(CASE WHEN id < 0 THEN xquery_value('1 +', body) || xquery_value('error()') END)
                           FROM notes""") == 0


def test_a_revoked_function_is_not_replaced(notes):
    with notes.transaction(force_rollback=True):
        notes.execute("""REVOKE EXECUTE ON FUNCTION xquery_exists FROM public; GRANT SELECT ON notes TO public;
                         SET LOCAL ROLE pg_monitor""")
        with pytest.raises(psycopg.errors.InsufficientPrivilege, match="xquery_exists"):
            notes.execute(FILTER)


@pytest.mark.parametrize("storage", ["EXTENDED", "EXTERNAL", "MAIN"])
def test_a_kept_document_is_whole_and_current(db, storage):
    db.execute(f"CREATE TABLE large (body xml); ALTER TABLE large ALTER body SET STORAGE {storage}")
    with db.transaction():
        for mark in "12":
            db.execute("TRUNCATE large")
            db.execute("INSERT INTO large VALUES (%s)", [f"<r><a>{mark}</a>{'<b/>' * 9000}<c>{mark}</c></r>"])
            for query, expected in [("/r/a", mark), ("count(/r/b)", "9000"), ("/r/c", mark), ("count(//b)", "9000")]:
                assert value(db, "SELECT xquery_value(%s, body) FROM large", query) == expected
