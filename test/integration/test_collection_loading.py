"""Loading collections: files as people save them, bad input, limits, and loads that run at the same time."""
import gzip
from concurrent.futures import ThreadPoolExecutor

import psycopg
import pytest
from psycopg.types.json import Jsonb

from test.integration.queries import column, scalar, xquery

DTD = """<!ELEMENT list (title, item*)> <!ELEMENT title (#PCDATA)>
         <!ELEMENT item (#PCDATA)> <!ATTLIST item kind CDATA "plain">"""
XSD = """<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema"><xs:element name="list"><xs:complexType>
           <xs:sequence><xs:element name="title" type="xs:string"/>
             <xs:element name="item" type="xs:int" minOccurs="0" maxOccurs="unbounded"/></xs:sequence>
         </xs:complexType></xs:element></xs:schema>"""
each_schema = pytest.mark.parametrize("schema", [None, DTD, XSD], ids=["inferred", "DTD", "XSD"])


def create(db, schema=None, **resources):
    db.execute("SELECT xquery_create_collection('c', %s, resources => %s)", [schema, Jsonb(resources)])


def store(db, document, uri="d"):
    db.execute("SELECT xquery_store('c', %s, %s)", [uri, document])


def stored(db, uri="d"):
    return xquery(db, f'doc("c/{uri}")')


def row_count(db):
    tables = column(db, "SELECT attrelid::regclass::text FROM pg_attribute JOIN pg_class c ON c.oid = attrelid "
                        "WHERE attname = 'layout' AND relkind = 'r' AND relnamespace = 'c'::regnamespace")
    return sum(scalar(db, f"SELECT count(*) FROM {table}") for table in tables)


def declared(encoding, body):
    return f'<?xml version="1.0" encoding="{encoding}"?>{body}'.encode(encoding)


@pytest.mark.parametrize("text, save", [
    ("é日", lambda body: b"\xef\xbb\xbf" + body.encode()),
    ("é日😀", lambda body: body.encode("utf-16")),
    ("é日", lambda body: b"\xfe\xff" + body.encode("utf-16-be")),
    ("é", lambda body: declared("ISO-8859-1", body)),
    ("日本語", lambda body: declared("Shift_JIS", body)),
    ("한국어", lambda body: declared("EUC-KR", body)),
    ("é", lambda body: body.replace("\n", "\r\n").encode()),
    ("é", lambda body: gzip.compress(body.encode())),
    ("é", lambda body: gzip.compress(body.encode("utf-16"))),
])
def test_a_saved_file_gives_the_same_as_a_clean_one(db, text, save):
    body = f'<a b="{text}">\n<c>{text * 30_000}</c>\n</a>'
    create(db)
    store(db, save(body))
    db.execute("SELECT xquery_store('c', 'large', lo_from_bytea(0, %s))", [save(body)])
    assert stored(db) == stored(db, "large") == body


@each_schema
@pytest.mark.parametrize("document, message", [
    (b"<list><title>t</title>\n<item>1</list>", r"line 2.*mismatch"),
    (b"<list><title>t</title><item>1</item>", "line 1"),
    (b"", "empty"),
    (b"<list><title>\xff</title></list>", "UTF-8"),
    (b"<list><title>&nbsp;</title></list>", "nbsp"),
    (gzip.compress(b"<list><title>t</title></list>")[:-9], "gzip"),
])
def test_a_malformed_document_leaves_nothing_behind(db, schema, document, message):
    create(db, schema)
    store(db, "<list><title>old</title></list>")
    rows = row_count(db)
    with pytest.raises(psycopg.DataError, match=message):
        store(db, document)
    assert stored(db) == "<list><title>old</title></list>" and row_count(db) == rows


@pytest.mark.parametrize("schema", [DTD, XSD], ids=["DTD", "XSD"])
def test_invalid_content_is_refused_with_what_was_expected(db, schema):
    create(db, schema)
    with pytest.raises(psycopg.DataError, match=r"(?s)line 2.*[Ee]xpected.*title"):
        store(db, "<list>\n<item>1</item></list>")
    assert row_count(db) == 0


def test_a_remote_dtd_is_no_error_until_its_entity_is_used(db):
    doctype = '<!DOCTYPE a SYSTEM "http://dtd.invalid/v1/a.dtd">'
    create(db)
    store(db, doctype + "<a/>")
    assert stored(db) == "<a/>"
    with pytest.raises(psycopg.DataError, match=r"(?s)uuml.*a\.dtd"):
        store(db, doctype + "<a>&uuml;</a>")

    db.execute("DROP SCHEMA c CASCADE")
    create(db, **{"a.dtd": '<!ENTITY uuml "&#252;">'})
    store(db, doctype + "<a>&uuml;</a>")
    assert stored(db) == "<a>ü</a>"


