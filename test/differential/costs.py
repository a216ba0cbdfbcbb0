"""Finds the queries on which translation loses to the evaluator."""
import time
from collections.abc import Callable
from dataclasses import dataclass

from test.differential.compare import ORACLE, Session
from test.differential.schema import WITH_WORKERS

MOST_TIMES = 2
SLACK_SECONDS = 0.005
ROUNDS = 7


@dataclass(frozen=True)
class Loss:
    """The best times, in seconds."""
    auto: float
    oracle: float

    def script(self, statement: str) -> str:
        runs = "".join(f"SET xquery_wrapper.strategy = {strategy};\n{statement};\n" for strategy in (ORACLE, "auto"))
        return (f"SET xquery_wrapper.verify_plans = off;\n\\timing on\n{runs}\\timing off\n"
                f"-- auto takes {self.auto * 1000:.1f} ms, and {ORACLE} {self.oracle * 1000:.1f} ms")


def confirmed_loss(seconds_under: Callable[[str], float]) -> Loss | None:
    """Noise only adds time, so one round in which auto keeps up with the evaluator's best acquits it."""
    auto = oracle = float("inf")
    for _ in range(ROUNDS):
        oracle, auto = min(oracle, seconds_under(ORACLE)), min(auto, seconds_under("auto"))
        if auto <= MOST_TIMES * oracle + SLACK_SECONDS:
            return None
    return Loss(auto, oracle)


def loss(session: Session, statement: str) -> Loss | None:
    """For a statement that has just succeeded under both strategies, so that the caches are warm."""
    def seconds_under(strategy: str) -> float:
        session.connection.execute(f"SET xquery_wrapper.strategy = {strategy}")
        start = time.perf_counter()
        session.connection.execute(statement)
        return time.perf_counter() - start

    # Those settings force workers on a few rows, and starting them would be all that is measured.
    if set(WITH_WORKERS) <= set(session.schema.settings):
        return None
    with session.connection.transaction():
        session.connection.execute("SET LOCAL xquery_wrapper.verify_plans = off")
        return confirmed_loss(seconds_under)
