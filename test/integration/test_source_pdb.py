"""The Protein Data Bank: the wrapper paper's queries, and both file formats."""
import json

import pytest

from test.integration.queries import column, configure, each_strategy, failure, query_failure, scalar, xquery
from test.integration.services import DATA, ProteinDataBank, Reply, Service, needs_data

pytestmark = needs_data

MMCIF = """# a comment
data_9XYZ
_entry.id 9XYZ
_pdbx_database_status.recvd_initial_deposition_date 2027-08-01
_struct.title
;A <large> ring
 & its partner
;
_struct_keywords.pdbx_keywords 'Oxygen transport'
_struct_keywords.text 'heme, ring'
_exptl.method 'ELECTRON MICROSCOPY'
loop_
_audit_author.name
'Phillips Jr., G.N.'
"O'Neil, A."
loop_
_citation.id
_citation.title
_citation.journal_abbrev
_citation.journal_volume
_citation.page_first
_citation.year
_citation.pdbx_database_id_PubMed
1 Earlier Cell 1 2 2001 7
primary 'A ring' Nature 600 ? 2027 -1
_citation_author.citation_id primary
_citation_author.name 'Doe, J.'
loop_
_chem_comp.id
_chem_comp.mon_nstd_flag
_chem_comp.name
ALA y ALANINE
HEM . 'PROTOPORPHYRIN IX CONTAINING FE'
HOH . WATER
loop_
_atom_site.group_PDB
_atom_site.id
ATOM 1
ATOM 2
ATOM 3
"""


@pytest.fixture
def pdb(db):
    with Service(ProteinDataBank()) as service:
        db.execute(f"""
            CREATE SERVER rcsb FOREIGN DATA WRAPPER xquery_wrapper OPTIONS (
                kind 'pdb', search_url '{service.url}/search', files_url '{service.url}/files/', retries '0');
            IMPORT FOREIGN SCHEMA sources FROM SERVER rcsb INTO public""")
        yield service


def phrase(attribute, value):
    return {"type": "terminal", "service": "text",
            "parameters": {"attribute": attribute, "operator": "contains_phrase", "value": value}}


def ask(db, pdb, condition, result):
    """The result, the search, and the entries that were downloaded."""
    pdb.requests.clear()
    answer = xquery(db, f'FOR $e IN document("PDB")//entry WHERE {condition} RETURN {result}')
    return answer, json.loads(pdb.requests[0].body)["query"], [target[7:11] for target in pdb.targets()[1:]]


@each_strategy
def test_table_4(db, pdb, strategy):
    configure(db, strategy=strategy)
    assert ask(db, pdb, '$e//chemicalName = "N-BUTYL ISOCYANIDE"', "<A> $e/author </A>") == (
        "<A><author>R.D.SMITH</author><author>J.S.OLSON</author><author>G.N.PHILLIPS JR.</author></A>",
        phrase("chem_comp.name", "N-BUTYL ISOCYANIDE"), ["101M"])

    answer, search, files = ask(
        db, pdb, '$e/classification = "RNA" OR $e/idCode = "1CRN" OR $e//chemicalName = "ACETATE ION" OR '
        '$e/keyword = "HEME"', 'concat($e/idCode, ":", $e/technique)')
    assert answer.split(":X-RAY DIFFRACTION") == ["101M", " 1CRN", " 1K6P", " 4P5J", ""]
    assert search["logical_operator"] == "or" and len(search["nodes"]) == 4
    assert files == ["101M", "1CRN", "1K6P", "4P5J"]

    assert ask(db, pdb, '$e/keyword = "HEME"', "data($e/author[1])") == (
        "R.D.SMITH", phrase("struct_keywords.text", "HEME"), ["101M"])

    answer, search, files = ask(db, pdb, '$e/classification = "HYDROLASE" OR $e/idCode = "4P5J"',
                                "<J> $e/journal/(name, volume, page, year) </J>")
    assert answer == ("<J><name>PROTEIN SCI.</name><volume>11</volume><page>418</page><year>2002</year></J>"
                      "<J><name>NATURE</name><volume>511</volume><page>366</page><year>2014</year></J>")
    assert search["nodes"][0] == phrase("struct_keywords.pdbx_keywords", "HYDROLASE") and "5PTI" not in answer


def test_ids_need_no_search(db, pdb):
    assert xquery(db, 'doc("pdb")//tuple[id = ("4hhb", "0000", "../x")]/concat(id, .//idCode)') == "4hhb4HHB"
    assert pdb.targets() == ["/files/4HHB.pdb", "/files/0000.pdb", "/files/0000.cif"]


