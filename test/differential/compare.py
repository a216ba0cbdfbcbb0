"""Runs one query under every strategy, and says how the outcomes differ from the evaluator's."""
import json
import os
import re
import time
from dataclasses import dataclass

import psycopg

from test import scratch
from test.differential.float_sums import differ_by_order_of_addition
from test.differential.queries import Query
from test.differential.schema import Schema

ORACLE = "in_memory"
TRANSLATING = ("auto", "decorrelated", "host_variable")
LEFT_TO_EVALUATOR = re.compile(r"\bevaluator\b", re.IGNORECASE)
DYNAMIC_ERROR = re.compile(r"(FO[A-Z]{2}|X[PQ](DY|TY))\d{4}\b")
CRASH = "the server process ended"
RECOVERY_SECONDS = 60
QUERY_SECONDS = int(os.environ.get("QUERY_SECONDS", "30"))


@dataclass(frozen=True)
class Failure:
    message: str

    @property
    def dynamic(self) -> bool:
        return bool(DYNAMIC_ERROR.match(self.message))


Outcome = list[str] | Failure


@dataclass(frozen=True)
class Disagreement:
    strategy: str
    function: str
    expected: Outcome | None  # None where the evaluator itself failed as no well-typed query should
    got: Outcome

    def resembles(self, other: "Disagreement") -> bool:
        """Whether this may be the same fault, so that cutting a query down does not drift to another."""
        def symptom(outcome: Outcome) -> str | None:
            return outcome.message[:20] if isinstance(outcome, Failure) else None

        return (self.expected is None) == (other.expected is None) and symptom(self.got) == symptom(other.got)


@dataclass(frozen=True)
class Verdict:
    disagreement: Disagreement | None = None
    oracle_error: Failure | None = None
    empty: bool = False
    pushed_down: bool = False


def agree(expected: Outcome, got: Outcome, source: str) -> bool:
    if isinstance(expected, Failure) or isinstance(got, Failure) or len(expected) != len(got):
        return expected == got
    return all(a == b or differ_by_order_of_addition(a, b, source) for a, b in zip(expected, got))


def call(function: str, query: Query) -> str:
    used = {name: value for name, value in query.variables.items() if re.search(rf"\${name}\b", query.text)}
    variables = f", vars => $vars${json.dumps(used, ensure_ascii=False)}$vars$" if used else ""
    return f"{function}($query$\n{query.text}\n$query${variables})"


class Session:
    """A connection with one schema loaded, which outlives a crash of the server."""

    def __init__(self, database: str) -> None:
        self.database = database
        self.schema = Schema([], [])
        self.connection = scratch.connect(database)

    def close(self) -> None:
        self.connection.close()

    def load(self, schema: Schema) -> None:
        """All or nothing. The relations go in an SQL schema of their own, to be dropped together."""
        self.connection.execute("RESET ALL; SET client_min_messages = warning; DROP SCHEMA IF EXISTS sample CASCADE;"
                                "CREATE SCHEMA sample; SET search_path = sample, public; SET jit = off;"
                                f"SET statement_timeout = '{QUERY_SECONDS}s';" + schema.script())
        self.schema = schema

    def reconnect(self) -> None:
        deadline = time.monotonic() + RECOVERY_SECONDS
        while self.connection.closed:
            time.sleep(0.2)
            try:
                self.connection = scratch.connect(self.database)
                self.load(self.schema)
            except psycopg.OperationalError:
                if time.monotonic() > deadline:
                    raise

    def run(self, strategy: str, statement: str) -> Outcome:
        try:
            self.connection.execute(f"SET xquery_wrapper.strategy = {strategy}")
            return [row[0] for row in self.connection.execute(statement)]
        except psycopg.Error as error:
            if not self.connection.closed:
                return Failure(error.diag.message_primary or str(error))
        self.reconnect()
        return Failure(CRASH)

    def judge(self, query: Query) -> Verdict:
        def outcome(strategy: str, function: str) -> Outcome:
            return self.run(strategy, f"SELECT {call(function, query)}::text")

        whole = outcome(ORACLE, "xquery")
        if isinstance(whole, Failure):
            # A plan may skip what would fail, or meet another dynamic error first; it may not fail in other ways.
            for strategy in (ORACLE, *TRANSLATING):
                got = outcome(strategy, "xquery")
                if isinstance(got, Failure) and not got.dynamic:
                    return Verdict(Disagreement(strategy, "xquery", None if strategy == ORACLE else whole, got))
            return Verdict(oracle_error=whole)

        items = outcome(ORACLE, "xquery_rows")
        if isinstance(items, Failure) or [query.separator.join(items)] != whole:
            return Verdict(Disagreement(ORACLE, "xquery_rows", whole, items))
        source = query.text + self.schema.read_by(query.text).script()
        for strategy in TRANSLATING:
            for function, expected in (("xquery", whole), ("xquery_rows", items)):
                if not agree(expected, got := outcome(strategy, function), source):
                    return Verdict(Disagreement(strategy, function, expected, got))
        if isinstance(plan := outcome("auto", "xquery_explain"), Failure):
            return Verdict(Disagreement("auto", "xquery_explain", whole, plan))
        return Verdict(empty=not items, pushed_down=not any(map(LEFT_TO_EVALUATOR.search, plan)))
