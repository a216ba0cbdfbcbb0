-- One of everything that a user can make with the extension. The names sort against the order of creation.
CREATE SCHEMA "Sales ""EU""";
CREATE TABLE "Sales ""EU""".orders (id int PRIMARY KEY, customer int, total numeric(8, 2));
INSERT INTO "Sales ""EU""".orders SELECT n, n % 3, n * 1.5 FROM generate_series(1, 300) n;
CREATE TABLE customers (id int PRIMARY KEY, name text, secret text);
INSERT INTO customers VALUES (0, 'Ann & Co', 's'), (1, 'Bö', 's'), (2, '<Cy>', 's');
GRANT SELECT (id, name) ON customers TO pg_monitor;

CREATE FUNCTION z_module() RETURNS void LANGUAGE xquery AS
    'module namespace z = "urn:z"; declare function z:loud($s) { upper-case($s) };';
CREATE FUNCTION y_accounts() RETURNS xml LANGUAGE xquery STABLE AS $$
    <accounts>{
        for $c in doc("customers")/customers/tuple
        return <account name="{ $c/name }">{ doc('Sales "EU".orders')/orders/tuple[customer = $c/id]/total }</account>
    }</accounts> $$;
CREATE FUNCTION x_totals() RETURNS xml LANGUAGE xquery STABLE SECURITY DEFINER AS $$
    import module namespace z = "urn:z" at "z_module";
    <totals>{ doc("y_accounts")//account ! <sum of="{ z:loud(@name) }">{ sum(total) }</sum> }</totals> $$;
CREATE FUNCTION w_sum(name text) RETURNS numeric LANGUAGE xquery STABLE AS 'data(doc("x_totals")//sum[@of = $name])';
CREATE VIEW v_sums AS SELECT w_sum('BÖ');
CREATE MATERIALIZED VIEW u_sums AS SELECT x_totals()::text;

-- Functions that a restore calls while it loads rows and builds indexes.
CREATE FUNCTION t_title(body xml) RETURNS text LANGUAGE xquery IMMUTABLE AS 'string($body/memo/title)';
CREATE TABLE memos (body xml CHECK (xquery_exists('/memo', body)), title text GENERATED ALWAYS AS (t_title(body)) STORED);
CREATE INDEX ON memos (t_title(body));
INSERT INTO memos VALUES ('<memo><title>Lunch</title></memo>');

-- A table and a function that each depend on the other.
CREATE TABLE tickets (id int PRIMARY KEY);
CREATE FUNCTION next_ticket() RETURNS int LANGUAGE xquery STABLE AS 'max((0, doc("tickets")//id)) + 1';
ALTER TABLE tickets ALTER id SET DEFAULT next_ticket();
INSERT INTO tickets DEFAULT VALUES;

SELECT xquery_create_collection('papers', '<!ENTITY % parts SYSTEM "parts.ent"> %parts;
    <!ELEMENT paper (title, author+)> <!ATTLIST paper year CDATA #REQUIRED>',
    resources => '{"parts.ent": "<!ELEMENT title (#PCDATA)> <!ELEMENT author (#PCDATA)>"}');
SELECT xquery_store('papers', n || '.xml', format(E'<!--\t\\N--><paper year="%s">\n <title>No. %s\\</title>%s</paper>',
                                                  1900 + n, n, repeat('<author>A&#13;</author>', n)))
FROM generate_series(1, 20) n;
CREATE INDEX ON papers.paper (xquery_number(year));
GRANT USAGE ON SCHEMA papers TO pg_monitor;
GRANT SELECT ON ALL TABLES IN SCHEMA papers TO pg_monitor;

SELECT xquery_create_collection('parcels', $$
    <xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema" targetNamespace="urn:post" elementFormDefault="qualified">
        <xs:element name="parcel"><xs:complexType>
            <xs:sequence>
                <xs:element name="grams" type="xs:int"/>
                <xs:element name="stop" type="xs:string" maxOccurs="unbounded"/>
            </xs:sequence>
            <xs:attribute name="sent" type="xs:date"/>
        </xs:complexType></xs:element>
    </xs:schema> $$);
SELECT xquery_store('parcels', 'p' || n, format('<parcel xmlns="urn:post" sent="2020-01-0%s"><grams>%s</grams>%s</parcel>',
                                                n, 250 * n, repeat('<stop>Köln</stop>', n)))
FROM generate_series(1, 3) n;

-- The second document moves "line" from a column to a table.
SELECT xquery_create_collection('Loose notes');
SELECT xquery_store('Loose notes', 'a', '<note xmlns:p="urn:p" p:n="1"><line>One <b>bold</b></line></note>');
SELECT xquery_store('Loose notes', 'b', '<note><line>Two</line><line>Three</line><?seen yes?></note>');

CREATE FUNCTION s_library() RETURNS xml LANGUAGE xquery STABLE SET search_path = "Loose notes", public AS $$
    <library>{ collection("papers")/paper[@year > 1918]/title, doc("papers/1.xml")//author, doc("a")//b }</library> $$;
CREATE MATERIALIZED VIEW r_library AS SELECT s_library()::text;

CREATE SERVER lint FOREIGN DATA WRAPPER xquery_wrapper OPTIONS (kind 'program', program 'xmllint');
CREATE FOREIGN TABLE tidy (page text, record xml) SERVER lint OPTIONS (arguments '--html --xmlout --nonet -', stdin 'page');
CREATE FUNCTION q_tidied() RETURNS xml LANGUAGE xquery STABLE AS '<q>{ doc("tidy")/tidy/tuple[page = "<p>One<p>Two"]//p }</q>';

-- Only ever explained, so no request is made.
CREATE SERVER shelf FOREIGN DATA WRAPPER xquery_wrapper OPTIONS (kind 'http', url 'http://127.0.0.1/api');
CREATE USER MAPPING FOR PUBLIC SERVER shelf OPTIONS (api_key 'it''s a key');
CREATE FOREIGN TABLE books (author text OPTIONS (path 'author'), record xml)
SERVER shelf OPTIONS (request '/books?by={author}', record '/books/book');
CREATE FUNCTION p_books() RETURNS xml LANGUAGE xquery STABLE AS '<p>{ doc("books")/books/tuple/record/book }</p>';

CREATE FUNCTION z_shout(word text) RETURNS text LANGUAGE sql IMMUTABLE RETURN upper(word) || '!';
CREATE FUNCTION "a names.xml"() RETURNS xml LANGUAGE ddxmi STABLE AS $$
    <DDXMI>
        <DDXMI.isequivalent>
            <source>/names</source>
            <target><targ type="0">/customers</targ></target>
            <target><targ type="0">/paper</targ></target>
            <target><targ type="0">/totals</targ></target>
            <source>/names/name</source>
            <target><targ type="0" operation="z_shout">/customers/tuple/name</targ></target>
            <target><targ type="0">/paper/title</targ></target>
            <target><targ type="0">/totals/sum</targ></target>
        </DDXMI.isequivalent>
        <documentspec><local>customers</local><local>papers/3.xml</local><local>x_totals</local></documentspec>
    </DDXMI> $$;
