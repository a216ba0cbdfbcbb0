"""Mediated documents over the three agencies, whose local queries must agree with the global document."""
import xml.etree.ElementTree as ElementTree
from pathlib import Path

import pytest

from test import scratch
from test.integration.queries import STRATEGIES, column, configure, scalar, xquery

AGENCIES = Path(__file__).resolve().parents[2] / "demo" / "agencies.sql"
FIGURE_14 = """<result>
FOR $addr IN document("guide.xml")//address
WHERE $addr/zipcode[CONTAINS(., "MO")]
RETURN $addr
</result>"""
TWO_SPOONS = "<restaurant>Two Spoons, 402 Mill St, Joplin, MO, 64801</restaurant>"


@pytest.fixture(scope="module")
def agencies():
    """Also has "only1" to "only3", each the guide with all but one agency left out."""
    with scratch.scratch_database() as name, scratch.connect(name) as db:
        db.execute(AGENCIES.read_text())
        for number in (1, 2, 3):
            mapping = ElementTree.fromstring(scalar(db, "SELECT prosrc FROM pg_proc WHERE proname = 'guide.xml'"))
            for index, target in enumerate(mapping.iter("target")):
                if index % 3 + 1 != number:
                    target.clear()
            db.execute(f"CREATE FUNCTION only{number}() RETURNS xml LANGUAGE ddxmi STABLE AS "
                       f"$${ElementTree.tostring(mapping, encoding='unicode')}$$")
        yield db


def local_queries(db, query, shape="global"):
    return dict(db.execute("SELECT * FROM xquery_local_queries(%s, %s)", [query, shape]))


def test_figure_14_gives_the_nodes_of_figure_15(agencies):
    results = {source: ElementTree.fromstring(xquery(agencies, query))
               for source, query in local_queries(agencies, FIGURE_14, "local").items()}
    kinds = {source: sorted((node.tag, " ".join(child.tag for child in node)) for node in result)
             for source, result in results.items()}
    assert kinds == {
        "agency1.xml": 2 * [("address", "street city zipcode")] + 2 * [("restaurant", "")],
        "agency2.xml": 2 * [("location", "")] + 3 * [("location", "street_name city_name state_code zip_code")],
        "agency3.xml": 2 * [("restaurant", "")] + 3 * [("restaurant", "name streetname cityname statecode zipcode")]}


def test_look_alikes_are_not_in_the_global_document(agencies):
    guide = xquery(agencies, 'doc("guide.xml")')
    for agency, town in [("agency2.xml", "Clayton"), ("agency3.xml", "Camdenton")]:
        assert town in xquery(agencies, "doc($name)", name=agency) and town not in guide
    assert len(ElementTree.fromstring(xquery(agencies, FIGURE_14))) == 14


def test_nodes_are_identified_by_the_other_names_of_their_path(agencies):
    query = " ".join(local_queries(agencies, FIGURE_14, "local")["agency2.xml"].split())
    assert "street_name and city_name and state_code and zip_code and not(address) and not(telephone)" in query


def test_path_tree_keeps_shapes_apart(agencies):
    assert column(agencies, """SELECT index || ' ' || has FROM xquery_path_nodes('agency2.xml')
                               WHERE path = '/agency2/restaurant/location'""") == [
        "1.1.2 street_name city_name state_code zip_code", "1.1.3 address telephone", "1.1.4 "]


