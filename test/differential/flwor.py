"""Generates the clauses of a FLWOR expression. A clause that binds variables also gives the scope after it."""
from dataclasses import replace

from test.differential import conditions, scalars, sequences
from test.differential.column_types import Family
from test.differential.literals import collation
from test.differential.marks import mark
from test.differential.scope import MOST_LOOPS, Scope, Tuples
from test.differential.wide import lookups, windows

Clauses = tuple[str, Scope]


def bind_row(s: Scope, name: str, source: Tuples) -> Clauses:
    inner = s.in_loop().with_row(name, source.relation)
    modifiers = mark(" allowing empty") if s.chance(0.05 * s.exotic) else ""
    if s.chance(0.12):
        position = s.name("$at")
        modifiers += mark(f" at {position}")
        inner = inner.with_value(position, Family.NUMBER)
    return f"for {name}{modifiers} in {source.text}\n", inner


def for_row(s: Scope) -> Clauses:
    return bind_row(s, s.name("$r"), sequences.tuples(s, filtered=0.08))


def joined_row(s: Scope) -> Clauses:
    """A row that is related to those before it, in a predicate or in a where clause."""
    related = bool(s.rows or s.values)
    if s.chance(0.3 if related else 0.15):
        return bind_row(s, s.name("$r"), sequences.tuples(s, filtered=1))
    text, inner = for_row(s)
    return text + (where(inner) if s.chance(0.9 if related else 0.4) else ""), inner


def two_rows(s: Scope) -> Clauses:
    first, middle = for_row(s)
    second, inner = for_row(middle)
    tests = [conditions.join(middle)] if s.rows else []
    tests.append(conditions.row_filter(inner))
    return f"{first.rstrip()},{second.removeprefix('for')}" + mark(f"where {' and '.join(tests)}\n"), inner


def for_value(s: Scope) -> Clauses:
    name, family = s.name("$v"), s.family()
    source = sequences.values(s.deeper(), family, filtered=0.7 if s.rows else 0.2)
    if s.chance(0.75):
        source = f"distinct-values({source})"
    return f"for {name} in {source}\n", s.in_loop().with_value(name, family)


def for_range(s: Scope) -> Clauses:
    name = s.name("$v")
    return f"for {name} in {s.word('(1,2,2) (3,0) 1')}\n", s.in_loop().with_value(name, Family.NUMBER)


def window(s: Scope) -> Clauses:
    name, position, source = s.name("$w"), s.name("$at"), sequences.tuples(s.deeper())
    return (f"for tumbling window {name} in {source.text} start at {position} when {position} mod 2 = 1\n",
            s.in_loop().with_list(name, source.relation).with_value(position, Family.NUMBER))


def let_value(s: Scope) -> Clauses:
    name, family = s.name("$v"), s.family()
    return mark(f"let {name} := {scalars.scalar(s, family)}\n"), s.with_value(name, family)


def let_list(s: Scope) -> Clauses:
    name, source = s.name("$list"), sequences.tuples(s, filtered=0.9)
    return mark(f"let {name} := {source.text}\n"), s.with_list(name, source.relation)


def let_row(s: Scope) -> Clauses:
    """A look-up, which may find nothing."""
    name, source = s.name("$r"), sequences.tuples(s.deeper(), filtered=1)
    return mark(f"let {name} := ({source.text})[{s.word('1 1 last()')}]\n"), s.with_row(name, source.relation)


def count(s: Scope) -> Clauses:
    name = s.name("$n")
    limit = mark(f"where {name} {s.word('<= <= > =')} {s.word('1 2 3')}\n") if s.chance(0.5) else ""
    return mark(f"count {name}\n") + limit, s.with_value(name, Family.NUMBER)


def where(s: Scope) -> str:
    return mark(f"where {conditions.row_filter(s) if s.rows else conditions.condition(s)}\n")


def order_key(s: Scope) -> str:
    family = s.family()
    direction = s.one_of(["", "", " ascending", " descending", " descending"])
    empties = s.one_of(["", "", "", " empty least", " empty greatest"])
    collated = f" collation {collation(s)}" if family == Family.STRING and s.chance(0.15 * s.exotic) else ""
    return scalars.scalar(s, family) + mark(direction) + mark(empties) + mark(collated)


def order_by(s: Scope) -> str:
    more = "".join(mark(f", {order_key(s)}") for _ in range(s.one_of([0, 0, 1, 2])))
    return mark(f"{'stable ' if s.chance(0.1) else ''}order by {order_key(s)}{more}\n")


def group_by(s: Scope, outer: Scope) -> Clauses:
    """The FLWOR's own rows become lists, and its values, which become sequences, go out of use."""
    grouped = replace(s, rows=outer.rows, values=outer.values, lists=(*outer.lists, *s.rows[len(outer.rows):]))
    keys = []
    for _ in range(s.one_of([1, 1, 1, 2])):
        name, family = s.name("$key"), s.family()
        keys.append((name, scalars.scalar(s, family)))
        grouped = grouped.with_value(name, family)
    if s.chance(0.5):
        return f"group by {', '.join(f'{name} := {key}' for name, key in keys)}\n", grouped
    lets = "".join(f"let {name} := {key}\n" for name, key in keys)
    return f"{lets}group by {', '.join(name for name, _ in keys)}\n", grouped


def middle_clause(s: Scope) -> Clauses:
    loops = s.loops < MOST_LOOPS
    return s.choose((3 * loops, lambda: joined_row(s)), (0.4 * loops, lambda: for_value(s)),
                    (2, lambda: let_value(s)), (2 * loops, lambda: let_list(s)), (0.7 * loops, lambda: let_row(s)),
                    (0.7, lambda: count(s)), (0.4, lambda: (order_by(s), s)),
                    (1, lambda: (mark(f"where {conditions.condition(s)}\n"), s)),
                    (3 * loops * s.wide, lambda: lookups.by_key(s)), (loops * s.wide, lambda: lookups.let_chain(s)),
                    (2 * loops * s.wide, lambda: lookups.allowing_empty(s)))


def clauses(outer: Scope) -> Clauses:
    """Everything up to the word "return"."""
    text, s = outer.choose(
        (14, lambda: joined_row(outer)), (3 * (outer.loops + 2 <= MOST_LOOPS), lambda: two_rows(outer)),
        (2, lambda: for_value(outer)), (0.4 * outer.exotic, lambda: for_range(outer)),
        (0.3 * outer.exotic, lambda: window(outer)), (1.5 * outer.wide, lambda: windows.window(outer)))
    for _ in range(s.one_of([0, 0, 0, 1, 1, 2])):
        clause, s = middle_clause(s)
        text += clause
    if s.chance(0.15):
        clause, s = group_by(s, outer)
        text += clause + (where(s) if s.chance(0.25) else "")
    if s.chance(0.45):
        text += order_by(s)
    if s.chance(0.07):
        clause, s = count(s)
        text += clause
    return text, s
