"""Measures how soon a cancel takes effect, in each phase of a query and of a load."""
import os
import signal
import time
from concurrent.futures import ThreadPoolExecutor, wait
from pathlib import Path

from psycopg import errors, sql

from test.bench.report import Report
from test.scratch import Connection, connect, scratch_database

MOST_MILLISECONDS = 100
MOMENTS = [0.03, 0.1, 0.3, 1.0]  # seconds after the start

# Uncompressed, or the server's unpacking would be measured.
SETUP = """
    CREATE TABLE t AS SELECT n AS id, n / 2 AS parent, md5(n::text) AS label FROM generate_series(1, 300000) n;
    ALTER TABLE t ADD PRIMARY KEY (id);
    ANALYZE t;
    CREATE TABLE input (name text, body text);
    ALTER TABLE input ALTER body SET STORAGE EXTERNAL;
    INSERT INTO input VALUES
        ('xml', '<r>' || repeat('<a b="1">text</a>', 1000000) || '</r>'),
        ('json', '[' || repeat('{"a":[1,"x"]},', 1000000) || '1]'),
        ('query', 'count((' || repeat('<a b="{1}"/>,', 300000) || '1))'),
        ('plan', 'count((' || repeat('for $t in doc("t")//tuple[id = 1] return doc("t")//tuple[parent = $t/id],', 3000)
                 || '1))'),
        ('dtd', (SELECT '<!ELEMENT r EMPTY>' || string_agg(format('<!ELEMENT e%s (a, b*)> <!ENTITY t%1$s "x">', n), '')
                 FROM generate_series(1, 50000) n)),
        ('entity', (SELECT '<!DOCTYPE r [<!ENTITY e "' || string_agg(format('<e%s/>', n), '') || '">]><r>&e;</r>'
                    FROM generate_series(1, 200000) n)),
        ('tables', (SELECT string_agg(format('<!ELEMENT e%s (x%1$s*)> <!ELEMENT x%1$s EMPTY>', n), '')
                     || '<!ELEMENT r (' || string_agg('e' || n || '?', ',') || ')>' FROM generate_series(1, 2000) n)),
        ('xsd', (SELECT '<schema xmlns="http://www.w3.org/2001/XMLSchema"><element name="r"><complexType><sequence>'
                     || string_agg(format('<element name="e%s" type="string" minOccurs="0"/>', n), '')
                     || '</sequence></complexType></element></schema>' FROM generate_series(1, 500) n));
    SELECT xquery_create_collection('inferred'), xquery_create_collection('declared',
        '<!ELEMENT r (a*)> <!ELEMENT a (#PCDATA)> <!ATTLIST a b CDATA #IMPLIED>');
    SELECT xquery_create_collection('full'), xquery_store('full', 'u', '<r>' || repeat('<a>x</a>', 300000) || '</r>');
    CREATE SERVER sleep FOREIGN DATA WRAPPER xquery_wrapper OPTIONS (kind 'program', program 'sleep');
    CREATE FOREIGN TABLE nap (seconds int, record xml) SERVER sleep OPTIONS (arguments '{seconds}')"""

