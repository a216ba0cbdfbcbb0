"""Times queries over two postgres_fdw shards, with and without declared keys, and counts the rows that they send."""
from test.bench.report import Report, seconds
from test.operations.shards import QUERIES, Sharded, sharded
from test.scratch import first_row

LEAST_GAIN_OF_KEYS = 3


def run_all(report: Report, setup: Sharded, label: str) -> dict[str, float]:
    best = {}
    for name, query in QUERIES.items():
        def run(query: str = query) -> float:
            return seconds(lambda: first_row(setup.db, "SELECT xquery(%s)", query))

        with setup.watched() as traffic:
            run()
        best[name] = min(run() for _ in range(report.rounds))
        report.figure(f"{name}: {label}", f"{best[name] * 1000:,.2f} ms",
                      f"{sum(shard.rows for shard in traffic):,} rows sent")
    return best


def measure(report: Report, customers: int) -> None:
    report.heading(f"Two shards on loopback, with {customers:,} customers")
    with sharded(customers) as setup:
        keyless = run_all(report, setup, "no keys")
        setup.declare_keys()
        keyed = run_all(report, setup, "declared keys")
        setup.db.execute("SET search_path = whole, public")
        run_all(report, setup, "local tables")
    report.at_least("join over shards: no keys / declared keys", keyless["join"] / keyed["join"], LEAST_GAIN_OF_KEYS)
