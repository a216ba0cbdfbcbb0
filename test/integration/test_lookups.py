"""A lookup by primary key reads only its row."""
import pytest

from test.integration.queries import CHILDREN, PARENTS, SQL_STRATEGIES, configure, make_family, scalar, xquery

pytestmark = pytest.mark.parametrize("strategy", SQL_STRATEGIES)

# The key's type, its value in row n, and that of row 777 in a query.
KEYS = {
    "int": ("n", 777),
    "bigint": ("n", "777"),
    "numeric(8,1)": ("n + 0.5", 777.5),
    "text": ("'k' || n", "k777"),
    'varchar(9) COLLATE "und-x-icu"': ("'k' || n", "k777"),
    "char(9)": ("'k' || n", "k777"),
    "uuid": ("lpad(n::text, 32, '0')::uuid", "00000000-0000-0000-0000-000000000777"),
    "date": ("date '2000-01-01' + n", "2002-02-16"),
}


def result_and_rows_read(db, query, **variables):
    rows_read = "SELECT sum(seq_tup_read + idx_tup_fetch) FROM pg_stat_xact_user_tables"
    with db.transaction():
        before = scalar(db, rows_read)
        return xquery(db, query, **variables), scalar(db, rows_read) - before


@pytest.mark.parametrize("key_type", KEYS)
def test_simple_key(db, strategy, key_type):
    key_of_row, key = KEYS[key_type]
    db.execute(f"""
        CREATE TABLE t (id {key_type} PRIMARY KEY, n int);
        INSERT INTO t SELECT {key_of_row}, n FROM generate_series(1, 5000) n;
        ANALYZE t""")
    configure(db, strategy=strategy)
    for query in [f"doc('t')/t/tuple[id = {key!r}]/n",
                  "doc('t')//tuple[id = $key]/n",
                  "for $t in doc('t')/t/tuple where $key eq $t/id return $t/n",
                  "doc('t')/t/tuple[matches(n, '7') and id = ($key, $key)][1]/n"]:
        assert result_and_rows_read(db, query, key=key) == ("<n>777</n>", 1), query


def test_composite_key(db, strategy):
    db.execute("""
        CREATE TABLE t (a int, b text, n int, PRIMARY KEY (a, b));
        INSERT INTO t SELECT n / 100, n % 100, n FROM generate_series(1, 5000) n;
        ANALYZE t""")
    configure(db, strategy=strategy)
    for query in "doc('t')/t/tuple[a = 7 and b = '77']/n", "doc('t')/t/tuple[b = $b][a = $a]/n":
        assert result_and_rows_read(db, query, a=7, b="77") == ("<n>777</n>", 1), query


@pytest.mark.parametrize("query, result", [
    (f"for $p in {PARENTS}[id = 777] return <p>{{ {CHILDREN}[parent = $p/id]/data(id) }}</p>", "<p>1554 1555</p>"),
    (f"for $p in {PARENTS}[id = 777] return count({CHILDREN}[parent = $p/id])", "2"),
    (f"for $n in (9, 7) return {PARENTS}[id = $n]/data(id)", "9 7"),
    (f"{PARENTS}[position() <= 2]/data(id)", "1 2"),
    (f"exists({PARENTS})", "true"),
])
def test_narrow_query_reads_a_handful(db, strategy, query, result):
    make_family(db, 5000)
    configure(db, strategy=strategy)
    actual, rows_read = result_and_rows_read(db, query)
    assert actual == result
    assert rows_read < 10
