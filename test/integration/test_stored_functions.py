"""Functions in LANGUAGE xquery through pg_dump, other sessions and other encodings."""
import os
import subprocess

import pytest
from psycopg import errors

from test import scratch
from test.integration.queries import column, scalar, xquery

# The names sort against the order in which they must be restored.
SCHEMA = """
    CREATE SCHEMA s;
    GRANT USAGE ON SCHEMA s TO PUBLIC;
    CREATE TABLE s.t (id int PRIMARY KEY, name text, spare int);
    INSERT INTO s.t VALUES (1, 'ann');
    GRANT SELECT ON s.t TO PUBLIC;
    CREATE FUNCTION s.z() RETURNS void LANGUAGE xquery AS
        'module namespace z = "urn:z"; declare function z:loud($s) { upper-case($s) };';
    CREATE FUNCTION s.y() RETURNS xml LANGUAGE xquery AS '<y>{ doc("t")/t/tuple/name }</y>';
    CREATE FUNCTION s.x() RETURNS xml LANGUAGE xquery SECURITY DEFINER AS '<x>{ doc("y")/y/name }</x>';
    ALTER FUNCTION s.x OWNER TO pg_monitor;
    CREATE FUNCTION a() RETURNS xml LANGUAGE xquery SET search_path = s AS
        'import module namespace z = "urn:z" at "z"; <a>{ z:loud(doc("x")/x/name) }</a>';
"""


def client(program, database, *arguments, data=None):
    command = [program, "--host", os.environ["XQUERY_CLUSTER"], "--dbname", database, *arguments]
    return subprocess.run(command, input=data, stdout=subprocess.PIPE, check=True).stdout


def test_dependencies_survive_a_dump(db, database):
    db.execute(SCHEMA)
    dump = client("pg_dump", database, "--format=custom")
    with scratch.scratch_database(extension=False) as copy, scratch.connect(copy) as restored:
        client("pg_restore", copy, "--exit-on-error", data=dump)
        assert xquery(restored, "doc('a')") == "<a>ANN</a>"
        for statement in ("DROP TABLE s.t", "ALTER TABLE s.t DROP name", "DROP FUNCTION s.x", "DROP FUNCTION s.y",
                          "DROP FUNCTION s.z"):
            with pytest.raises(errors.DependentObjectsStillExist):
                restored.execute(statement)
        with pytest.raises(errors.FeatureNotSupported):
            restored.execute("ALTER TABLE s.t ALTER name TYPE varchar")
        restored.execute("ALTER TABLE s.t DROP spare; DROP TABLE s.t CASCADE")
        assert column(restored, "SELECT name FROM xquery_documents WHERE kind = 'XML view'") == []


def test_view_replaced_by_another_session(db, connect):
    db.execute(SCHEMA)
    assert (xquery(db, "doc('a')"), scalar(db, "SELECT a()")) == ("<a>ANN</a>",) * 2
    connect().execute("CREATE OR REPLACE FUNCTION s.y() RETURNS xml LANGUAGE xquery AS '<y><name>bo</name></y>'")
    assert (xquery(db, "doc('a')"), scalar(db, "SELECT a()")) == ("<a>BO</a>",) * 2


@pytest.mark.parametrize("encoding, word", [("LATIN1", "café"), ("EUC_KR", "환자")])
def test_names_and_values_in_other_encodings(encoding, word):
    with scratch.scratch_database(f"ENCODING {encoding} LOCALE 'C'") as database, scratch.connect(database) as db:
        db.execute(f"""
            CREATE TABLE t AS SELECT '{word}' AS {word};
            CREATE FUNCTION {word}() RETURNS xml LANGUAGE xquery AS '<r>{{ doc("t")/t/tuple/{word} }}</r>';
            CREATE FUNCTION f(a{word} text) RETURNS TABLE ({word} text) LANGUAGE xquery AS
                'doc("{word}")/r[{word} = $a{word}], sql:query("SELECT $1 || {word} AS {word} FROM t", $a{word})'""")
        assert column(db, "SELECT f(%s)", word) == [word, word + word]
        with pytest.raises(errors.DependentObjectsStillExist):
            db.execute(f"ALTER TABLE t DROP {word}")
        declared = f'<?xml version="1.0" encoding="UTF-8"?><a>{word}&#x1F600;</a>'
        assert scalar(db, "SELECT xquery('/a', %s::xml)", declared) == f"<a>{word}&#x1F600;</a>"


def test_references_stand_only_where_xml_reads_them():
    with scratch.scratch_database("ENCODING LATIN1 LOCALE 'C'") as database, scratch.connect(database) as db:
        markup = """<!--"<a--><?p '>?><a b="'&#x20AC;" c="&#x20AC;">"&#x20AC;<b/>&#x20AC;</a>"""
        query = "parse-xml-fragment(replace($text, 'EURO', '&#x20AC;'))"
        assert xquery(db, query, text=markup.replace("&#x20AC;", "EURO")) == markup
        for text in ("<aEURO/>", "<a b='1' cEURO='2'/>", "<!-- > EURO -->", "<?p > EURO?>"):
            with pytest.raises(errors.InvalidXmlContent, match="SERE0008"):
                xquery(db, query, text=text)
