"""libxml2 finds each document valid against its xquery_schema, and altered documents invalid."""
import re
import subprocess
from contextlib import closing
from pathlib import Path

import psycopg
import pytest

from test.differential.campaign import QUERIES_PER_SCHEMA, case
from test.differential.column_types import DEFINITIONS
from test.differential.compare import DYNAMIC_ERROR, Session
from test.integration.queries import scalar, xquery

CASES = Path(__file__).resolve().parents[3] / "shared" / "cases"
VALID, INVALID = 0, 3  # xmllint's exit codes; a faulty schema gives another

SHOP = """
    CREATE TABLE p (id int PRIMARY KEY, name text NOT NULL, born date, notes xml, tags int[]);
    CREATE TABLE c (id int PRIMARY KEY, p int, price numeric, code text);
    INSERT INTO p VALUES (1, 'Ann', '1990-01-01', 'a<b c="d"><id>x</id></b>', '{1,NULL}'), (2, '', NULL, NULL, NULL);
    INSERT INTO c VALUES (1, 1, 1.50, '1'), (2, 1, 'NaN', '01'), (3, NULL, NULL, NULL);
    CREATE TABLE codes (code text PRIMARY KEY);
    INSERT INTO codes VALUES ('1'), ('01')"""

VALUES = {
    "bigint": ["-9223372036854775808"],
    "numeric": ["NaN", "Infinity", "-Infinity", "1e40", "1e-40", "-1.50"],
    "float4": ["NaN", "-Infinity", "1e-45", "-0"],
    "float8": ["Infinity", "1e308", "5e-324"],
    "money": ["-12.5"],
    "bool": ["t", "f"],
    "date": ["infinity", "-infinity", "0001-02-29 BC", "0005-02-29 BC", "5874897-12-31"],
    "timestamp": ["infinity", "0001-01-01 BC", "2020-01-01 01:02:03.456789"],
    "timestamptz": ["-infinity", "2020-01-01 00:00+09"],
    "time": ["24:00", "00:00:00.5"],
    "timetz": ["12:00+15:59", "12:00:00.5-01:02:03", "24:00+00"],
    "interval": ["0", "1 mon -1 day", "-1 year 3 hours", "1 day -00:00:01", "-178000000 years", "2147483647 days"],
    "bytea": ["", "\\x00ff"],
    "text": ["", " <&> "],
    "jsonb": ['{"a": 1}'],
    "xml": ["", "a<!--b--><?c d?>", '<t xmlns:i="http://www.w3.org/2001/XMLSchema-instance" i:type="none"/>'],
    "int[]": ["{}", "{1,NULL}", "{{1,2},{NULL,4}}"],
    "xml[]": ["{<element/>,NULL}"],
    "pair": ["(,)", '(1,"{a,NULL}")'],
    "pair[]": ['{"(1,{a})",NULL}', '{{"(,)"},{"(2,)"}}'],
}

# The content of an element for each row $p.
CONTENTS = [
    "{ $p/* }", "{ $p }", "{ $p//node() }", "{ $p/notes/node() }", "{ $p/id, $p/notes/* }", "{ $p/notes/*, $p/id }",
    "{ $p/notes/b/@*, $p/id/text() }", "{ $p/tags/element }", "{ data($p/tags/element) }", "{ $p/born/text() }",
    "{ $p/id/text() }{ $p/born/text() }", "{ data($p/id), data($p/id) }", "{ $p/born, $p/born, $p/id }",
    "<id>x</id>{ $p/id }", "<a>1</a><a><b/></a>", "x{ $p/name }y", "{ $p/../tuple/id }", "{ $p/(name, id) }",
    "{ if ($p/born) then (<a/>, <b/>) else (<a/>, <c/>) }", "{ if ($p/born) then data($p/id) else data($p/name) }",
    "{ if ($p/born) then attribute a { $p/id } else attribute b { $p/born } }", "{ element { 'e' || $p/id } {} }",
    "{ attribute { 'a' || $p/id } { 1 } }", "<a xmlns='urn:a'><b/></a><b/><c xmlns='urn:c'/>",
    "<a xml:lang='en' xmlns:n='urn:n' n:b='1'/>", "<a xsi:nil='true'/>", "{ [$p/id, $p/name] }", "<!--c-->",
    "{ switch ($p/id) case 1 return <a/> default return 5 }", "{ try { xs:int($p/name) } catch * { <no/> } }",
    "{ doc('c')/c/tuple[id = $p/id]/price }", "{ doc('c')/c/tuple[p = $p/id]/price }",
    "{ doc('c')/c/tuple[id = (1, 2)]/id }", "{ doc('codes')/codes/tuple[code = $p/id]/code }",
    "{ doc('c')/c/tuple[id = p]/id }", "{ sum(doc('c')/c/tuple[p = $p/id]/price) }", "{ max(doc('c')//price) }",
    "{ $p/id div 3 }", "{ <n>{ $p/id * 1000000 }</n> + 1 }", "{ for $c allowing empty in $p/born return <a/> }",
    "{ for $c in doc('c')/c/tuple group by $k := $c/p return <g k='{ $k }' n='{ count($c) }'>{ $c/id }</g> }",
    "{ for tumbling window $w in $p/* start when true() return <w>{ $w }</w> }", "{ local:nest(2) }",
    "{ doc('p') }", "{ doc(substring('cc', 2))/c/tuple[1] }", "{ reverse($p/(id, name)) }", "{ $p/*[2] }",
]


