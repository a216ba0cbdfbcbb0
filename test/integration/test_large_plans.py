"""Queries that are too wide for one statement, or that make very many."""
import pytest
from psycopg import errors

from test.bench import planning
from test.integration.queries import SQL_STRATEGIES, column, configure, xquery

each_sql_strategy = pytest.mark.parametrize("strategy", SQL_STRATEGIES)


def agrees_with_the_evaluator(db, strategy, query):
    configure(db, strategy="in_memory")
    expected = xquery(db, query)
    configure(db, strategy=strategy)
    return expected != "" and xquery(db, query) == expected


@each_sql_strategy
def test_join_of_wide_tables(db, strategy):
    query = planning.wide_join(db, 1000)
    db.execute("CREATE VIEW keyless AS SELECT * FROM b ORDER BY b0 DESC")
    assert agrees_with_the_evaluator(db, strategy, query)
    assert len(column(db, "SELECT sql FROM xquery_sql(%s)", query)) == 2
    assert agrees_with_the_evaluator(db, strategy, """
        for $a in doc("a")/a/tuple[a0 < 4], $k in doc("keyless")/keyless/tuple[b0 < 3]
        return <r>{ $a, $k, doc("b")/b/tuple[b0 = $a/a999 - $k/b997]/b5 }</r>""")


@each_sql_strategy
def test_many_aggregates(db, strategy):
    db.execute(planning.TABLE)
    counts = planning.sibling_counts(40)
    assert agrees_with_the_evaluator(db, strategy, counts)
    assert agrees_with_the_evaluator(db, strategy, f'for $p in {planning.TUPLES}[id < 3] return <p>{{ {counts} }}</p>')


def test_many_nested_loops_fit_little_memory(db):
    db.execute(planning.TABLE)
    configure(db, max_memory="16MB")
    assert agrees_with_the_evaluator(db, "auto", planning.nested_flwors(10, 12))


def test_slices_that_differ_are_an_error(db):
    db.execute(planning.TABLE + """;
        ALTER TABLE t ENABLE ROW LEVEL SECURITY; CREATE POLICY coin ON t USING (random() < 0.5);
        GRANT SELECT ON t TO pg_monitor; SET ROLE pg_monitor""")
    with pytest.raises(errors.ProgramLimitExceeded, match="different rows to two statements"):
        xquery(db, planning.sibling_counts(20))


def test_statements_count_towards_max_memory(db):
    """Each statement sorts within work_mem, and all are open at once."""
    db.execute("CREATE TABLE t AS SELECT n AS id, n % 10 AS parent, md5(n::text) AS t FROM generate_series(1, 10000) n;"
               "ALTER TABLE t ADD PRIMARY KEY (id); ANALYZE t")

    def with_children(count):
        child = f"for $c in {planning.TUPLES}[parent = $p/id] order by $c/t return <c>{{ data($c/id) }}</c>"
        return f"count(for $p in {planning.TUPLES}[id < 10] return string(<p>{{ {', '.join([child] * count)} }}</p>))"

    configure(db, strategy="decorrelated", max_memory="8MB")
    assert xquery(db, with_children(2)) == "9"
    with pytest.raises(errors.ConfigurationLimitExceeded, match="xquery_wrapper.max_memory"):
        xquery(db, with_children(30))
