"""An island that the evaluator runs again and again with a key fetches the rows of many keys at once."""
import re

import pytest

from test.integration.queries import column, configure, rows_read, scalar

NODES = 'doc("nodes")/nodes/tuple'
# Each goes down from $n, which is a tuple.
WALKS = {
    "nested": f'<n id="{{$n/id}}">{{ {NODES}[parent = $n/id] ! local:walk(.) }}</n>',
    "ordered": f"$n/name, for $k in {NODES} where $k/parent = $n/id order by $k/name descending return local:walk($k)",
    "counted": f'<n kids="{{ count({NODES}[parent = $n/id]) }}"/>, {NODES}[parent = $n/id] ! local:walk(.)',
    "leaves": f"if ({NODES}[parent = $n/id]) then {NODES}[parent = $n/id] ! local:walk(.) else $n/id",
    "first two": f"$n/id, {NODES}[parent = $n/id][position() <= 2] ! local:walk(.)",
    "joined": f"""for $k in {NODES}[parent = $n/id]
                  return <n>{{ {NODES}[parent = $k/id]/name, local:walk($k) }}</n>""",
    "summed": f"1 + sum({NODES}[parent = $n/id] ! local:walk(.))",
}
KEYS = {
    "int": "{}",
    "text": "'k' || {}",
    'varchar(12) COLLATE "und-x-icu"': "'k' || {}",
    "char(12)": "'k' || {}",
    "uuid": "lpad({}::text, 32, '0')::uuid",
    "date": "date '2000-01-01' + {}",
}


def make_tree(db, size, key_type="int", is_indexed=True, name="'n' || n"):
    """Node n has the children 4n - 2 to 4n + 1."""
    key = KEYS[key_type].format
    db.execute(f"""
        CREATE TABLE nodes (id {key_type} PRIMARY KEY, parent {key_type}, n int UNIQUE, name text);
        INSERT INTO nodes SELECT {key("n")}, {key("nullif((n + 2) / 4, 0)")}, n, {name}
        FROM generate_series(1, {size}) n;
        {"CREATE INDEX ON nodes (parent);" if is_indexed else ""}
        ANALYZE nodes""")


def walk(body, start=1):
    return f"declare function local:walk($n) {{ {body} }}; {NODES}[n = {start}] ! local:walk(.)"


def statements_run(db, query):
    said = "\n".join(column(db, "SELECT xquery_explain(%s, run => true)", query))
    return sum(map(int, re.findall(r"runs=(\d+)", said)))


def assert_as_in_memory(db, query):
    results = []
    for strategy in "in_memory", "decorrelated", "auto":
        configure(db, strategy=strategy)
        results.append(scalar(db, "SELECT md5(xquery(%s)::text)", query))
    assert len(set(results)) == 1, query


@pytest.mark.parametrize("is_indexed", [True, False])
def test_a_tree_takes_few_statements(db, is_indexed):
    make_tree(db, 3000, is_indexed=is_indexed)
    for name, body in WALKS.items():
        assert_as_in_memory(db, walk(body))
        assert statements_run(db, walk(body)) < 200, name


@pytest.mark.parametrize("key_type", KEYS)
@pytest.mark.parametrize("is_indexed", [True, False])
def test_keys_of_any_type(db, key_type, is_indexed):
    make_tree(db, 1000, key_type, is_indexed)
    assert_as_in_memory(db, walk(WALKS["nested"]))
    assert statements_run(db, walk(WALKS["nested"])) < 100


def test_a_branch_reads_only_itself(db):
    make_tree(db, 50000)
    result, rows = rows_read(db, "SELECT xquery(%s)", walk(WALKS["summed"], start=100))
    assert result == "341"
    assert rows < 400


def test_some_ways_down_do_not_read_the_whole_levels(db):
    make_tree(db, 50000)
    down = f"1 + sum({NODES}[parent = $n/id] ! (if (n mod 4 < 2) then 0 else local:walk(.)))"
    result, rows = rows_read(db, "SELECT xquery(%s)", walk(down))
    assert int(result) > 250
    assert rows < 10000


@pytest.mark.parametrize("step", [
    f"sum({NODES}[parent = $k]/n)",
    f"count({NODES}[parent = $k]/name[. != 'n7'])",
    f"(if ({NODES}[parent = $k]) then 1 else 1000)",
    f"({NODES}[parent = $k][2]/n, 0)[1]",
])
def test_a_fold_does_not_scan_for_each_item(db, step):
    make_tree(db, 2000, is_indexed=False)
    query = f"fold-left(reverse(-5 to 1000), 0, function($sum, $k) {{ $sum + {step} }})"
    assert_as_in_memory(db, query)
    assert rows_read(db, "SELECT xquery(%s)", query)[1] < 100 * 2000


def test_a_bill_of_materials_shares_its_parts(db):
    db.execute("""
        CREATE TABLE nodes (id int PRIMARY KEY, n int);
        CREATE TABLE uses (whole int, part int, quantity int, PRIMARY KEY (whole, part));
        INSERT INTO nodes SELECT n, n FROM generate_series(1, 3000) n;
        INSERT INTO uses SELECT n, 3 * n + k, k + 1 FROM generate_series(1, 990) n, generate_series(0, 3) k;
        ANALYZE nodes, uses""")
    query = walk(f"""1 + sum(for $u in doc("uses")/uses/tuple[whole = $n/id], $p in {NODES}[id = $u/part]
                             return $u/quantity * local:walk($p))""")
    assert_as_in_memory(db, query)
    assert statements_run(db, query) < 100


