"""Generates recursive functions over the tree. Their step is never marked: cut away, they would not end."""
from test.differential import conditions, scalars
from test.differential.column_types import Family
from test.differential.marks import mark
from test.differential.scope import Scope
from test.differential.wide.tables import TREE

ROWS = f'doc("{TREE}")/{TREE}/tuple'


def in_body(s: Scope) -> Scope:
    """The scope of a function's body, in which $node is a row of the tree."""
    tree = next(relation for relation in s.draft.relations if relation.name == TREE)
    return s.in_prolog().in_loop().in_loop().with_row("$node", tree)


def children(s: Scope) -> str:
    pruning = mark(f"where {conditions.condition(in_body(s))} ") if s.chance(0.25) else ""
    order = mark(f"order by $node/{s.word('txt2 price4 day5')} descending ") if s.chance(0.3) else ""
    return f"for $node in {ROWS}[parent = $node/int1] {pruning}{order}return"


def start(s: Scope) -> str:
    return f"{ROWS}[int1 = {scalars.leaf(s.without_focus(), Family.NUMBER)}]"


def tuples(s: Scope) -> str:
    name = s.name("local:walk")
    body = s.choose(
        (3, lambda: f"$from ! (let $node := . return ($node, {children(s)} {name}($node)))"),
        (1, lambda: f"for $node in $from return ({children(s)} {name}($node), $node)"),
        (2, lambda: f"if (empty($from)) then () else ($from, {name}({ROWS}[parent = $from/int1]))"),
        (1, lambda: f"if ($from) then $from | {name}({ROWS}[parent = $from/int1]) else ()"),
        (2, lambda: f"for $node in $from return ({name}({ROWS}[int1 = $node/parent]), $node)"),
    )
    s.declare(f"function {name}($from){s.one_of(['', ' as element(tuple)*'])} {{ {body} }}")
    return f"{name}({start(s) if s.chance(0.7) else ROWS + '[empty(parent)]'})"


def value(s: Scope, family: Family) -> str:
    """A number or a string, gathered from the rows below one or above it."""
    name = s.name("local:gather")
    below, above = f"{children(s)} {name}($node)", f"{ROWS}[int1 = $node/parent]"
    bodies = {Family.NUMBER: [f"$node/price4 + sum({below})", f"1 + max((0, {below}))",
                              f"$node/price4 * sum({below}, 1)", f"if ({above}) then 1 + {name}({above}) else 0"],
              Family.STRING: [f'$node/txt2 || "(" || string-join({below}, ",") || ")"',
                              f'string-join(({above} ! {name}(.), $node/txt2), "/")']}
    s.declare(f"function {name}($node) {{ {s.one_of(bodies[family])} }}")
    return f"({start(s)} ! {name}(.))"


def elements(s: Scope) -> str:
    name, inner = s.name("local:branch"), in_body(s)
    attributes = 'id="{$node/int1}"' + mark(' level="{$level}"') \
        + mark(f' a="{{{scalars.scalar(inner, inner.family())}}}"')
    below = f"{children(s)} {name}($node, $level + 1)"
    limited = f"if ($level < 2) then ({below}) else ()" if s.chance(0.2) else below
    body = s.one_of([f"<node {attributes}>{{{limited}}}</node>", f"<node {attributes}/>, {limited}"])
    s.declare(f"function {name}($node, $level as xs:integer) {{ {body} }}")
    tail = s.one_of(["", "", "", "/descendant-or-self::node[not(*)]", "/descendant-or-self::node[@id = 2]"])
    return f"<tree>{{{ROWS}[{s.word('empty(parent) empty(parent) int1<3')}] ! {name}(., 0)}}</tree>/*{tail}"