@pytest.fixture
def judge(tmp_path):
    def xmllint(schema, document):
        (tmp_path / "schema.xsd").write_text(schema, encoding="utf-8")
        done = subprocess.run(["xmllint", "--noout", "--schema", tmp_path / "schema.xsd", "-"], input=document,
                              encoding="utf-8", capture_output=True)
        return done.returncode, f"{done.stderr}\n{document[:2000]}\n{schema}"
    return xmllint


def schema_and_document(db, name):
    return scalar(db, "SELECT xquery_schema(%s)", name), xquery(db, f'doc("{name}")')


def assert_valid(db, judge, name):
    verdict, report = judge(*schema_and_document(db, name))
    assert verdict == VALID, report


def create_view(db, name, body):
    db.execute(f'CREATE OR REPLACE FUNCTION "{name}"() RETURNS xml LANGUAGE xquery STABLE AS $view${body}$view$')


def test_every_type(db, judge):
    db.execute("CREATE TYPE pair AS (element int, words text[])")
    for sql_type, values in VALUES.items():
        db.execute(f'DROP TABLE IF EXISTS t CASCADE; CREATE TABLE t ("a value" {sql_type})')
        for value in [*values, None]:
            db.execute(f"INSERT INTO t VALUES (%s::{sql_type})", [value])
        create_view(db, "v", """<v>{ for $t in doc("t")/t/tuple return
            <r a="{ $t/* }"><s>{ $t/*/text() }</s><d>{ data($t/*) }</d>{ $t/* }</r> }</v>""")
        assert_valid(db, judge, "t")
        assert_valid(db, judge, "v")


@pytest.mark.parametrize("root", ["<v>{}</v>", "<n:v xmlns:n='urn:a'>{}</n:v>"])
def test_every_kind_of_content(db, judge, root):
    db.execute(SHOP)
    prolog = "declare function local:nest($n) { <n>{ if ($n) then local:nest($n - 1) else $n }</n> };"
    for content in CONTENTS:
        create_view(db, "v", prolog + root.format(f"{{ for $p in doc('p')/p/tuple return <r>{content}</r> }}"))
        create_view(db, "w", "<w>{ for $r in doc('v')/*/* return <x>{ $r/@*, $r/node()[1], $r/.. }</x> }</w>")
        assert_valid(db, judge, "v")
        assert_valid(db, judge, "w")


@pytest.mark.parametrize("old, new", [
    (' id="1"', ""), (' id="1"', ' id="x"'), (' id="1"', ' id="1" more=""'), ("<name>Ann</name>", ""),
    ("1990-01-01", "soon"), ("<own>1.50</own>", "<own>1</own><own>2</own>"), ("1.50", "cheap"),
    ("<old/>", "<old/><young/>"), ("<old/>", ""), ("<old/>", "<old>x</old>"), ("<old/>", "x<old/>"),
])
def test_altered_document_is_invalid(db, judge, old, new):
    db.execute(SHOP)
    create_view(db, "v", """<v>{ for $p in doc("p")/p/tuple return <p id="{ $p/id }">{ $p/name, $p/born,
        for $c in doc("c")/c/tuple where $c/id = $p/id return <own>{ $c/price/text() }</own>,
        if ($p/born) then <old/> else <young/> }</p> }</v>""")
    assert_valid(db, judge, "v")
    schema, document = schema_and_document(db, "v")
    verdict, report = judge(schema, document.replace(old, new, 1))
    assert verdict == INVALID, report


def test_generated_views(database, judge):
    checked = 0
    with closing(Session(database)) as session:
        session.connection.execute(DEFINITIONS)
        for number in range(25):
            session.load(case(1, number * QUERIES_PER_SCHEMA, views=True)[0])
            for relation in session.schema.relations:
                try:
                    assert_valid(session.connection, judge, relation.name)
                    checked += 1
                except psycopg.Error as error:
                    assert DYNAMIC_ERROR.match(str(error))
    assert checked > 200


@pytest.mark.skipif(not (CASES / "views.cases").exists(), reason="the cases are not in ../shared")
def test_views_of_the_acceptance_cases(database, db, judge):
    entries = re.findall(r"^=== (sql|view) (\S+)\n((?:(?!^===|^---).)*)(?=^===|\Z)",
                         (CASES / "views.cases").read_text(encoding="utf-8"), re.MULTILINE | re.DOTALL)
    assert any(kind == "view" for kind, _, _ in entries)
    for kind, name, body in entries:
        if kind == "view":
            create_view(db, name, body)
            assert_valid(db, judge, name)
        elif name == "fixtures":
            subprocess.run(["psql", "-Xq", "-vON_ERROR_STOP=1", database], input=body, text=True, cwd=CASES, check=True)


def test_shared_parts_keep_the_schema_small(db):
    lets = "".join(f"let $v{n + 1} := <e><x>{{ $v{n} }}</x><y>{{ $v{n} }}</y></e> " for n in range(40))
    create_view(db, "v", f"let $v0 := <leaf/> {lets} return $v40")
    schema = scalar(db, "SELECT xquery_schema('v')")
    assert len(schema) < 10_000_000 and "anyType" not in schema


def test_stored_document(db, judge):
    db.execute("""SELECT xquery_create_collection('c'), xquery_store('c', 'd',
                      '<a k="v"><b>1</b><c>x<i j="1">y</i></c><b/><a><b>2</b></a></a>')""")
    assert_valid(db, judge, "c/d")
