"""PubMed and GenBank: the wrapper paper's queries, what becomes a search, joins, and plain SQL."""
import subprocess

import pytest

from test.integration.queries import (column, configure, each_strategy, failure, query_failure, scalar, xquery,
                                      xquery_rows)
from test.integration.services import Reply, needs_data

pytestmark = needs_data

ARTICLES = 'doc("pubmed")//PubmedArticle'
PMID = "MedlineCitation/PMID"


def pmids(db, condition, **variables):
    return xquery(db, f"{ARTICLES}[{condition}]/data({PMID})", **variables)


@each_strategy
def test_figure_13(db, entrez, strategy):
    configure(db, strategy=strategy)
    [references] = xquery_rows(db, """
        FOR $n IN document("Nucleotide")//GBSeq
        WHERE $n/GBSeq_primary-accession = "X60065" OR $n/GBSeq_primary-accession = "AB000001"
        RETURN <GBRef> $n/GBSeq_references </GBRef>""")
    assert references.startswith("<GBRef><GBSeq_references>") and references.count("<GBReference>") == 2
    assert [request.parameters for request in entrez.requests] == [
        {"db": "nucleotide", "id": "X60065,AB000001", "retmode": "xml", "rettype": "gb", "tool": "xquery_wrapper",
         "email": "me@example.org"}]


def test_the_papers_spelling_gets_a_hint(db, entrez):
    error = query_failure(db, 'document("Nucleotide")//GBSeq[GBSeq_primary_accession = "X60065"]')
    assert error.message_primary.startswith("XPST0005") and "GBSeq_primary-accession" in error.message_hint
    assert entrez.requests == []


@each_strategy
def test_table_3(db, entrez, strategy):
    configure(db, strategy=strategy)
    abstracts = xquery_rows(db, """
        FOR $p IN document("PubMed")//PubmedArticle
        WHERE $p/MedlineCitation/PMID = (9997, 27797938, 1)
        RETURN <Paper>{ $p//Abstract }</Paper>""")
    assert len(abstracts) == 2 and "Electron paramagnetic resonance" in abstracts[0] and "Telomere" in abstracts[1]
    by_country = """
        FOR $p IN document("PubMed")//PubmedArticle
        WHERE $p//Author/LastName = "Strekas" AND $p//MedlineJournalInfo/Country = $country
        RETURN data($p/MedlineCitation/PMID)"""
    assert xquery(db, by_country, country="Netherlands") == "9997"
    assert xquery(db, by_country, country="Korea") == ""
    assert xquery(db, """
        FOR $p IN document("PubMed")//PubmedArticle
        WHERE $p//Author/LastName = ("Bao", "Olivero") AND $p//PubDate/Year >= 2000
        RETURN data($p/MedlineCitation/PMID)""") == "27797938"
    assert xquery(db, """
        FOR $p IN document("PubMed")//PubmedArticle
        WHERE $p/MedlineCitation/PMID = ("9997", "29768149", "30108519") AND $p//PubDate/Year >= 2000
        RETURN <Paper> FOR $a IN $p//Author WHERE $a/LastName = "O'Byrne" RETURN $a/ForeName </Paper>
        """) == "<Paper><ForeName>Paul M</ForeName></Paper><Paper/>"
    assert entrez.sent("term") == ["Strekas[AU]", "Strekas[AU]", "((Bao[AU] OR Olivero[AU]) AND 2000:3000[PDAT])"]
    assert entrez.sent("id") == ["9997,27797938,1", "9997", "9997", "27797938", "9997,29768149,30108519"]


@pytest.mark.parametrize("condition, term, result", [
    ('.//Author/LastName = "O\'Byrne"', '"O\'Byrne"[AU]', "29768149"),
    ('.//Author/LastName = "strekas"', "strekas[AU]", ""),
    ('.//Author[lower-case(LastName) = "strekas"]', "strekas[AU]", "9997"),
    ('.//Author/LastName/text() = "Strekas" or MedlineCitation/PMID = 12091962',
     "(Strekas[AU] OR 12091962[PMID])", "12091962 9997"),
    ('some $a in .//Author satisfies $a/LastName eq "Bao"', "Bao[AU]", "27797938"),
    (".//PubDate/Year < 1990", "1000:1990[PDAT]", "9997"),
    ("1990 = xs:integer(.//PubDate/Year)", "1990[PDAT]", "12091962"),
    ('contains(.//ArticleTitle, "etic studies of Chromatium flavo")', "(studies[TI] AND Chromatium[TI])", "9997"),
    ('starts-with(.//ArticleTitle, "Leucocyte telo")', "Leucocyte[TI]", "27797938"),
    ('.//Affiliation[contains(., ", Boston, Mass")]', "Boston[AD]", "27797938"),
    ('.//Author/LastName = "Bao" and not(.//PubDate/Year = 1999)', "Bao[AU]", "27797938"),
    ('.//Author/LastName = "Bao" and (.//PubDate/Year = 1999 or .//Language = "eng")', "Bao[AU]", "27797938"),
    ('.//Author/LastName = \'x"[AU] OR Bao[AU] &amp; *\'', '"x AU OR Bao AU"[AU]', ""),
    ('.//Author/LastName = "OR"', '"OR"[AU]', ""),
])
def test_conditions_become_terms_and_are_checked_again(db, entrez, condition, term, result):
    assert pmids(db, condition) == result
    assert entrez.sent("term") == [term]


