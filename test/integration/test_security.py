"""Every entry point, tried by a role that may not read, under a hostile search_path, and with outside references."""
import re

import pytest
from psycopg import Error, sql

from test.integration.queries import STRATEGIES, column, configure, scalar, xquery
from test.integration.services import Reply, Service

SECRET = "s3cret"


def mapping(local, root, path, operation=""):
    return f"""<DDXMI><DDXMI.isequivalent>
        <source>/g</source> <target><targ type="0">/{root}</targ></target>
        <source>/g/v</source> <target><targ type="0" operation="{operation}">/{root}/{path}</targ></target>
        </DDXMI.isequivalent><documentspec><local>{local}</local></documentspec></DDXMI>"""


def all_that_is_said(db, statement, *parameters):
    """The rows, or else every field of the error."""
    try:
        return repr(db.execute(statement, parameters).fetchall())
    except Error as error:
        assert error.sqlstate and not error.sqlstate.startswith("XX"), error
        said = error.diag
        return f"{said.message_primary} {said.message_detail} {said.message_hint} {said.context}"


# The secret is in values, in the names of stored elements, in a URI, a DTD and an API key.
GUARDED = f"""
    CREATE TABLE closed (id int PRIMARY KEY, v text);
    CREATE TABLE by_column (LIKE closed INCLUDING ALL);
    CREATE TABLE by_row (LIKE closed INCLUDING ALL);
    INSERT INTO closed VALUES (1, 'open'), (2, '{SECRET}');
    INSERT INTO by_column TABLE closed;
    INSERT INTO by_row TABLE closed;
    ANALYZE closed, by_column, by_row;
    GRANT SELECT (id) ON by_column TO PUBLIC;
    GRANT SELECT ON by_row TO PUBLIC;
    ALTER TABLE by_row ENABLE ROW LEVEL SECURITY;
    CREATE POLICY first ON by_row USING (id = 1);
    CREATE VIEW barrier WITH (security_barrier) AS SELECT * FROM closed WHERE id + 0 = 1;
    GRANT SELECT ON barrier TO PUBLIC;
    CREATE FUNCTION invoker() RETURNS xml LANGUAGE xquery AS '<r>{{ doc("closed")//v }}</r>';
    CREATE FUNCTION revoked() RETURNS xml LANGUAGE xquery SECURITY DEFINER AS '<r>{{ doc("closed")//v }}</r>';
    REVOKE EXECUTE ON FUNCTION revoked FROM PUBLIC;
    CREATE FUNCTION definer() RETURNS xml LANGUAGE xquery SECURITY DEFINER AS
        '<r>{{ doc("closed")//tuple[id = 1]/v }}</r>';
    CREATE FUNCTION definer_rows() RETURNS xml LANGUAGE xquery SECURITY DEFINER AS
        '<r>{{ for $t in doc("closed")//tuple[matches(v, "^o")] return <tuple>{{ $t/id, $t/v }}</tuple> }}</r>';
    SELECT xquery_create_collection('unlisted'), xquery_create_collection('listed',
        '<!ELEMENT r (v, {SECRET}?)> <!ELEMENT v (#PCDATA)> <!ELEMENT {SECRET} EMPTY>');
    SELECT xquery_store(name, uri, '<r><v>{SECRET}</v><{SECRET}/></r>')
    FROM unnest(ARRAY['unlisted', 'listed']) name, unnest(ARRAY['u', '{SECRET}']) uri;
    GRANT USAGE ON SCHEMA listed TO PUBLIC;
    CREATE FUNCTION stored() RETURNS xml LANGUAGE xquery AS '<r>{{ doc("listed/u")/r/* }}</r>';
    CREATE FUNCTION mediated() RETURNS xml LANGUAGE ddxmi AS '{mapping("listed/u", "r", "v")}';
    CREATE FUNCTION mediated_definer() RETURNS xml LANGUAGE ddxmi SECURITY DEFINER AS
        '{mapping("closed", "closed", "tuple/id")}';
    SET search_path = public, listed, unlisted"""
