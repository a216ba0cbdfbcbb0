"""Web services that DDL alone configures."""
import pytest

from test.integration.queries import column, failure, query_failure, scalar, xquery
from test.integration.services import Reply, Service

SCHEMA = """<schema xmlns="http://www.w3.org/2001/XMLSchema"><element name="books"><complexType><sequence>
  <element name="book" maxOccurs="unbounded"><complexType><sequence>
    <element name="author" type="string" maxOccurs="unbounded"/><element name="year" type="int"/>
  </sequence><attribute name="isbn"/></complexType></element>
</sequence></complexType></element></schema>"""
BOOKS = [(str(number), ["Ann", "Bob & Co"] if number % 2 else ["Ann"], 2000 + number) for number in range(1, 8)]


def library(request):
    """Gives at most three books a page, whatever is asked for."""
    asked = request.parameters
    books = [(isbn, authors, year) for isbn, authors, year in BOOKS
             if isbn in asked.get("isbn", isbn).split(",") and asked.get("by", "Ann") in authors
             and year >= int(asked.get("since", 0))]
    start = int(asked.get("start", 3 * (int(asked.get("page", 1)) - 1)))
    link = f'<link rel="next" href="?start={start + 3}"/>' if start + 3 < len(books) else ""
    return Reply('<books><link rel="self" href="?"/>' + link + "".join(
        f'<book isbn="{isbn}">{"".join(f"<author>{name}</author>" for name in authors).replace("&", "&amp;")}'
        f"<year>{year}</year></book>" for isbn, authors, year in books[start:start + 3]) + "</books>")


@pytest.fixture
def web(db):
    with Service(library) as service:
        db.execute(f"CREATE SERVER web FOREIGN DATA WRAPPER xquery_wrapper OPTIONS (kind 'http', url '{service.url}')")
        yield service


def define(db, options, columns=""):
    db.execute(f"""CREATE FOREIGN TABLE books ({columns} record xml) SERVER web
                   OPTIONS (record '/books/book', schema '{SCHEMA}', {options})""")


def isbns(db, condition="true()"):
    return xquery(db, f'doc("books")//book[{condition}]/data(@isbn)')


@pytest.mark.parametrize("options, targets", [
    ("request '/b?start={offset}&n={limit}', page_size '5'", [f"/b?start={n}&n=5" for n in (0, 3, 6, 7)]),
    ("request '/b?page={page}'", [f"/b?page={n}" for n in (1, 2, 3, 4)]),
    ("""request '/b', next '/books/link[@rel="next"]/@href'""", ["/b", "/b?start=3", "/b?start=6"]),
])
def test_paging(db, web, options, targets):
    define(db, options)
    assert isbns(db) == "1 2 3 4 5 6 7" and web.targets() == targets
    assert len(column(db, "SELECT record FROM books LIMIT 4")) == 4 and web.targets()[len(targets):] == targets[:2]


def test_paths_feed_inputs(db, web):
    define(db, "request '/b?by={by}&since={since}&page={page}'",
           "by text OPTIONS (path 'author'), since int OPTIONS (path 'year', match 'at_least'),")
    assert isbns(db, 'author = "Bob & Co" and year > 2003'.replace("&", "&amp;")) == "5 7"
    assert web.targets()[0] == "/b?by=Bob%20%26%20Co&since=2003&page=1"
    assert isbns(db, 'author = ("Bob &amp; Co", "Ann")') == "1 3 5 7 2 4 6"
    assert isbns(db, "year < 2002") == "1" and web.targets()[-1] == "/b?page=4"
    assert xquery(db, 'doc("books")//tuple[since = "2007"]/(since + 1)') == "2008"
    assert query_failure(db, 'doc("books")//book/autor').message_hint == 'Perhaps you meant "author".'


def test_a_list_of_ids_takes_one_call(db, web):
    define(db, "request '/b?isbn={isbn}'", "isbn text OPTIONS (path '@isbn', separator ',', required 'true'),")
    assert xquery(db, 'for $n in (5, 9, 2, 5) return doc("books")//book[@isbn = $n]/data(year)') == "2005 2002 2005"
    assert column(db, "SELECT isbn FROM books WHERE isbn IN ('7', '1')") == ["7", "1"]
    assert web.sent("isbn") == ["5,9,2", "7,1"]
    assert "It can be searched by: isbn, record/*/@isbn." == query_failure(db, 'doc("books")//book').message_detail


def test_values_stay_in_their_place_in_the_url(db, web):
    define(db, "request '/shelf/{shelf}/books', empty_status '404'", "shelf text,")
    web.faults.append(Reply("gone", 404))
    assert scalar(db, "SELECT count(*) FROM books WHERE shelf = '../a?b#é'") == 0
    assert web.targets() == ["/shelf/..%2Fa%3Fb%23%C3%A9/books"]
    assert "cannot stand in the path" in failure(db, "SELECT * FROM books WHERE shelf = '..'").message_primary


def test_the_key_goes_in_a_header_or_the_url(db, web):
    define(db, "request '/b?key={api_key}'")
    db.execute("""ALTER SERVER web OPTIONS (ADD api_key_header 'X-Key');
                  CREATE USER MAPPING FOR PUBLIC SERVER web OPTIONS (api_key 's3cret')""")
    assert "s3cret" not in "".join(column(db, "EXPLAIN ANALYZE SELECT * FROM books"))
    assert web.targets() == ["/b?key=s3cret"] and web.requests[0].headers["X-Key"] == "s3cret"


@pytest.mark.parametrize("reply", [
    Reply("<books><book><author>é</author></book></books>".encode("utf-16")),
    Reply("<?xml version='1.0' encoding='latin1'?><books><book><author>é</author></book></books>".encode("latin1")),
    Reply("<books><book><author>é</author></book></books>".encode("latin1"),
          headers={"Content-Type": "text/xml; charset=ISO-8859-1"}),
])
def test_encodings(db, web, reply):
    define(db, "request '/b'")
    web.faults.append(reply)
    assert xquery(db, 'data(doc("books")//author)') == "é"


@pytest.mark.parametrize("options, reply, cause", [
    ("request '/b', error '//fault'", "<books><fault>over quota</fault></books>", "reports an error: over quota"),
    ("request '/b'", "<html/>", 'the reply is "html", not "books"'),
    ("request '/b', next '//@href'", '<books href="/b"/>', "leads back to an earlier one"),
    ("request '/b', next '//@href'", '<books href="file:///dev/null"/>', "refused a link"),
    ("request '/b?wrong={page}'", None, "gives the same page again"),
    ("request '/b?x={missing}'", None, 'names "missing", which is not an input column'),
])
def test_faults(db, web, options, reply, cause):
    define(db, options)
    web.faults.append(reply and Reply(reply))
    message = query_failure(db, 'doc("books")//book').message_primary
    assert message.startswith('source "books": ') and cause in message


def test_without_a_schema_child_steps_still_feed_inputs(db, web):
    db.execute("""CREATE FOREIGN TABLE books (since text OPTIONS (path 'year', match 'at_least'), record xml)
                  SERVER web OPTIONS (request '/b?since={since}', record '//book')""")
    assert xquery(db, 'doc("books")/books/tuple/record/book[year = 2006]/data(@isbn)') == "6"
    assert web.sent("since") == ["2006"]