@pytest.mark.parametrize("query", [
    'doc("pubmed")',
    f"count({ARTICLES})",
    f'{ARTICLES}[contains(.//ArticleTitle, "heme")]',
    f'{ARTICLES}[.//LastName = "Bao"]',  # an investigator has one too
    f"{ARTICLES}[.//PMID = 9997]",  # and so has a comment
    f'{ARTICLES}[.//Author/LastName != "Bao"]',
    f'{ARTICLES}[.//Author/LastName = "Bao" or .//Language = "eng"]',
    f'{ARTICLES}[every $a in .//Author satisfies $a/LastName = "Bao"]',
    f'{ARTICLES}[string(.//ArticleTitle) = ""]',
    f'{ARTICLES}[.//ArticleTitle/text() = "telomere length"]',
    'for $t at $i in doc("pubmed")//tuple where $t/id = 9997 return $i',
    'for $t in doc("pubmed")//tuple count $i where $t/id = 9997 return $i',
    'for $t in doc("pubmed")//tuple return <t>{ $t[id = 9997] }</t>',
])
def test_a_search_that_could_lose_a_match_is_refused(db, entrez, query):
    error = query_failure(db, query)
    assert error.message_primary == 'source "pubmed": the query gives nothing to search by'
    assert "id, term, record/PubmedArticle/MedlineCitation/PMID" in error.message_detail
    assert entrez.requests == []


def test_input_columns(db, entrez):
    tuples = 'doc("{}")//tuple[{}]/string-join((id, term, .//*[name() = "GBSeq_locus"]), "/")'
    assert xquery(db, tuples.format("nucleotide", 'id = ("5", "x60065", "X60065.1", "no such")')) == (
        "5/X60065 x60065/X60065 X60065.1/X60065")
    assert xquery(db, tuples.format("protein", 'term = "unnamed"')) == "CAA35997/unnamed/CAA35997"
    assert xquery(db, tuples.format("pubmed", 'term = "Bao[AU]" and id = (9997, 27797938)')) == "27797938/Bao[AU]"
    assert xquery(db, tuples.format("pubmed", 'id = 9997 or .//Article//LastName = "Strekas"')) == "9997"
    assert entrez.sent("rettype") == ["gb", "gp"]


def test_no_values_need_no_request(db, entrez):
    assert pmids(db, f"{PMID} = $ids", ids=[]) == pmids(db, f"{PMID} = $ids", ids=["1&db=x", ""]) == ""
    assert entrez.requests == []


def test_status_400_for_ids_that_do_not_exist(db, entrez):
    assert xquery(db, 'count(doc("nucleotide")//tuple[id = "ZZ1"])') == "0"
    assert entrez.sent("term") == ["ZZ1[ACCN]"]


JOINS = [
    f'for $p in doc("papers")//tuple, $a in {ARTICLES} where $a/{PMID} = $p/pmid return data($a//ArticleTitle)',
    f'for $a in {ARTICLES}, $p in doc("papers")//tuple where $a/{PMID} = $p/pmid return data($a//ArticleTitle)',
    'for $p in doc("papers")//tuple return <p>{ doc("pubmed")//tuple[id = $p/pmid]//ArticleTitle/text() }</p>/text()',
    'for $id in doc("papers")//pmid let $t := doc("pubmed")//tuple[id = $id] order by $id '
    'return data($t//ArticleTitle)',
    'doc("pubmed")//tuple[id = doc("papers")//pmid]//ArticleTitle/text()',
    'doc("cited")/cited/paper/data(ArticleTitle)',
]


