"""Stored documents must answer generated queries as the same documents do in memory, under every strategy."""
import time
from collections.abc import Iterator
from contextlib import closing
from random import Random

from psycopg import sql

from test.differential.campaign import DATABASE_OPTIONS, QUERIES_PER_SCHEMA, Tally
from test.differential.compare import (LEFT_TO_EVALUATOR, ORACLE, QUERY_SECONDS, TRANSLATING, Failure, Outcome, Session,
                                       agree)
from test.differential.costs import loss
from test.differential.marks import plain, simplifications
from test.differential.shrink import comment
from test.differential.stored_documents import Sample, random_sample
from test.differential.stored_queries import StoredQueries
from test.differential.wide.stored import WideStoredQueries
from test.scratch import scratch_database


def stored_case(seed: int, number: int, wide: bool = False) -> tuple[Sample, str]:
    sample = random_sample(Random(f"sample {seed} {number // QUERIES_PER_SCHEMA}"))
    return sample, (WideStoredQueries if wide else StoredQueries)(Random(f"query {seed} {number}"), sample).content()


def literal(text: str | None) -> str:
    return sql.Literal(text).as_string(None)


def loading(sample: Sample) -> str:
    return "\n".join([f"SELECT xquery_create_collection('c', {literal(sample.dtd)});",
                      *(f"SELECT xquery_store('c', '{index}', {literal(document)});"
                        for index, document in enumerate(sample.documents))])


def from_collection(query: str, function: str = "xquery") -> str:
    text = query.replace("ALL", 'collection("c")').replace("ONE", 'doc("c/1")')
    return f"SELECT {function}($query${text}$query$)::text"


def from_memory(query: str, sample: Sample) -> str:
    text = query.replace("ALL", "$all").replace("ONE", "$all[2]")
    documents = ", ".join(map(literal, sample.documents))
    return (f"SELECT xquery($query$declare variable $all := $texts ! parse-xml(.); {text}$query$, "
            f"vars => jsonb_build_object('texts', ARRAY[{documents}]))::text")


def fault(session: Session, query: str, expected: Outcome) -> str | None:
    """The statements that show a disagreement. A plan may skip what would fail, or meet another error first."""
    for strategy in (ORACLE, *TRANSLATING):
        got = session.run(strategy, from_collection(query))
        is_right = agree(expected, got, query)
        if isinstance(expected, Failure):
            is_right = expected.dynamic and (not isinstance(got, Failure) or got.dynamic)
        if not is_right:
            return "\n".join([f"SET xquery_wrapper.strategy = {strategy};", from_collection(query) + ";",
                              comment("should give", expected), comment("but gives", got)])
    return None


def shrunk_fault(session: Session, sample: Sample, marked: str, found: str, seconds: float) -> str:
    deadline = time.monotonic() + seconds
    for smaller in simplifications(marked):
        if time.monotonic() > deadline:
            break
        expected = session.run(ORACLE, from_memory(plain(smaller), sample))
        if not isinstance(expected, Failure) and (same := fault(session, plain(smaller), expected)):
            return shrunk_fault(session, sample, smaller, same, deadline - time.monotonic())
    return found


def stored_disagreements(seed: int, numbers: range, tally: Tally, shrink_seconds: float, wide: bool = False,
                         costs: bool = False) -> Iterator[str]:
    """Give a script for each disagreement, and with `costs` for each loss to the evaluator, as it is found."""
    loaded = None
    with scratch_database(DATABASE_OPTIONS[seed % 2]) as database, closing(Session(database)) as session:
        for number in numbers:
            sample, marked = stored_case(seed, number, wide)
            query = plain(marked)
            if sample != loaded:
                session.connection.execute("SET client_min_messages = warning;"
                                           f"SET statement_timeout = '{QUERY_SECONDS}s';"
                                           f"DROP SCHEMA IF EXISTS c CASCADE; {loading(sample)}")
                loaded = sample
            expected = session.run(ORACLE, from_memory(query, sample))
            plan = session.run("auto", from_collection(query, "xquery_explain"))
            tally.queries += 1
            tally.empty += expected == [""]
            tally.pushed_down += not isinstance(plan, Failure) and not any(map(LEFT_TO_EVALUATOR.search, plan))
            if isinstance(expected, Failure):
                tally.oracle_errors[expected.message[:8]] += 1
            heading = (f"-- --stored {'--wide ' * wide}{'--costs ' * costs}--seed {seed} --first {number} --count 1\n"
                       f"BEGIN;\n{loading(sample)}")
            if found := fault(session, query, expected):
                tally.disagreements += 1
                yield f"{heading}\n{shrunk_fault(session, sample, marked, found, shrink_seconds)}\nROLLBACK;\n"
            elif costs and not isinstance(expected, Failure) and (lost := loss(session, from_collection(query))):
                tally.losses += 1
                yield f"{heading}\n{lost.script(from_collection(query))}\nROLLBACK;\n"