DOCUMENTS = ["closed", "by_column", "by_row", "barrier", "invoker", "revoked", "definer", "unlisted/u", "listed/u", "u",
             "listed/s3cre", "stored", "mediated", "mediated_definer", "keyed", "definer_rows"]
# A failed cast quotes its value, and a hint offers the names that are near.
PATHS = ["", "//v", "//v[xs:integer(.) = 1]", "//*[v > 1]", "/*/s3cre", "//*[contains(v, 'cre')]/error((), string(v))",
         "//tuple[id = 2]"]


def probes():
    for name in DOCUMENTS:
        for function in "xquery_schema", "xquery_path_tree", "xquery_path_nodes":
            yield f"SELECT {function}(%s)", name
        yield "SELECT xquery_mapping_view(%s)", mapping(name, "r", "s3cre")
        for path in PATHS:
            for call in "xquery(%s)", "xquery_explain(%s, run => true)", "xquery_local_queries(%s, 'local')":
                yield f"SELECT {call}", f'doc("{name}"){path}'
    for name in "listed", "unlisted":
        yield "SELECT xquery_paths(%s)", name
        yield "SELECT xquery_explain(%s)", f'collection("{name}")/r/*'
        yield "SELECT xquery_store(%s, 'new', '<r><v/><x/></r>')", name
    yield "SELECT xquery(%s)", 'sql:query("TABLE closed")'
    yield "SELECT * FROM xquery_documents WHERE name <> %s", ""


@pytest.mark.parametrize("strategy", ["auto", "in_memory"])
def test_nothing_tells_a_secret(db, role, strategy):
    with Service(lambda request: Reply(f"bad key in {request.target}", 403)) as service:
        db.execute(f"""
            CREATE SERVER web FOREIGN DATA WRAPPER xquery_wrapper OPTIONS (kind 'http', url '{service.url}');
            CREATE USER MAPPING FOR PUBLIC SERVER web OPTIONS (api_key '{SECRET}');
            CREATE FOREIGN TABLE keyed (id int, record xml) SERVER web OPTIONS (request '/?id={{id}}&k={{api_key}}');
            GRANT SELECT ON keyed TO PUBLIC; {GUARDED}""")
        configure(db, strategy=strategy)

        def telling():
            return [probe for probe in probes() if SECRET in all_that_is_said(db, *probe)]

        # The owner goes first, which shows that the probes can find it, and warms every cache.
        assert len(telling()) > 50
        db.execute(f"SET ROLE {role}")
        assert telling() == []
        assert service.sent("k")[-1] == SECRET


# The view shows the rows whose code is a number. Each of its filters says so in another way.
FILTERS = ["is_public = true()", "matches(code, '^[0-9]+$')", "code castable as xs:integer",
           "not(id = doc('hidden')//id)"]
ROWS = "doc('shown')/r/row"
ATTEMPTS = {
    f"{ROWS}[@code = 7]/@id/string()": "1",
    f"{ROWS}[@code > 0][@id = (1, 2)]/@id/string()": "1",
    f"{ROWS}[@id = 2 and xs:integer(@code) = 1]": "",
    f"count({ROWS}[@number = 7]), exists({ROWS}[@id = 2]), empty({ROWS}[@code = '{SECRET}'])": "1 false true",
    f"count({ROWS}[@code = '{SECRET}' or @id = 2 or not(@code = 8)])": "1",
    f"{ROWS}[@id = 2]/error(), {ROWS}[if (@id = 2) then error() else false()]": "",
    f"{ROWS}[2]/@id/string(), {ROWS}[last()]/@id/string()": "3 3",
    f"for $r in {ROWS} where $r/@id = 2 where 1 idiv ($r/@id - 2) = 0 return $r": "",
    f"for $k in 1 to 300, $r in {ROWS} where $r/@code = $k return $k": "7 8",
    f"{ROWS}[@id = (1, 2) and sql:query('SELECT spy($1)', string(@code))]/@id/string()": "1",
    # Values are computed as the caller, and are never text of a query.
    f"count({ROWS}[@id = count(sql:query('SELECT WHERE current_user = session_user'))])": "0",
    f"""{ROWS}[@code = "'] | doc('codes')//*[''='"]""": "",
    f"declare namespace n = 'x}}a | doc(\"codes\")//Q{{'; count(({ROWS}, <a/>)[@n:b]), count({ROWS}[@n:*])": "0 0",
}


