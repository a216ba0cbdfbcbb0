"""Generates expressions that are fit for where, if, satisfies and predicates."""
from test.differential import scalars, sequences
from test.differential.column_types import Family
from test.differential.literals import collation, external, lexical_form, literal, quoted
from test.differential.marks import mark
from test.differential.scope import Scope
from test.differential.wide import values

GENERAL = "= = != != < <= <= > >= >="
VALUE = "eq eq ne ne lt le le gt ge ge"


def comparator(s: Scope) -> str:
    return s.word(GENERAL if s.chance(0.75) else VALUE)


def comparison(s: Scope) -> str:
    family = s.family()
    sides = [scalars.scalar(s, family), scalars.operand(s, family)]
    if sides[0] == sides[1] and s.chance(0.9):
        sides[1] = literal(s, family)
    if s.chance(0.2):
        sides.reverse()
    return f"{sides[0]} {comparator(s)} {sides[1]}"


def join(s: Scope) -> str:
    """Relates the innermost row to an outer row or value, usually by equality and often by a key."""
    row, outer_rows = s.rows[-1], s.rows[:-1]
    pairs: list[tuple[float, str, str]] = []
    for column in row.relation.columns:
        pairs += [(4, row.path(column), name) for name, family in s.values if family == column.type.family]
        for outer in outer_rows:
            for other in outer.columns(column.type.family):
                foreign = (column.references == outer.relation.name and other == outer.relation.columns[0]
                           or other.references == row.relation.name and column == row.relation.columns[0])
                keys = (column in row.relation.key) + (other in outer.relation.key)
                weight = 1 + 20 * foreign + 2 * keys + 2 * (column.type == other.type)
                pairs.append((weight * (3 if outer is outer_rows[-1] else 1), row.path(column), outer.path(other)))
    if not pairs:
        return condition(s)
    _, left, right = s.draft.rng.choices(pairs, [pair[0] for pair in pairs])[0]
    if s.chance(0.3):
        left, right = right, left
    return mark(f"{left} {s.word('= = = eq') if s.chance(0.8) else comparator(s)} {right}", "true()")


def row_filter(s: Scope) -> str:
    """A condition on a row just bound."""
    if len(s.rows) == 1 and not s.values:  # nothing to join, and most conditions alone would leave too few rows
        return condition(s) if s.chance(0.6) else f"{condition(s)} or {condition(s)}"
    return s.choose((9, lambda: join(s)), (2, lambda: f"{join(s)} and {condition(s)}"),
                    (0.7, lambda: f"{join(s)} {s.word('and and or')} {join(s)}"), (1.5, lambda: condition(s)))


def membership(s: Scope) -> str:
    family = s.family()
    members = s.choose(
        (3, lambda: f"({literal(s, family)}, {literal(s, family)}, {scalars.operand(s, family)})"),
        (1, lambda: external(s, family, many=True)),
        (family == Family.NUMBER and s.exotic, lambda: "(1 to 3)"),
        (3 * s.queries, lambda: sequences.values(s.deeper(), family)),
    )
    return f"{scalars.scalar(s, family)} {s.word(GENERAL)} {members}"


def column_against_string(s: Scope) -> str:
    """The string is cast to the column's type, or compared with the column's text."""
    row = s.recent(s.rows)
    column = s.one_of(row.relation.columns)
    other = s.choose((4, lambda: quoted(lexical_form(s, column.type.family))),
                     (1, lambda: literal(s, Family.STRING)), (s.exotic, lambda: scalars.leaf(s, Family.STRING)))
    return f"{row.path(column)}{'/text()' if s.chance(0.15) else ''} {comparator(s)} {other}"


