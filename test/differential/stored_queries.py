"""Random queries over a sample of documents. ALL stands for them all, and ONE for the second."""
from random import Random

from test.differential.marks import mark
from test.differential.stored_documents import Sample

Nodes = tuple[str, str]  # an expression, and the name of (some of) its elements


class StoredQueries:
    def __init__(self, random: Random, sample: Sample) -> None:
        self.random = random
        self.sample = sample
        self.variables: list[Nodes] = []
        self.depth = 0

    def chance(self, probability: float) -> bool:
        return self.random.random() < probability

    def step(self, name: str) -> Nodes:
        children, below = list(self.sample.kinds[name].children), self.sample.below(name)
        if not children:
            return f"/self::{name}", name
        child, other, deep = self.random.choice(children), self.random.choice(children), self.random.choice(below)
        text, name = self.random.choice(
            [(f"/{child}", child)] * 14 + [(f"//{deep}", deep)] * 5 +
            [("/*", child), ("//*", deep), (f"/({child} | {other})", child), (f"/descendant::{deep}", deep),
             (f"/descendant-or-self::{deep}", deep), (f"/{child}/..", name), (f"/{child}/following-sibling::*", other),
             (f"//{deep}/ancestor::{name}", name)])
        while self.depth < 3 and self.chance(0.22):
            text += mark(f"[{self.predicate(name)}]")
        return text, name

    def path(self, start: Nodes, steps: int) -> Nodes:
        text, name = start
        for _ in range(steps):
            if self.sample.kinds[name].children:
                step, name = self.step(name)
                text += step
        return text, name

    def nodes(self) -> Nodes:
        if self.variables and self.chance(0.75):
            return self.path(self.random.choice(self.variables), self.random.randint(1, 2))
        start = self.random.choice(["ALL", "ALL", "ONE"])
        if self.chance(0.4):
            name = self.random.choice(self.sample.below("r"))
            return self.path((f"{start}//{name}", name), self.random.randint(0, 1))
        return self.path((f"{start}/r", "r"), self.random.randint(1, 3))

    def leaves(self, start: Nodes) -> Nodes:
        """Nodes that have a value; the name is that of the element, or of the attribute."""
        text, name = self.path(start, self.random.randint(0, 1))
        attributes = self.sample.kinds[name].attributes
        if attributes and self.chance(0.5):
            attribute = self.random.choice(attributes)
            return f"{text}{self.random.choice(['/', '/', '/', '//'])}@{attribute}", attribute
        text, name = self.path((text, name), self.random.randint(1, 3))
        return text + (mark("/text()") if self.chance(0.2) else ""), name

    def predicate(self, name: str) -> str:
        if self.chance(0.3):
            return self.random.choice(["1", "1", "2", "last()", "position() < 3", "position() > 1"])
        return self.condition((".", name))

    def condition(self, start: Nodes) -> str:
        self.depth += 1
        values, name = self.leaves(start)
        operator = self.random.choice(["=", "=", "!=", "<", ">="])
        choices = [f"{values} {operator} '{self.random.choice(['x', '1', '2', 'y', ''])}'", f"{values} = ('x', '3')",
                   self.path(start, 1)[0], f"not({values})", f"count({values}) > 1", f"empty({values})",
                   f"(some $s in {values} satisfies contains($s, 'x'))", f"starts-with(({values})[1], 'x')",
                   f"(every $s in {values} satisfies $s != '1')", f"name({start[0]}) = '{start[1]}'",
                   f"number(({values})[last()]) {operator} 2"]
        if name in "en":
            choices += [f"{values} {operator} {self.random.choice(['2', '2.5', '3e0'])}"] * 6
        if self.variables:
            choices += [f"{values} {operator} {self.leaves(self.random.choice(self.variables))[0]}"] * 5
            choices += [f"{start[0]} {self.random.choice(['is', '<<'])} {self.random.choice(self.variables)[0]}"]
        text = mark(self.random.choice(choices), "true()")
        if self.depth < 3 and self.chance(0.2):
            text = mark(f"({text} {self.random.choice(['and', 'or'])} {self.condition(start)})", "true()")
        self.depth -= 1
        return text

    def flwor(self) -> str:
        outer = len(self.variables)
        clauses = []
        self.depth += 1
        for _ in range(self.random.choice([1, 1, 1, 2]) if outer < 2 else 1):
            domain, name = self.nodes()
            variable = f"$v{len(self.variables)}"
            clauses.append(f"for {variable}{' at $i' if self.chance(0.1) else ''} in {domain}")
            self.variables.append((variable, name))
        own = self.variables[-1]
        if self.chance(0.5):
            clauses.append(mark(f"where {self.condition(own)}"))
        if self.chance(0.1):
            clauses.append(f"group by $k := string(({self.leaves(own)[0]})[1]) order by $k")
            result = f"<g k='{{$k}}' n='{{count({own[0]})}}'>{{ {self.path(own, 1)[0]} }}</g>"
        else:
            if self.chance(0.25):
                key = self.random.choice(["({})[1]", "count({})"]).format(self.leaves(own)[0])
                clauses.append(mark(f"order by {key}{self.random.choice(['', ' descending'])}"))
            result = self.random.choice([self.content(), f"<t>{{ {self.content()} }}|{{ {self.content()} }}</t>"])
        del self.variables[outer:]
        self.depth -= 1
        return f"({' '.join(clauses)} return {result})"

    def content(self) -> str:
        if self.depth < 2 and self.chance(0.3 if self.variables else 0.6):
            return mark(self.flwor(), "()")
        nodes = self.nodes() if not self.variables or self.chance(0.7) else self.random.choice(self.variables)
        values = self.leaves(nodes)[0]
        return mark(self.random.choice([
            nodes[0], nodes[0], f"count({nodes[0]})", f"data({values})", f"{values}/string()", f"{nodes[0]}/name()",
            f"<v a='{{{values}}}'/>", f"distinct-values({values})", f"exists({values})", f"({nodes[0]})[2]",
            f"sum({values}/number()[. = .])", f"string-join({values}, ',')", f"{nodes[0]}/node()",
            f"count({nodes[0]} | {self.nodes()[0]})", f"<v>{{({values})[1]}}</v>",
            f"(let $l := {nodes[0]} return (count($l), $l[last()]))"]), "()")
