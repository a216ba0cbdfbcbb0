"""A coordinator, and two shards that it reaches through postgres_fdw on loopback. The shards lack the extension."""
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from test import scratch
from test.operations.clusters import Cluster, new_cluster

COLUMNS = {
    "customers": 'id int NOT NULL, name text COLLATE "C", city text, since date',
    "orders": "customer int NOT NULL, id int NOT NULL, total numeric(8, 2)",
}
KEYS = {"customers": "id", "orders": "customer, id"}
ORDERS_EACH = 3

CUSTOMERS = 'doc("customers")/customers/tuple'
ORDERS = 'doc("orders")/orders/tuple'
IN_ONE_CITY = f'{CUSTOMERS}[city = "City 7"]'
QUERIES = {
    "lookup": f"for $c in {CUSTOMERS}[id = 17] return <c>{{ $c/name, {ORDERS}[customer = $c/id]/total }}</c>",
    "filter": f"{IN_ONE_CITY}/name",
    "join": f"for $c in {IN_ONE_CITY}, $o in {ORDERS}[customer = $c/id] return <o>{{ $c/name, $o/total }}</o>",
    "nested": f"for $c in {IN_ONE_CITY} return <c>{{ $c/name, {ORDERS}[customer = $c/id]/total }}</c>",
    "first five": f"(for $c in {CUSTOMERS} order by $c/name return <c>{{ $c/name }}</c>)[position() <= 5]",
    "sum": f"sum({ORDERS}/total)",
}


def fill(db: scratch.Connection, first: int, last: int) -> None:
    db.execute(f"""
        INSERT INTO customers SELECT n, 'Name ' || n * 7 % 1000, 'City ' || n % 50, date '2020-01-01' + n % 1000
        FROM generate_series({first}, {last}) n;
        INSERT INTO orders SELECT n, k, n * k % 1000 / 4.0
        FROM generate_series({first}, {last}) n, generate_series(1, {ORDERS_EACH}) k;
        ANALYZE customers, orders""")


def make_plain_tables(db: scratch.Connection, first: int, last: int) -> None:
    for table, columns in COLUMNS.items():
        db.execute(f"CREATE TABLE {table} ({columns}, PRIMARY KEY ({KEYS[table]}))")
    db.execute("CREATE INDEX ON customers (name NULLS FIRST, id)")
    fill(db, first, last)


@dataclass
class Traffic:
    statements: list[str]
    rows: int


class Sharded:
    """In the coordinator's database, the schema "whole" has the same rows in local tables."""

    def __init__(self, db: scratch.Connection, shards: list[Cluster], customers: int):
        self.db, self.shards = db, shards
        db.execute("CREATE EXTENSION postgres_fdw; CREATE SCHEMA whole; SET search_path = whole")
        make_plain_tables(db, 1, customers)
        db.execute("RESET search_path; SET enable_partitionwise_join = on; SET enable_partitionwise_aggregate = on")
        for table, columns in COLUMNS.items():
            db.execute(f"CREATE TABLE {table} ({columns}) PARTITION BY RANGE ({KEYS[table].split(',')[0]})")
        share = customers // len(shards)
        for number, shard in enumerate(shards):
            self.attach(shard, f"shard{number}", number * share + 1, (number + 1) * share)
        db.execute("ANALYZE customers, orders")

    def attach(self, shard: Cluster, server: str, first: int, last: int) -> None:
        shard.listen_on_loopback()
        with shard.connect() as remote:
            make_plain_tables(remote, first, last)
            remote.execute("CREATE EXTENSION pg_stat_statements")
        self.db.execute(f"""
            CREATE SERVER {server} FOREIGN DATA WRAPPER postgres_fdw OPTIONS (
                host '127.0.0.1', port '{shard.port}', dbname 'postgres', use_remote_estimate 'on', fetch_size '1000');
            CREATE USER MAPPING FOR postgres SERVER {server} OPTIONS (password '{shard.password}')""")
        for table in COLUMNS:
            self.db.execute(f"""
                CREATE FOREIGN TABLE {table}_{server} PARTITION OF {table} FOR VALUES FROM ({first}) TO ({last + 1})
                SERVER {server} OPTIONS (table_name '{table}')""")

    def declare_keys(self) -> None:
        for table, key in KEYS.items():
            self.db.execute(f"ALTER TABLE {table} ADD CONSTRAINT key CHECK (xquery_key({key}))")

    @contextmanager
    def watched(self) -> Iterator[list[Traffic]]:
        """Afterwards, the list holds what each shard was asked and how many rows it sent, by its own account."""
        traffic: list[Traffic] = []
        starts = [len(shard.log()) for shard in self.shards]
        for shard in self.shards:
            with shard.connect() as remote:
                remote.execute("SELECT pg_stat_statements_reset()")
        yield traffic
        for shard, start in zip(self.shards, starts):
            with shard.connect() as remote:
                rows, = scratch.first_row(remote, "SELECT sum(rows) FROM pg_stat_statements WHERE query LIKE 'FETCH%'")
            traffic.append(Traffic(re.findall(r"CURSOR FOR\s+(SELECT .*)", shard.log()[start:]), int(rows or 0)))


@contextmanager
def sharded(customers: int) -> Iterator[Sharded]:
    with new_cluster() as first, new_cluster() as second, scratch.scratch_database() as database, \
            scratch.connect(database) as db:
        for shard in first, second:
            with shard.connect() as remote:
                remote.execute("ALTER SYSTEM SET shared_preload_libraries = pg_stat_statements")
                remote.execute("ALTER SYSTEM SET log_statement = 'all'")
        yield Sharded(db, [first, second], customers)
