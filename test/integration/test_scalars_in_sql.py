"""Any scalar goes to SQL, as a twin or as a formula, and its errors stay those of the evaluator."""
import pytest

from test.integration.queries import (STRATEGIES, column, configure, each_strategy, query_failure, rows_read, scalar,
                                      xquery)

T = 'doc("t")/t/tuple'


@pytest.fixture(autouse=True)
def table(db):
    db.execute("""
        CREATE TABLE t (id int PRIMARY KEY, kind text, value text, n int, price numeric(8,2), f float8, day date,
                        due date, seen timestamptz, tags text[], sheet xml, extra jsonb);
        INSERT INTO t VALUES
            (1, 'number', '7', 2, 10.25, 1e308, '2020-01-31', '2020-03-01', '2020-01-01 23:30Z', '{a,b}',
             '<s><v>5</v></s>', '{"tier": "gold"}'),
            (2, 'word', 'Straße', 0, -2.55, 1e308, '2021-12-31', '2021-12-31', '2020-01-02 00:00Z', '{{a,b},{c,d}}',
             '<s><v>50</v></s>', '{"tier": "tin"}'),
            (3, 'number', ' 40 ', NULL, NULL, '-0', NULL, NULL, NULL, NULL, NULL, '{}'),
            (4, 'day', '2020-01-31Z', 4, 1, 0, '2020-01-31', '2020-02-01', '2020-01-01 00:00Z', '{}', '<s/>', '{}');
        INSERT INTO t (id) VALUES (5)""")


def ids(condition):
    return f"{T}[{condition}]/data(id)"


def explanation(db, query):
    return "\n".join(column(db, "SELECT xquery_explain(%s)", query))


@pytest.mark.parametrize("query, result", [
    (ids('matches(value, "^\\d$")'), "1"),
    (ids('upper-case(value) = "STRASSE"'), "2"),
    (ids('lower-case(value) = "straße"'), "2"),
    (ids('lower-case(kind) = ""'), "5"),
    (ids('substring-before(value, "-") = "2020" and substring-after(value, "-01-") = "31Z"'), "4"),
    (ids('tokenize(value, "-")[last()] = "31Z"'), "4"),
    (ids('due - day > xs:dayTimeDuration("P29D")'), "1"),
    (ids('day + xs:yearMonthDuration("P1M") > due'), "2 4"),
    (ids('year-from-date(day) le 2020'), "1 4"),
    (ids('xs:date(seen) = xs:date("2020-01-01")'), "1 4"),
    (ids('tags/element = "b"'), "1"),
    (ids('tags/element = ("cd", "x")'), "2"),
    (ids("sheet/s/v > 10"), "2"),
    (ids('parse-json(extra)?tier = "gold"'), "1"),
    (ids('(n, 9)[1] > 3'), "3 4 5"),
    (ids("f * 10 = 1e0 div 0"), "1 2"),
    (ids("f < avg(doc('t')/t/tuple[id > 1]/f)"), "3 4"),
    (ids("(try { xs:integer(value) } catch * { -1 }) < 0"), "2 4"),
    (f"sum({T}/f), min({T}/f), max({T}[id > 2]/f)", "INF -0 0"),
    (f"sum({T}[id > 9]/f) + 1000000", "1000000"),
    (f"sum({T}/round(price, 1))", "8.8"),
    (f"sum({T} ! (if (n > 1) then price else 0))", "11.25"),
    (f'sum({T}/(switch (kind) case "word" case "day" return 0.5 default return 10))', "31"),
    (f"for $t in {T}[seen] group by $day := xs:date($t/seen) return $day", "2020-01-01Z 2020-01-02Z"),
    (f'for $t in {T}[day] group by $m := format-date($t/day, "[M01]") return $m || ":" || count($t)', "01:2 12:1"),
    (f"{T} => filter(function($t) {{ $t/n > 0 }}) => for-each(function($t) {{ $t/n * 2 }}) => sum()", "12"),
    (f"sort({T}[n], (), function($t) {{ -$t/n }})[1] ! data(id)", "4"),
    # Rows that the evaluator never reaches hold values that would raise errors.
    (ids('kind = "number" and xs:integer(value) > 10'), "3"),
    (ids('kind = "number" and value * 2 = 14'), "1"),
    (ids('kind = "day" and xs:date(value) = day'), "4"),
    (ids("n != 0 and price div n > 1"), "1"),
    (f'for $a in {T}[kind = "number"], $b in {T}[id = xs:integer($a/value) - 5] return data($b/id)', "2"),
])
def test_is_computed_in_sql(db, query, result):
    for strategy in STRATEGIES:
        configure(db, strategy=strategy)
        assert xquery(db, query) == result, strategy
    configure(db, strategy="auto")
    assert "Left to the evaluator" not in explanation(db, query)


