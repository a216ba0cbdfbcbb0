"""Generates paths, conditions and clauses over documents of a known shape."""
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from random import Random

from test.differential.column_types import SMALL_INTEGERS, WORDS, Family, skewed
from test.differential.marks import mark, plain


@dataclass(eq=False)
class Shape:
    """An element, or an attribute if its name starts with "@"."""
    name: str
    children: list["Shape"] = field(default_factory=list)
    family: Family | None = None  # of its text, if that is one value
    single: bool = True  # in its parent
    required: bool = True

    @property
    def is_attribute(self) -> bool:
        return self.name.startswith("@")

    def descendants(self) -> list[tuple["Shape", ...]]:
        """The way down to each."""
        return [(child, *rest) for child in self.children for rest in [(), *child.descendants()]]


@dataclass(frozen=True)
class Path:
    text: str
    chain: tuple[Shape, ...]  # from the root element down
    single: bool = True
    required: bool = True
    exact: bool = True  # it gives no nodes of another shape

    @property
    def shape(self) -> Shape:
        return self.chain[-1]

    @property
    def family(self) -> Family | None:
        return self.shape.family if self.exact else None

    @property
    def first(self) -> str:
        return self.text if self.single else f"({self.text})[1]"


class Paths:
    def __init__(self, rng: Random, documents: list[Shape], tables: list[Shape]) -> None:
        self.rng = rng
        self.documents = documents
        self.tables = tables
        self.variables = 0

    def chance(self, share: float) -> bool:
        return self.rng.random() < share

    def word(self, words: str) -> str:
        return self.rng.choice(words.split())

    def variable(self) -> str:
        self.variables += 1
        return f"$v{self.variables}"

    def descend(self, origin: Path, way: tuple[Shape, ...], depth: int) -> Path:
        path = replace(origin, chain=origin.chain + way)
        if len(way) > 1 and self.chance(0.3):
            alike = [other for other in origin.shape.descendants() if other[-1].name == way[-1].name]
            step = "//" if way[-1].is_attribute or self.chance(0.8) else "/descendant::"
            path = Path(origin.text + step + way[-1].name, path.chain, False, False, origin.exact and len(alike) == 1)
            return self.filtered(path, depth)
        path = origin
        for shape in way:
            alone = sum(other.name == shape.name for other in path.shape.children) == 1
            wild = not shape.is_attribute and self.chance(0.05)
            path = Path(f"{path.text}/{'*' if wild else shape.name}", (*path.chain, shape),
                        path.single and shape.single and alone and not wild, path.required and shape.required,
                        path.exact and alone and not wild)
            path = path if path.single else self.filtered(path, depth)
        return path

    def filtered(self, path: Path, depth: int) -> Path:
        if depth == 0 or self.chance(0.7 if depth == 1 else 0.35):
            return path
        position = self.rng.choice(["1", "2", "last()", "position() < 3", "position() > 1"])
        test = position if self.chance(0.3) else self.condition([replace(path, text=".", single=True)], depth - 1)
        if self.chance(0.08) and not path.text.startswith("."):
            form = self.rng.choice(["head({})", "tail({})", "reverse({})", "subsequence({}, 1, 2)", "({0} | {0})"])
            return replace(path, text=mark(form.format(path.text), plain(path.text)), required=False)
        text = f"({path.text})" if self.chance(0.2) else path.text
        return replace(path, text=text + mark(f"[{test}]"), required=False)

    def ascend(self, origin: Path) -> Path:
        if len(origin.chain) < 3 or not origin.exact:
            return origin
        levels = self.rng.randint(1, len(origin.chain) - 2)
        chain = origin.chain[:-levels]
        if self.chance(0.6):
            return replace(origin, text=origin.text + "/.." * levels, chain=chain)
        unique = sum(shape.name == chain[-1].name for shape in origin.chain) == 1
        return replace(origin, text=f"{origin.text}/ancestor::{chain[-1].name}", chain=chain,
                       single=origin.single and unique, exact=unique)

    def nodes(self, origin: Path, depth: int = 1, leaves: bool = False, lists: bool = False) -> Path:
        """Leaves hold a value; lists are elements that repeat. Gives the origin if it has none."""
        start = self.ascend(origin) if self.chance(0.15) else origin
        ways = [way for way in start.shape.descendants()
                if (not leaves or way[-1].family) and (not lists or not way[-1].single and way[-1].children)]
        if not ways:
            return start
        return self.descend(start, self.rng.choices(ways, [1 / len(way) ** 1.5 for way in ways])[0], depth)

    def document(self, table_share: float = 0.2) -> Path:
        root = self.rng.choice(self.tables if self.chance(table_share) or not self.documents else self.documents)
        return Path(f'doc("{root.name}")/{root.name}', (root,))

    def leaf(self, scope: list[Path], depth: int = 0) -> Path:
        return self.nodes(scope[-1] if self.chance(0.7) else self.rng.choice(scope), depth, leaves=True)

    def constant(self, path: Path) -> str:
        if path.family == Family.NUMBER:
            number = skewed(self.rng, SMALL_INTEGERS)
            return number if self.chance(0.75) else f'"{number}"'
        return f'"{skewed(self.rng, WORDS)}"'

    def join(self, inner: Path, outer: list[Path]) -> str:
        for _ in range(8):
            left, right = self.leaf([inner]), self.leaf(outer)
            if left.family == right.family and left.family in (Family.NUMBER, Family.STRING):
                return f"{left.text} {self.word('= = = <= !=')} {right.text}"
        return "true()"

    def condition(self, scope: list[Path], depth: int = 1) -> str:
        leaf, operator, each = self.leaf(scope, depth), self.word("= = != != < >= >="), self.variable()
        choices: list[tuple[float, Callable[[], str]]] = [
            (8, lambda: f"{leaf.text} {operator} {self.constant(leaf)}"),
            (1, lambda: f"{leaf.text} = ({self.constant(leaf)}, {self.constant(leaf)})"),
            (1, lambda: f'string({leaf.first}) {operator} "{self.word("1 a 2")}"'),
            (0 if leaf.shape.is_attribute or not leaf.family else 1, lambda: f'{leaf.text}/text() {operator} "1"'),
            (1, lambda: f'{self.word("contains starts-with")}({leaf.first}, "{self.word("a 1")}")'),
            (1, lambda: f'{leaf.text} {operator} ""'),
            (2, lambda: f"{self.word('exists empty not boolean')}({self.nodes(scope[-1], depth).text})"),
            (1, lambda: f"count({self.nodes(scope[-1], depth).text}) {operator} {self.word('0 1 2')}"),
            (1, lambda: f"({self.word('some every')} {each} in {leaf.text} "
                        f"satisfies {each} {operator} {self.constant(leaf)})"),
            (1, lambda: self.join(scope[-1], scope)),
            (0.3, lambda: f"{leaf.first} {self.word('is << >>')} {self.leaf(scope).first}"),
            (2 * depth, lambda: f"({self.condition(scope, 0)} {self.word('and or or')} {self.condition(scope, 0)})"),
            (depth, lambda: f"not({self.condition(scope, 0)})"),
        ]
        return mark(self.rng.choices([make for _, make in choices], [weight for weight, _ in choices])[0](), "true()")

    def clauses(self, outer: list[Path], table_share: float) -> tuple[str, list[Path]]:
        """Gives the scope after them too. Its last path is the item that they loop over."""
        text, scope = "", list(outer)
        for _ in range(self.rng.choices([1, 2], [4, 1])[0]):
            local = bool(scope) and any(not way[-1].single for way in scope[-1].shape.descendants()) \
                and self.chance(0.7)
            domain = self.nodes(scope[-1] if local else self.document(table_share), lists=True)
            if self.chance(0.08):
                text += f"let {(name := self.variable())} := {domain.text} "
                domain = replace(domain, text=name)
            item = Path(self.variable(), domain.chain, exact=domain.exact)
            position = self.variable() if self.chance(0.06) else ""
            text += f"for {item.text}{position and ' at ' + position} in {domain.text} "
            text += mark(f"where {position} != 2 " if position else "")
            if scope and not local:
                text += mark(f"where {self.join(item, scope)} ")
            scope.append(item)
        if self.chance(0.25):
            text += mark(f"where {self.condition(scope)} ")
        if self.chance(0.25):
            text += mark(f"order by {self.key(scope)}{self.rng.choice(['', ' descending', ' empty greatest'])} ")
        return text, scope

    def key(self, scope: list[Path]) -> str:
        leaf = self.leaf(scope)
        return leaf.first if leaf.family else f"string({leaf.first})"

    def aggregate(self, origin: Path) -> tuple[str, Family | None]:
        leaf = self.leaf([origin], 1)
        if leaf.family == Family.NUMBER and self.chance(0.6):
            return f"{self.word('sum sum min max')}({leaf.text})", None
        return f"count({self.nodes(origin).text})", Family.NUMBER