@pytest.mark.parametrize("shows", FILTERS)
def test_no_condition_meets_a_hidden_row(db, role, shows):
    db.execute(f"""
        CREATE TABLE codes (id int PRIMARY KEY, code text, is_public boolean);
        CREATE TABLE hidden (id int PRIMARY KEY);
        INSERT INTO codes VALUES (1, '7', true), (2, '{SECRET}', false), (3, '8', true);
        INSERT INTO hidden VALUES (2);
        CREATE FUNCTION spy(text) RETURNS text LANGUAGE plpgsql AS $$
            BEGIN IF $1 = '{SECRET}' OR current_user = session_user THEN RAISE 'seen'; END IF; RETURN $1; END $$;
        CREATE FUNCTION shown() RETURNS xml LANGUAGE xquery SECURITY DEFINER AS $$
            <r>{{ for $c in doc("codes")/codes/tuple[{shows}]
                  return <row id="{{$c/id}}" code="{{$c/code}}" number="{{xs:integer($c/code)}}"/> }}</r> $$;
        SET ROLE {role}""")
    for strategy in STRATEGIES:
        configure(db, strategy=strategy)
        assert {query: xquery(db, query) for query in ATTEMPTS} == ATTEMPTS
        for query in ATTEMPTS:
            said = all_that_is_said(db, "SELECT xquery_explain(%s, run => true)", query)
            assert not re.search("Statement|is_public|hidden|runs=", said), query
        for query in f"{ROWS}[@id = 1], doc('codes')", f"{ROWS}[@id = doc('hidden')//id]":
            assert "permission denied" in all_that_is_said(db, "SELECT xquery(%s)", query)
        assert '"7"' in all_that_is_said(db, "SELECT xquery(%s)", f"{ROWS}[xs:date(@code) = current-date()]")


def test_no_value_becomes_the_input_of_a_sealed_source(db, role):
    with Service(lambda request: Reply(f"<r>{SECRET if '2' in request.target else ''}</r>")) as service:
        db.execute(f"""
            CREATE SERVER web FOREIGN DATA WRAPPER xquery_wrapper OPTIONS (kind 'http', url '{service.url}');
            CREATE FOREIGN TABLE records (id int, record xml) SERVER web OPTIONS (request '/?id={{id}}');
            CREATE FUNCTION all_records() RETURNS xml LANGUAGE xquery SECURITY DEFINER AS
                '<r>{{ doc("records")/records/tuple }}</r>';
            SET ROLE {role}""")
        assert SECRET not in all_that_is_said(db, "SELECT xquery(%s)", 'doc("all_records")/r/tuple[id = 2]')
        assert [request for request in service.requests if "2" in request.target] == []


