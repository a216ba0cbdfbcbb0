"""A path into a SECURITY DEFINER view costs what it touches, and gives what the whole view would."""
import pytest

from test.integration.queries import SQL_STRATEGIES, column, configure, rows_read, scalar

ORDERS = 'doc("shop")/shop/order'
SHOP = """
    CREATE TABLE orders (no int PRIMARY KEY, is_open boolean NOT NULL, day date NOT NULL, total numeric(8,2), code int);
    CREATE TABLE lines (id int PRIMARY KEY, no int NOT NULL, item text NOT NULL);
    INSERT INTO orders SELECT n, n % 2 = 0, date '2030-01-01' + n, n, n FROM generate_series(1, {orders}) n;
    INSERT INTO lines SELECT n, n / 2, 'i' || n FROM generate_series(2, 2 * {orders} + 1) n;
    CREATE INDEX ON lines (no);
    ANALYZE orders, lines;
    CREATE FUNCTION shop() RETURNS xml LANGUAGE xquery STABLE SECURITY DEFINER AS $$
        <shop {namespace} xml:lang="en">{{
            for $o in doc("orders")/orders/tuple[is_open = true()]
            order by $o/day descending
            return <order no="{{$o/no}}" day="{{$o/day}}" {prefix}code="{{$o/code}}">{{
                $o/total,
                for $l in doc("lines")/lines/tuple[no = $o/no] return <line id="{{$l/id}}">{{ $l/item }}</line>
            }}</order>
        }}</shop> $$;
    CREATE FUNCTION plain() RETURNS xml LANGUAGE xquery STABLE AS $$
        <plain>{{ for $o in doc("shop")/shop/order return <o n="{{$o/@no}}">{{ $o/total }}</o> }}</plain> $$;
    CREATE FUNCTION twice() RETURNS xml LANGUAGE xquery STABLE SECURITY DEFINER AS $$
        <twice>{{ doc("shop")/shop/order[@no > 10] }}</twice> $$;
    CREATE TABLE wanted (no int PRIMARY KEY);
    INSERT INTO wanted VALUES (19), (20), (22);
    GRANT SELECT ON wanted TO PUBLIC"""

NARROW = {
    f"{ORDERS}[@no = 20]/total/string()": "20.00",
    f"{ORDERS}[@no = 21]": "",
    f"{ORDERS}[@no = (19 to 22)]/@no/string()": "22 20",
    f"{ORDERS}[@no >= 19 and 22 >= @no]/line/item/string()": "i44 i45 i40 i41",
    'doc("shop")//order[@no = 20]/line/@id/string()': "40 41",
    'doc("shop")//line[@id = 41]/item/string()': "i41",
    'document("shop")/order[@no = 20]/@day/string()': "2030-01-21",
    f"{ORDERS}[matches(total, '^2')][@no = (20, 30)]/@no/string()": "20",
    f"{ORDERS}[matches(total, '^2') and @no = (20, 22)][1]/@no/string()": "22",
    f"({ORDERS}[@no = (20, 22)])[last()]/@no/string()": "20",
    f"for $o in {ORDERS} where $o/@no = (20, 22) order by $o/total return $o/total/string()": "20.00 22.00",
    f"for $o in {ORDERS}, $l in $o/line where $o/@no = 20 and $l/@id > 40 return $l/item/string()": "i41",
    f"for $o in {ORDERS} where $o/@no < 5 group by $k := 1 return sum($o/total)": "6",
    f"for $k in (20, 21, 24) return {ORDERS}[@no = $k]/total/string()": "20.00 24.00",
    f"for $w in doc('wanted')/*/tuple, $o in {ORDERS} where $o/@no = $w/no return $o/@no/string()": "20 22",
    f"{ORDERS}[@no = doc('wanted')//no/xs:integer(.)]/@no/string()": "22 20",
    f"count({ORDERS}[@no < 9]), exists({ORDERS}[@no = 3]), empty({ORDERS}[@no = 4]/line)": "4 false false",
    f"count(for $o in {ORDERS} where $o/@no < 9 return $o/line)": "8",
    f"some $o in {ORDERS} satisfies $o/@no = 20 and matches($o/total, '2')": "true",
    f"let $all := {ORDERS} return ($all[@no = 20]/total + $all[@no = 2]/total)": "22",
    f"declare variable $o := {ORDERS}[@no = 20]; $o/total/string(), count($o/line)": "20.00 2",
    f"declare function local:f($k) {{ {ORDERS}[empty($k) or @no = $k] }}; local:f(20)/total/string()": "20.00",
    'doc("plain")/plain/o[@n = 20]/total/string()': "20.00",
    'doc("twice")/twice/order[@no = (4, 20)]/total/string()': "20.00",
}

