"""Which namespaces are in scope, and where they are declared, is the same however an element comes to be written."""
import pytest

from test.integration.queries import PARENTS, configure, each_strategy, make_family, xquery

PROLOG = """declare namespace n = "urn:n";
            declare variable $a := attribute n:a { 1 };
            declare variable $other := attribute { QName("urn:other", "n:a") } { 2 };"""
N = 'xmlns:n="urn:n"'
OTHER = 'xmlns:n="urn:other"'


@each_strategy
@pytest.mark.parametrize("content, expected", [
    ("<w>{ $a }<n:c/></w>", f'<w {N} n:a="1"><n:c/></w>'),
    ("<w>{ $a, (<n:c/>)[1] }</w>", f'<w {N} n:a="1"><n:c/></w>'),
    ("<w>{ $a }<v>{ $a }</v></w>", f'<w {N} n:a="1"><v n:a="1"/></w>'),
    ("<w>{ $a }</w>, <n:c/>, <w>{ $a }</w>", f'<w {N} n:a="1"/><n:c {N}/><w {N} n:a="1"/>'),
    ("<w>{ $a[false()] }<n:c/></w>", f"<w><n:c {N}/></w>"),
    ("<w>{ $other }<n:c/></w>", f'<w {OTHER} n:a="2"><n:c {N}/></w>'),
    ("<w>{ $a }<v>{ $other }<n:c/></v><n:c/></w>", f'<w {N} n:a="1"><v {OTHER} n:a="2"><n:c {N}/></v><n:c/></w>'),
    (f"<w>{{ $a }}<n:v {OTHER}><n:c {N}/></n:v></w>", f'<w {N} n:a="1"><n:v {OTHER}><n:c {N}/></n:v></w>'),
])
def test_prefix_of_a_copied_attribute_is_declared_once(db, strategy, content, expected):
    make_family(db, 2)
    configure(db, strategy=strategy)
    assert xquery(db, f"{PROLOG} <r>{{ for $p in {PARENTS} return ({content}) }}</r>") == f"<r>{expected * 2}</r>"


@each_strategy
def test_nested_element_of_an_inner_view_does_not_inherit_its_parents_prefix(db, strategy):
    make_family(db, 1)
    db.execute(f"""
        CREATE FUNCTION below() RETURNS xml LANGUAGE xquery STABLE AS $$
            declare namespace n = "urn:n"; <x>{{ for $p in {PARENTS} return <n:j><b>{{ $p/id }}</b></n:j> }}</x> $$;
        CREATE FUNCTION above() RETURNS xml LANGUAGE xquery STABLE AS $$
            <y>{{ for $j in doc("below")/x/* return <a>{{ $j }}</a> }}</y> $$""")
    configure(db, strategy=strategy)
    assert xquery(db, 'doc("above")//id[. is .], doc("above")//b ! in-scope-prefixes(.)') == "<id>1</id>xml"
