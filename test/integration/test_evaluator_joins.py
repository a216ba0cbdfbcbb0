"""A join whose key SQL cannot compute reads its inner table once, and not once for each outer row."""
import re

import pytest

SOURCES = {"tables": ('doc("buyers")/buyers/tuple', 'doc("offers")/offers/tuple'),
           "collection": ('doc("market/all.xml")/market/buyer', 'doc("market/all.xml")/market/offer')}


@pytest.fixture
def market(db):
    db.execute("""
        CREATE TABLE buyers AS SELECT id, nullif(id % 17, 3)::text AS budget FROM generate_series(1, 60) id;
        CREATE TABLE offers AS SELECT id, nullif(id % 7, 2)::text AS price FROM generate_series(1, 40) id;
        ALTER TABLE buyers ADD PRIMARY KEY (id); ALTER TABLE offers ADD PRIMARY KEY (id);
        SELECT xquery_create_collection('market');
        SELECT xquery_store('market', 'all.xml', xquery('<market>{
            doc("buyers")//tuple ! <buyer>{ * }</buyer>, doc("offers")//tuple ! <offer>{ * }</offer> }</market>'));
        ANALYZE""")
    return db


@pytest.mark.parametrize("source", SOURCES)
@pytest.mark.parametrize("inner", [
    "count(for $o in OFFERS where $b/budget > 2 * $o/price return $o)",
    "for $o in OFFERS where 2 * $o/price = $b/budget return $o/id",
    "for $o in OFFERS[id != '5'] where xs:integer($o/price) ge xs:integer($b/budget) let $n := $o/id return $n | $b",
    "count((for $o in OFFERS where 2 * $o/price = $b/budget return $o) | OFFERS[1])",
])
def test_the_inner_rows_are_read_once(market, source, inner):
    buyers, offers = SOURCES[source]
    query = f"for $b in {buyers} return <b>{{ {inner.replace('OFFERS', offers)} }}</b>"
    results = set()
    for strategy in ("in_memory", "decorrelated", "auto"):
        market.execute(f"SET xquery_wrapper.strategy = {strategy}")
        results.add(market.execute("SELECT xquery(%s)", [query]).fetchone()[0])
    assert len(results) == 1
    explained = "\n".join(line for line, in market.execute("SELECT xquery_explain(%s, run => true)", [query]))
    assert max(map(int, re.findall(r"runs=(\d+)", explained))) == 1, explained
