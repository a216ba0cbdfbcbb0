"""Generates whole queries, and the elements that they construct."""
import textwrap
from dataclasses import dataclass, replace
from random import Random

from test.differential import conditions, flwor, scalars, sequences
from test.differential.column_types import Family
from test.differential.literals import literal
from test.differential.marks import mark, plain
from test.differential.schema import Schema
from test.differential.scope import MOST_LOOPS, Draft, Scope
from test.differential.wide import shapes


@dataclass(frozen=True)
class Query:
    marked: str
    variables: dict[str, object]
    separator: str  # what xquery() puts between items: a space between atomic values, nothing between nodes

    @property
    def text(self) -> str:
        return plain(self.marked)


def nested(s: Scope, levels: int) -> str:
    """A FLWOR that returns nodes, with up to so many levels of FLWORs inside it."""
    clauses, inner = flwor.clauses(s)
    result = inner.choose(
        (14, lambda: element(inner, levels)),
        (2, lambda: copied(inner)),
        (1.5, lambda: f"if ({conditions.condition(inner)}) then {element(inner, levels)} "
                      f"else {element(inner, 0) if s.chance(0.5) else '()'}"),
        (1.5, lambda: f"({element(inner, 0)}, {children(inner, levels)})"),
        (1, lambda: children(inner, levels)),
    )
    text = f"(\n{textwrap.indent(f'{clauses}return {result}', '  ')})"
    return mark(sequences.sliced(s, text) if s.chance(0.1) else text, "()")


def children(s: Scope, levels: int) -> str:
    return nested(s, levels - 1) if levels > 0 and s.loops < MOST_LOOPS else copied(s)


def copied(s: Scope) -> str:
    """Nodes of the base views."""
    if not s.rows:
        return sequences.tuples(s.deeper()).text if s.lists or s.loops < MOST_LOOPS else "()"
    row = s.recent(s.rows)

    def column() -> str:
        return s.one_of(row.relation.columns).name

    def listed() -> str:
        source = sequences.tuples(s.deeper(), filtered=0.9)
        return source.path(s.one_of(source.relation.columns)) if s.chance(0.7) else source.text

    return s.choose(
        (8, lambda: scalars.any_column(s)),
        (3, lambda: f"{scalars.any_column(s)}/text()"),
        (1.5, lambda: row.text),
        (1, lambda: f"{row.text}/*"),
        (2 * s.queries + 6 * bool(s.lists), listed),
        (s.exotic, lambda: f"{row.text}/({column()} | {column()})"),
        (s.exotic / 2, lambda: f"{row.text}/(* except {column()})"),
        (s.exotic / 2, lambda: f"{row.text}/{s.word('*[2] *[last()] node() /text()')}"),
    )


def value(s: Scope) -> str:
    if s.lists and s.chance(0.6):
        return scalars.aggregate(s, s.one_of([Family.NUMBER] * 4 + [Family.STRING, s.family()]))
    return scalars.scalar(s, s.family())


def atomics(s: Scope) -> str:
    return s.choose((8, lambda: f"data({value(s)})"), (1, lambda: f"(data({value(s)}), data({value(s)}))"),
                    (s.queries, lambda: f"data({sequences.values(s.deeper(), s.family())})"))


def attribute(s: Scope, name: str) -> str:
    text = s.choose((6, lambda: f"{{{value(s)}}}"), (1, lambda: f"{{{value(s)}}}-{{{atomics(s)}}}"),
                    (1, lambda: f"{{{atomics(s)}}}"), (0.3, lambda: "x &amp; y"))
    return mark(f' {name}="{text}"')


def declared_element(s: Scope, levels: int) -> str:
    name, row = s.name("local:show"), s.recent(s.rows)
    s.declare(f"function {name}($row) {{ {element(s.in_prolog().with_row('$row', row.relation), levels)} }}")
    return f"{name}({row.text})"


def content(s: Scope) -> str:
    inner = s.deeper()
    return mark(s.choose(
        (6, lambda: f"{{{copied(s)}}}"),
        (4, lambda: f"{{{atomics(s)}}}"),
        (1, lambda: f"{{{atomics(s)}, {copied(s)}, {atomics(s)}}}"),
        (0.7, lambda: s.word("text &lt; &#32;")),
        (2 * s.nests, lambda: element(inner, 0)),
        (2 * s.nests, lambda: f"{{if ({conditions.condition(inner)}) then {element(inner, 0)} "
                              f"else {s.choose((2, lambda: '()'), (1, lambda: atomics(inner)))}}}"),
        (0.5, lambda: f"{{element computed {{{atomics(s)}}}}}"),
        (0.5, lambda: f"{{text {{{value(s)}}}}}"),
        (0.3 * s.exotic, lambda: f'{{element {{"n" || count({scalars.any_column(s)})}} {{{copied(s)}}}}}'),
    ))


