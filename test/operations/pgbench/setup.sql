-- Every committed state satisfies what the two procedures check, so a query that mixes two states fails.
CREATE TABLE branches (id int PRIMARY KEY, total int NOT NULL);
CREATE TABLE accounts (id int PRIMARY KEY, branch int NOT NULL, balance int NOT NULL);
INSERT INTO branches SELECT n, 0 FROM generate_series(0, 9) n;
INSERT INTO accounts SELECT n, n % 10, 0 FROM generate_series(0, 99) n;

CREATE PROCEDURE define_bank(edition int) LANGUAGE plpgsql AS $body$
BEGIN
    EXECUTE format($sql$ CREATE OR REPLACE FUNCTION bank() RETURNS xml LANGUAGE xquery STABLE AS $$
        <bank first="%s" last="%1$s">{
            for $b in doc("branches")/branches/tuple
            return <branch>{ $b/total, doc("accounts")/accounts/tuple[branch = $b/id]/balance }</branch>
        }</bank> $$ $sql$, edition);
END $body$;
CALL define_bank(0);

CREATE PROCEDURE check_tables(strategy text) LANGUAGE plpgsql AS $body$
BEGIN
    PERFORM set_config('xquery_wrapper.strategy', strategy, true);
    ASSERT xquery_value('doc("bank")/bank/@first = doc("bank")/bank/@last')::boolean, 'two editions of a view';
    ASSERT xquery_value('count(doc("bank")//branch[total = sum(balance)])') = '10', 'two snapshots in a query';
    -- The server's own parser reads what the tagger merged.
    ASSERT (SELECT count(*) FROM (SELECT xquery_rows('doc("bank")//branch')) AS r(branch)
            WHERE xpath_exists('/branch[count(balance) = 10 and total = sum(balance)]', branch)) = 10,
        'two snapshots in a merge';
END $body$;

SELECT xquery_create_collection('declared', '<!ELEMENT r (a*)> <!ELEMENT a (#PCDATA)> <!ATTLIST r n CDATA #REQUIRED>');
SELECT xquery_create_collection('inferred');

CREATE PROCEDURE store(collection text, uri int, n int, ending text) LANGUAGE sql AS $$
    SELECT xquery_store(collection, uri::text, format('<r n="%s">%s%s</r>', n, repeat(format('<a>%s</a>', n), n), ending))
$$;
DO $$ BEGIN
    FOR uri IN 1..5 LOOP
        CALL store('declared', uri, 1, '');
        CALL store('inferred', uri, 1, '');
    END LOOP;
END $$;

CREATE PROCEDURE check_collections(strategy text) LANGUAGE plpgsql AS $body$
BEGIN
    PERFORM set_config('xquery_wrapper.strategy', strategy, true);
    ASSERT xquery_value('count(collection("declared")/r[@n = count(a)][every $a in a satisfies $a = @n])') = '5',
        'a torn document in "declared"';
    ASSERT (SELECT count(*) FROM (SELECT xquery_rows('collection("inferred")/r')) AS r(root)
            WHERE xpath_exists('/r[@n = count(a[. = ../@n])]', root)) = 5, 'a torn document in "inferred"';
    ASSERT xquery_value('let $r := doc("inferred/3")/r return $r/@n = count($r/a)')::boolean, 'a torn document by name';
END $body$;
