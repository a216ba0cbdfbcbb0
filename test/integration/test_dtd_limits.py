"""No DTD or entity keeps libxml2 from a cancel. It takes quadratic time over many different names."""
import time

import pytest
from psycopg import errors

from test.integration.queries import scalar

DEADLINE = 30
READERS = {
    "in a query": "SELECT xquery_value('count(parse-xml($x)//@*)', vars => jsonb_build_object('x', body)) FROM input",
    "into a collection": """SELECT xquery_value('count(doc("c/u")//@*)') FROM input""",
}
each_reader = pytest.mark.parametrize("reader", READERS)


def names(pattern, count):
    return "".join(pattern.format(number) for number in range(count))


def general(text):
    return f'<!DOCTYPE r [<!ENTITY e "{text}">]><r>&e;</r>'


def parameter(text):
    return f'<!DOCTYPE r [<!ENTITY % e "{text}">%e;]><r/>'


def supply(db, document):
    db.execute("SELECT xquery_create_collection('c')")
    db.execute("CREATE TABLE input (body text); ALTER TABLE input ALTER body SET STORAGE EXTERNAL")
    db.execute("INSERT INTO input VALUES (%s)", [document])


def read(db, reader):
    """Give the number of attributes."""
    if reader == "into a collection":
        db.execute("SELECT xquery_store('c', 'u', body) FROM input")
    return int(scalar(db, READERS[reader]))


@each_reader
@pytest.mark.parametrize("entity, pattern", [(general, "<e{}/>"), (parameter, "<!ELEMENT e{} ANY>"),
                                             (parameter, "<!NOTATION e{} SYSTEM ''>")])
def test_timeout_inside_an_entity(db, reader, entity, pattern):
    supply(db, entity(names(pattern, 2_000_000)))
    db.execute("SET statement_timeout = '1500ms'")
    started = time.monotonic()
    with pytest.raises(errors.QueryCanceled):
        read(db, reader)
    assert time.monotonic() - started < DEADLINE


@each_reader
def test_the_rest_of_a_faulty_entity_is_not_read(db, reader):
    supply(db, general("<a></b>" + names("<e{}/>", 2_000_000)))
    started = time.monotonic()
    with pytest.raises(errors.InvalidXmlDocument, match="mismatch: a line 1 and b"):
        read(db, reader)
    assert time.monotonic() - started < DEADLINE


@each_reader
@pytest.mark.parametrize("document, message", [
    pytest.param(general("<!-- ' --><a " + names("e{}='>' ", 20_001) + "/>"),
                 'in "e" has more than 20000 names', id="attributes"),
    pytest.param(parameter("<!ELEMENT r (" + names("e{}|", 20_001) + "x)*>"),
                 'in "e" has more than 20000 names', id="content model"),
    pytest.param(parameter(names("<!ATTLIST r e{} CDATA 'x'>", 20_001)),
                 'more than 20000 attributes for element "r"', id="defaults"),
])
def test_too_many_names_at_once(db, reader, document, message):
    supply(db, document)
    with pytest.raises(errors.ProgramLimitExceeded, match=message):
        read(db, reader)


@each_reader
def test_text_and_values_in_an_entity_are_not_taken_for_names(db, reader):
    signs = "a=b,c|" * 30_000
    supply(db, general(f"{signs}<a b='{signs}'>{signs}</a>" + "<a b=''/>" * 30_000))
    assert read(db, reader) == 30_001