ROWS = 'doc("t")/t/tuple'
FOR_EVER = "(1 to 1000000000000)"
LONG_TEXT = "fold-left(1 to 21, 'Straße é ', function($s, $i) { $s || $s })"
WORDS = "(1 to 1000000) ! string(. * 7919 mod 1000003)"
QUERIES = {
    "loop": f"{FOR_EVER}[. = 0]",
    "recursion": "declare function local:f($n) { if ($n) then local:f($n - 1) + local:f($n - 1) else 1 }; local:f(60)",
    "building a tree": f"count(<a>{{ {FOR_EVER} ! <b/> }}</a>/b)",
    "building a map": f"map:size(map:merge({FOR_EVER} ! map {{ .: 1 }}))",
    "sorting": f"(for $w in {WORDS} order by $w return $w)[1]",
    "sorting by a collation": f"sort({WORDS}, 'http://www.w3.org/2013/collation/UCA?lang=de')[1]",
    "grouping": f"count(for $w in {WORDS} group by $w return 1)",
    "one regex match": 'matches("aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa!", "^(a|aa)+$")',
    "replacing": f"string-length(replace({LONG_TEXT}, '\\w', '$0$0'))",
    "case and normal forms": f"string-length(normalize-unicode(upper-case({LONG_TEXT}), 'NFD'))",
    "searching by a collation": f"contains({LONG_TEXT}, 'z', 'http://www.w3.org/2013/collation/UCA?strength=1')",
    "big numbers": f"let $n := xs:integer(string-join((1 to 70000) ! '7')) "
                   f"return {FOR_EVER}[$n * $n idiv ($n + .) = 0]",
    "serializing": "string-length(serialize(<a>{ (1 to 1000000) ! <b c='1'>x</b> }</a>, map { 'indent': true() }))",
    "a statement": f"count(for $a in {ROWS}, $b in {ROWS} where $a/id + $b/id = 0 return 1)",
    "tagging": f"for $p in {ROWS} return <p>{{ {ROWS}[parent = $p/id] }}</p>",
    "rebuilding a stored document": 'doc("full/u")',
    "waiting for a program": 'doc("nap")/nap/tuple[seconds = 60]',
}
STATEMENTS = {
    "parsing a query": ("xquery(body)", "query"),
    "planning": ("xquery(body)", "plan"),
    "parsing XML": ("xquery('count(parse-xml($x)//a)', vars => jsonb_build_object('x', body))", "xml"),
    "parsing an entity": ("xquery('count(parse-xml($x)//a)', vars => jsonb_build_object('x', body))", "entity"),
    "parsing JSON": ("xquery('array:size(parse-json($x))', vars => jsonb_build_object('x', body))", "json"),
    "a path tree": ("xquery_xml_path_nodes(body)", "xml"),
    "inferring tables": ("xquery_store('inferred', 'u', body)", "xml"),
    "loading": ("xquery_store('declared', 'u', body)", "xml"),
    "reading a DTD": ("xquery_create_collection('c', body, root => 'r')", "dtd"),
    "creating 2,000 tables": ("xquery_create_collection('c', body)", "tables"),
    "reading an XML Schema": ("xquery_create_collection('c', body)", "xsd"),
}
# Each spends its time in single calls of a library or the server, which cannot be interrupted. They have no target.
INDIVISIBLE = {"big numbers", "reading an XML Schema", "a statement, with JIT", "creating 2,000 tables"}


def clock(pid: int) -> float:
    """Seconds, less those in which the process waited for a core."""
    return time.monotonic() - int(Path(f"/proc/{pid}/schedstat").read_text().split()[1]) / 1e9


def delay(connection: Connection, statement: str, moment: float) -> float | None:
    """Milliseconds from the signal to the error; None if the statement had ended before."""
    pid = connection.info.backend_pid
    connection.execute("BEGIN")
    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(connection.execute, statement)
        result = None
        if not wait([running], moment).done:
            start = clock(pid)
            os.kill(pid, signal.SIGINT)
            wait([running])
            result = (clock(pid) - start) * 1000
        if not isinstance(running.exception(), errors.QueryCanceled | errors.ProgramLimitExceeded):
            running.result()
    connection.rollback()
    return result


def measure(report: Report) -> None:
    report.heading("Milliseconds until a cancel takes effect, at the worst of four moments")
    with scratch_database() as database, connect(database) as connection:
        connection.execute(SETUP)
        phases = {name: f"SELECT xquery({sql.quote(query)}) IS NULL" for name, query in QUERIES.items()} \
            | {name: f"SELECT {call} FROM input WHERE name = '{row}'" for name, (call, row) in STATEMENTS.items()}
        connection.execute("SET jit = off")
        phases["a statement, with JIT"] = "SET LOCAL jit = on; " + phases["a statement"]
        for name, statement in phases.items():
            delays = [found for moment in MOMENTS if (found := delay(connection, statement, moment)) is not None]
            if not report.require(f"{name} lasts long enough to be cancelled", bool(delays)):
                continue
            if name in INDIVISIBLE:
                report.figure(name, f"{max(delays):,.2f}", "no target: one step cannot be interrupted")
            else:
                report.at_most(name, max(delays), MOST_MILLISECONDS)
