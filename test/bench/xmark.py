"""The 20 XMark queries, in memory and from a collection, against Saxon-HE and BaseX."""
import re
import time
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from pathlib import Path
from statistics import geometric_mean
from xml.etree import ElementTree

from test.bench import peers
from test.bench.report import Report, seconds
from test.scratch import Connection, connect, first_row, scratch_database

OURS = ("in memory", "collection")
PEERS = ("Saxon-HE", "BaseX")
JOINS = ("Q8", "Q9", "Q10", "Q11", "Q12")
WARMING_ROUNDS = 3  # until Java has compiled the peers
LISTS = "africa asia australia europe namerica samerica categories catgraph people open_auctions closed_auctions"

Times = dict[str, dict[str, float]]  # by query and contender
Timers = Mapping[str, Callable[[], float]]  # by contender


def read_queries(catalog: Path) -> dict[str, str]:
    cases = {case.attrib["name"]: case.findtext("{*}test", "")
             for case in ElementTree.parse(catalog).iterfind("{*}test-case")}
    return {f"Q{number}": cases[f"XMark-Q{number}"] for number in range(1, 21)}


def enlarge(document: str, factor: int) -> str:
    """Repeat the entries of each list. Each copy has ids of its own, and refers to those."""
    def repeat(entries: re.Match[str]) -> str:
        copies = [re.sub(r'="((?:item|person|category|open_auction)\d+)"', rf'="\1_{copy}"', entries[2])
                  for copy in range(1, factor)]
        return f"<{entries[1]}>{entries[2]}{''.join(copies)}</{entries[1]}>"
    return re.sub(rf"<({LISTS.replace(' ', '|')})>(.*?)</\1>", repeat, document, flags=re.DOTALL)


def best_seconds(run: Callable[[], object], warm_time: float) -> float:
    """Repeat what is quick, which also lets Java compile it. What has taken seconds when warm is not run again."""
    if warm_time > 2:
        return warm_time
    end = time.perf_counter() + 0.1
    best = seconds(run)
    while time.perf_counter() < end:
        best = min(best, seconds(run))
    return best


def statements(query: str) -> dict[str, tuple[str, str]]:
    """For each of our ways, an expression and its parameter."""
    return {"in memory": ("xquery(%s, (SELECT body FROM documents))", query),
            "collection": ("xquery(%s)", query.replace("(/)", 'doc("xmark/auction.xml")'))}


def compare(report: Report, db: Connection, name: str, query: str, prepared: Mapping[str, peers.Prepared],
            is_warm: bool) -> Timers:
    """Compare the results. In the timed runs, too, each is serialized, but not sent anywhere."""
    results, timers = {}, {}
    for way, (call, text) in statements(query).items():
        results[way] = first_row(db, f"SELECT {call}", text)[0]
        timers[way] = partial(best_seconds, partial(db.execute, f"SELECT pg_column_size({call})", [text]), 0)
    for peer, run in prepared.items():
        start = time.perf_counter()
        buffer = run()
        timers[peer] = partial(best_seconds, run, time.perf_counter() - start if is_warm else 0)
        results[peer] = peers.text_of(buffer)
    report.require(f"{name}: {', '.join(results)} all give the same",
                   len({ElementTree.canonicalize(result) for result in results.values()}) == 1)
    return timers


def is_out_of_the_race(peer: str, times: Mapping[str, float]) -> bool:
    """On the small document. On the large one, it would take minutes to lose again."""
    return times[peer] > max(0.1, 2 * min(times[other] for other in PEERS))


def load(db: Connection, document: str) -> None:
    db.execute("CREATE TABLE documents (body xml)")
    db.execute("INSERT INTO documents VALUES (%s)", [document])
    db.execute("SELECT xquery_create_collection('xmark')")
    db.execute("SELECT xquery_store('xmark', 'auction.xml', body) FROM documents")
    db.execute("VACUUM ANALYZE")


def race(report: Report, file: Path, queries: Mapping[str, str], earlier: Times | None) -> Times:
    basex = peers.BaseXDatabase(file)
    engines = dict(zip(PEERS, (peers.Saxon(file).prepare, basex.prepare)))
    with scratch_database() as database, connect(database) as db:
        load(db, file.read_text())
        alone = geometric_mean(seconds(partial(db.execute, f"SELECT pg_column_size({call})", [text]))
                               for call, text in (statements(query)["in memory"] for query in queries.values()))
        report.figure("in memory, fetched and parsed for each: geometric mean", f"{alone * 1000:,.2f} ms")
        trip = best_seconds(partial(db.execute, "SELECT %s::text", [""]), 0)
        report.figure("a trip to the server, in our times but not in the peers'", f"{trip * 1000:,.2f} ms")
        # A transaction keeps its document, as the peers do.
        with db.transaction():
            timers = {name: compare(report, db, name, query,
                                    {peer: prepare(query) for peer, prepare in engines.items()
                                     if not (earlier and is_out_of_the_race(peer, earlier[name]))},
                                    is_warm=earlier is not None)
                      for name, query in queries.items()}
            rounds = [{name: {who: timer() for who, timer in each.items()} for name, each in timers.items()}
                      for _ in range(report.rounds + (0 if earlier else WARMING_ROUNDS))]
    basex.close()
    return {name: {who: min(times[name][who] for times in rounds) for who in timers[name]} for name in timers}


def judge(report: Report, times: Times, label: str) -> None:
    def show(what: str, cells: Iterable[str]) -> None:
        print(f"  {what:<16}" + "".join(f"{cell:>14}" for cell in cells), flush=True)

    show("milliseconds", OURS + PEERS)
    for name, row in times.items():
        show(name, (f"{row[who] * 1000:,.2f}" if who in row else "left out" for who in OURS + PEERS))
    faster = geometric_mean(min(row[peer] for peer in PEERS if peer in row) for row in times.values())
    report.figure("the faster peer of each query: geometric mean", f"{faster * 1000:,.2f} ms")
    for way in OURS:
        mean = geometric_mean(row[way] for row in times.values())
        report.figure(f"{way}: geometric mean", f"{mean * 1000:,.2f} ms")
        report.at_least(f"{label}, {way}: times as fast as the peers", faster / mean, 1)


def measure(report: Report, folder: Path, shared: Path) -> None:
    queries = read_queries(shared / "qt3/app/XMark.xml")
    document = (shared / "qt3/app/XMark/XMarkAuction.xml").read_text()
    peers.start_java(folder)
    times: dict[int, Times] = {}
    for factor in (1, 10):
        file = folder / f"auction{factor}.xml"
        size = file.write_text(enlarge(document, factor))
        report.heading(f"XMark on {size / 1e6:.1f} MB")
        times[factor] = race(report, file, queries, times.get(1))
        judge(report, times[factor], f"XMark times {factor}")
    # Each join's output grows tenfold. Quadratic work would take a hundred times as long.
    for way in OURS:
        for name in JOINS:
            report.at_most(f"{name}, {way}: times as long at ten times the size",
                           times[10][name][way] / times[1][name][way], 25)
