"""Generates paths into the arrays, the composite, the JSON and the XML of a row."""
from test.differential import conditions, scalars
from test.differential.column_types import Family
from test.differential.scope import Scope
from test.differential.wide.tables import HOLDER

# "@" stands for the way to the row's children.
SINGLE = {Family.NUMBER: ("@ints/element[1]", "@ints/element[last()]", "count(@ints/element)", "sum(@ints/*)",
                          "parse-json(@meta)?n", "(parse-json(@meta)?list?*)[1]", "count(parse-json(@meta)?list?*)",
                          "@pair/n", "xs:integer(@sheet/d/v[1])", "sum(@sheet/d/v)", "count(@sheet//*)"),
          Family.STRING: ("@words/element[2]", 'string-join(@words/element, "+")', "@pair/s", "parse-json(@meta)?s",
                          "parse-json(@meta)?inner?s", '(parse-json(@meta) ! map:get(., "s"))', "@sheet/d/attribute::k",
                          "@sheet/d/w[last()]", "string(@sheet)")}
MANY = {Family.NUMBER: ("@ints/element", "@ints/*", "parse-json(@meta)?list?*", "(@sheet//v ! number())"),
        Family.STRING: ("@words/element", "@words/*", "@sheet/d/w", "@sheet//w/text()")}
TESTS = ("@ints/element", "empty(@words/*)", "@sheet/d[v > 1]", "@sheet/d[v = w]", "exists(parse-json(@meta)?n)",
         'boolean(parse-json(@meta) ! map:contains(., "s"))', "@pair[n]", "@ints/element = @sheet/d/v")


def holders(s: Scope) -> list[str]:
    return [row.text for row in s.rows if row.relation.name == HOLDER]


def from_row(s: Scope, paths: tuple[str, ...]) -> str:
    row = s.recent(holders(s))
    return s.one_of(paths).replace("@", "" if row == "." else f"{row}/")


def fits(s: Scope, family: Family) -> bool:
    return family in SINGLE and bool(holders(s))


def value(s: Scope, family: Family) -> str:
    return from_row(s, SINGLE[family])


def members(s: Scope, family: Family) -> str:
    return from_row(s, MANY[family])


def condition(s: Scope) -> str:
    family, name = s.one_of(list(MANY)), s.name("$q")
    return s.choose(
        (4, lambda: f"{members(s, family)} {s.word('= = = != <')} {scalars.operand(s, family)}"),
        (1, lambda: f"({s.word('some every')} {name} in {members(s, family)} "
                    f"satisfies {name} {conditions.comparator(s)} {scalars.operand(s, family)})"),
        (2, lambda: from_row(s, TESTS)),
    )