def string_test(s: Scope) -> str:
    text = scalars.any_column(s) if s.chance(0.15) else scalars.scalar(s, Family.STRING)
    return s.choose(
        (6, lambda: f"{s.word('contains starts-with ends-with')}({text}, {scalars.operand(s, Family.STRING)})"),
        (s.exotic, lambda: f'matches({text}, "{s.word("^a b$ [0-9]+ ^.$ a|B")}", "{s.one_of(["", "i"])}")'),
        (s.exotic, lambda: f"compare({text}, {scalars.operand(s, Family.STRING)}, {collation(s)}) {s.word('= <')} 0"),
        (s.exotic, lambda: f"{text} castable as {s.word('xs:integer xs:double xs:boolean')}"),
    )


def presence(s: Scope) -> str:
    path = scalars.any_column(s)
    return s.one_of([path, f"{path}/text()", f"exists({path})", f"empty({path})", f"not({path})"])


def truth(s: Scope) -> str:
    """The effective boolean value of an atomic value."""
    return f"boolean(data({scalars.scalar(s, s.one_of([Family.BOOLEAN, Family.NUMBER, Family.STRING]))}))"


def quantifier(s: Scope) -> str:
    bindings = []
    for _ in range(2 if s.in_loop().queries and s.chance(0.15) else 1):
        source, name = sequences.tuples(s.deeper(), filtered=0.3), s.name("$q")
        bindings.append(f"{name} in {source.text}")
        s = s.in_loop().with_row(name, source.relation)
    return f"({s.word('some every')} {', '.join(bindings)} satisfies {row_filter(s.deeper())})"


def value_quantifier(s: Scope) -> str:
    family, name = s.family(), s.name("$q")
    test = f"{name} {comparator(s)} {scalars.operand(s.in_loop(), family)}"
    return f"({s.word('some every')} {name} in {sequences.values(s, family)} satisfies {test})"


def existence(s: Scope) -> str:
    found = sequences.tuples(s, filtered=0.95).text
    return s.one_of([found, f"exists({found})", f"empty({found})", f"not({found})",
                     f"count({found}) {comparator(s)} {s.word('0 0 1 2')}"])


def identity(s: Scope) -> str:
    """Compares nodes of one document only, since the order between documents is the implementation's to choose."""
    row = s.recent([row for row in s.rows if row.relation.stored])
    others = [other.text for other in s.rows if other.relation is row.relation and other is not row]
    other = s.one_of(others) if others else f"{sequences.table(s, row.relation).text}[{s.word('1 2 last()')}]"
    return s.choose(
        (4, lambda: f"{row.text} {s.word('is is << >>')} {other}"),
        (1, lambda: f"{row.path(s.one_of(row.relation.columns))} {s.word('is << >>')} {other}/*[1]"),
        (1, lambda: f"deep-equal({row.text}, {other})"),
        (1, lambda: f"count({row.text} | {other}) = 1"),
    )


def condition(s: Scope) -> str:
    inner, has_rows = s.deeper(), bool(s.rows)
    same_relation_twice = len({row.relation.name for row in s.rows}) < len(s.rows)
    text = s.choose(
        (10, lambda: comparison(s)),
        (2, lambda: membership(s)),
        (3, lambda: string_test(s)),
        (0.7, lambda: truth(s)),
        (2.5 * has_rows, lambda: presence(s)),
        (1.5 * has_rows, lambda: column_against_string(s)),
        (any(row.relation.stored for row in s.rows) * (2 * same_relation_twice + s.exotic / 2), lambda: identity(s)),
        (5 * s.nests, lambda: f"({condition(inner)} {s.word('and or')} {condition(inner)})"),
        (3 * s.nests, lambda: f"not({condition(inner)})"),
        (0.5 * s.nests, lambda: f"(if ({condition(inner)}) then {condition(inner)} else {condition(inner)})"),
        (2.5 * s.queries, lambda: quantifier(s)),
        (0.7 * s.queries, lambda: value_quantifier(inner)),
        (2.5 * s.queries, lambda: existence(inner)),
        (9 * s.nests * s.wide, lambda: values.condition(inner)),
    )
    return mark(text, "true()")
