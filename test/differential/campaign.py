"""Runs a numbered series of generated queries, and keeps the tally."""
from collections import Counter
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass, field
from random import Random

from test.differential.column_types import DEFINITIONS
from test.differential.compare import Session, Verdict
from test.differential.queries import Query, random_query
from test.differential.schema import Schema, random_schema
from test.differential.shrink import Finding, script, shrink
from test.differential.views import random_view_query, with_views
from test.scratch import scratch_database

QUERIES_PER_SCHEMA = 20
# A query on which the evaluator fails tests next to nothing.
MOST_ORACLE_ERRORS = 0.08
# By turns, since a linguistic default collation hides in every column and constant that names none.
DATABASE_OPTIONS = ("LOCALE_PROVIDER icu ICU_LOCALE 'en-US'", "LOCALE 'C'")


@dataclass
class Tally:
    queries: int = 0
    disagreements: int = 0
    empty: int = 0
    pushed_down: int = 0
    compared_with_peer: int = 0
    oracle_errors: Counter[str] = field(default_factory=Counter)

    def add(self, verdict: Verdict) -> None:
        self.queries += 1
        self.empty += verdict.empty
        self.pushed_down += verdict.pushed_down
        self.disagreements += verdict.disagreement is not None
        if verdict.oracle_error:
            self.oracle_errors[verdict.oracle_error.message[:8]] += 1

    @property
    def oracle_error_share(self) -> float:
        return self.oracle_errors.total() / self.queries

    def __str__(self) -> str:
        codes = ", ".join(f"{code} {count}" for code, count in self.oracle_errors.most_common())
        return (f"{self.queries} queries, {self.disagreements} disagreements; "
                f"{self.pushed_down / self.queries:.0%} pushed down wholly, {self.empty / self.queries:.0%} empty, "
                f"{self.oracle_error_share:.1%} with a dynamic error in the evaluator ({codes or 'none'})"
                + (f"; {self.compared_with_peer} compared with BaseX" if self.compared_with_peer else ""))


def case(seed: int, number: int, views: bool = False) -> tuple[Schema, Query]:
    """Each case depends on its seed and number alone, so that it can be run again by itself."""
    schema = random_schema(Random(f"schema {seed} {number // QUERIES_PER_SCHEMA}"))
    if views:
        schema = with_views(Random(f"views {seed} {number // QUERIES_PER_SCHEMA}"), schema)
        return schema, random_view_query(Random(f"query {seed} {number}"), schema)
    return schema, random_query(Random(f"query {seed} {number}"), schema)


def disagreements(seed: int, numbers: range, tally: Tally, shrink_seconds: float, views: bool = False) -> Iterator[str]:
    """Give a script for each disagreement, as it is found."""
    options = DATABASE_OPTIONS[seed % len(DATABASE_OPTIONS)]
    with scratch_database(options) as database, closing(Session(database)) as session:
        session.connection.execute(DEFINITIONS)
        for number in numbers:
            schema, query = case(seed, number, views)
            if schema.script() != session.schema.script():
                session.load(schema)
            verdict = session.judge(query)
            tally.add(verdict)
            if verdict.disagreement:
                finding = shrink(session, Finding(schema, query, verdict.disagreement), shrink_seconds)
                yield (f"-- {'--views ' * views}--seed {seed} --first {number} --count 1; "
                       f"in a database with {options}\n{script(finding)}\n")
