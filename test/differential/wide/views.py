"""Adds views whose values can be cast, a recursive view, and queries that go sideways in views or cast their values."""
from dataclasses import replace
from random import Random

from test.differential.column_types import Family
from test.differential.marks import mark
from test.differential.queries import Query
from test.differential.schema import Schema
from test.differential.view_paths import Path, Shape
from test.differential.views import Constructors, XmlView, table_shapes, view_shapes, with_prolog
from test.differential.wide.tables import TREE, TYPES

ROWS = f'doc("{TREE}")/{TREE}/tuple'
UNROLLED_LEVELS = 3


def leaves() -> list[Shape]:
    return [Shape("@id", family=Family.NUMBER), Shape("@day", family=Family.DATE),
            Shape("name", family=Family.STRING), Shape("total", family=Family.NUMBER)]


def row_element(name: str, row: str, content: str = "") -> str:
    return (f'<{name} id="{{{row}/int1}}" day="{{{row}/day5}}"><name>{{{row}/txt2/text()}}</name>'
            f"<total>{{{row}/price4/text()}}</total>{{{content}}}</{name}>")


def child_rows(rng: Random, row: str, parent: str) -> str:
    order = mark(f"order by {row}/{rng.choice(['day5', 'txt2', 'price4 descending'])} ") if rng.random() < 0.5 else ""
    return f"for {row} in {ROWS}[parent = {parent}/int1] {order}return"


def view(rng: Random, name: str, marked: str, item: Shape) -> XmlView:
    return XmlView(name, [], " SECURITY DEFINER" if rng.random() < 0.25 else "", needs={TREE}, marked=marked,
                   shape=Shape(name, [item]))


def two_levels(rng: Random) -> XmlView:
    members = f"{child_rows(rng, '$m', '$g')} {row_element('member', '$m')}"
    hiding = mark("[price4 != 0]") if rng.random() < 0.5 else ""
    member = Shape("member", leaves(), single=False, required=False)
    return view(rng, "z1", f"<z1>{{for $g in {ROWS}{hiding} return {row_element('group', '$g', members)}}}</z1>",
                Shape("group", [*leaves(), member], single=False, required=False))


def recursive(rng: Random) -> XmlView:
    below: list[Shape] = []
    for _ in range(UNROLLED_LEVELS):
        below = [Shape("node", leaves() + below, single=False, required=False)]
    branch = row_element("node", "$n", f"{child_rows(rng, '$c', '$n')} local:branch($c)")
    return view(rng, "z2", f"declare function local:branch($n) {{ {branch} }};\n"
                           f"<z2>{{{ROWS}[empty(parent)] ! local:branch(.)}}</z2>", below[0])


def with_wide_views(rng: Random, schema: Schema) -> Schema:
    return replace(schema, relations=[*schema.relations, two_levels(rng), recursive(rng)])


class WideConstructors(Constructors):
    def day(self) -> str:
        return f'xs:date("{self.rng.choice(TYPES["day"].usual)}")'

    def cast(self, leaf: Path) -> tuple[str, str]:
        """A cast of one value, and a constant to compare it with. Only the views above hold nothing that fails."""
        is_day = leaf.family == Family.DATE
        kind = "xs:date" if is_day else "xs:integer" if leaf.shape.name == "@id" else self.word("xs:decimal xs:double")
        is_safe = leaf.chain[0].name in ("z1", "z2") and leaf.family in (Family.NUMBER, Family.DATE)
        value = leaf.first if is_safe else f"({leaf.text})[. castable as {kind}][1]"
        return (self.rng.choice([f"{kind}({value})", f"({value} cast as {kind}?)"]),
                self.day() if is_day else self.word("1 2 0 1.5"))

    def condition(self, scope: list[Path], depth: int = 1) -> str:
        if self.chance(0.6):
            return super().condition(scope, depth)
        cast, constant = self.cast(self.leaf(scope))
        return mark(f"{cast} {self.word('= = eq != < ge')} {constant}", "true()")

    def key(self, scope: list[Path]) -> str:
        return self.cast(self.leaf(scope))[0] if self.chance(0.4) else super().key(scope)

    def items(self) -> Path:
        return self.nodes(self.document(0), lists=True)

    def below(self, origin: Path) -> str:
        """A relative path to elements."""
        path = self.nodes(replace(origin, text="."))
        return "*" if path.shape.is_attribute else path.text

    def combination(self) -> str:
        items, operator = self.items(), self.word("| | | union union intersect except except")
        tests = [self.condition([replace(items, text=".", single=True)]) for _ in range(2)]
        return self.rng.choice([
            f"{items.text}/({self.below(items)} {operator} {self.below(items)})",
            f"{items.text}/(* except {self.below(items)})",
            f"let $all := {items.text} return $all[{tests[0]}] {operator} $all[{tests[1]}]",
        ])

    def sideways(self) -> str:
        items = self.items()
        axis = self.word("following-sibling following-sibling preceding-sibling preceding-sibling following preceding")
        name = items.shape.name if self.chance(0.6) else "*"
        step = f"{axis}::{name}{mark(self.rng.choice(['', '[1]', '[1]', '[2]', '[last()]']))}"
        return self.rng.choice([
            f"{items.text}/{step}", f"{items.text}[{self.word('not exists')}({step})]",
            f"for $e in {items.text} return <r n='{{count($e/{step})}}'>{{($e/{step})[1]}}</r>",
            f"for $e in {items.text} return <r>{{count($e/../*[. {self.word('is << >>')} $e])}}</r>",
        ])

    def typed_lookup(self) -> str:
        items = self.rng.choice(['doc("z1")/z1/group', 'doc("z1")//member', 'doc("z2")//node'])
        attribute, kind, sought = self.rng.choice([("@id", "xs:integer", self.word("1 2 3")),
                                                   ("@id", "xs:string", '"2"'), ("@day", "xs:date", self.day())])
        calls = f"local:find({sought})"
        if kind == "xs:integer" and self.chance(0.5):
            calls = f"for $t in {ROWS} return <r>{{local:find($t/int1)/total}}</r>"
        return f"declare function local:find($k as {kind}) {{ {items}[{attribute} = $k] }};\n{calls}"

    def walker(self) -> str:
        items = self.items()
        names = [way[-1].name for way in items.shape.descendants() if not way[-1].is_attribute] or ["none"]
        special = self.rng.choice(["()", "<x>{string($n)}</x>", "local:walk($n/*)"])
        return ("declare function local:walk($nodes) { for $n in $nodes return typeswitch ($n)\n"
                f"  case element({self.rng.choice(names)}) return {special}\n"
                "  case element() return element {local-name($n)} {local:walk($n/node())}\n"
                f"  default return $n }};\n<r>{{local:walk({items.text})}}</r>")

    def query(self) -> str:
        makers = [super().query, self.combination, self.sideways, self.typed_lookup, self.walker]
        return self.rng.choices(makers, [8, 3, 3, 1, 1])[0]()


def random_wide_view_query(rng: Random, schema: Schema) -> Query:
    return Query(with_prolog(WideConstructors(rng, view_shapes(schema), table_shapes(schema)).query()), {}, "")
