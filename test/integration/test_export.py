"""xquery_export cuts a document into pieces, and computes each when it is asked for."""
from xml.etree import ElementTree

import pytest
from psycopg import errors

from test.integration.queries import NESTED, SQL_STRATEGIES, column, configure, make_family, nested_rows, xquery


@pytest.mark.parametrize("strategy", SQL_STRATEGIES)
def test_pieces_make_the_document(db, strategy):
    make_family(db, 20_000)
    configure(db, strategy=strategy)
    db.execute(f"CREATE FUNCTION family() RETURNS xml LANGUAGE xquery AS $$<family>{{ {NESTED} }}</family>$$")
    pieces = column(db, "SELECT xquery_export('doc(\"family\")')")
    assert len(pieces) > 1
    root = ElementTree.fromstring("\n".join(pieces))
    assert [f"<p>{p.text}</p>" for p in root] == nested_rows(1, 20_000)


@pytest.mark.parametrize("content", ["(1 to 50000) ! <b/>, 'text'", "'text', (1 to 50000) ! <b/>",
                                     "for $n in 1 to 50000 return (<b/>, $n[. = 49999])"])
def test_mixed_content_is_not_cut(db, content):
    query = f"<a>{{ {content} }}</a>"
    assert column(db, "SELECT xquery_export(%s)", query) == [xquery(db, query)]


def test_cursor_gets_the_start_before_the_end_is_computed(connect):
    db = connect(autocommit=False)
    db.execute("""DECLARE c CURSOR FOR SELECT xquery_export(
        '<a>{ for $n in 1 to 100000 return <b>{ 1 idiv (100000 - $n) }</b> }</a>')""")
    assert column(db, "FETCH c")[0].startswith("<a><b>0</b>")
    with pytest.raises(errors.DivisionByZero):
        db.execute("FETCH ALL c")


def test_declaration_and_doctype_come_with_the_first_piece(db):
    pieces = column(db, "SELECT xquery_export(%s)", """
        declare option output:omit-xml-declaration "no"; declare option output:doctype-system "a.dtd";
        <a>{ for $n in 1 to 50000 return <b/> }</a>""")
    assert pieces[0].startswith('<?xml version="1.0" encoding="UTF-8"?><!DOCTYPE a SYSTEM "a.dtd"><a><b/>')
    assert len(pieces) > 1
    assert len(ElementTree.fromstring("\n".join(pieces))) == 50000