def child_list(s: Scope, levels: int) -> str:
    def atomic_list() -> str:
        clauses, inner = flwor.clauses(s)
        return f"{{{clauses}return {atomics(inner)}}}"

    return mark(s.choose(
        (8, lambda: f"{{{nested(s, levels - 1)}}}"),
        (3, lambda: f"<list>{{{nested(s, levels - 1)}}}</list>"),
        (1.5, lambda: f"{{if ({conditions.condition(s)}) then {nested(s, levels - 1)} else <none/>}}"),
        (1, atomic_list),
        (0.7 * bool(s.rows), lambda: f"{{{declared_element(s, levels)}}}"),
    ))


def element(s: Scope, levels: int) -> str:
    name = s.name("e")
    attributes = "".join(attribute(s, letter) for letter in "ab"[:s.one_of([0, 1, 1, 2])])
    # Something that tells the rows apart, without which a wrong order or match would not show.
    if s.rows and s.chance(0.7):
        row = s.rows[-1]
        attributes += mark(f' id="{{{", ".join(map(row.path, row.relation.key or row.relation.columns[:2]))}}}"')
    elif s.values:
        attributes += mark(f' id="{{{s.values[-1][0]}}}"')
    if s.chance(0.03):
        name, attributes = f"p:{name}", f' xmlns:p="urn:p"{attributes}'

    parts = [content(s) for _ in range(s.one_of([0, 1, 1, 2]))]
    if levels > 0 and s.loops < MOST_LOOPS:
        parts += [child_list(s, levels) for _ in range(s.one_of([1, 1, 1, 2]))]
    s.draft.rng.shuffle(parts)
    if s.chance(0.1):
        parts.insert(0, mark(f"{{if ({conditions.condition(s)}) then attribute c {{{value(s)}}} else ()}}"))
    return f"<{name}{attributes}>{''.join(parts)}</{name}>"


def over_constructed(s: Scope, levels: int) -> str:
    """A query over the result of another, as over an XML view."""
    tail = s.one_of(["/*", "/*/*", "/*[*]", "/*[2]", "/*[last()]", "//text()", f"/*[. = {literal(s, Family.STRING)}]",
                     "/*[count(*) > 1]"])
    return f"let $view := <view>{{{nested(s, levels)}}}</view>\nreturn $view{tail}"


def over_records(s: Scope) -> str:
    """Columns are copied into constructed elements, which are then queried like tuples."""
    name, source = s.name("$r"), sequences.tuples(s.deeper(), filtered=0.3)
    clauses, inner = flwor.bind_row(s, name, source)
    ordering = flwor.order_by(inner) if s.chance(0.5) else ""
    view = f"<view>{{{clauses}{ordering}return <tuple>{{{name}/*}}</tuple>}}</view>"
    outer = s.in_loop().with_row("$copy", replace(source.relation, stored=False))
    return f"for $copy in {view}/tuple\n{flwor.where(outer)}return {element(outer, 0)}"


def returned_atomics(s: Scope) -> str:
    clauses, inner = flwor.clauses(s)
    return f"{clauses}return {atomics(inner)}"


def random_query(rng: Random, schema: Schema, wide: bool = False) -> Query:
    # Deep expressions and deep nesting rarely come together, or one untranslatable part would hide all the rest.
    levels, depth = rng.choices([(0, 1), (0, 2), (0, 3), (1, 0), (1, 1), (1, 2), (2, 0), (2, 1), (3, 0)],
                                [3, 4, 1, 3, 5, 1, 3, 2, 0.5])[0]
    s = Scope(Draft(rng, schema.relations, wide=wide), depth, exotic=rng.choice([0, 0, 1]))
    if s.chance(0.04):
        s.declare("default order empty greatest")
    body, separator = s.choose(
        (14, lambda: (nested(s, levels), "")),
        (3, lambda: (element(s, levels + 1), "")),
        (1, lambda: (sequences.tuples(s, filtered=0.9).text, "")),
        (0.7, lambda: (f"({nested(s, levels)}, {nested(s, 0)})", "")),
        (0.7, lambda: (over_constructed(s, levels), "")),
        (0.5, lambda: (over_records(s), "")),
        (1.5, lambda: (returned_atomics(s), " ")),
        (1, lambda: (f"data({sequences.values(s, s.family())})", " ")),
        (1, lambda: (scalars.aggregate(s, s.family()), " ")),
        (10 * s.wide, lambda: (shapes.body(s), "")),
    )
    return Query("".join(s.draft.prolog) + body, s.draft.variables, separator)