def test_no_hits_paging_and_limit(db, pdb):
    assert xquery(db, 'doc("pdb")//entry[keyword = \'NO "SUCH" \\ WORD\']') == ""
    db.execute("ALTER SERVER rcsb OPTIONS (ADD page_size '1')")
    query = 'doc("pdb")//entry[classification = "OXYGEN TRANSPORT"]/data(idCode)'
    assert xquery(db, query) == "101M 4HHB"
    pdb.requests.clear()
    assert column(db, "SELECT xquery_rows(%s) LIMIT 1", query) == ["101M"]
    assert pdb.targets() == ["/search", "/files/101M.pdb"]


def test_an_entry_without_a_flat_file(db, pdb):
    pdb.answer.files["9XYZ.cif"] = MMCIF
    assert scalar(db, "SELECT record FROM pdb WHERE id = '9xyz'") == (
        "<entry><idCode>9XYZ</idCode><classification>OXYGEN TRANSPORT</classification>"
        "<depositionDate>2027-08-01</depositionDate><title>A &lt;LARGE&gt; RING &amp; ITS PARTNER</title>"
        "<keyword>HEME</keyword><keyword>RING</keyword><technique>ELECTRON MICROSCOPY</technique>"
        "<author>G.N.PHILLIPS JR.</author><author>A.O'NEIL</author><journal><title>A RING</title>"
        "<author>J.DOE</author><name>NATURE</name><volume>600</volume><year>2027</year></journal>"
        "<chemical><id>HEM</id><chemicalName>PROTOPORPHYRIN IX CONTAINING FE</chemicalName></chemical></entry>")


def test_faults(db, pdb):
    search = 'doc("pdb")//entry[keyword = "HEME"]'
    for replies, cause in [
        ([Reply('{"total_count": 3, "result_se')], "cut off"),
        ([Reply((DATA / "pdb" / "rcsb_search.json").read_text())], "lists record 1AB2, but"),
        ([None, Reply(pdb.answer.files["101M.pdb"][:81 * 50])], "101M.pdb: it is cut off before its END record"),
        ([None, Reply("<html>Maintenance</html>")], "neither a PDB nor an mmCIF file"),
        ([None, Reply("", 503)], "status 503"),
    ]:
        pdb.faults += replies
        message = query_failure(db, search).message_primary
        assert message.startswith('source "pdb": ') and cause in message


def parsed(db, text, path):
    return column(db, "SELECT xquery_rows(%s, xquery_parse_pdb(%s))", f"/entry/{path}/string()", text)


def test_continued_lines_are_joined_before_they_are_split(db):
    myoglobin, protease = ((DATA / "pdb" / name).read_text() for name in ("101M.pdb", "1k6p.pdb"))
    assert parsed(db, myoglobin, "keyword")[-2:] == ["HEME", "OXYGEN TRANSPORT"]
    assert parsed(db, myoglobin, "depositionDate") == ["1997-12-13"]
    assert parsed(db, protease, "(depositionDate, journal/(pmid, doi))") == [
        "2001-10-16", "11790852", "10.1110/PS.2520102"]
    assert parsed(db, protease, "journal/author")[4:6] == ["S.S.YANG", "Y.GAO"]
    assert parsed(db, protease, "chemical[id = 'XN3']/chemicalName") == [
        "N-[2(R)-HYDROXY-1(S)-INDANYL]-5-[(2(S)-TERTIARY BUTYLAMINOCARBONYL)-4(BENZO[1,3]DIOXOL-5-YLMETHYL)-"
        "PIPERAZINO]-4(S)-HYDROXY-2(R)-PHENYLMETHYLPENTANAMIDE"]


@pytest.mark.parametrize("path", sorted(DATA.glob("pdb/*.pdb")), ids=lambda path: path.name)
def test_line_ends_and_padding_make_no_difference(db, path):
    text = path.read_text()
    trimmed = "\ufeff" + "\r\n".join(line.rstrip() for line in text.splitlines()).replace(" ", "\u00a0")
    assert parsed(db, text, "idCode") == [path.stem.upper()]
    assert scalar(db, "SELECT xquery_parse_pdb(%s)", trimmed) == scalar(db, "SELECT xquery_parse_pdb(%s)", text)


@pytest.mark.parametrize("text, cause", [
    ("", "neither a PDB nor an mmCIF file"), (MMCIF[:-3], "cut off or malformed"), ("data_x\n_a 'b", "malformed"),
    ("HEADER    A\nHEADER    B\n", "holds 2 entries")])
def test_text_that_is_no_entry(db, text, cause):
    assert cause in failure(db, "SELECT xquery_parse_pdb(%s)", text).message_primary
