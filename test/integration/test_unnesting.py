"""However a join is spelled, it takes few statements, and reads each row about once."""
import pytest

from test.integration.queries import (CHILDREN, PARENTS, STRATEGIES, configure, make_family, rows_read, scalar,
                                      xquery)

VIEW = f"""CREATE FUNCTION v() RETURNS xml LANGUAGE xquery STABLE AS $$<v>{{
    for $p in {PARENTS} return <p id="{{ $p/id }}" odd="{{ $p/id mod 2 }}"><n>{{ data($p/id) }}</n>{{
        for $c in {CHILDREN}[parent = $p/id] order by $c/id descending return <c>{{ data($c/id) }}</c>
    }}</p> }}</v>$$"""
PARENT = f"{PARENTS}[id = $c/parent]"


def statements(db, query):
    return scalar(db, "SELECT count(*) FROM xquery_sql(%s)", query)


@pytest.mark.parametrize("query, result", [
    (f"for $c in {CHILDREN}[id > 5] let $p := {PARENT} return if ($p) then data($p/id) else 0", "3 3 0 0"),
    (f"for $c in {CHILDREN} let $p := {PARENT} where not($p/id < 3) return data($c/id)", "6 7 8 9"),
    (f"for $c in {CHILDREN} let $p := {PARENT} group by $k := $p/id return count($p)", "2 2 2 0"),
    (f"for $c in {CHILDREN} return sum({PARENTS}[id = {CHILDREN}[id = $c/parent]/parent]/id)", "0 0 1 1 1 1 0 0"),
    (f"""for $p in {PARENTS}, $c allowing empty in {CHILDREN}[parent = $p/id][id > 4]
         return concat($p/id, ":", $c/id)""", "1: 2:5 3:6 3:7"),
    (f"""declare function local:among($c, $keys as xs:integer*, $most) {{ $c/parent = $keys or $c/id > $most + 1 }};
         count({CHILDREN}[local:among(., (1, 2), 7)])""", "5"),
    (f"""let $all := 8 for $c in {CHILDREN} group by $k := $c/id mod 2 return count($c) div $all[1]""", "0.5 0.5"),
    ('for $p in doc("v")/v/p group by $k := $p/@odd return (count($p), sum($p/c), avg($p/c), min($p/n))',
     "2 18 4.5 1 1 9 4.5 2"),
    ('for $c in doc("v")//c order by $c mod 2 return string($c)', "2 4 6 3 5 7"),
    (f"({CHILDREN}[id > 4] except {CHILDREN}[parent = 3])/data(id)", "5 8 9"),
    (f"({CHILDREN}[id > 7] | {CHILDREN}[id < 3] | {CHILDREN}[id = 9])/data(id)", "2 8 9"),
    ('(doc("v")//c)[3]/string()', "5"),
])
def test_takes_one_statement(db, query, result):
    make_family(db, 3)
    db.execute("INSERT INTO children VALUES (8, 99), (9, NULL);" + VIEW)
    for strategy in STRATEGIES:
        configure(db, strategy=strategy)
        assert xquery(db, query) == result, strategy
    configure(db, strategy="auto")
    assert statements(db, query) == 1


@pytest.mark.parametrize("query, result", [
    ('doc("v")/v/p[@id = 7]/(c | n)', "<n>7</n><c>15</c><c>14</c>"),
    ('doc("v")/v/p[@id = 7]/c[1]/following-sibling::c', "<c>14</c>"),
    ('doc("v")/v/p[@id = 7]/*[2]', "<c>15</c>"),
    ('for $p in doc("v")/v/p[@id = 7] return $p/(* except n)', "<c>15</c><c>14</c>"),
    ('let $c := doc("v")/v/p[@id = 7]/c return $c[. = 14] union $c', "<c>15</c><c>14</c>"),
    ("""declare function local:p($k) as element(p)? { doc("v")/v/p[@id = $k] }; local:p(7)/n""", "<n>7</n>"),
    ("""declare function local:leaves($n as element()) { if ($n/*) then $n/* ! local:leaves(.) else string($n) };
        for $k in (7, 8) return local:leaves(doc("v")/v/p[@id = $k])""", "7 15 14 8 17 16"),
    (f"for $p in {PARENTS}[id = (7, 8)] return count({CHILDREN}[parent = $p/id])", "2 2"),
    ('for $c in doc("v")//c[. = (14, 16)] order by -$c return $c', "<c>16</c><c>14</c>"),
])
def test_a_path_under_a_key_reads_few_rows(db, query, result):
    make_family(db, 5000)
    db.execute(VIEW)
    found, rows = rows_read(db, "SELECT xquery(%s)::text", query)
    assert found == result
    assert rows < 20


@pytest.mark.parametrize("query, result", [
    ('let $c := doc("v")/v/p[@id = 1]/c return count($c | doc("v")//c)', "6"),
    ('count((for $k in (1, 1) return doc("v")/v/p[@id = $k]/c) | ())', "2"),
    ('let $c := doc("v")/v/p[@id = 1]/c return ($c | $c)/../n/string()', "1"),
    ("""declare function local:up($n) { if ($n/..) then local:up($n/..) + 1 else 0 };
        local:up(doc("v")/v/p[@id = 1]/n)""", "3"),
])
def test_nodes_keep_their_identity_and_their_place(db, query, result):
    make_family(db, 3)
    db.execute(VIEW)
    assert xquery(db, query) == result


def test_a_costly_inequality_is_not_tried_on_all_pairs(db):
    make_family(db, 300)
    db.execute("CREATE TABLE bids AS SELECT n AS id, n::text AS amount FROM generate_series(1, 300) n")
    query = f"""sum(for $p in {PARENTS} return
                    count(for $b in doc("bids")/bids/tuple where $p/id > 2 * $b/amount return $b))"""
    found, rows = rows_read(db, "SELECT xquery(%s)::text", query)
    assert found == str(sum((n - 1) // 2 for n in range(1, 301)))
    assert rows <= 600


def test_allowing_empty_over_an_sql_view(db):
    make_family(db, 3)
    db.execute("CREATE VIEW young AS SELECT * FROM children WHERE id > 5")
    assert xquery(db, f"""for $p in {PARENTS}, $c allowing empty in doc("young")/young/tuple[parent = $p/id]
                          where empty($c) return data($p/id)""") == "1 2"


def test_stored_nodes_that_no_row_changes_are_rebuilt_once(db):
    make_family(db, 200)
    db.execute("SELECT xquery_create_collection('c'); SELECT xquery_store('c', '1', '<a><b>x<i/>y</b><b>z</b></a>')")
    found, rows = rows_read(db, "SELECT xquery(%s)::text",
                            f'for $p in {PARENTS} return <p>{{ collection("c")//b/node() }}</p>')
    assert found == "<p>x<i/>yz</p>" * 200
    assert rows < 300


def test_what_no_row_changes_is_computed_once(db):
    make_family(db, 500)
    query = f"count({CHILDREN}[id > max({PARENTS} ! map {{ 'k': data(id) }}?k)])"
    found, rows = rows_read(db, "SELECT xquery(%s)::text", query)
    assert found == "501"
    assert rows <= 1500
