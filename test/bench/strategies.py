"""Times decorrelation against host variables at the wrapper paper's two sizes, with and without an index."""
from collections.abc import Callable

from test.bench.report import Report, seconds
from test.scratch import Connection, connect, first_row, scratch_database

QUERY = """<Patients>{
  for $p in doc("patients")/patients/tuple
  return <Patient ID="{ $p/id }">{ $p/name,
    for $g in doc("gelspots")/gelspots/tuple where $g/chartno = $p/id
    return <Gel>{ $g/sspno, $g/quantity }</Gel> }</Patient> }</Patients>"""
KILOBYTES_A_PATIENT = 0.605
# For each size of the output in KB, how many times as long host variables took in the paper.
PAPER = {46: 1.2, 3650: 3.07}
STRATEGIES = ["auto", "decorrelated", "host_variable"]


def make_tables(connection: Connection, patients: int) -> None:
    connection.execute(f"""
        DROP TABLE IF EXISTS patients, gelspots;
        CREATE TABLE patients (id int PRIMARY KEY, name text NOT NULL);
        CREATE TABLE gelspots (id int PRIMARY KEY, chartno int NOT NULL, sspno int NOT NULL, quantity int NOT NULL);
        INSERT INTO patients SELECT n, 'Patient ' || left(md5(n::text), 8) FROM generate_series(1, {patients}) n;
        INSERT INTO gelspots SELECT n, 1 + n % {patients}, 1000 + n % 9000, 10000 + n % 90000
        FROM generate_series(1, 10 * {patients}) n;
        ANALYZE patients, gelspots""")


def compare(report: Report, connection: Connection, label: str, paper: float) -> None:
    def output(strategy: str, function: str) -> object:
        connection.execute(f"SET xquery_wrapper.strategy = {strategy}")
        return first_row(connection, f"SELECT {function}(xquery(%s)::text)", QUERY)[0]

    def timed(strategy: str) -> Callable[[], float]:
        def best_of_a_spell() -> float:
            times: list[float] = []
            while sum(times) < 0.2:
                times.append(seconds(lambda: output(strategy, "octet_length")))
            return min(times)
        return best_of_a_spell

    report.figure(f"{label}: bytes", f"{output('auto', 'octet_length'):,}")
    if not report.require(f"{label}: the strategies agree", len({output(one, "md5") for one in STRATEGIES}) == 1):
        return
    times = report.race({strategy: timed(strategy) for strategy in STRATEGIES}, label)
    report.figure(f"{label}: host_variable over decorrelated", f"{times['host_variable'] / times['decorrelated']:,.2f}",
                  f"{paper} in the paper")
    report.at_most(f"{label}: auto over the better one",
                   times["auto"] / min(times["decorrelated"], times["host_variable"]), 1.2)


def measure(report: Report) -> None:
    report.heading("Decorrelation and host variables")
    with scratch_database() as database, connect(database) as connection:
        for kilobytes, paper in PAPER.items():
            make_tables(connection, round(kilobytes / KILOBYTES_A_PATIENT))
            compare(report, connection, f"{kilobytes} KB, no index", paper)
            connection.execute("CREATE INDEX ON gelspots (chartno); ANALYZE gelspots")
            compare(report, connection, f"{kilobytes} KB, index", paper)
