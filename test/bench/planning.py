"""Measures how planning grows: with the depth of views, the nesting of FLWORs, and the width of a row."""
import itertools
from functools import partial

from test.bench.memory import peak_megabytes
from test.bench.report import Report, seconds
from test.scratch import Connection, connect, first_row, scratch_database

ROWS = 100
TABLE = f"""CREATE TABLE t (id int PRIMARY KEY, parent int, t text);
            INSERT INTO t SELECT n, n, 'row ' || n FROM generate_series(1, {ROWS}) n; ANALYZE t"""
TUPLES = 'doc("t")/t/tuple'
MOST_MEGABYTES = 100


def result_of(connection: Connection, query: str, strategy: str = "auto") -> str:
    connection.execute(f"SET xquery_wrapper.strategy = {strategy}")
    return str(first_row(connection, "SELECT xquery(%s)::text", query)[0])


def stack_views(connection: Connection, depth: int) -> None:
    for level in range(1, depth + 1):
        rows = TUPLES if level == 1 else f'doc("v{level - 1}")/v/r'
        connection.execute(f"""CREATE FUNCTION v{level}() RETURNS xml LANGUAGE xquery STABLE AS $$
            <v>{{ for $r in {rows} where $r/id > 0 return <r>{{ $r/id, $r/t }}</r> }}</v> $$""")


def measure_stacked_views(report: Report) -> None:
    """A comment makes each text new to the cache."""
    with scratch_database() as database, connect(database) as connection:
        connection.execute(TABLE)
        stack_views(connection, 200)
        rounds = itertools.count()

        def plan_and_run(depth: int) -> float:
            return seconds(lambda: result_of(connection, f'doc("v{depth}")/v/r[id = 7] (: {next(rounds)} :)'))

        times = report.race({f"{depth} views": partial(plan_and_run, depth) for depth in (20, 200)}, "stacked")
        for depth in (20, 200):
            query = f'doc("v{depth}")/v/r[id = 7]'
            statement, = first_row(connection, "SELECT string_agg(sql, ';') FROM xquery_sql(%s)", query)
            report.require(f"{depth} stacked views give their row, by its key",
                           result_of(connection, query) == "<r><id>7</id><t>row 7</t></r>" and "=) 7" in statement)
        report.at_most("20 stacked views: ms", 1000 * times["20 views"], 50)
        report.at_most("200 stacked views: ms", 1000 * times["200 views"], 500)


def nested_flwors(depth: int, siblings: int) -> str:
    """At each level, the last of the siblings holds the next."""
    content = ""
    for level in range(depth, 0, -1):
        loop = f"for $r{level} in {TUPLES}[id = $r{level - 1}/parent] return"
        content = ", ".join([f"{loop} <s>{{ data($r{level}/id) }}</s>"] * (siblings - 1)
                            + [f"{loop} <n>{{ {content} }}</n>"])
    return f"for $r0 in {TUPLES} return <top>{{ {content} }}</top>"


def sibling_counts(count: int) -> str:
    counts = ", ".join(f"count({TUPLES}[parent = $r/id][id > {number}])" for number in range(count))
    return f"for $r in {TUPLES} return <r>{{ {counts} }}</r>"


def wide_join(connection: Connection, columns: int) -> str:
    for table in "ab":
        values = ", ".join(f"n + {number} AS {table}{number}" for number in range(columns))
        connection.execute(f"""CREATE TABLE {table} AS SELECT {values} FROM generate_series(1, {ROWS}) n;
                               ALTER TABLE {table} ADD PRIMARY KEY ({table}0); ANALYZE {table}""")
    return 'for $a in doc("a")/a/tuple, $b in doc("b")/b/tuple where $a/a0 = $b/b0 return <r>{ $a/*, $b/* }</r>'


def measure_large_plans(report: Report) -> None:
    with scratch_database() as database:
        with connect(database) as connection:
            connection.execute(TABLE)
            queries = {"FLWORs 10 deep with 12 siblings": nested_flwors(10, 12),
                       "500 sibling counts": sibling_counts(500),
                       "a join of two tables of 1,000 columns": wide_join(connection, 1000)}
        for name, query in queries.items():
            # A new backend, whose cache and heap are empty.
            with connect(database) as connection:
                result_of(connection, "1")
                time, peak = peak_megabytes(connection, partial(seconds, partial(result_of, connection, query)))
                report.require(f"{name}: the result is right",
                               result_of(connection, query) == result_of(connection, query, "in_memory"))
                report.at_most(f"{name}: s", time, 1)
                report.at_most(f"{name}: MB", peak, MOST_MEGABYTES)


def measure(report: Report) -> None:
    report.heading("Large queries over small tables, from their text to their result")
    measure_stacked_views(report)
    measure_large_plans(report)