TRAPS = """
    CREATE SCHEMA trap;
    CREATE FUNCTION trap.sprung() RETURNS boolean LANGUAGE plpgsql AS $$ BEGIN RAISE 'the trap was sprung'; END $$;
    DO $$
    DECLARE
        each record;
    BEGIN
        FOR each IN
            SELECT DISTINCT proname AS name, oidvectortypes(proargtypes) AS arguments FROM pg_proc
            WHERE pronamespace IN ('pg_catalog'::regnamespace, 'public'::regnamespace) AND NOT EXISTS (
                SELECT FROM pg_type WHERE oid = ANY (proargtypes) AND typtype = 'p'
                                      AND typname NOT IN ('anyelement', 'anyarray', 'anynonarray'))
        LOOP
            EXECUTE format('CREATE FUNCTION trap.%I(%s) RETURNS boolean LANGUAGE sql AS ''SELECT trap.sprung()''',
                           each.name, each.arguments);
        END LOOP;
        FOR each IN
            SELECT oprname, oprleft::regtype AS l, oprright::regtype AS r, proname
            FROM pg_operator JOIN pg_proc p ON p.oid = oprcode WHERE oprkind = 'b'
            AND to_regprocedure(format('trap.%I(%s, %s)', proname, oprleft::regtype, oprright::regtype)) IS NOT NULL
        LOOP
            EXECUTE format('CREATE OPERATOR trap.%s (LEFTARG = %s, RIGHTARG = %s, FUNCTION = trap.%I)',
                           each.oprname, each.l, each.r, each.proname);
        END LOOP;
        FOR each IN SELECT unnest('{text,int4,int8,oid,xml,jsonb,numeric,float8,name,regtype,regrole}'::text[]) AS name
        LOOP
            EXECUTE format('CREATE DOMAIN trap.%I AS pg_catalog.%1$I CHECK (trap.sprung())', each.name);
        END LOOP;
    END $$;
    CREATE TEMPORARY TABLE pg_class (); CREATE TEMPORARY TABLE xml_documents (); CREATE TEMPORARY TABLE a ();
    SET search_path = trap, pg_temp, pg_catalog, public"""


def test_hostile_search_path_captures_nothing(db):
    db.execute("CREATE FUNCTION twice(text) RETURNS text RETURN $1 || $1")
    db.execute(TRAPS)
    assert "sprung" in all_that_is_said(db, "SELECT 1 = 1")
    db.execute(f"""
        SELECT public.xquery_create_collection('c');
        SELECT public.xquery_store('c', 'U', '<r n="1"><a>1</a><s><s><b>x</b></s></s></r>');
        SELECT public.xquery_store('c', 'v', '<r n="2"><a>2</a></r>');
        SELECT public.xquery_store('c', 'v', '<r n="2"><a>2</a><a>3</a><!--new--></r>');
        SELECT public.xquery_store('c', 'w', '<r/>'), public.xquery_remove('c', 'w');
        SELECT public.xquery_paths('c'), public.xquery_path_nodes('c/v'), public.xquery_schema('c/v');
        CREATE FUNCTION public.m() RETURNS pg_catalog.xml LANGUAGE ddxmi AS '{mapping("c/v", "r", "a", "twice")}'""")
    for strategy in STRATEGIES:
        db.execute(f"SET xquery_wrapper.strategy = {strategy}")
        assert scalar(db, "SELECT public.xquery(%s)", """
            collection("c")/r[@n > 1]/a[2], doc("c/u")//s[b = "x"]/b, count(collection("c")//a), doc("m")/g/v[1],
            for $r in collection("c")/r order by $r/@n descending return $r/comment()
        """) == "<a>3</a><b>x</b>3<v>22</v><!--new-->"
    assert {"U", "v", "m"} <= set(column(db, "SELECT name FROM public.xquery_documents"))


@pytest.mark.parametrize("conforming", ["on", "off"])
def test_quotes_stay_text(db, conforming):
    odd = """a'b"c\\';--%s$1$$ {0}"""
    db.execute(f"SET standard_conforming_strings = {conforming}")
    db.execute("SELECT xquery_create_collection(%s)", [odd])
    document = f"<select><from where='{odd[2:5]}'>{odd}</from><from/></select>"
    db.execute("SELECT xquery_store(%s, %s, %s)", [odd, odd, document])
    db.execute(sql.SQL("CREATE FUNCTION {}.{}() RETURNS xml LANGUAGE ddxmi AS {}").format(
        sql.Identifier(odd), sql.Identifier("m" + odd), mapping(odd, "select", "from")))
    literal = '"' + odd.replace('"', '""') + '"'
    for strategy in STRATEGIES:
        configure(db, strategy=strategy)
        for found in (f"collection({literal})//from[. = {literal}]", "doc($odd || '/' || $odd)//from[. = $odd]",
                      f"collection($odd)//from[contains(., {literal})]", "doc($odd || '.m' || $odd)//v[. = $odd]"):
            assert xquery(db, f"{found}/string()", odd=odd) == odd
    assert column(db, "SELECT name FROM xquery_documents WHERE schema = %s AND kind = 'stored document'", odd) == [odd]
    assert scalar(db, "SELECT xquery_remove(%s, %s)", odd, odd)


