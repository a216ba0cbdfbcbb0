"""A source cannot be read whole, so a local query over one must keep its condition wherever the path stands."""
import pytest

from test.integration.queries import column

SETUP = """
    CREATE SERVER lint FOREIGN DATA WRAPPER xquery_wrapper OPTIONS (kind 'program', program 'xmllint');
    CREATE FOREIGN TABLE tidy (page text, record xml) SERVER lint
    OPTIONS (arguments '--html --xmlout --nonet -', stdin 'page');
    CREATE FUNCTION pages() RETURNS xml LANGUAGE ddxmi STABLE AS $$<DDXMI>
        <DDXMI.isequivalent>
            <source>/pages/page</source><target><targ>/tidy/tuple</targ></target>
            <source>/pages/page/html</source><target><targ>/tidy/tuple/page</targ></target>
            <source>/pages/page/p</source><target><targ>/tidy/tuple/record/html/body/p</targ></target>
        </DDXMI.isequivalent>
        <documentspec><local>tidy</local></documentspec></DDXMI>$$"""
PAGE = 'doc("pages")//page[html = "<p>a<p>b"]'
BOTH = "<p>a</p><p>b</p>"


@pytest.mark.parametrize("query, result", [
    (f"{PAGE}/p", BOTH),
    (f"{PAGE}/*[2]", "<p>a</p>"),
    (f"insert-before({PAGE}/p, 1, <x/>)", "<x/>" + BOTH),
    (f"try {{ {PAGE}/p }} catch * {{ 0 }}", BOTH),
    (f"switch (1) case 1 return {PAGE}/p default return 0", BOTH),
    (f"(1, 2)[{PAGE}/p]", "1 2"),
    (f"(1, 2) ! {PAGE}/p", BOTH + BOTH),
    (f"typeswitch (1) case xs:integer return {PAGE}/p default return 0", BOTH),
    (f"map {{ 'a': 1 }}?({PAGE}/p)", "1"),
    (f"element {{ {PAGE}/p[1] }} {{ {PAGE}/p[2] castable as xs:integer }}", "<a>false</a>"),
    (f"serialize({PAGE}/p) = '{BOTH}'", "true"),
    (f"some $n in (1, 2) satisfies {PAGE}/p", "true"),
    (f"declare function local:f() as xs:string* {{ {PAGE}/p }}; local:f()", "a b"),
    (f"{PAGE}/(p | p)", BOTH),
    (f"{PAGE}/p[1]/following-sibling::p", "<p>b</p>"),
])
def test_the_source_is_searched(db, query, result):
    db.execute(SETUP)
    assert column(db, "SELECT xquery(query)::text FROM xquery_local_queries(%s)", query) == [result]
