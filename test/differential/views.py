"""Generates XML views, stacked two deep, and queries over them."""
import re
from dataclasses import dataclass, replace
from random import Random

from test.differential.column_types import Family
from test.differential.marks import mark, plain
from test.differential.queries import Query
from test.differential.schema import Relation, Schema
from test.differential.view_paths import Path, Paths, Shape

PROLOG = 'declare namespace n = "urn:n";\n'
# What may be asked of any elements.
INSPECTIONS = ("{}/node()", "{}//text()", "{}/text()", "{}/string()", "{}/name()", "{} ! count(node())", "{}/..",
               "{}//node()[1]", "{}/node()[last()]", "data({}/@*)", "data({}//@*)", "{}/descendant-or-self::*/name()",
               "{}/ancestor-or-self::*/name()", "{}/following-sibling::*[1]", "{}/preceding-sibling::*[1]",
               "{}/(*[2], *[1])", "{}/(*[1] | text())", "{}/self::*[*]", "{} ! position()", "{}/count(root()/*/*)",
               "string-join({}, '|')", "{}/<w>{{@*, node()}}</w>", "{}/deep-equal(*[1], *[2])", "({}//*)[3]",
               "{}/ancestor::*[1]/name()", "{}/descendant::*[2]", "{} ! (. instance of element(*, xs:untyped))",
               "{}/string-join(sort(in-scope-prefixes(.)))", "{} ! (data() instance of xs:untypedAtomic)")
# Few enough that the same name turns up among siblings and at several depths.
NAMES = "a b c d e f g h i n:j"

Content = tuple[str, list[Shape]]


@dataclass
class XmlView(Relation):
    marked: str = ""
    shape: Shape | None = None

    def statements(self) -> list[str]:
        return [f"CREATE FUNCTION {self.name}() RETURNS xml LANGUAGE xquery STABLE{self.create} AS $view$\n"
                f"{with_prolog(plain(self.marked))}\n$view$"]


def with_prolog(text: str) -> str:
    return PROLOG + text if re.search(r"\bn:", text) else text


def documents_in(text: str) -> set[str]:
    return set(re.findall(r'doc\("(\w+)"\)', text))


def loosened(content: Content, single: bool = True) -> Content:
    return content[0], [replace(shape, single=shape.single and single, required=False) for shape in content[1]]


