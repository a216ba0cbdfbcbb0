"""Memory and stack: past a limit comes an error, never a crash, and nothing is left behind."""
import re

import pytest
from psycopg import errors

from test.integration.queries import (NESTED, PARENTS, SQL_STRATEGIES, configure, each_strategy, make_family,
                                      nested_rows, scalar, xquery, xquery_rows)

XS = "http://www.w3.org/2001/XMLSchema"

GREEDY = {
    "result": "(1 to 1000000000) ! <a/>",
    "tree": "count(<a>{ (1 to 1000000000) ! <b/> }</a>/b)",
    "string": "string-length(fold-left(1 to 30, 'x', function($s, $i) { $s || $s }))",
    "sort": "(for $i in 1 to 1000000000 order by -$i return $i)[1]",
    "map": "map:size(map:merge((1 to 1000000000) ! map { .: 1 }))",
    "regex": "matches(string-join((1 to 100000) ! 'a'), '^(a|b)*$')",
    "try": "try { count(distinct-values((1 to 1000000000) ! string())) } catch * { 0 }",
}


def deep(depth):
    """Queries that nest or recurse so deeply, and their results."""
    return {
        "parentheses": ("(" * depth + "1" + ")" * depth, "1"),
        "operators": ("0" + " + 1" * depth, str(depth)),
        "constructors": ("count(" + "<a>" * depth + "</a>" * depth + ")", "1"),
        "steps": ("<a/>" + "/." * depth, "<a/>"),
        "clauses": ("let $a := 1 " + "for $a in $a " * depth + "return $a", "1"),
        "conditions": (f"count({PARENTS}[id = 1" + " or id = 0" * depth + "])", "1"),
        "recursion": (f"declare function local:f($n) {{ if ($n) then 1 + local:f($n - 1) else 0 }};"
                      f"local:f({depth})",
                      str(depth)),
        "arrays": (f"array:flatten(fold-left(1 to {depth}, 1, function($a, $i) {{ [$a] }}))", "1"),
        "maps": (f"map:size(fold-left(1 to {depth}, 1, function($m, $i) {{ map {{ 1: $m }} }}))", "1"),
        "closures": (f"fold-left(1 to {depth}, true#0, function($f, $i) {{ function() {{ $f() }} }})()", "true"),
        "document": (f"count(parse-xml('{'<a>' * depth}{'</a>' * depth}')//a)", str(depth)),
    }


def xsd(model, more=""):
    return f"""<schema xmlns="{XS}" xmlns:x="{XS}"><element name="r"><complexType>{model}</complexType>
               </element>{more}</schema>"""


def private_kilobytes(db):
    with open(f"/proc/{db.info.backend_pid}/status") as status:
        return int(re.search(r"RssAnon:\s*(\d+)", status.read())[1])


@pytest.mark.parametrize("holder", GREEDY)
def test_max_memory(db, holder):
    configure(db, max_memory="2MB")
    with pytest.raises(errors.ConfigurationLimitExceeded, match="xquery_wrapper.max_memory"):
        xquery(db, GREEDY[holder])
    assert xquery(db, "count(<a>{ (1 to 1000) ! <b/> }</a>/b)") == "1000"


def test_libxml2s_memory_counts_while_it_is_held(db):
    declarations = "".join(f'<!ENTITY e{n} "">' for n in range(12_000))
    configure(db, max_memory="2MB")
    assert xquery(db, "parse-xml($x)/r", x=f"<!DOCTYPE r [<!--{declarations}-->]><r/>") == "<r/>"
    with pytest.raises(errors.ConfigurationLimitExceeded, match="xquery_wrapper.max_memory"):
        xquery(db, "parse-xml($x)/r", x=f"<!DOCTYPE r [{declarations}]><r/>")
    assert xquery(db, "count((1 to 20000) ! parse-xml($x || '<r>' || . || '</r>')/r)",
                  x='<!DOCTYPE r [<!ENTITY e "">]>') == "20000"


@pytest.mark.parametrize("schema", [None, "<!ELEMENT r (a*)> <!ELEMENT a (#PCDATA)>",
                                    xsd('<choice maxOccurs="999"><element name="a" type="string"/></choice>')],
                         ids=["inferred", "DTD", "XML Schema"])
def test_memory_may_run_out_at_any_point_of_a_load(db, schema):
    document = "<r>" + f"<a>{'x' * 2000}</a>" * 200 + "</r>"
    db.execute("SELECT xquery_create_collection('c', %s), xquery_store('c', 'u', '<r><a/></r>')", [schema])
    for kilobytes in range(64, 400, 16):
        configure(db, max_memory=str(kilobytes))
        with pytest.raises(errors.ConfigurationLimitExceeded, match="xquery_wrapper.max_memory"):
            db.execute("SELECT xquery_store('c', 'u', %s)", [document])
    configure(db, max_memory="64MB")
    assert xquery(db, "collection('c')") == "<r><a/></r>"
    db.execute("SELECT xquery_store('c', 'u', %s)", [document])
    assert xquery(db, "collection('c')") == document


