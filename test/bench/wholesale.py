"""Times XQuery beside hand-written SQL over the wholesaler's tables, with the runner that comes with the data."""
import os
import statistics
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from types import ModuleType
from typing import Protocol
from unittest.mock import patch

from test.bench.report import Report
from test.scratch import connect, scratch_database

GROWTH = 10
MOST_GROWTH_OF_RATIO = 2


class Outcome(Protocol):
    """What the runner says of one pair. Times are in seconds."""
    name: str
    ours: float
    theirs: float
    ratio: float
    fault: str


@dataclass(frozen=True)
class Suite:
    name: str
    files: tuple[Path, ...]
    most_mean: float
    most_ratio: float


def suites(shared: Path) -> list[Suite]:
    wholesale = shared / "bench" / "wholesale"
    return [Suite("analytic", (wholesale / "analytic.pairs",), most_mean=1.25, most_ratio=5),
            Suite("everyday", (wholesale / "everyday.pairs",), most_mean=1.5, most_ratio=5),
            Suite("spellings", tuple(sorted(Path(__file__).parent.glob("pairs/*.pairs"))), most_mean=2, most_ratio=10)]


def load_runner(shared: Path) -> ModuleType:
    """An import would need the suffix .py, and would write bytecode beside the file."""
    file, runner = shared / "bench" / "pairs", ModuleType("pairs")
    exec(compile(file.read_text(encoding="utf-8"), file, "exec"), vars(runner))
    return runner


@contextmanager
def loaded(shared: Path, orders: int) -> Iterator[None]:
    """Makes the new database the default one, which is where the runner connects."""
    wholesale = shared / "bench" / "wholesale"
    with scratch_database() as database, patch.dict(os.environ, PGHOST=os.environ["XQUERY_CLUSTER"],
                                                    PGDATABASE=database):
        subprocess.run(["psql", "-Xq", "-vON_ERROR_STOP=1", f"-vscale={orders}",
                        "-f", wholesale / "data.sql", "-f", wholesale / "views.sql"], check=True)
        with connect(database) as connection:
            # Otherwise the load's writes would go on during the first timings.
            connection.execute("CHECKPOINT")
        yield


def race(report: Report, runner: ModuleType, suite: Suite, names: list[str]) -> Iterator[Outcome]:
    """Runs the pairs of these names, or all if there are none."""
    for file in suite.files:
        for outcome in runner.run(file, names):
            times = f"{outcome.ours * 1000:,.1f} ms against {outcome.theirs * 1000:,.1f} ms"
            report.figure(outcome.name, f"{outcome.ratio:,.2f}", outcome.fault or times)
            report.require(f"{suite.name}, {outcome.name}: {outcome.fault}", not outcome.fault)
            yield outcome


def judge_ratios(report: Report, suite: Suite, outcomes: list[Outcome]) -> None:
    report.at_most(f"{suite.name}: time over the SQL's, geometric mean",
                   statistics.geometric_mean(outcome.ratio for outcome in outcomes), suite.most_mean)
    judge_worst(report, f"{suite.name}: time over the SQL's", {outcome.name: outcome.ratio for outcome in outcomes},
                suite.most_ratio)


def judge_worst(report: Report, what: str, values: dict[str, float], most: float) -> None:
    """Names every value that misses the target, or else the one that comes nearest."""
    ranked = sorted(values, key=values.__getitem__, reverse=True)
    for name in [name for name in ranked if values[name] > most] or ranked[:1]:
        report.at_most(f"{what}, {name}", values[name], most)


def measure_growth(report: Report, shared: Path, orders: int, before: dict[Suite, list[Outcome]]) -> None:
    runner = load_runner(shared)
    vars(runner)["TIMEOUT_S"] *= GROWTH
    with loaded(shared, GROWTH * orders):
        for suite, outcomes in before.items():
            # A pair that was wrong or unfinished is a miss already, and has no ratio to compare with.
            ratios = {outcome.name: outcome.ratio for outcome in outcomes if not outcome.fault}
            if ratios:
                report.heading(f"Pairs, {suite.name}: time over the SQL's at {GROWTH * orders:,} orders")
                growth = {outcome.name: outcome.ratio / ratios[outcome.name]
                          for outcome in race(report, runner, suite, list(ratios)) if not outcome.fault}
                judge_worst(report, f"{suite.name}: growth of the ratio", growth, MOST_GROWTH_OF_RATIO)


def measure(report: Report, shared: Path, orders: int, with_targets: bool, with_growth: bool) -> None:
    runner = load_runner(shared)
    outcomes = {}
    with loaded(shared, orders):
        for suite in suites(shared):
            report.heading(f"Pairs, {suite.name}: time over the SQL's at {orders:,} orders")
            outcomes[suite] = list(race(report, runner, suite, []))
            if with_targets:
                judge_ratios(report, suite, outcomes[suite])
    if with_growth:
        measure_growth(report, shared, orders, outcomes)
