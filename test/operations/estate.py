"""A database with one of everything, and the check that all of it still works."""
from pathlib import Path

import pytest
from psycopg import errors

from test.integration.queries import column, scalar, xquery

TOTALS = '<totals><sum of="ANN &amp; CO">22725</sum><sum of="BÖ">22425</sum><sum of="&lt;CY&gt;">22575</sum></totals>'
LIBRARY = ('<library><title>No. 19\\</title><title>No. 20\\</title><author>A&#xD;</author>'
           '<b xmlns:p="urn:p">bold</b></library>')
ANSWERS = {
    "SELECT x_totals()": TOTALS,
    "TABLE u_sums": TOTALS,
    "TABLE v_sums": 22425,
    "SELECT title FROM memos WHERE t_title(body) = 'Lunch'": "Lunch",
    "SELECT next_ticket()": 2,
    "SELECT s_library()": LIBRARY,
    "TABLE r_library": LIBRARY,
    """SELECT xquery('doc("papers/1.xml")')""":
        '<!--\t\\N--><paper year="1901">\n <title>No. 1\\</title><author>A&#xD;</author></paper>',
    """SELECT xquery('collection("Loose notes")//line/string()')""": "One bold Two Three",
    """SELECT xquery('doc("parcels/p1"), count(collection("parcels")/*[*:grams > 300]/*:stop)')""":
        '<parcel xmlns="urn:post" sent="2020-01-01"><grams>250</grams><stop>Köln</stop></parcel>5',
    """SELECT xquery('string-join(doc("a names.xml")/names/name, "|")')""":
        "ANN &amp; CO!|BÖ!|&lt;CY&gt;!|No. 3\\|22725|22425|22575",
    "SELECT q_tidied()": "<q><p>One</p><p>Two</p></q>",
    """SELECT trim(line) FROM xquery_explain('doc("p_books")/p/book[author = "Le Guin"]') line
       WHERE line LIKE '%GET%'""": "GET http://127.0.0.1/api/books?by=Le%20Guin",
}
DEPENDENCIES = """
    SELECT DISTINCT p.proname || ' on ' || pg_describe_object(refclassid, refobjid, refobjsubid)
    FROM pg_depend JOIN pg_proc p ON classid = 'pg_proc'::regclass AND objid = p.oid AND deptype = 'n'
    ORDER BY 1"""


def build(db):
    db.execute(Path(__file__).with_name("estate.sql").read_text())


def check_answers(db):
    assert {statement: scalar(db, statement) for statement in ANSWERS} == ANSWERS


def check_changes(db):
    """New documents get new positions, are validated, and may still add tables."""
    db.execute("""
        SELECT xquery_store('papers', 'new.xml', '<paper year="2000"><title>New</title><author>N</author></paper>');
        SELECT xquery_store('Loose notes', 'c', '<note><tag>x</tag><tag>y</tag></note>');
        SELECT xquery_remove('papers', '2.xml')""")
    assert xquery(db, 'count(collection("papers")), collection("papers")[last()]//title/string()') == "20 New"
    assert column(db, 'SELECT count(*) FROM "Loose notes".tag') == [2]
    with pytest.raises(errors.InvalidXmlDocument, match='expected "title"'):
        db.execute("""SELECT xquery_store('papers', 'bad.xml', '<paper year="1"><author/></paper>')""")
    with pytest.raises(errors.InvalidXmlDocument, match="heavy"):
        db.execute("""SELECT xquery_store('parcels', 'x', '<parcel xmlns="urn:post"><grams>heavy</grams></parcel>')""")