@each_strategy
@pytest.mark.parametrize("join", JOINS)
def test_a_thousand_rows_join_in_five_requests(db, entrez, strategy, join):
    entrez.answer.add_articles(range(1, 1001))
    db.execute("""
        CREATE TABLE papers (pmid int PRIMARY KEY);
        INSERT INTO papers SELECT generate_series(1, 1000);
        CREATE FUNCTION cited() RETURNS xml LANGUAGE xquery STABLE AS $$ <cited>{
            for $p in doc("papers")//tuple
            return <paper id="{ $p/pmid }">{ doc("pubmed")//tuple[id = $p/pmid]//ArticleTitle }</paper>
        }</cited> $$""")
    configure(db, strategy=strategy)
    assert xquery_rows(db, join) == [f"Title {number}" for number in range(1, 1001)]
    assert [request.method for request in entrez.requests] == ["POST"] * 5


@each_strategy
def test_only_the_rows_that_pass_are_asked_for_and_each_once(db, entrez, strategy):
    configure(db, strategy=strategy)
    db.execute("""
        CREATE TABLE papers (n int PRIMARY KEY, pmid text, author text);
        INSERT INTO papers
        VALUES (1, '9997', 'Bao'), (2, '12091962', 'Olivero'), (3, NULL, NULL), (4, '9997', 'Bao')""")
    join = f'for $p in doc("papers")//tuple, $a in {ARTICLES} where {{}} and $p/n != 2 return data($p/n)'
    assert xquery(db, join.format(f"$a/{PMID} = $p/pmid")) == "1 4"
    assert entrez.sent("id") == ["9997"]
    assert xquery(db, join.format("$a//Author/LastName = $p/author")) == "1 4"
    assert entrez.sent("term") == ["Bao[AU]"] and len(entrez.requests) == 3


def test_a_record_keeps_its_identity(db, entrez):
    one, other = f"{ARTICLES}[{PMID} = 9997]", f'{ARTICLES}[.//Author/LastName = ("Strekas", "Bao")]'
    assert xquery(db, f"count({one} | {other}), count({one} intersect {other})") == "2 1"


def test_limit_stops_the_requests(db, entrez):
    entrez.answer.add_articles(range(1, 1001))
    query = f'{ARTICLES}[.//Author/LastName = "Many"]/data({PMID})'
    assert len(column(db, "SELECT xquery_rows(%s) LIMIT 201", query)) == 201
    assert len(column(db, "SELECT id FROM pubmed WHERE term = 'Many[AU]' LIMIT 3")) == 3
    assert [request.path[1:-5] for request in entrez.requests] == ["esearch", "efetch", "efetch", "esearch", "efetch"]
    assert xquery(db, f"count({query})") == "1000"


def test_a_search_beyond_pubmeds_reach_fails(db, entrez):
    entrez.answer.add_articles(range(100001, 110001))
    error = query_failure(db, f'{ARTICLES}[.//Author/LastName = "Many"]')
    assert error.message_primary.endswith("finds 10000 records, and PubMed gives only the first 9999")


def test_other_databases_are_listed_page_by_page(db, entrez):
    entrez.answer.records["protein"] = {
        str(gi): f"<GBSeq><GBSeq_primary-accession>P{gi}</GBSeq_primary-accession><GBSeq_other-seqids>"
                 f"<GBSeqid>gi|{gi}</GBSeqid></GBSeq_other-seqids></GBSeq>" for gi in range(2**32, 2**32 + 10001)}
    entrez.answer.fetch = lambda request, parameters: Reply(
        "<GBSet>" + "".join(entrez.answer.records["protein"][gi] for gi in parameters["id"].split(",")) + "</GBSet>")
    assert scalar(db, "SELECT count(DISTINCT id) FROM protein WHERE term = 'gi[UID]'") == 10001
    assert entrez.sent("retstart") == ["0", "10000"]


def test_a_source_under_a_view(db, entrez):
    db.execute(f"""CREATE FUNCTION papers() RETURNS xml LANGUAGE xquery STABLE AS $$ <papers>{{
        for $a in {ARTICLES}
        return <paper id="{{ $a/{PMID} }}" all="{{ $a//Author/LastName }}">{{
            $a//ArticleTitle, for $n in $a//Author/LastName return <by>{{ data($n) }}</by> }}</paper>
        }}</papers> $$""")
    assert xquery(db, 'doc("papers")//paper[by = "Olivero"]/data(ArticleTitle)').startswith("The treatment of AIDS")
    assert xquery(db, 'doc("papers")//paper[@id = 9997]/data(by)') == "Strekas"
    assert entrez.sent("term") == ["Olivero[AU]"] and entrez.sent("id") == ["12091962", "9997"]
    assert "nothing to search by" in query_failure(db, 'doc("papers")//paper[@all = "Bao Prescott"]').message_primary