def test_an_external_entity_opens_no_file(db, tmp_path):
    (tmp_path / "secret").write_text("secret")
    create(db)
    with pytest.raises(psycopg.DataError, match="resource"):
        store(db, f'<!DOCTYPE a [<!ENTITY e SYSTEM "file://{tmp_path}/secret">]><a>&e;</a>')


def test_entities_that_multiply_are_refused(db):
    levels = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(12))
    create(db)
    with pytest.raises(psycopg.Error, match="(?i)entit"):
        store(db, f'<!DOCTYPE a [<!ENTITY e0 "ha">{levels}]><a>&e12;</a>')


@pytest.mark.parametrize("document", [
    "<a>" + "".join(f"<c{n}>{n}</c{n}>" for n in range(2500)) + "</a>",
    "<a>" + "".join(f"<c{n}>{'x' * 23}</c{n}>" for n in range(700)) + "</a>",
    "<a>" + "".join(f"<c{n}/><c{n}/>" for n in range(700)) + "</a>",
    "<a>" * 5000 + "x" + "</a>" * 5000,
    f"<a><{'n' * 70}1>1</{'n' * 70}1><{'n' * 70}2>2</{'n' * 70}2><Id>3</Id><ID>4</ID><node_id>5</node_id></a>",
    '<?p i?><!--c--><p:a xmlns:p="urn:p" xmlns="urn:d"> <b p:x="&#xA;">t<!--c-->u</b>&#xD;<p:b/></p:a><!--d-->',
], ids=["columns", "row size", "tables", "depth", "names", "markup"])
def test_awkward_shapes_come_back(db, document):
    create(db)
    store(db, document)
    assert stored(db) == document


def test_later_documents_extend_inferred_tables(db):
    documents = ["<a><b>1</b></a>", '<a k="v"><b>2</b><c/></a>', "<a><b>3</b><b>4<i>5</i></b></a>", "<z/>"]
    create(db)
    for number, document in enumerate(documents):
        store(db, document, f"d{number}")
        assert xquery(db, 'collection("c")') == "".join(documents[:number + 1])
    assert xquery(db, 'collection("c")//b/string()') == "1 2 3 45"


@each_schema
def test_replacing_and_removing_free_the_rows(db, schema):
    create(db, schema)
    store(db, "<list><title>t</title><item>1</item><item>2</item></list>")
    store(db, "<list><title>u</title></list>")
    assert stored(db) == "<list><title>u</title></list>" and row_count(db) == 2
    assert [scalar(db, "SELECT xquery_remove('c', 'd')") for _ in range(2)] == [True, False]
    assert row_count(db) == 0


@each_schema
def test_loads_at_the_same_time_all_succeed(db, connect, schema):
    def document(worker, number):
        extra = "" if schema else f"<w{worker}>{number}</w{worker}>" * (number % 3)
        return f"<list><title>{worker}</title>{'<item>7</item>' * number}{extra}</list>"

    def load(worker):
        connection = connect()
        for number in range(12):
            store(connection, document(worker, number), f"{worker}-{number}")
            store(connection, document(worker, number), "shared")
            assert xquery(connection, 'count(doc("c/shared")/list/title)') == "1"

    create(db, schema)
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(load, range(4)))
    assert xquery(db, 'count(collection("c")), count(collection("c")//item)') == f"49 {4 * 66 + 11}"


def test_loads_into_a_declared_collection_do_not_wait_for_each_other(db, connect):
    create(db, DTD)
    first = connect(autocommit=False)
    store(first, "<list><title>1</title><item/></list>", "first")
    db.execute("SET lock_timeout = '5s'")
    store(db, "<list><title>2</title><item/></list>", "second")
    first.commit()
    assert xquery(db, 'collection("c")//item/string(@kind)') == "plain plain"


def test_a_long_load_reports_progress(db):
    notices = []
    db.add_notice_handler(lambda notice: notices.append(notice.message_primary))
    create(db, DTD)
    db.execute("""SELECT xquery_store('c', 'd', lo_from_bytea(0, convert_to(
                      '<list><title/>' || repeat('<item>' || repeat('x', 100000) || '</item>', 1100) || '</list>',
                      'UTF8')))""")
    assert any("MB" in notice for notice in notices), notices