class Constructors(Paths):
    table_share = 0.2

    def value(self, scope: list[Path]) -> tuple[str, Family | None]:
        """The family is that of the text that it makes."""
        if self.chance(0.12):
            return self.aggregate(scope[-1])
        leaf = self.leaf(scope)
        if leaf.family == Family.NUMBER and leaf.single and leaf.required:
            return (f"{leaf.text} + 1", None) if self.chance(0.1) else (f"data({leaf.text})", Family.NUMBER)
        form = self.word("data({}) data({}) {}/text() {}/string()" if leaf.family and not leaf.shape.is_attribute
                         else "data({})")
        return form.format(leaf.text), Family.STRING

    def attributes(self, scope: list[Path]) -> Content:
        text, shapes = mark(' xmlns:x="urn:x"') if self.chance(0.05) else "", []
        for name in self.rng.sample(["p", "q", "n:r"], self.rng.choices([0, 1, 2], [4, 4, 1])[0]):
            value, family = self.value(scope)
            prefix = "a" if self.chance(0.1) else ""
            value = re.sub(r"^data\((.*)\)$", r"\1", value) if self.chance(0.8) else value
            text += mark(f" {name}='{prefix}{{{value}}}'")
            shapes.append(Shape(f"@{name}", family=Family.STRING if prefix or not family else family))
        return text, shapes

    def leaf_element(self, scope: list[Path]) -> Content:
        name, (value, family) = self.word(NAMES), self.value(scope)
        if self.chance(0.05) and "::" not in value and "[" not in value:
            value = re.sub(r"/(?=[A-Za-z]\w*(?![\w(:{]))", "/Q{}", value)
            return f'<k xmlns="urn:k">{{{value}}}</k>', [Shape("Q{urn:k}k", family=family or Family.STRING)]
        if self.chance(0.15):
            value, family = value + self.rng.choice(["}-{", "}{", ", "]) + self.value(scope)[0], None
        return f"<{name}>{{{value}}}</{name}>", [Shape(name, family=family or Family.STRING)]

    def copied(self, scope: list[Path]) -> Content:
        path = scope[-1] if self.chance(0.1) else self.nodes(self.rng.choice(scope))
        if path.shape.is_attribute or len(path.chain) == 1:
            return self.leaf_element(scope)
        if not path.exact:  # other shapes come along, so nothing below it is sure
            return path.text, [Shape(path.shape.name, single=False, required=False)] * 2
        return path.text, [replace(path.shape, single=path.single, required=path.required)]

    def element(self, scope: list[Path], levels: int) -> Content:
        name, (attributes, shapes) = self.word(NAMES), self.attributes(scope)
        text = ""
        for _ in range(self.rng.randint(1, 3)):
            part, more = self.content(scope, levels)
            text += mark(part if part.startswith("<") else f"{{{part}}}") + mark("t" if self.chance(0.05) else "")
            shapes += more
        return f"<{name}{attributes}>{text}</{name}>", [Shape(name, shapes)]

    def conditional(self, scope: list[Path], levels: int) -> Content:
        then, otherwise = self.element(scope, levels), self.content(scope, 0) if self.chance(0.6) else ("()", [])
        return loosened((f"(if ({self.condition(scope)}) then {mark(then[0], '()')} else {mark(otherwise[0], '()')})",
                         then[1] + otherwise[1]))

    def content(self, scope: list[Path], levels: int) -> Content:
        kind = self.rng.choices(["leaf", "copy", "element", "if", "list"],
                                [5, 4, 0.8, 0.8, 5 if levels and len(scope) < 3 else 0])[0]
        if kind == "list":
            return self.flwor(scope, levels - 1)
        if kind in ("element", "if"):
            return (self.element if kind == "element" else self.conditional)(scope, levels)
        return self.copied(scope) if kind == "copy" else self.leaf_element(scope)

    def grouped(self, clauses: str, scope: list[Path]) -> Content:
        key, name, member = self.variable(), self.word(NAMES), self.variable()
        group = replace(scope[-1], single=False)
        members, shapes = loosened(self.element([replace(scope[-1], text=member)], 0), single=False)
        order = mark(f"order by {key} " if self.chance(0.5) else "")
        listed = mark(f"{{for {member} in {group.text} return {members}}}")
        text = (f"({clauses}group by {key} := {self.key(scope)} {order}"
                f"return <{name} p='{{{key}}}' q='{{{self.aggregate(group)[0]}}}'>{listed}</{name}>)")
        attributes = [Shape("@p", family=Family.STRING), Shape("@q", family=Family.STRING)]
        return text, [Shape(name, attributes + shapes, single=False, required=False)]

    def flwor(self, outer: list[Path], levels: int) -> Content:
        clauses, scope = self.clauses(outer, self.table_share)
        kind = self.rng.choices(["element", "group", "if", "pair", "copy"], [12, 2, 2, 1, 1])[0]
        if kind == "group":
            return self.grouped(clauses, scope)
        text, shapes = (self.copied(scope) if kind == "copy" else
                        self.conditional(scope, levels) if kind == "if" else self.element(scope, levels))
        if kind == "pair":
            second = self.element(scope, 0)
            text, shapes = f"({mark(text, '()')}, {mark(second[0], '()')})", shapes + second[1]
        return loosened((f"(\n  {clauses}\n  return {text})", shapes), single=False)

    def view(self, name: str) -> XmlView:
        lists = [self.flwor([], self.rng.choice([0, 1, 1, 2])) for _ in range(self.rng.choice([1, 1, 1, 2]))]
        marked = f"<{name}>{''.join(mark(f'{{{text}}}') for text, _ in lists)}</{name}>"
        return XmlView(name, [], " SECURITY DEFINER" if self.chance(0.05) else "", needs=documents_in(marked),
                       marked=marked, shape=Shape(name, [shape for _, shapes in lists for shape in shapes]))

    def selection(self) -> str:
        path = self.nodes(self.document(0), 2)
        path = self.ascend(path) if self.chance(0.15) else path
        return f"<r>{{data({path.text})}}</r>" if path.shape.is_attribute else path.text

    def inspection(self) -> str:
        path = self.nodes(self.document(0))
        if path.shape.is_attribute or not path.shape.children or not path.exact:
            return f"<r>{{{path.text}/{self.word('name() string() ../name()')}}}</r>"
        # A step that can match nothing would be an error.
        has_attributes = any(child.is_attribute for child in path.shape.children)
        form = self.rng.choice([form for form in INSPECTIONS if has_attributes or "@" not in form])
        return self.rng.choice([
            f"<r>{{{form.format(path.text)}}}</r>",
            f"for $e in {path.text} return <r>{{{form.format('$e')}}}</r>",
            f"let $e := {path.text} return <r n='{{count($e)}}'>{{{form.format('$e')}}}</r>",
            f"declare variable $e := {path.text}; <r>{{{form.format('$e')}}}</r>",
            f"declare function local:f($e as element()*) {{{form.format('$e')}}}; <r>{{local:f({path.text})}}</r>",
        ])

    def identity(self) -> str:
        root = self.document(0)
        left, right = self.nodes(root), self.nodes(root)
        combined = f"{left.text} {self.word('| intersect except')} {right.text}"
        return f"<r>{{count({combined if self.chance(0.5) else self.ascend(left).text})}}</r>"

    def query(self) -> str:
        kind = self.rng.choices(["path", "flwor", "aggregate", "distinct", "identity", "inspection"],
                                [6, 9, 2, 1, 1, 5])[0]
        if kind == "inspection":
            return self.inspection()
        if kind == "aggregate":
            return f"<r>{{{self.aggregate(self.document(0))[0]}}}</r>"
        if kind == "distinct":
            return f"<r>{{distinct-values({self.leaf([self.document(0)], 1).text})}}</r>"
        if kind == "flwor":
            return self.flwor([], self.rng.choice([0, 0, 1]))[0]
        return self.selection() if kind == "path" else self.identity()


def table_shapes(schema: Schema) -> list[Shape]:
    def row(relation: Relation) -> Shape:
        columns = [Shape(column.name, family=column.type.family, required=not column.nullable)
                   for column in relation.columns]
        return Shape("tuple", columns, single=False, required=False)

    return [Shape(relation.name, [row(relation)]) for relation in schema.relations if relation.columns]


def view_shapes(schema: Schema) -> list[Shape]:
    return [relation.shape for relation in schema.relations if isinstance(relation, XmlView) and relation.shape]


def with_views(rng: Random, schema: Schema) -> Schema:
    """Two views of the tables, and two of those."""
    for names in ("x1", "x2"), ("y1", "y2"):
        maker = Constructors(rng, view_shapes(schema), table_shapes(schema))
        schema = replace(schema, relations=[*schema.relations, *map(maker.view, names)])
    return schema


def random_view_query(rng: Random, schema: Schema) -> Query:
    return Query(with_prolog(Constructors(rng, view_shapes(schema), table_shapes(schema)).query()), {}, "")