@pytest.mark.parametrize("table, ids", [
    ("pubmed", "9997, 12091962, 27797938, 29768149, 30108519"), ("nucleotide", "5"), ("protein", "8")])
def test_the_records_are_valid_against_the_schema(db, entrez, tmp_path, table, ids):
    (tmp_path / "schema.xsd").write_text(scalar(db, "SELECT xquery_schema(%s)", table))
    tuples = xquery_rows(db, f'doc("{table}")//tuple[id = ({ids})]')
    assert len(tuples) == len(ids.split())
    subprocess.run(["xmllint", "--noout", "--schema", tmp_path / "schema.xsd", "-"], check=True,
                   input=f"<{table}>{''.join(tuples)}</{table}>".encode())


def test_explain_shows_the_request_and_makes_none(db, entrez):
    db.execute("CREATE USER MAPPING FOR PUBLIC SERVER ncbi OPTIONS (api_key 's3cret'); CREATE TABLE t (pmid text)")
    shown = "\n".join(
        column(db, "SELECT xquery_explain(%s)", f'{ARTICLES}[.//Author/LastName = "Bao"]') +
        column(db, "SELECT xquery_explain(%s)", f'for $t in doc("t")//tuple return {ARTICLES}[{PMID} = $t/pmid]') +
        column(db, "EXPLAIN SELECT * FROM pubmed WHERE id IN ('1', '2')"))
    assert f"GET {entrez.url}/esearch.fcgi?db=pubmed&term=Bao%5BAU%5D&" in shown
    assert f"with host variables: record/PubmedArticle/{PMID} = " in shown
    assert f"Source Call: GET {entrez.url}/efetch.fcgi?db=pubmed&id=1,2&" in shown
    assert "s3cret" not in shown and entrez.requests == []


def test_plain_sql(db, entrez):
    db.execute("CREATE TABLE t (pmid text, n int); INSERT INTO t VALUES ('9997', 1), ('1', 2), ('9997', 3), (NULL, 4)")
    assert column(db, "SELECT xquery_value('//PubDate/Year', record) FROM pubmed WHERE id = '9997'") == ["1976"]
    assert column(db, "SELECT id FROM pubmed WHERE term = 'Bao[AU]' OR id = '9997' ORDER BY 1") == ["27797938", "9997"]
    entrez.requests.clear()
    assert column(db, "SELECT n FROM t JOIN pubmed ON id = pmid ORDER BY n") == [1, 3]
    assert column(db, "SELECT id FROM t LEFT JOIN pubmed ON id = pmid ORDER BY n") == ["9997", None, "9997", None]
    assert column(db, "SELECT id FROM pubmed WHERE id = ANY (ARRAY(SELECT pmid FROM t))") == ["9997"]
    assert entrez.sent("id") == ["9997,1"] * 3
    assert "nothing to search by" in failure(db, "SELECT * FROM pubmed WHERE id > '1'").message_primary


@pytest.mark.parametrize("condition, rows, requests", [
    ("true", 1000, 5), ("pmid % 2 = 0", 500, 3), ("pmid <= 300", 300, 2), ("pmid <= 20 AND random() < pmid", 20, 20)])
def test_an_sql_join_sends_a_tables_ids_together(db, entrez, condition, rows, requests):
    entrez.answer.add_articles(range(1, 1001))
    db.execute("CREATE TABLE t (pmid int PRIMARY KEY); INSERT INTO t SELECT generate_series(1, 1000); ANALYZE t")
    assert scalar(db, f"""SELECT count(*) FILTER (WHERE xquery_value('//ArticleTitle', record) = 'Title ' || pmid)
                          FROM t JOIN pubmed ON id = pmid::text WHERE {condition}""") == rows
    assert len(entrez.requests) == requests and len(",".join(entrez.sent("id")).split(",")) == rows


def test_a_join_binds_an_input_even_where_another_is_given(db, entrez):
    db.execute("CREATE TABLE t AS SELECT 'Strekas[AU]' AS term FROM generate_series(1, 1000); ANALYZE t")
    assert scalar(db, "SELECT count(*) FROM t JOIN pubmed USING (term) WHERE id = '9997'") == 1000
    assert len(entrez.requests) == 2
