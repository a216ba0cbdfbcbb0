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


def test_one_way_down_does_not_read_the_levels(db):
    make_tree(db, 50000)
    down = f"$n/id, for $k at $at in {NODES}[parent = $n/id] return if (matches(string($at), '[12]')) "
    _, rows = rows_read(db, "SELECT xquery(%s)", walk(down + "then local:walk($k) else ()"))
    assert rows < 10000


@pytest.mark.parametrize("step", [f"sum({NODES}[parent = $k]/n)", f"count({NODES}[parent = $k]/name[. != 'n7'])",
                                  f"(if ({NODES}[parent = $k]) then 1 else 1000)", f"({NODES}[parent = $k][2]/n, 0)[1]"])
def test_a_fold_does_not_scan_for_each_item(db, step):
    make_tree(db, 2000, is_indexed=False)
    query = f"fold-left(reverse(-5 to 1000), 0, function($sum, $k) {{ $sum + {step} }})"
    assert_as_in_memory(db, query)
    assert rows_read(db, "SELECT xquery(%s)", query)[1] < 100 * 2000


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
