"""Cuts a disagreement down to a small script that reproduces it."""
import time
from collections.abc import Iterator
from dataclasses import dataclass, replace

import psycopg

from test.differential.column_types import DEFINITIONS
from test.differential.compare import ORACLE, Disagreement, Failure, Outcome, Session, call
from test.differential.marks import simplifications
from test.differential.queries import Query
from test.differential.schema import Relation, Schema
from test.differential.views import XmlView, documents_in


@dataclass(frozen=True)
class Finding:
    schema: Schema
    query: Query
    disagreement: Disagreement


def smaller_relations(relation: Relation) -> Iterator[Relation]:
    if isinstance(relation, XmlView):
        yield from (replace(relation, marked=marked, needs=documents_in(marked))
                    for marked in simplifications(relation.marked))
    rows, finish = relation.rows, relation.finish
    if len(rows) > 2:
        yield from (replace(relation, rows=half) for half in (rows[:len(rows) // 2], rows[len(rows) // 2:]))
    yield from (replace(relation, rows=rows[:index] + rows[index + 1:]) for index in range(len(rows)))
    if finish:
        yield replace(relation, finish=finish[:-1])


def smaller_cases(schema: Schema, query: Query) -> Iterator[tuple[Schema, Query]]:
    if (used := schema.read_by(query.text)) != schema:
        yield used, query
    for marked in simplifications(query.marked):
        yield schema, replace(query, marked=marked)
    for setting in schema.settings:
        yield replace(schema, settings=[other for other in schema.settings if other != setting]), query
    for relation in reversed(schema.relations):
        for smaller in smaller_relations(relation):
            relations = [smaller if other is relation else other for other in schema.relations]
            yield replace(schema, relations=relations), query


def shrink(session: Session, finding: Finding, seconds: float) -> Finding:
    """Take any smaller case that fails alike, until there is none or the time is up."""
    deadline = time.monotonic() + seconds
    while True:
        for schema, query in smaller_cases(finding.schema, finding.query):
            if time.monotonic() > deadline:
                return finding
            try:
                if schema is not session.schema:
                    session.load(schema)
            except (psycopg.IntegrityError, psycopg.ProgrammingError, psycopg.DataError):  # another part needs it
                continue
            disagreement = session.judge(query).disagreement
            if disagreement and disagreement.resembles(finding.disagreement):
                finding = Finding(schema, query, disagreement)
                break
        else:
            return finding


def comment(label: str, outcome: Outcome) -> str:
    text = f"ERROR: {outcome.message}" if isinstance(outcome, Failure) else repr(outcome)
    return f"-- {label}: " + text[:1000].replace("\n", "\n--   ")


def setting_up(schema: Schema) -> list[str]:
    tables = schema.script()
    return ["BEGIN;", *(line for line in DEFINITIONS.splitlines() if f" {line.split()[2]}" in tables), tables.rstrip()]


def script(finding: Finding) -> str:
    """A psql script for a database that has the extension. It leaves nothing behind."""
    disagreement, lines = finding.disagreement, setting_up(finding.schema)
    if disagreement.expected is not None:
        compared = disagreement.function == "xquery_rows" and disagreement.strategy != ORACLE
        lines += [f"SET xquery_wrapper.strategy = {ORACLE};",
                  f"SELECT {call('xquery_rows' if compared else 'xquery', finding.query)};",
                  comment("gives", disagreement.expected)]
    lines += [f"SET xquery_wrapper.strategy = {disagreement.strategy};",
              f"SELECT {call(disagreement.function, finding.query)};", comment("but gives", disagreement.got),
              "ROLLBACK;"]
    return "\n".join(lines)
