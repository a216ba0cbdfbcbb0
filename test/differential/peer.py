"""Compares the strategies with BaseX over the exported XML. All columns are made text, so that types play no part."""
import json
import re
import subprocess
import tempfile
import xml.etree.ElementTree as ET
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path

from test.bench.basex import BaseX
from test.differential.campaign import QUERIES_PER_SCHEMA, Tally, case
from test.differential.column_types import DEFINITIONS
from test.differential.compare import Failure, Session, call
from test.differential.queries import Query
from test.differential.schema import Schema, names
from test.scratch import first_row, scratch_database

QUERIES_PER_START = 1000  # of Java
# The standard leaves the order of the first open, and the peers only approximate the second.
COLLATION = re.compile("html-ascii-case-insensitive|collation/UCA")
# Writes, for each query of one JSON file, its result or false to another.
DRIVER = """file:write-text("{folder}/results.json", json:serialize(array {{
  for $query in json-doc("{folder}/queries.json")?*
  return try {{ serialize(xquery:eval($query), map {{ "indent": "no" }}) }} catch * {{ false() }} }}))"""


def make_untyped(session: Session, schema: Schema) -> None:
    """Puts a copy of each relation, with its XML spelling in text columns, first on the search path."""
    session.load(schema)
    script = "DROP SCHEMA IF EXISTS untyped CASCADE; CREATE SCHEMA untyped;"
    for relation in schema.relations:
        columns = ", ".join(f"{column.sql_name} text" for column in relation.columns)
        distinct = f"DISTINCT ON ({names(relation.key)})" if relation.key else ""
        script += (f"CREATE TABLE untyped.{relation.name} AS SELECT {distinct} * "
                   f"""FROM xquery_table('doc("{relation.name}")/*/tuple') t({columns});""")
        if relation.key:
            script += f"ALTER TABLE untyped.{relation.name} ADD PRIMARY KEY ({names(relation.key)});"
    session.connection.execute(script + "SET search_path = untyped, public")


def literal(value: object) -> str:
    if isinstance(value, list):
        return f"({', '.join(map(literal, value))})"
    if isinstance(value, str):
        return 'xs:untypedAtomic("' + "".join(f"&#{ord(character)};" for character in value) + '")'
    return "()" if value is None else json.dumps(value) + "()" * isinstance(value, bool)


def for_peer(query: Query, documents: Path) -> str:
    setter, rest = re.findall(r"(?s)^(declare default order[^;]*;)?(.*)", query.text)[0]
    variables = "".join(f"declare variable ${name} := {literal(value)};" for name, value in query.variables.items()
                        if not re.search(rf"declare variable \${name}\b", rest))
    return f"{setter}{variables}" + re.sub(r'doc\("(\w+)"\)', rf'doc("{documents}-\1.xml")', rest)


def canonical(text: str) -> str:
    """Java writes some doubles with one digit more than they need."""
    shortest = re.sub(r"\d\.\d{15,}E-?\d+", lambda number: repr(float(number[0])), text)
    return ET.canonicalize(f"<result>{shortest}</result>")


def saxon_agrees(query: str, ours: str) -> bool:
    """A second opinion, since BaseX's optimizer has faults of its own. Too slow to be asked every time."""
    done = subprocess.run(["java", "-cp", "/usr/share/java/Saxon-HE.jar", "net.sf.saxon.Query", "-strip:none", "-q:-",
                           "!omit-xml-declaration=yes"], input=query, encoding="utf-8", capture_output=True)
    return done.returncode == 0 and canonical(done.stdout) == canonical(ours)


def peer_disagreements(seed: int, numbers: range, tally: Tally) -> Iterator[str]:
    """Without their types, some queries fail. Those are not compared, since a processor may skip what would fail."""
    with scratch_database() as database, closing(Session(database)) as session, tempfile.TemporaryDirectory() as name:
        session.connection.execute(DEFINITIONS)
        folder = Path(name)
        for start in range(0, len(numbers), QUERIES_PER_START):
            answered: list[tuple[int, str, str]] = []
            for number in numbers[start:start + QUERIES_PER_START]:
                schema, query = case(seed, number)
                documents = folder / str(number // QUERIES_PER_SCHEMA)
                if schema.script() != session.schema.script():
                    make_untyped(session, schema)
                    for relation in schema.relations:
                        exported = first_row(session.connection, "SELECT xquery(%s)", f'doc("{relation.name}")')[0]
                        Path(f"{documents}-{relation.name}.xml").write_text(exported, encoding="utf-8")
                verdict = session.judge(query)
                outcome = session.run("auto", f"SELECT {call('xquery', query)}::text")
                if isinstance(outcome, Failure) and outcome.dynamic:
                    continue
                tally.add(verdict)
                if verdict.disagreement:
                    yield f"-- --peer --seed {seed} --first {number} --count 1\n{query.text}\n{verdict.disagreement}\n"
                elif not (verdict.oracle_error or isinstance(outcome, Failure) or COLLATION.search(query.text)):
                    answered.append((number, for_peer(query, documents), outcome[0]))
            yield from compare_with_peer(BaseX(folder), seed, answered, tally)


def compare_with_peer(basex: BaseX, seed: int, answered: list[tuple[int, str, str]], tally: Tally) -> Iterator[str]:
    (basex.folder / "queries.json").write_text(json.dumps([query for _, query, _ in answered]), encoding="utf-8")
    basex.run(f"<xquery>{DRIVER.format(folder=basex.folder)}</xquery>")
    results = json.loads((basex.folder / "results.json").read_text(encoding="utf-8"))
    for (number, query, ours), theirs in zip(answered, results, strict=True):
        tally.compared_with_peer += theirs is not False
        if theirs is not False and canonical(ours) != canonical(theirs) and not saxon_agrees(query, ours):
            tally.disagreements += 1
            yield (f"-- --peer --seed {seed} --first {number} --count 1\n{query}\n"
                   f"-- ours:  {ours}\n-- BaseX: {theirs}\n")