def elements(numbers, more=""):
    return "".join(f'<element name="e{n}" type="string" {more}/>' for n in numbers)


OPTIONAL = 'minOccurs="0"'
REPEATED = 'maxOccurs="unbounded"'


def doubling(kind, body, reference):
    """Forty definitions, each of which refers twice to the one before."""
    return "".join(f'<x:{kind} xmlns="" name="g{n + 1}">{body.format(reference.format(n))}</x:{kind}>'
                   for n in range(40))


def pattern_type(pattern):
    return f'<simpleType name="p"><restriction base="string"><pattern value="{pattern}"/></restriction></simpleType>'


@pytest.mark.parametrize("schema", [
    pytest.param(xsd(f"<sequence>{elements(range(5000), OPTIONAL)}</sequence>"), id="optional elements"),
    pytest.param(xsd("<sequence>" + "".join(f"<sequence>{elements(range(n, n + 50), OPTIONAL)}</sequence>"
                                            for n in range(0, 5000, 50)) + "</sequence>"), id="the same, nested"),
    pytest.param(xsd(f"<sequence>{elements(range(20_000))}</sequence>"), id="required elements"),
    pytest.param(xsd(f"<choice {REPEATED}>{elements(range(3000), REPEATED)}</choice>"), id="loops in a loop"),
    pytest.param(xsd("", doubling("group", "<x:sequence>{0}{0}</x:sequence>", '<x:group ref="g{}"/>')), id="groups"),
    pytest.param(xsd("", doubling("attributeGroup", "{0}{0}", '<x:attributeGroup ref="g{}"/>')), id="attribute groups"),
    pytest.param(xsd("", doubling("simpleType", '<x:union memberTypes="{0} {0}"/>', "g{}")), id="unions"),
    pytest.param(xsd("".join(f'<attribute name="a{n}"/>' for n in range(200_000))), id="attributes"),
    pytest.param(xsd("", '<complexType name="t0"/>' + "".join(
        f'<x:complexType xmlns="" name="t{n + 1}"><x:complexContent><x:restriction base="t{n}">'
        f'<x:attribute name="a{n}"/></x:restriction></x:complexContent></x:complexType>' for n in range(3000))),
        id="inherited attributes"),
    pytest.param(xsd("", pattern_type("a?" * 5000)), id="optional parts of a pattern"),
    pytest.param(xsd("", pattern_type("(a|)" * 5000)), id="empty branches of a pattern"),
    pytest.param(xsd("", pattern_type("|".join(map(str, range(200_000))))), id="branches of a pattern"),
])
def test_schema_that_would_hold_libxml2_for_minutes_is_refused(db, schema):
    with pytest.raises(errors.ProgramLimitExceeded, match="XML Schema is too complex at line [12] "):
        db.execute("SELECT xquery_create_collection('c', %s)", [schema])


def test_circular_group_is_named(db):
    group = '<x:group xmlns="" name="g"><x:choice><x:group ref="g"/></x:choice></x:group>'
    with pytest.raises(errors.InvalidXmlDocument, match='group "g" has a circular definition'):
        db.execute("SELECT xquery_create_collection('c', %s)", [xsd("", group)])


def test_wide_schema_is_accepted(db):
    model = f"""<sequence>{elements(range(200), OPTIONAL)}{elements(range(200, 1200))}
                <choice maxOccurs="unbounded">{elements(range(1200, 1600))}</choice></sequence>"""
    assert scalar(db, "SELECT count(*) FROM xquery_dtd_path_tree(%s)", xsd(model)) > 1600


def test_long_pattern_is_accepted(db):
    accounts = "|".join(f"C{n}[0-9]{{2}}[A-Z]{{4}}[0-9]{{8,12}}" for n in range(150))
    assert scalar(db, "SELECT count(*) FROM xquery_dtd_path_tree(%s)", xsd("", pattern_type(accounts))) == 1


@pytest.mark.parametrize("call", ["normalize-unicode($text)", "collation-key($text, $uca)",
                                  "compare($text, 'b' || $text, $uca)", "contains($text, 'b', $uca)"])
def test_runs_of_combining_characters(db, call):
    query = f"count({call})"
    uca = "http://www.w3.org/2013/collation/UCA?normalization=yes"
    for text in "a" + "\u0f71" * 2000, ("a" + "\u0301\u0316" * 15) * 10_000:
        assert xquery(db, query, text=text, uca=uca) == "1"
    for text in "a" + "\u0f71" * 2001, "a" + "\u0f73" * 100_000, ("a" + "\u0301\u0316" * 750) * 100:
        with pytest.raises(errors.ProgramLimitExceeded, match="too many combining characters"):
            xquery(db, query, text=text, uca=uca)