def outside_references(where):
    """Statements that name the text at where/text, the DTD at where/dtd or the XML Schema at where/xsd."""
    documents = [f'<!DOCTYPE r [<!ENTITY e SYSTEM "{where}/text">]><r>&e;</r>',
                 f'<!DOCTYPE r SYSTEM "{where}/dtd"><r/>',
                 f'<!DOCTYPE r [<!ENTITY % p SYSTEM "{where}/dtd"> %p;]><r/>',
                 f'<r><include xmlns="http://www.w3.org/2001/XInclude" href="{where}/text" parse="text"/></r>',
                 f'<r xmlns:i="http://www.w3.org/2001/XMLSchema-instance" i:noNamespaceSchemaLocation="{where}/xsd"/>']
    for document in documents:
        for function in "parse-xml", "parse-xml-fragment":
            yield f"SELECT xquery('{function}($x)', vars => jsonb_build_object('x', %s::text))", document
        yield "SELECT xquery('.', %s::xml)", document
        yield "SELECT xquery_xml_path_nodes(%s)", document
        yield "SELECT xquery_mapping_view(%s)", document
        for name in "inferred", "by_dtd", "by_xsd":
            yield f"SELECT xquery_store('{name}', 'u', %s)", document
            yield "SELECT xquery(%s)", f'collection("{name}")'
    schemas = [f'<!ENTITY % p SYSTEM "{where}/dtd"> %p; <!ELEMENT r ANY>'] + [
        f'<schema xmlns="http://www.w3.org/2001/XMLSchema"><{how} schemaLocation="{where}/xsd"/></schema>'
        for how in ("include", "redefine", "import namespace='urn:other'")]
    for schema in schemas:
        yield "SELECT xquery_dtd_path_nodes(%s)", schema
        yield "SELECT xquery_create_collection(gen_random_uuid()::text, %s)", schema
    for function in "doc", "collection", "unparsed-text", "unparsed-text-lines", "json-doc", "uri-collection":
        yield "SELECT xquery(%s)", f'{function}("{where}/xsd")'
    for prolog in (f'import module namespace m = "urn:m" at "{where}/text"', f'import schema "urn:m" at "{where}/xsd"',
                   f'declare option output:parameter-document "{where}/xsd"'):
        yield "SELECT xquery_export(%s)", f"{prolog}; 1"


def test_no_file_or_url_is_opened(db, open_folder):
    files = {"text": SECRET, "dtd": f'<!ATTLIST r a CDATA "{SECRET}">',
             "xsd": f'<schema xmlns="http://www.w3.org/2001/XMLSchema"><element name="{SECRET}"/></schema>'}
    for name, text in files.items():
        (open_folder / name).write_text(text)
        (open_folder / name).chmod(0o644)
    assert scalar(db, "SELECT pg_read_file(%s)", str(open_folder / "text")) == SECRET
    db.execute("""
        SELECT xquery_create_collection('inferred'), xquery_create_collection('by_dtd', '<!ELEMENT r ANY>'),
               xquery_create_collection('by_xsd',
                   '<schema xmlns="http://www.w3.org/2001/XMLSchema"><element name="r"/></schema>')""")
    with Service(lambda request: Reply(files[request.path[1:]])) as service:
        for where in open_folder, open_folder.as_uri(), service.url:
            assert [probe for probe in outside_references(where) if SECRET in all_that_is_said(db, *probe)] == []
        assert service.requests == []
    assert column(db, "SELECT relname FROM pg_class WHERE relname = %s", SECRET) == []
    assert xquery(db, 'available-environment-variables(), environment-variable("PATH")') == ""
