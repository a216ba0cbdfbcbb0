"""Runs a numbered series of generated queries, and keeps the tally."""
from collections import Counter
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass, field
from random import Random

from test.differential.column_types import DEFINITIONS
from test.differential.compare import Session, Verdict, call
from test.differential.costs import loss
from test.differential.queries import Query, random_query
from test.differential.schema import Schema, random_schema
from test.differential.shrink import Finding, script, setting_up, shrink
from test.differential.views import random_view_query, with_views
from test.differential.wide.tables import with_wide_tables
from test.differential.wide.views import random_wide_view_query, with_wide_views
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
    losses: int = 0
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

    @property
    def pushed_down_share(self) -> float:
        return self.pushed_down / self.queries

    def __str__(self) -> str:
        codes = ", ".join(f"{code} {count}" for code, count in self.oracle_errors.most_common())
        return (f"{self.queries} queries, {self.disagreements} disagreements; "
                f"{self.pushed_down_share:.0%} pushed down wholly, {self.empty / self.queries:.0%} empty, "
                f"{self.oracle_error_share:.1%} with a dynamic error in the evaluator ({codes or 'none'})"
                + (f"; {self.losses} too slow beside the evaluator" if self.losses else "")
                + (f"; {self.compared_with_peer} compared with BaseX" if self.compared_with_peer else ""))


def case(seed: int, number: int, views: bool = False, wide: bool = False) -> tuple[Schema, Query]:
    """Each case depends on its seed and number alone, so that it can be run again by itself."""
    def for_schema(part: str) -> Random:
        return Random(f"{part} {seed} {number // QUERIES_PER_SCHEMA}")

    schema, rng = random_schema(for_schema("schema")), Random(f"query {seed} {number}")
    if wide:
        schema = with_wide_tables(for_schema("wide tables"), schema)
    if not views:
        return schema, random_query(rng, schema, wide)
    schema = with_views(for_schema("views"), schema)
    if not wide:
        return schema, random_view_query(rng, schema)
    schema = with_wide_views(for_schema("wide views"), schema)
    return schema, random_wide_view_query(rng, schema)


def disagreements(seed: int, numbers: range, tally: Tally, shrink_seconds: float, views: bool = False,
                  wide: bool = False, costs: bool = False) -> Iterator[str]:
    """Give a script for each disagreement, and with `costs` for each loss to the evaluator, as it is found."""
    options = DATABASE_OPTIONS[seed % len(DATABASE_OPTIONS)]
    with scratch_database(options) as database, closing(Session(database)) as session:
        session.connection.execute(DEFINITIONS)
        for number in numbers:
            schema, query = case(seed, number, views, wide)
            if schema.script() != session.schema.script():
                session.load(schema)
            verdict = session.judge(query)
            tally.add(verdict)
            heading = (f"-- {'--views ' * views}{'--wide ' * wide}{'--costs ' * costs}--seed {seed} --first {number} "
                       f"--count 1; in a database with {options}")
            statement = f"SELECT {call('xquery', query)}::text"
            if verdict.disagreement:
                finding = shrink(session, Finding(schema, query, verdict.disagreement), shrink_seconds)
                yield f"{heading}\n{script(finding)}\n"
            elif costs and not verdict.oracle_error and (lost := loss(session, statement)):
                tally.losses += 1
                tables = setting_up(schema.read_by(query.text))
                yield "\n".join([heading, *tables, lost.script(statement), "ROLLBACK;\n"])
