"""A stored function's typed argument finds a view's row by its untyped text, as a variable does."""
import pytest

from test.integration.queries import SQL_STRATEGIES, configure, rows_read, scalar

# The column's type, its value in row n, the argument's type, and the value of row 777.
KEYS = [
    ("int", "n", "int", "777"),
    ("int", "n", "numeric", "777.0"),
    ("bigint", "n + 9007199254740000", "bigint", "9007199254740777"),
    ("numeric(8,2)", "n + 0.5", "numeric", "777.5"),
    ("float8", "n + 0.5", "float8", "777.5"),
    ("date", "date '2000-01-01' + n", "date", "2002-02-16"),
    ("text", "'k' || n", "text", "k777"),
    ("uuid", "lpad(n::text, 32, '0')::uuid", "uuid", "00000000-0000-0000-0000-000000000777"),
]


def make_view(db, column_type, value, rows):
    db.execute(f"""
        CREATE TABLE t (n int PRIMARY KEY, k {column_type} UNIQUE);
        INSERT INTO t SELECT n, {value} FROM generate_series(1, {rows}) n;
        INSERT INTO t VALUES (0, NULL);
        ANALYZE t;
        CREATE FUNCTION v() RETURNS xml LANGUAGE xquery STABLE AS
            '<v>{{ for $t in doc("t")/t/tuple return <r n="{{$t/n}}" k="{{$t/k}}"/> }}</v>'""")


def make_function(db, argument_type, condition):
    db.execute(f"""CREATE OR REPLACE FUNCTION f(k {argument_type}) RETURNS text LANGUAGE xquery STABLE AS
                   'string-join(doc("v")//r[{condition}]/@n, " ")'""")


@pytest.mark.parametrize("column_type, value, argument_type, argument", KEYS)
def test_reads_one_row(db, column_type, value, argument_type, argument):
    make_view(db, column_type, value, 5000)
    for condition in "@k = $k", "$k eq @k":
        make_function(db, argument_type, condition)
        assert rows_read(db, f"SELECT f('{argument}'::{argument_type})") == ("777", 1)


@pytest.mark.parametrize("column_type, value, argument_type, arguments", [
    ("int", "n", "int", ["2", "-1"]),
    ("int", "n", "numeric", ["2.0", "2.5", "NaN"]),
    ("int", "n", "float8", ["2", "2.5", "NaN"]),
    ("numeric", "(ARRAY['2', '3.0', 'NaN', '-Infinity'])[n]::numeric", "int", ["2", "3", "-5"]),
    ("numeric", "(ARRAY['2', '3.0', 'NaN', '-Infinity'])[n]::numeric", "numeric", ["2.0", "3", "NaN"]),
    ("date", "(ARRAY['2020-01-01', '0044-03-15 BC', 'infinity'])[n]::date", "date", ["2020-01-01", "infinity"]),
    ("date", "date '2020-01-01' + n", "timestamp", ["2020-01-02"]),
    ("timestamp", "timestamp '2020-01-01' + n * interval '0.5 s'", "timestamptz", ["2020-01-01 01:00:00.5+01"]),
    ("timestamptz", "timestamptz '2020-01-01Z' + n * interval '0.5 s'", "timestamp", ["2020-01-01 00:00:01"]),
])
def test_compares_as_the_evaluator_does(db, column_type, value, argument_type, arguments):
    make_view(db, column_type, value, 4)
    for condition in "@k = $k", "@k != $k", "@k < $k", "@k >= $k", "not(@k = $k)", "@n > $k":
        make_function(db, argument_type, condition)
        for argument in arguments:
            answers = set()
            for strategy in "in_memory", *SQL_STRATEGIES:
                configure(db, strategy=strategy)
                answers.add(scalar(db, f"SELECT f('{argument}'::{argument_type})"))
            assert len(answers) == 1, (condition, argument)
