"""Living in the server: its encodings, its libxml2, its parallel workers and its schemas."""
import pytest
from psycopg import errors

from test import scratch
from test.integration.queries import (CHILDREN, NESTED, STRATEGIES, column, configure, each_strategy, make_family,
                                      nested_rows, scalar, xquery, xquery_rows)


# The words are in code point order, which is not the order of their bytes in WIN1252 and EUC_KR.
@pytest.mark.parametrize("encoding, name, words", [
    ("LATIN1", "café", ["z", "É", "ß"]),
    ("WIN1252", "café", ["z", "é", "€"]),
    ("EUC_KR", "환자", ["z", "漢", "가"]),
])
def test_database_encoding(encoding, name, words):
    with scratch.scratch_database(f"ENCODING {encoding} LOCALE 'C'") as database, scratch.connect(database) as db:
        db.execute(f"CREATE TABLE {name} (id serial PRIMARY KEY, {name} text, x xml)")
        for word in reversed(words):
            db.execute(f"INSERT INTO {name} ({name}, x) VALUES (%s, xmlelement(name a, %s::text))", [word, word])
        rows, last = f'doc("{name}")/{name}/tuple', words[-1]
        for strategy in STRATEGIES:
            configure(db, strategy=strategy)
            assert xquery_rows(db, f"for $w in {rows}/{name} order by $w return string($w)") == words
            assert xquery(db, f"{rows}[{name} = $w]/{name}", w=last) == f"<{name}>{last}</{name}>"
            assert xquery(db, f"{rows}[{name} > '{words[1]}']/string-to-codepoints(x/a)") == str(ord(last))
            assert xquery(db, f"count({rows}[string-length({name}) = 1])") == "3"
            # A character that the database lacks matches nothing.
            assert xquery(db, f"count({rows}[{name} = '&#x1F600;' or contains({name}, '&#x1F600;')])") == "0"
        assert scalar(db, "SELECT xquery_value('string(/a)', %s::xml)", f"<a>{last}</a>") == last
        with pytest.raises(errors.UndefinedColumn) as error:
            xquery(db, f"{rows}/{name}x")
        assert f'"{name}"' in error.value.diag.message_hint


def test_character_that_the_encoding_lacks():
    with scratch.scratch_database("ENCODING LATIN1 LOCALE 'C'") as database, scratch.connect(database) as db:
        assert xquery(db, "<a b='&#x1F600;'>é&#x1F600;</a>") == '<a b="&#x1F600;">é&#x1F600;</a>'
        # No reference can stand in text or in a comment.
        for statement in ("""SELECT xquery_value('"&#x1F600;"')""", """SELECT xquery('comment { "&#x1F600;" }')"""):
            with pytest.raises(errors.DataError):
                db.execute(statement)


def test_libxml2_is_shared_with_the_server(db):
    def servers_error():
        with pytest.raises(errors.InvalidXmlDocument) as error:
            db.execute("SELECT xmlparse(DOCUMENT '<a><b></a>')")
        return error.value.diag.message_detail

    before = servers_error()
    assert "mismatch" in before
    with pytest.raises(errors.InvalidXmlDocument, match="FODC0006"):
        xquery(db, "parse-xml('<a><b></a>')")
    assert servers_error() == before
    # Each side parses while the other is in the middle of its work.
    assert column(db, """
        SELECT xquery('string(b)', (xpath('/a/b', xquery_rows('parse-xml(concat("<a><b>", ., "</b></a>"))', n)))[1])
        FROM XMLTABLE('/r/n' PASSING '<r><n>1</n><n>2</n></r>' COLUMNS n xml PATH '.')""") == ["1", "2"]


@each_strategy
def test_parallel_workers(db, strategy):
    make_family(db, 2000)
    db.execute("""
        DROP INDEX children_parent_idx;
        SET parallel_setup_cost = 0; SET parallel_tuple_cost = 0;
        SET min_parallel_table_scan_size = 0; SET min_parallel_index_scan_size = 0""")
    configure(db, strategy=strategy)
    few = NESTED.replace("return", "where $p/id <= 20 return")
    assert xquery(db, few) == "".join(nested_rows(1, 20))
    assert xquery(db, f"for $c in {CHILDREN}[id < 5] order by -$c/id return parse-xml('<a>' || $c/id || '</a>')") \
        == "<a>4</a><a>3</a><a>2</a>"


@each_strategy
def test_extension_in_a_schema_off_the_path(strategy):
    with scratch.scratch_database(extension=False) as database, scratch.connect(database) as db:
        db.execute("""
            CREATE SCHEMA "X q";
            CREATE EXTENSION xquery_wrapper SCHEMA "X q";
            CREATE TABLE t AS SELECT 7 AS n, date '2024-02-29' AS day""")
        configure(db, strategy=strategy)
        # Its statement calls the extension's own functions.
        query = "doc('t')/t/tuple[n div 2 = 3.5 and starts-with(day, '2024')]/n"
        assert scalar(db, 'SELECT "X q".xquery(%s)', query) == "<n>7</n>"
        assert column(db, 'SELECT name FROM "X q".xquery_documents WHERE schema = current_schema') == ["t"]
        db.execute("DROP EXTENSION xquery_wrapper; CREATE EXTENSION xquery_wrapper")
        assert xquery(db, query) == "<n>7</n>"


def test_change_by_another_session_reaches_a_cached_query(db, connect):
    db.execute("CREATE TABLE t AS SELECT 1 AS a")
    assert xquery(db, "doc('t')/t/*") == "<tuple><a>1</a></tuple>"
    connect().execute("ALTER TABLE t ALTER a TYPE text USING 'x', ADD b int DEFAULT 2")
    assert xquery(db, "doc('t')/t/*") == "<tuple><a>x</a><b>2</b></tuple>"
    connect().execute("DROP TABLE t; CREATE VIEW t AS SELECT 3 AS c")
    assert xquery(db, "doc('t')/t/*") == "<tuple><c>3</c></tuple>"


def test_a_statement_in_a_condition_is_asked_again_in_each_run(db):
    db.execute("CREATE TABLE t (id int PRIMARY KEY); INSERT INTO t VALUES (1), (2); CREATE TABLE pick AS SELECT 1 AS n")
    query = 'doc("t")/t/tuple[id = sql:query("SELECT n FROM pick")/n/xs:integer(string())]/id'
    assert xquery(db, query) == "<id>1</id>"
    db.execute("UPDATE pick SET n = 2")
    assert xquery(db, query) == "<id>2</id>"
