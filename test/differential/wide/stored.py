"""Adds queries that cast, compute with, join and sort the text of stored documents."""
from test.differential.marks import mark
from test.differential.stored_queries import Nodes, StoredQueries


class WideStoredQueries(StoredQueries):
    def number(self, start: Nodes) -> str:
        values, name = self.leaves(start)
        kind, first = self.random.choice(["xs:decimal", "xs:double", "xs:integer"]), f"({values})[1]"
        choices = [f"{kind}({first}[. castable as {kind}])", f"(try {{ {kind}({first}) }} catch * {{ 0 }})",
                   f"(if ({first} castable as {kind}) then {kind}({first}) else ())", f"(number({first}) * 1.5)"]
        if name in "en":
            choices += [f"xs:decimal({first})", f"round({first} div 4, 1)", f"({first}, 0)[1] * 2"] * 2
        return mark(f"({self.random.choice(choices)})", "1")

    def string(self, start: Nodes) -> str:
        form = self.random.choice(["upper-case({})", "lower-case({})", "replace({}, '[x1]', '-')", "tokenize({})[1]",
                                   "substring-before({}, 'y')", "substring-after({}, '.')", "string(({}, 'x')[1])"])
        return mark(form.format(f"({self.leaves(start)[0]})[1]"), "'x'")

    def condition(self, start: Nodes) -> str:
        if self.chance(0.5):
            return super().condition(start)
        self.depth += 1
        other = self.number(self.random.choice(self.variables)) if self.variables and self.chance(0.5) else "2"
        text = self.random.choice([f"{self.number(start)} {self.random.choice(['=', '=', '<', '>='])} {other}"] * 2
                                  + [f"{self.string(start)} != 'x'", f"matches({self.string(start)}, '^[x-y1-2]')"])
        self.depth -= 1
        return mark(text, "true()")

    def flwor(self) -> str:
        if self.chance(0.5):
            return super().flwor()
        self.depth += 1
        domain, name = self.nodes()
        own = (f"$v{len(self.variables)}", name)
        key, figure = self.random.choice([self.number, self.string])(own), self.number((".", name))
        self.depth -= 1
        return self.random.choice([
            f"(for {own[0]} in {domain} order by {key} descending return {own[0]})",
            f"(for {own[0]} in {domain} group by $k := {key} return <g k='{{$k}}' n='{{max({own[0]} ! {figure})}}'/>)",
            f"(for tumbling window $w in {domain} start at $s when $s mod 2 = 1 "
            f"return <w n='{{count($w)}}'>{{$w ! {figure}}}</w>)",
        ])
