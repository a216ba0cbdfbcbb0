"""One mediated document over every kind of local document, each of which must be sent the conditions."""
import os

import pytest

from test import scratch
from test.integration.queries import SQL_STRATEGIES, column, configure, each_strategy, scalar, xquery
from test.integration.services import Reply, Service

ROWS = 3000
TOWNS = f"SELECT n, 'inn ' || n, 'town ' || n FROM generate_series(1, {ROWS}) n"
# For each local document, the paths of a place, its name and its town.
LOCALS = {
    "inns": ("/inns/tuple", "name", "town"),
    "cafes": ("/cafes/cafe", "@called", "where/in"),
    "stored/bars.xml": ("/bars/bar", "sign", "at"),
    "remote": ("/remote/tuple", "name", "town"),
    "web": ("/web/tuple/record/pub", "title", "town"),
}
BY_TOWN = 'doc("places")//place[address/city = "town 7"]/data(name)'
FOUND = "inn 7 cafe 7 bar 7 remote inn 7 pub of town 7"


def pubs(request):
    town = request.parameters["in"]
    return Reply(f"<pubs><pub><title>pub of {town}</title><town>{town}</town></pub></pubs>")


def entry(source, path_of):
    return f"<source>{source}</source>" + "".join(
        f"<target><targ>{path_of(*paths)}</targ></target>" for paths in LOCALS.values())


@pytest.fixture(scope="module")
def web():
    with Service(pubs) as service:
        yield service


@pytest.fixture(scope="module")
def places(web):
    with (scratch.scratch_database(extension=False) as other, scratch.scratch_database() as name,
          scratch.connect(name) as db):
        with scratch.connect(other) as remote:
            remote.execute(f"""CREATE TABLE inns (id, name, town) AS {TOWNS};
                               UPDATE inns SET name = 'remote ' || name""")
        db.execute(f"""
            CREATE TABLE inns (id int PRIMARY KEY, name text, town text);
            INSERT INTO inns {TOWNS};
            CREATE INDEX ON inns (town);

            CREATE FUNCTION cafes() RETURNS xml LANGUAGE xquery STABLE AS $$
                <cafes>{{ for $i in doc("inns")//tuple
                          return <cafe called="cafe {{$i/id}}"><where><in>{{ data($i/town) }}</in></where></cafe>
                }}</cafes> $$;

            SELECT xquery_create_collection('stored');
            SELECT xquery_store('stored', 'bars.xml', xquery('<bars>{{ for $n in 1 to {ROWS}
                return <bar><sign>bar {{$n}}</sign><at>town {{$n}}</at></bar> }}</bars>'));
            CREATE INDEX ON stored.bar (at);

            CREATE EXTENSION postgres_fdw;
            CREATE SERVER other FOREIGN DATA WRAPPER postgres_fdw
                OPTIONS (host '{os.environ["XQUERY_CLUSTER"]}', port '{db.info.port}', dbname '{other}');
            CREATE USER MAPPING FOR CURRENT_USER SERVER other;
            CREATE FOREIGN TABLE remote (id int, name text, town text) SERVER other OPTIONS (table_name 'inns');

            CREATE SERVER web FOREIGN DATA WRAPPER xquery_wrapper OPTIONS (kind 'http', url '{web.url}');
            CREATE FOREIGN TABLE web (town text OPTIONS (path 'town', required 'true'), record xml)
                SERVER web OPTIONS (request '/pubs?in={{town}}', record '/pubs/pub');
            ANALYZE inns, stored.bar;

            CREATE FUNCTION places() RETURNS xml LANGUAGE ddxmi STABLE AS $$
            <DDXMI><DDXMI.isequivalent>
                {entry("/places/place", lambda place, name, town: place)}
                {entry("/places/place/name", lambda place, name, town: f"{place}/{name}")}
                {entry("/places/place/address/city", lambda place, name, town: f"{place}/{town}")}
                <source>/places/place/id</source><target><targ>/inns/tuple/id</targ></target>{4 * "<target/>"}
            </DDXMI.isequivalent><documentspec>
                {"".join(f"<local>{local}</local>" for local in LOCALS)}
            </documentspec></DDXMI> $$""")
        yield db


def rows_read(db, query):
    """From the tables of this database."""
    count = "SELECT sum(seq_tup_read + idx_tup_fetch) FROM pg_stat_xact_user_tables WHERE relname IN ('inns', 'bar')"
    with db.transaction():
        before = scalar(db, count)
        xquery(db, query)
        return scalar(db, count) - before


@each_strategy
@pytest.mark.parametrize("query, result", [
    (BY_TOWN, FOUND),
    ('for $p in doc("places")/places/place where $p/address/city = "town 7" order by $p/name return data($p/name)',
     "bar 7 cafe 7 inn 7 pub of town 7 remote inn 7"),
    ('count(doc("places")//address[city = "town 7"])', "5"),
])
def test_all_documents_answer(places, web, strategy, query, result):
    configure(places, strategy=strategy)
    web.requests.clear()
    assert xquery(places, query) == result
    assert web.targets() == ["/pubs?in=town%207"]
    assert strategy not in SQL_STRATEGIES or rows_read(places, query) < 20


def test_the_other_server_gets_the_condition(places):
    configure(places, strategy="auto")
    [statement] = [sql for sql in column(places, "SELECT sql FROM xquery_sql(%s)", BY_TOWN) if "remote" in sql]
    [sent] = [line for line in column(places, f"EXPLAIN VERBOSE {statement}") if "Remote SQL" in line]
    assert "town = 'town 7'" in sent


def test_local_queries_run_as_they_are(places):
    configure(places, strategy="auto")
    generated = dict(places.execute("SELECT * FROM xquery_local_queries(%s)", [BY_TOWN]))
    assert list(generated) == list(LOCALS)
    assert " ".join(xquery(places, query) for query in generated.values()) == FOUND
    assert all(rows_read(places, query) < 10 for query in generated.values())


def test_a_document_that_cannot_contribute_is_not_asked(places, web):
    configure(places, strategy="auto")
    web.requests.clear()
    query = 'doc("places")//place[id = 9]/name'
    assert xquery(places, query) == "<name>inn 9</name>"
    assert column(places, "SELECT source FROM xquery_local_queries(%s)", query) == ["inns"]
    assert len(column(places, "SELECT sql FROM xquery_sql(%s)", query)) == 1 and not web.requests


def test_a_document_that_cannot_contribute_is_not_listed_where_the_view_stays_whole(places):
    query = 'for $p in doc("places")//place where $p/id = 9 return $p/following-sibling::*[1]'
    assert column(places, "SELECT source FROM xquery_local_queries(%s)", query) == ["inns"]


def test_path_tree_of_a_source_needs_no_search(places):
    assert column(places, "SELECT path FROM xquery_path_tree('web')")[:4] == [
        "/web", "/web/tuple", "/web/tuple/town", "/web/tuple/record"]
    assert "/places/place/address/city" in column(places, "SELECT path FROM xquery_path_tree('places')")
