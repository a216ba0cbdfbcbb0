"""A session that makes call after call of every kind, half of them failing or abandoned, keeps its size."""
from test.integration.queries import NESTED, make_family, scalar
from test.integration.test_limits import private_kilobytes
from test.operations import estate

# In each, n is the number of the call.
SUCCEEDING = [
    f"xquery($q${NESTED}$q$)",
    f"xquery($q${NESTED}, $q$ || n)",
    "w_sum('BÖ')",
    """xquery('collection("papers")/paper[@year = 1901 + $n mod 20]', vars => jsonb_build_object('n', n))""",
    """xquery('doc("a names.xml")/names/name[1]')""",
    """xquery('replace("a1", "[a-z]" || $n || "|1", "x"), parse-json("[1]")?1', vars => jsonb_build_object('n', n))""",
    """xquery('sort(("b", "a"), "http://www.w3.org/2013/collation/UCA?lang=de"), //b', '<a><b/></a>')""",
    "xquery_store('papers', 'again.xml', '<paper year=\"1\"><title/><author/></paper>')",
    "xquery_schema('y_accounts')",
    "count(*) FROM xquery_dtd_path_tree('<!ELEMENT a (b*)> <!ELEMENT b EMPTY>')",
]
ABANDONED = [
    f"(SELECT xquery_rows($q${NESTED}$q$, vars => jsonb_build_object('n', n)) LIMIT 1)",
    """(SELECT xquery_export('collection("papers")', vars => jsonb_build_object('n', n)) LIMIT 1)""",
]
FAILING = [
    "xquery('for $x in ' || n)",
    """xquery('doc("y_accounts")/accounts/acount')""",
    f"xquery($q${NESTED} ! (if (. = '6 7') then error() else .)$q$)",
    f"xquery($q${NESTED}, sql:query('SELECT 1 / 0')$q$)",
    """xquery('parse-xml("<!DOCTYPE a [<!ENTITY e ''x''>]><a>&amp;e;<b></a>")')""",
    """xquery('matches("a", "(" || $n)', vars => jsonb_build_object('n', n))""",
    "xquery_store('papers', 'bad.xml', '<paper year=\"1\"><title/><author/><title/></paper>')",
    "count(*) FROM xquery_dtd_path_tree('<schema xmlns=\"http://www.w3.org/2001/XMLSchema\"><element/></schema>')",
]
CALLS = SUCCEEDING + ABANDONED + FAILING


def test_many_calls_leave_memory_flat(db, is_long):
    make_family(db, 5)
    estate.build(db)
    branches = "".join(f"WHEN {index} THEN PERFORM {call};" for index, call in enumerate(CALLS))
    db.execute(f"""
        CREATE FUNCTION count_failures(first int, last int, OUT failures int) LANGUAGE plpgsql AS $body$
        BEGIN
            failures := 0;
            FOR n IN first..last LOOP
                BEGIN
                    CASE n % {len(CALLS)} {branches} END CASE;
                EXCEPTION WHEN OTHERS THEN
                    failures := failures + 1;
                END;
            END LOOP;
        END $body$""")
    batch, warming, measured = (1000, 5, 100) if is_long else (200, 12, 15)
    sizes = []
    for first in range(0, (warming + measured) * batch, batch):
        failures = scalar(db, "SELECT count_failures(%s, %s)", first, first + batch - 1)
        assert failures == batch * len(FAILING) // len(CALLS)
        sizes.append(private_kilobytes(db))
    print(f"{sizes[warming - 1]} kB before {measured * batch} calls, and {sizes[-1]} kB after")
    assert sizes[-1] - sizes[warming - 1] < 1024
