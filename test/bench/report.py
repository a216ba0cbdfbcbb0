"""Prints the figures of a run, and remembers which targets were missed."""
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field


@dataclass
class Speedup:
    what: str
    times: float
    target: float


@dataclass
class Report:
    rounds: int
    misses: list[str] = field(default_factory=list)
    speedups: list[Speedup] = field(default_factory=list)

    def heading(self, text: str) -> None:
        print(f"\n{text}", flush=True)

    def figure(self, what: str, value: str, remark: str = "") -> None:
        print(f"  {what:<58}{value:>14}  {remark}".rstrip(), flush=True)

    def require(self, what: str, holds: bool) -> bool:
        if not holds:
            self.misses.append(what)
        return holds

    def at_least(self, what: str, value: float, target: float) -> None:
        self.speedups.append(Speedup(what, value, target))
        self.judge(what, value, f"at least {target:g}", value >= target)

    def at_most(self, what: str, value: float, target: float) -> None:
        self.judge(what, value, f"at most {target:g}", value <= target)

    def judge(self, what: str, value: float, target: str, is_met: bool) -> None:
        self.figure(what, f"{value:,.2f}", target + ("" if is_met else ": MISSED"))
        self.require(f"{what}: {value:,.2f}, not {target}", is_met)

    def race(self, contenders: Mapping[str, Callable[[], float]], label: str = "") -> dict[str, float]:
        """Each gives its own time in seconds. They take turns, so that a slow spell hits them alike."""
        runs = [{name: run() for name, run in contenders.items()} for _ in range(self.rounds)]
        best = {name: min(run[name] for run in runs) for name in contenders}
        for name, seconds in best.items():
            self.figure(f"{label}: {name}" if label else name, f"{seconds * 1000:,.2f} ms")
        return best


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start