@pytest.mark.parametrize("strategy", SQL_STRATEGIES)
def test_rows_stream_within_a_limit_that_the_whole_exceeds(db, strategy):
    make_family(db, 40_000)
    configure(db, strategy=strategy, max_memory="512kB")
    assert xquery_rows(db, NESTED) == nested_rows(1, 40_000)
    with pytest.raises(errors.ConfigurationLimitExceeded, match="xquery_wrapper.max_memory"):
        xquery(db, NESTED)


@each_strategy
def test_memory_may_run_out_at_any_point(db, strategy):
    make_family(db, 100)
    outcomes = set()
    for kilobytes in [*range(64, 256, 16), 65536]:
        configure(db, strategy=strategy, max_memory=str(kilobytes))
        try:
            outcomes.add(xquery(db, f"{NESTED}, (1 to 20000) ! <x/>"))
        except errors.ConfigurationLimitExceeded as error:
            assert f'"xquery_wrapper.max_memory" ({kilobytes} kB)' in str(error)
            outcomes.add(None)
    assert outcomes == {None, "".join(nested_rows(1, 100)) + "<x/>" * 20000}


@pytest.mark.parametrize("shape", deep(1))
def test_depth_gives_the_result_or_names_the_stack(db, shape):
    make_family(db, 3)
    query, result = deep(50_000)[shape]
    if shape in ("maps", "document"):
        assert xquery(db, query) == result
    else:
        with pytest.raises(errors.ProgramLimitExceeded, match="too deeply for the stack"):
            xquery(db, query)
    query, result = deep(100)[shape]
    assert xquery(db, query) == result


def test_view_that_queries_itself(db):
    db.execute("""CREATE VIEW endless AS SELECT xquery('doc("endless")') AS again""")
    # The server and the engine watch the same stack, and either may be the first to look.
    with pytest.raises(errors.Error, match="stack depth limit exceeded|too deeply for the stack"):
        xquery(db, 'doc("endless")')
    assert xquery(db, "1 + 1") == "2"


@each_strategy
def test_twelve_levels_of_tables(db, strategy):
    make_family(db, 12)
    configure(db, strategy=strategy)
    query = "data($p12/id)"
    for level in range(12, 0, -1):
        query = f"for $p{level} in {PARENTS}[id = $p{level - 1}/id + 1] return <a>{{ {query} }}</a>"
    assert xquery(db, f"let $p0 := <p><id>0</id></p> return {query}") == "<a>" * 12 + "12" + "</a>" * 12


@pytest.mark.parametrize("call", [
    pytest.param("xquery(query)", id="same text"),
    pytest.param("xquery(query || ', ' || n)", id="new text"),
    pytest.param("(SELECT xquery_rows(query, vars => jsonb_build_object('n', n)) LIMIT 1)", id="abandoned"),
    pytest.param("xquery(query || ', error()')", id="error"),
    pytest.param("xquery('count(//b)', ('<a>' || repeat('<b/>', 200) || '</a>')::xml)", id="context"),
])
def test_many_calls_leave_memory_flat(db, call):
    make_family(db, 5)
    db.execute(f"""
        CREATE FUNCTION repeat_call(query text, first int, last int) RETURNS void LANGUAGE plpgsql AS $$
        BEGIN
            FOR n IN first..last LOOP
                BEGIN
                    PERFORM {call};
                EXCEPTION WHEN raise_exception THEN
                END;
            END LOOP;
        END $$""")
    # In one transaction, whose end would hide what the calls leave in its memory.
    with db.transaction():
        db.execute("SELECT repeat_call(%s, 1, 300)", [NESTED])
        before = private_kilobytes(db)
        db.execute("SELECT repeat_call(%s, 301, 1800)", [NESTED])
        assert private_kilobytes(db) - before < 1024


def cancel_with_a_large_map(db):
    """The map takes some 55 MB, in small blocks."""
    db.execute("CREATE OR REPLACE VIEW cancel AS SELECT pg_cancel_backend(pg_backend_pid())")
    with pytest.raises(errors.QueryCanceled), db.transaction():
        xquery(db, """let $map := map:merge((1 to 150000) ! map { .: [.] })
                      return if ($map(1)?1 = 1) then (doc("cancel"), (1 to 1000000000000)[$map(-.)]) else ()""")


def test_the_next_call_frees_what_a_cancel_left(db):
    with db.transaction():
        empty = private_kilobytes(db)
        cancel_with_a_large_map(db)
        first = private_kilobytes(db)
        for _ in range(4):
            cancel_with_a_large_map(db)
        assert private_kilobytes(db) - first < (first - empty) / 2


def test_the_next_commit_frees_what_a_cancel_left(db):
    db.execute("SET work_mem = '1GB'")
    cancel_with_a_large_map(db)
    before = private_kilobytes(db)
    db.execute("SELECT 1")
    with db.transaction(), db.cursor("holds_22_megabytes") as cursor:
        cursor.execute("SELECT generate_series FROM generate_series(1, 400000)")
        assert cursor.fetchone() == (1,)
        assert private_kilobytes(db) - before < 15_000
