"""Generates expressions that give many tuples, or many values of a family."""
from test.differential import conditions, flwor, scalars
from test.differential.column_types import Family
from test.differential.literals import literal
from test.differential.marks import mark
from test.differential.schema import Relation
from test.differential.scope import Scope, Tuples
from test.differential.wide import lookups, recursion, structured
from test.differential.wide.tables import TREE

POSITIONS = ("1", "1", "2", "3", "0", "1.5", "last()", "last()", "last() - 1", "position() < 3", "position() <= 3",
             "position() > 1", "position() = 2 to 4", "position() != last()", "position() mod 2 = 0")


def table(s: Scope, relation: Relation) -> Tuples:
    steps = f"/{relation.name}/tuple" if s.chance(0.9) else s.word("//tuple /*/tuple /*/*")
    return Tuples(f'doc("{relation.name}"){steps}', relation)


def predicate(s: Scope, relation: Relation) -> str:
    return mark(f"[{conditions.row_filter(s.in_loop().with_row('.', relation))}]")


def sliced(s: Scope, text: str) -> str:
    """Some of the items of a path or a parenthesized expression, by position."""
    return s.choose(
        (5, lambda: text + mark(f"[{s.one_of(POSITIONS)}]")),
        (2, lambda: f"subsequence({text}, {s.word('1 1 2 0 1.5')}, {s.word('1 2 3 0 2.5')})"),
        (0.5, lambda: f"subsequence({text}, {s.word('2 3 -1')})"),
        (1, lambda: f"{s.word('head tail')}({text})"),
        (s.exotic, lambda: f"reverse({text})"),
        (s.exotic / 2, lambda: f"remove({text}, 2)"),
    )


def returned_tuples(s: Scope, relation: Relation) -> str:
    name = s.name("$r")
    clauses, inner = flwor.bind_row(s, name, tuples(s, relation, filtered=0.1))
    if s.chance(0.25) and inner.queries:  # repeats the row for each match
        more, inner = flwor.for_row(inner)
        clauses += mark(more + flwor.where(inner))
    ordering = flwor.order_by(inner) if s.chance(0.6) else ""
    return f"({clauses}{flwor.where(inner) if s.chance(0.5) else ''}{ordering}return {name})"


def combined(s: Scope, relation: Relation) -> str:
    operator = s.word("| union intersect except ,")
    return f"({tuples(s, relation, filtered=0.9).text} {operator} {tuples(s, relation, filtered=0.9).text})"


def declared_lookup(s: Scope, relation: Relation) -> str:
    name, family = s.name("local:rows"), s.one_of(relation.columns).type.family
    body = tuples(s.in_prolog().with_value("$key", family), relation, filtered=1).text
    s.declare(f"function {name}($key){s.one_of(['', ' as element(tuple)*'])} {{ {body} }}")
    return f"{name}({scalars.leaf(s, family)})"


def declared_list(s: Scope, relation: Relation) -> str:
    name = s.name("$global")
    s.declare(f"variable {name} := {tuples(s.in_prolog(), relation).text}")
    return name


def tuples(s: Scope, relation: Relation | None = None, filtered: float = 0.7) -> Tuples:
    """Tuples of the relation, or of any; `filtered` is the chance of a predicate."""
    lists = [known for known in s.lists if relation is None or known.relation is relation]
    if lists and (not s.queries or s.chance(0.6)):
        chosen = s.recent(lists)
        text, filtered = chosen.text, filtered / 3
        kind = chosen.relation
    else:
        self_joins = [row.relation for row in s.rows[-1:] if row.relation.stored]
        kind = relation or s.one_of(s.draft.relations + self_joins)
        inner, peers = s.deeper(), [row.text for row in s.rows if row.relation is kind]
        text = s.choose(
            (22, lambda: table(s, kind).text),
            (3 * s.queries, lambda: returned_tuples(inner, kind)),
            (1.5 * s.queries * s.exotic, lambda: combined(inner, kind)),
            (0.7 * s.queries, lambda: declared_lookup(s, kind)),
            (0.4 * s.queries, lambda: declared_list(s, kind)),
            (s.exotic / 2, lambda: f"({table(s, kind).path(s.one_of(kind.columns))}/..)"),
            (2 * s.exotic * bool(peers),
             lambda: f"{s.one_of(peers)}/{s.word('following-sibling:: preceding-sibling:: ../')}tuple"),
            (3 * s.queries * s.wide, lambda: lookups.tuples(inner, kind)),
            (6 * s.queries * (kind.name == TREE), lambda: recursion.tuples(inner)),
        )
    if s.chance(filtered):
        text += predicate(s, kind)
    if s.chance(0.25 if text.startswith("(for") else 0.08):
        text = sliced(s, text)
        if s.chance(0.2):
            text += predicate(s, kind)
    return Tuples(text, kind)


def values(s: Scope, family: Family, filtered: float = 0.6) -> str:
    """Atomic values, or column elements that atomize to them."""
    if structured.fits(s, family) and s.chance(0.5):
        return structured.members(s, family)
    if s.wide and s.queries and s.chance(0.2):
        return lookups.values(s.deeper(), family)
    holders = [known.relation for known in s.lists if known.columns(family)] if s.chance(0.8) else []
    holders = holders or [relation for relation in s.draft.relations if Tuples("", relation).columns(family)]
    if not holders:
        return f"({literal(s, family)}, {literal(s, family)})"
    source = tuples(s, s.one_of(holders), filtered)

    def column() -> str:
        return source.path(s.one_of(source.columns(family)))

    def mapped() -> str:
        return f"({source.text} ! ({scalars.scalar(s.in_loop().with_row('.', source.relation), family)}))"

    def returned() -> str:
        clauses, inner = flwor.bind_row(s, s.name("$r"), source)
        ordering = flwor.order_by(inner) if s.chance(0.3) else ""
        return f"({clauses}{flwor.where(inner) if s.chance(0.4) else ''}{ordering}" \
               f"return {scalars.scalar(inner, family)})"

    text = s.choose((12, column), (3, returned), (1, mapped),
                    (0.7, lambda: f"{column()}[. {conditions.comparator(s)} {literal(s, family)}]"),
                    (s.exotic, lambda: f"({column()} {s.word('| ,')} {column()})"))
    if s.chance(0.15):
        text = f"distinct-values({text})"
    return sliced(s, text if s.chance(0.2) else f"({text})") if s.chance(0.06) else text
