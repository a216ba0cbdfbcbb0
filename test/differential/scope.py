"""What an expression being generated may refer to, and how large it may still grow."""
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from random import Random
from typing import TypeVar

from test.differential.column_types import Family
from test.differential.marks import mark
from test.differential.schema import Column, Relation

T = TypeVar("T")

# Each loop multiplies the evaluator's work by the rows of a table.
MOST_LOOPS = 4


@dataclass(frozen=True)
class Tuples:
    """An expression that gives tuple elements of one relation."""
    text: str
    relation: Relation

    def path(self, column: Column) -> str:
        return column.name if self.text == "." else f"{self.text}/{column.name}"

    def columns(self, family: Family) -> list[Column]:
        return [column for column in self.relation.columns if column.type.family == family]


@dataclass
class Draft:
    """What all scopes of one query share."""
    rng: Random
    relations: list[Relation]
    prolog: list[str] = field(default_factory=list)
    variables: dict[str, object] = field(default_factory=dict)
    names_made: int = 0
    wide: bool = False


@dataclass(frozen=True)
class Scope:
    draft: Draft
    depth: int  # how many more levels of operators
    exotic: float  # scales the weight of what SQL is unlikely to have a twin for
    loops: int = 0
    rows: tuple[Tuples, ...] = ()  # at most one tuple each; "." is the context item
    lists: tuple[Tuples, ...] = ()
    values: tuple[tuple[str, Family], ...] = ()  # at most one atomic value each

    @property
    def nests(self) -> float:
        """A factor for the weight of an operator."""
        return float(self.depth > 0)

    @property
    def queries(self) -> float:
        """A factor for the weight of a subquery."""
        return float(self.depth > 0 and self.loops < MOST_LOOPS)

    @property
    def wide(self) -> float:
        """A factor for the weight of what only --wide generates. Such choices come last, so that seeds keep theirs."""
        return float(self.draft.wide)

    def deeper(self) -> "Scope":
        return replace(self, depth=self.depth - 1)

    def in_loop(self) -> "Scope":
        return replace(self, loops=self.loops + 1)

    def with_row(self, name: str, relation: Relation) -> "Scope":
        return replace(self, rows=(*(row for row in self.rows if row.text != name), Tuples(name, relation)))

    def with_list(self, name: str, relation: Relation) -> "Scope":
        return replace(self, lists=(*self.lists, Tuples(name, relation)))

    def with_value(self, name: str, family: Family) -> "Scope":
        return replace(self, values=(*self.values, (name, family)))

    def without_focus(self) -> "Scope":
        return replace(self, rows=tuple(row for row in self.rows if row.text != "."))

    def in_prolog(self) -> "Scope":
        return replace(self.deeper(), rows=(), lists=(), values=())

    def name(self, prefix: str) -> str:
        self.draft.names_made += 1
        return f"{prefix}{self.draft.names_made}"

    def declare(self, declaration: str) -> None:
        self.draft.prolog.append(mark(f"declare {declaration};\n"))

    def chance(self, probability: float) -> bool:
        return self.draft.rng.random() < probability

    def one_of(self, options: Sequence[T]) -> T:
        return self.draft.rng.choice(options)

    def word(self, words: str) -> str:
        return self.one_of(words.split())

    def recent(self, options: Sequence[T]) -> T:
        """Prefers the last, which is the innermost variable."""
        return options[-1] if self.chance(0.55) else self.one_of(options)

    def choose(self, *options: tuple[float, Callable[[], T]]) -> T:
        """Call one of the functions, by weight."""
        return self.draft.rng.choices(options, [weight for weight, _ in options])[0][1]()

    def family(self) -> Family:
        """Usually one that a variable in scope has."""
        known = [column.type.family for row in self.rows for column in row.relation.columns]
        return self.one_of([Family.NUMBER, Family.STRING, *known, *(family for _, family in self.values * 3)])