def test_other_parameters_may_change(db):
    make_tree(db, 1000)
    assert_as_in_memory(db, f"""
        declare function local:walk($n, $most) {{
            $n/id, {NODES}[parent = $n/id and n < $most] ! local:walk(., $most) }};
        declare function local:shrink($n, $most) {{
            $n/id, {NODES}[parent = $n/id and n < $most] ! local:shrink(., $most - 50) }};
        for $most in (900, 300, 900), $root in {NODES}[n = 1]
        return (local:walk($root, $most), local:shrink($root, $most))""")


@pytest.mark.parametrize("is_indexed", [True, False])
def test_memory_stays_bounded(db, is_indexed):
    make_tree(db, 3000, is_indexed=is_indexed, name="repeat('x', 1500)")
    db.execute("SET work_mem = '64kB'")
    configure(db, max_memory="1MB")
    query = walk(f"string-length($n/name) + sum({NODES}[parent = $n/id] ! local:walk(.))")
    assert scalar(db, "SELECT xquery(%s)", query) == str(3000 * 1500)


def test_rows_that_nobody_asks_for_raise_nothing(db):
    make_tree(db, 1000, is_indexed=False, name="CASE n WHEN 3 THEN chr(1) ELSE 'n' END")
    query = f"for-each(2 to 250, function($k) {{ {NODES}[parent = $k]/name }})"
    assert scalar(db, "SELECT xquery(%s)", query) == "<name>n</name>" * 995
    assert statements_run(db, query) < 50


TREE = 'doc("tree")'
BRANCH = f"""<n id="{{$n/id}}" at="{{$at}}">{{
    $n/name, <kids>{{ {NODES}[parent = $n/id] ! local:branch(., $at + 1) }}</kids> }}</n>"""


def make_tree_view(db, branch=BRANCH, security="INVOKER"):
    db.execute(f"""CREATE OR REPLACE FUNCTION tree() RETURNS xml LANGUAGE xquery STABLE SECURITY {security} AS $$
        declare function local:branch($n, $at) {{ {branch} }};
        <tree>{{ {NODES}[empty(parent)] ! local:branch(., 1) }}</tree> $$""")


@pytest.mark.parametrize("security", ["INVOKER", "DEFINER"])
def test_a_branch_of_a_view_is_found_by_its_key(db, security):
    make_tree(db, 20000)
    make_tree_view(db, security=security)
    for query, expected in {
        f"{TREE}//n[@id = 1000]/@at/string()": "6",
        f"count({TREE}//n[@id = 1000]/kids/n)": "4",
        f"for $k in (5000, 0, '900') return {TREE}//n[@id = $k]/@at/string()": "7 6",
        f"for $n in {NODES}[id = 4000] return {TREE}//n[@id = $n/parent and name]/@id/string()": "1000",
    }.items():
        result, rows = rows_read(db, "SELECT xquery(%s)", query)
        assert result == expected
        assert rows < 400, query


@pytest.mark.parametrize("branch", [
    BRANCH,
    BRANCH.replace("parent = $n/id", "parent = $n/id and n != 3"),
    BRANCH.replace("$n/name", '$n/name, <n id="{$n/n + 10}"/>'),
    BRANCH.replace("parent = $n/id", "parent = $n/id + 1 and n > $n/n + 30"),
    BRANCH.replace("{$n/id}", "{$n/n + 1}"),
    BRANCH.replace("$n/name", f"$n/name, {NODES}[id = $n/id + 100] ! local:branch(., 0)"),
    f'''<n id="{{$n/id}}" at="{{$at}}">{{ $n/name,
        for $k at $p in {NODES}[parent = $n/id] order by $k/n descending
        return if ($p = 2) then () else <kids>{{ local:branch($k, $p) }}</kids> }}</n>''',
])
@pytest.mark.parametrize("security", ["INVOKER", "DEFINER"])
def test_a_branch_is_as_in_the_whole_view(db, branch, security):
    make_tree(db, 120)
    db.execute("INSERT INTO nodes VALUES (500, 501, 500, 'a'), (501, 500, 501, 'b'), (502, 999, 502, 'c')")
    make_tree_view(db, branch, security)
    for path in ["//n[@id = 12]", "//n[@id = (12, 3, 47, 110)]", "//n[@id = (500, 502)]", "//n[@id eq '47']",
                 "//n[@id = '012']", "//n[@id = (3, 12)]//name", "//n[@id = (10, 12)][2]", "//n[2][@id = 11]",
                 "/tree/n/kids/n[@id = 3]", "//n[@id = 12]/../../name", "//n[@id = 12]/following-sibling::n",
                 "//n[@id = 12][../../name]", "//n[name = 'n3']//n[@id = 12]", "//n[@id = ()]"]:
        assert_as_in_memory(db, TREE + path)
    assert_as_in_memory(db, f"{TREE}//n[@id = 12]/kids/n, count(doc(lower-case('TREE'))//n)")
    assert_as_in_memory(db, f"let $t := {TREE}/tree return ($t//n[@id = 12], count($t//n))")
    assert_as_in_memory(db, f"for $r in {TREE}//kids return count($r//n[@id = 12])")
    assert_as_in_memory(db, f"try {{ {TREE}//n[@id = current-date() ] }} catch * {{ $err:code }}")