@each_strategy
@pytest.mark.parametrize("query, code", [
    (f"count({T}[xs:integer(value) > 10])", "FORG0001"),
    (f"count({T}[not(value > 10)])", "FORG0001"),
    (f"sum({T}/value)", "FORG0001"),
    (f"sum({T}[id > 4]/xs:double(string(value)))", "FORG0001"),
    (f"count({T}[price div n > 1])", "FOAR0001"),
    (f"for $t in {T} order by xs:date($t/value) return $t/id", "FORG0001"),
    (f"for $t in {T} return <t>{{ count({T}[matches(value, concat($t/kind, '('))]) }}</t>", "FORX0002"),
])
def test_an_error_that_the_evaluator_reaches_is_raised(db, strategy, query, code):
    configure(db, strategy=strategy)
    error = query_failure(db, query)
    assert error.message_primary.startswith(code)
    assert "line 1" in error.message_detail


@each_strategy
def test_an_error_can_be_caught(db, strategy):
    configure(db, strategy=strategy)
    assert xquery(db, f"try {{ count({T}[xs:integer(value) > 1]) }} catch err:FORG0001 {{ -1 }}") == "-1"
    assert xquery(db, f"""for $t in {T} return
        try {{ count({T}[id <= $t/id][xs:integer(value) > 1]) }} catch err:FORG0001 {{ -1 }}""") == "1 -1 -1 -1 -1"


@each_strategy
def test_a_value_keeps_its_column_type(db, strategy):
    configure(db, strategy=strategy)
    assert xquery(db, f'for $t in {T} let $n := data($t/n)[. > 2] where $n = "4" return data($t/id)') == "4"


def test_an_error_in_a_parallel_worker_is_raised(db):
    db.execute("SET force_parallel_mode = on")
    assert query_failure(db, f"count({T}[xs:integer(value) > 10])").message_primary.startswith("FORG0001")


@pytest.mark.parametrize("index, condition", [
    ("lower(value)", 'lower-case(value) = "kit 77"'),
    ("day", "year-from-date(day) = 2177"),
    ("seen", 'xs:date(seen) = xs:date("2177-01-01")'),
])
def test_an_index_serves(db, index, condition):
    db.execute(f"""
        INSERT INTO t (id, value, day, seen)
        SELECT n, 'Kit ' || n, make_date(2100 + n, 1, 1), make_timestamptz(2100 + n, 1, 1, 12, 0, 0, 'UTC')
        FROM generate_series(6, 5000) n;
        CREATE INDEX ON t ({index});
        ANALYZE t""")
    result, rows = rows_read(db, "SELECT xquery(%s)::text", ids(condition))
    assert result == "77"
    assert rows < 10


@pytest.mark.parametrize("arguments, message", [
    ("NULL::text, '1'", "no inline function of 1 arguments"),
    ("NULL::text, 'function($text) { string(doc($text)) }'", "cannot use doc()"),
    ("NULL::text, 'function($thing) { 1 }'", "cannot take a value of type"),
    ("NULL::date, 'function($text) { 1 }'", "its result type cannot hold"),
    ("NULL::text, 'function($text) { <a/> }'", "at most one atomic value"),
])
def test_a_formula_written_by_hand_is_checked(db, arguments, message):
    with pytest.raises(Exception, match=message.replace("()", r"\(\)")):
        scalar(db, f"SELECT xquery_evaluate({arguments}, 'x'::text)")