# Copies of the nodes would give another answer, or a condition cannot be taken out of its place.
DELICATE = [
    f"{ORDERS}[@no = 20]",
    f"{ORDERS}[@no = 20]/total instance of element(*, xs:decimal), in-scope-prefixes({ORDERS}[@no = 20]/total)",
    f"{ORDERS}[@no = 20] is {ORDERS}[total = 20]",
    f"{ORDERS}[@no = 20] << {ORDERS}[@no = 22]",
    f"count({ORDERS}[@no = 20] | {ORDERS}[@no = (20, 22)])",
    f"({ORDERS}[@no = 2], {ORDERS}[@no = 4], {ORDERS}[@no = 2])/total",
    f"(for $k in (2, 4, 2) return {ORDERS}[@no = $k])/total",
    f"(<k>2</k>, <k>4</k>, <k>2</k>)/(let $k := . return {ORDERS}[@no = $k])/@no/string()",
    f"for $k in (2, 4, 2), $o in {ORDERS}[@no = $k] group by $g := 1 return $o/total",
    f"{ORDERS}[@no = 20]/../name(), {ORDERS}[@no = 20]/following-sibling::*[1]/@no/string()",
    f"{ORDERS}[@no = 20][../@xml:lang]/total, {ORDERS}[@no = 20]/lang('en'), {ORDERS}[@no = 20]/path()",
    f"for $o in {ORDERS} where $o/@no = 20 return count(root($o)//order)",
    f"let $o := {ORDERS}[@no = 20] let $f := function() {{ $o/.. }} return name($f())",
    f"map {{ 1: {ORDERS}[@no = 20] }}(1)/../name(), for-each({ORDERS}[@no = 20], root#1)/*/name()",
    f"""declare function local:up($n, $k) {{ if ($k = 0) then name($n) else local:up($n/.., $k - 1) }};
        local:up({ORDERS}[@no = 20], 1)""",
    f"declare function local:f($k) {{ if ($k > 2) then local:f($k - 1) else {ORDERS}[@no = $k] }}; "
    "local:f#1(3)/../name()",
    'doc("shop")//*[@no = 20 or @id = 40]//item',
    f"for $o at $n in {ORDERS} where $o/@no = 20 return $n",
    f"for $o in {ORDERS} count $n where $o/@no = 20 return $n",
    f"for $o allowing empty in {ORDERS} where not($o/@no > 0) return 'none'",
    f"{ORDERS}[position() mod 2 = 0][@no = (18, 20)]/@no/string()",
    f"({ORDERS}[matches(@no, '2')])[2][@no = (26, 28, 32)]/@no/string()",
    f"{ORDERS}[matches(@no, '^2$|^4$')]/line[matches(item, 'i')][@id > 4][1]/item",
    'doc("shop")//line[matches(item, "i")][@id < 10][1]/item',
    f"let $n := 2 return {ORDERS}[$n]/@no/string()",
    f"for $o in {ORDERS}, $k in (2, 4) where $o/@no = $k return $k",
    f"{ORDERS}[@Q{{urn:shop}}* = 20]/@no/string(), {ORDERS}[@*:code = 22]/@no/string()",
    f"""declare default collation "http://www.w3.org/2005/xpath-functions/collation/html-ascii-case-insensitive";
        {ORDERS}/line[item = "I40"]""",
    f"{ORDERS}[matches(@day, 'never')][@day = 1]",
    f"for $o in {ORDERS} where matches($o/@day, 'never') where $o/@no = 1 idiv 0 return $o",
    f"try {{ {ORDERS}[@day = 1] }} catch err:FORG0001 {{ $err:description }}",
    f"for $k in 1 to 500 return count({ORDERS}[@no > $k mod 40])",
    f"for $k in 1 to 500, $o in {ORDERS} where $o/@no = $k mod 50 return $o/total",
]


def open_shop(db, role, orders, has_namespace=False):
    namespace, prefix = ('xmlns:s="urn:shop"', "s:") if has_namespace else ("", "")
    db.execute(SHOP.format(orders=orders, namespace=namespace, prefix=prefix))
    db.execute(f"SET ROLE {role}")


@pytest.mark.parametrize("strategy", SQL_STRATEGIES)
def test_reads_what_it_touches(db, role, strategy):
    open_shop(db, role, 5000)
    configure(db, strategy=strategy)
    seen = {query: rows_read(db, "SELECT xquery(%s)", query) for query in NARROW}
    assert {query: result for query, (result, _) in seen.items()} == NARROW
    assert {query: rows for query, (_, rows) in seen.items() if rows > 100} == {}


@pytest.mark.parametrize("has_namespace", [False, True])
def test_gives_what_the_whole_view_does(db, role, has_namespace):
    open_shop(db, role, 40, has_namespace)
    for query in [*DELICATE, *NARROW]:
        configure(db, strategy="in_memory")
        expected = scalar(db, "SELECT xquery(%s)", query)
        for strategy in SQL_STRATEGIES:
            configure(db, strategy=strategy)
            assert scalar(db, "SELECT xquery(%s)", query) == expected, (strategy, query)


@pytest.mark.parametrize("condition, total", [("@*:code = $k", 150), ("@*:code > $k", 727500)])
def test_a_loop_does_not_scan_for_each_item(db, role, condition, total):
    open_shop(db, role, 5000)
    result, rows = rows_read(db, "SELECT xquery(%s)", f"sum(for $k in 1 to 300 return count({ORDERS}[{condition}]))")
    assert result == str(total)
    assert rows < 120 * 5000


def test_a_view_that_may_change_is_built_once(db):
    db.execute("""
        CREATE VIEW dice AS SELECT n, random() AS r FROM generate_series(1, 3) n;
        CREATE FUNCTION by_view() RETURNS xml LANGUAGE xquery SECURITY DEFINER AS '<d>{ doc("dice")/*/tuple }</d>';
        CREATE FUNCTION by_sql() RETURNS xml LANGUAGE xquery SECURITY DEFINER AS
            '<d>{ sql:query("TABLE dice") }</d>'""")
    for view in "by_view", "by_sql":
        query = f'doc("{view}")/d/tuple[n = 1]/r = doc("{view}")/d/tuple[n < 2]/r'
        assert scalar(db, "SELECT xquery(%s)", query) == "true"


def test_explain_names_only_the_question(db, role):
    open_shop(db, role, 40)
    lines = column(db, "SELECT xquery_explain(%s)", f"{ORDERS}[@no = 20]")
    assert lines == ["Strategy: auto", "View tree:", '  ask XML view "shop" for order[@no = 20]']