@pytest.mark.parametrize("query", [
    "@",
    "@/guide/restaurant[address/city = 'Rolla']/name",
    "@//address[not(starts-with(zipcode, 'MO'))]/(city, street)",
    "@//restaurant[2]/address[last()]",
    "@//restaurant/address[1]/city/text()",
    "@//restaurant/*[2]",
    "@//restaurant/*[position() > 1][1]/name()",
    "(@//city)[3], @//city[. = 'Rolla']/../../name",
    "@//city/following-sibling::*, @//zipcode/ancestor::restaurant[not(address[2])]/name",
    "@//name | @//street",
    "@//restaurant/node() except @//address",
    "@//text()",
    "count(@//*), string(@//restaurant[1]), data(@//address[1])",
    "distinct-values(@//city), max(@//name/string-length())",
    "@//address ! <a c='{city}'>{ street/text(), ' ' }</a>",
    "@//restaurant[count(address) > 1]/string(name)",
    "@//restaurant[every $a in address satisfies contains($a/zipcode, 'MO')]/name",
    "for $r in @//restaurant where empty($r/address) return $r",
    "for $a in @//address order by $a/city descending, $a/street return $a/street",
    "for $a at $i in @//address where $i mod 2 = 0 return <n i='{$i}'>{ $a/city }</n>",
    "for $a in @//address group by $s := substring($a/zipcode, 1, 2) order by $s return ($s, count($a))",
    "for $r in @//restaurant let $c := $r/address/city return <r n='{count($c)}'>{ $r/name, $c[1] }</r>",
    "for $a in @//address, $b in @//address where $a << $b and $a/zipcode < $b/zipcode return $b/city",
    "for $r in @//restaurant for $r in $r/address return $r/city",
    "for $restaurant in (1, 2), $n in @//name return concat($restaurant, $n)",
    "for $r in @//restaurant, $a allowing empty in $r/address return ($r/name, $a/city)",
    "for tumbling window $w in @//city start at $i when $i mod 2 = 1 return <w>{ $w }</w>",
    "let $g := @ return if ($g//city = 'Joplin') then $g//name else $g//city",
    "for $n in @//address/* return typeswitch ($n) case element(city) return upper-case($n) default return $n",
    "declare function local:fields($a) { $a/city }; for $a in @//address return local:fields($a)",
    "declare variable $guide := @; sort($guide//name, (), function($n) { string-length($n) })",
    "declare variable $v := '!'; for-each(1 to 2, function($restaurant) { @//name/concat(., $restaurant, $v) })",
    "for $a in @//address return map { 'c': $a/city }?c",
    "for $a in @//address return try { xs:integer(substring($a/zipcode, 3)) } catch * { $a/city }",
    "for $r in @//restaurant return copy $c := $r modify delete node $c/address return $c",
    '<r>FOR $a IN document(#)//address RETURN <a C=($a/city)><street>$a/street</street></a> SORTBY (street)</r>',
    "for $r in @//restaurant, $s in @//restaurant where $r/name < $s/name return <p>{ $r/name, $s/name }</p>",
    "for $x in (1, 2) let $x := $x + 1 for $n in @//name count $c where $c < 3 return ($x, $n)",
    "for $k in 1 to 2 return @//restaurant[$k]/name",
    "for $g in @/guide order by count($g/*) return $g//name",
    "for $r in @//restaurant group by $n := $r/name order by $n return ($n, count($r))",
    "for $a in @//address let $city := string($a/city) return (function() { $city })()",
    "declare function local:unused() { @//name/following::* }; @//name",
    "count(@/guide)",
    "FOR $r IN document(#)/restaurant WHERE NOT(EMPTY($r/address)) RETURN $r/name",
])
def test_a_local_query_gives_what_its_document_adds(agencies, query):
    def over(name):
        return query.replace("@", "doc(#)").replace("#", f'"{name}"')

    generated = local_queries(agencies, over("guide.xml"))
    assert list(generated) == ["agency1.xml", "agency2.xml", "agency3.xml"]
    parts = [xquery(agencies, local) for local in generated.values()]
    assert any(parts) and not any("guide.xml" in local or "document(" in local for local in generated.values())
    for strategy in STRATEGIES:
        configure(agencies, strategy=strategy)
        assert parts == [xquery(agencies, over(f"only{number}")) for number in (1, 2, 3)]
    for local in local_queries(agencies, over("guide.xml"), "local").values():
        xquery(agencies, local)


@pytest.mark.parametrize("query, nodes", [
    ('doc("guide.xml")//address[city = "Joplin"]', TWO_SPOONS),
    ('doc("guide.xml")//city[. = "Joplin"]/..', TWO_SPOONS),
    ('<r>{ (doc("guide.xml")//city)[1] }</r>', "<r><city>Rolla</city></r>"),
    ('(doc("guide.xml")//restaurant)[2]/name', TWO_SPOONS),
    ('(<r>{ doc("guide.xml")//city[. = "Joplin"] }</r>)/city', "<city>Joplin</city>"),
    ('for $a in doc("guide.xml")//address where $a/city = "Joplin" order by $a/street return $a', TWO_SPOONS),
])
def test_local_shape(agencies, query, nodes):
    assert xquery(agencies, local_queries(agencies, query, "local")["agency1.xml"]) == nodes


@pytest.mark.parametrize("shape", ["global", "local"])
@pytest.mark.parametrize("query, is_whole", [
    ("@//city/../../name", False),
    ("@//restaurant[some $c in address/city satisfies $c = 'Rolla']/name", False),
    ("declare function local:f($s as xs:string) { $s }; for $n in @//name return local:f($n)", False),
    ("for $n in @//name return switch ($n) case 'Two Spoons' return 1 default return 2", False),
    ("@//city/following-sibling::*", True),
])
def test_the_prolog_builds_the_view_only_where_its_nodes_are_needed(agencies, shape, query, is_whole):
    text = local_queries(agencies, query.replace("@", 'doc("guide.xml")'), shape)["agency1.xml"]
    assert ("declare variable $guide := document" in text) == is_whole


def test_a_local_query_reads_as_if_written_for_its_document(agencies):
    query = 'doc("guide.xml")//restaurant[name = "Blue Heron"]/name'
    assert local_queries(agencies, query, "local")["agency2.xml"].splitlines() == [
        'for $restaurant in doc("agency2.xml")/agency2/restaurant',
        'where $restaurant/name = "Blue Heron"',
        "return $restaurant/name"]


def test_a_local_query_declares_the_prefixes_that_the_standard_does_not(agencies):
    query = local_queries(agencies, 'doc("guide.xml")//city/following::*, math:pi()', "local")["agency1.xml"]
    for prefix in ("map", "math"):
        assert f'declare namespace {prefix} = "http://www.w3.org/2005/xpath-functions/{prefix}";' in query


def test_a_local_query_takes_the_same_variables(agencies):
    query = local_queries(agencies, 'doc("guide.xml")//restaurant[address/city = $town]/name')["agency2.xml"]
    assert xquery(agencies, query, town="Neosho") == "<name>Blue Heron</name>"
