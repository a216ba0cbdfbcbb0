"""Generates the bodies of whole queries. Each gives elements."""
from test.differential import flwor, queries, sequences
from test.differential.column_types import Family
from test.differential.marks import mark
from test.differential.schema import Relation
from test.differential.scope import Scope
from test.differential.wide import recursion, windows
from test.differential.wide.tables import HOLDER


def several_tables(s: Scope) -> str:
    """No path starts from rows of both, since the order between documents is the implementation's to choose."""
    sources = [sequences.tuples(s.deeper(), filtered=0.4) for _ in range(s.one_of([2, 2, 3]))]
    common = [column for column in sources[0].relation.columns
              if all(column.name in (other.name for other in source.relation.columns) for source in sources)]
    if not common:
        return queries.nested(s, 0)
    name = s.name("$r")
    inner = s.in_loop().with_row(name, Relation("several", common, "", stored=False))
    clauses = (flwor.where(inner) if s.chance(0.5) else "") + (flwor.order_by(inner) if s.chance(0.5) else "")
    return (f"(for {name} in ({', '.join(source.text for source in sources)})\n"
            f"{clauses}return {queries.element(inner, 0)})")


def joined_lists(s: Scope) -> str:
    clauses, inner = flwor.joined_row(s)
    listed = sequences.values(inner, s.one_of([Family.STRING, Family.NUMBER]), filtered=1)
    return (f'({clauses}return <row id="{{{inner.rows[-1].text}/*[1]}}">'
            f'{{string-join({listed}{mark(" ! string()") if s.chance(0.3) else ""}, ", ")}}</row>)')


def over_holder(s: Scope) -> str:
    holder = next(relation for relation in s.draft.relations if relation.name == HOLDER)
    clauses, inner = flwor.bind_row(s, s.name("$r"), sequences.tuples(s, holder, filtered=0.4))
    if s.chance(0.3):
        more, inner = flwor.for_value(inner)
        clauses += more
    return f"({clauses}{flwor.order_by(inner) if s.chance(0.3) else ''}return {queries.element(inner, 0)})"


def body(s: Scope) -> str:
    return s.choose(
        (3, lambda: windows.among_others(s)),
        (2, lambda: windows.top_of_each_group(s)),
        (1.5, lambda: windows.groups_within_groups(s)),
        (1.5, lambda: several_tables(s)),
        (1, lambda: joined_lists(s)),
        (2, lambda: over_holder(s)),
        (1.5, lambda: recursion.elements(s)),
    )
