"""Every XML file of the public sample data comes back canonically equal, as xmllint judges it."""
import re
import subprocess
from pathlib import Path

import psycopg
import pytest
from psycopg.types.json import Jsonb

from test.integration.queries import STRATEGIES, configure, scalar, xquery

DATA = Path(__file__).resolve().parents[3] / "shared" / "data"
pytestmark = pytest.mark.skipif(not DATA.exists(), reason="the sample data is not in ../shared")

FILES = sorted(path for path in DATA.rglob("*") if path.suffix in (".xml", ".nxml", ".xhtml", ".svg", ".gpx", ".xsd"))
# Of the files that do not name theirs in a DOCTYPE.
SCHEMAS = {"hamlet.xml": "play.dtd", "macbeth.xml": "play.dtd", "P42212.xml": "uniprot.xsd",
           "multi_ex.xml": "uniprot.xsd", "pom.xml": "maven-4.0.0.xsd", "camt053.v8.xml": "camt.053.001.08.xsd",
           "camt053.v2.multi.statement.xml": "camt.053.001.02.xsd", "camt053.v2.wrong.xml": "camt.053.001.02.xsd"}
INVALID = {"multi_ex.xml", "camt053.v2.wrong.xml"}
USES_ENTITIES_OF_ITS_DTD = {"dblp-sample.xml"}


def decoded(path):
    data = path.read_bytes()
    if data[:2] in (b"\xff\xfe", b"\xfe\xff"):
        return data.decode("utf-16")
    declared = re.match(rb"<\?xml[^>]*encoding=[\"']([^\"']*)", data)
    return data.decode(declared[1].decode() if declared else "utf-8")


def schema_of(path):
    doctype = re.search(r'<!DOCTYPE [^>]*"(?:[^"]*/)?([^"/]*)"\s*>', decoded(path))
    name = SCHEMAS.get(path.name) or (doctype[1] if doctype else "none")
    return next((file for file in (path.parent / name, path.parent / "dtd" / name) if file.exists()), None)


def modules_beside(schema):
    return {file.name: decoded(file) for file in schema.parent.iterdir() if file.suffix in (".dtd", ".ent", ".mod")}


def canonical(data, folder):
    """With the defaults and entities of the DTD, if the folder has it."""
    return subprocess.run(["xmllint", "--c14n", "--nonet", "--huge", "--path", str(folder), "-"], input=data,
                          check=True, capture_output=True, cwd=folder).stdout


def assert_comes_back(db, path, dtd_folder):
    db.execute("SELECT xquery_store('c', 'd', %s)", [path.read_bytes()])
    expected = canonical(path.read_bytes(), dtd_folder)
    assert canonical(xquery(db, 'doc("c/d")').encode(), dtd_folder) == expected

    counts = 'count({0}//*), count({0}//@*), count({0}//text()), count({0}//*/*), string-length({0})'
    in_memory = scalar(db, "SELECT xquery(%s, %s)", counts.format("."), expected.decode())
    for strategy in STRATEGIES:
        configure(db, strategy=strategy)
        assert xquery(db, counts.format('doc("c/d")')) == in_memory, strategy


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.name)
def test_without_a_schema(db, path, tmp_path):
    if path.name in USES_ENTITIES_OF_ITS_DTD:
        db.execute("SELECT xquery_create_collection('c', resources => %s)", [Jsonb(modules_beside(path))])
        assert_comes_back(db, path, path.parent)
    else:
        db.execute("SELECT xquery_create_collection('c')")
        assert_comes_back(db, path, tmp_path)


@pytest.mark.parametrize("path", [path for path in FILES if schema_of(path)], ids=lambda path: path.name)
def test_with_its_own_schema(db, path):
    schema = schema_of(path)
    db.execute("SELECT xquery_create_collection('c', %s, resources => %s)",
               [decoded(schema), Jsonb(modules_beside(schema))])
    if path.name in INVALID:
        with pytest.raises(psycopg.DataError, match=r"line \d+"):
            db.execute("SELECT xquery_store('c', 'd', %s)", [path.read_bytes()])
    else:
        assert_comes_back(db, path, schema.parent)
    # JATS, the largest, declares some 400 elements.
    assert scalar(db, "SELECT count(*) FROM pg_tables WHERE schemaname = 'c'") <= 300
    assert scalar(db, "SELECT count(*) FROM c.xml_paths") < 10_000
