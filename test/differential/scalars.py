"""Generates expressions that give at most one value of a family."""
from test.differential import conditions, sequences
from test.differential.column_types import Family
from test.differential.literals import constant, literal
from test.differential.marks import mark
from test.differential.scope import Scope
from test.differential.wide import structured, values

STAND_INS = {Family.NUMBER: "1", Family.STRING: '"a"', Family.BOOLEAN: "false()",
             Family.DATE: 'xs:date("2020-01-01")', Family.DATE_TIME: 'xs:dateTime("2020-01-01T00:00:00")',
             Family.TIME: 'xs:time("00:00:00")'}
COMPONENTS = {Family.DATE: "year month day", Family.DATE_TIME: "year month day hours minutes seconds",
              Family.TIME: "hours minutes seconds"}


def column_paths(s: Scope, family: Family) -> list[str]:
    holders = [row for row in s.rows if row.columns(family)]
    if not holders:
        return []
    row = s.recent(holders)
    return [row.path(column) for column in row.columns(family)]


def any_column(s: Scope) -> str:
    if not s.rows:
        return "()"
    row = s.recent(s.rows)
    return row.path(s.one_of(row.relation.columns))


def leaf(s: Scope, family: Family) -> str:
    """A column or variable, where there is one of the family."""
    paths = column_paths(s, family)
    variables = [name for name, kind in s.values if kind == family]
    return s.choose((10 * bool(paths), lambda: s.one_of(paths)), (8 * bool(variables), lambda: s.recent(variables)),
                    (0.3, lambda: constant(s, family)))


def operand(s: Scope, family: Family) -> str:
    """The other side of an operator, which is often a constant."""
    return constant(s, family) if s.chance(0.55) else scalar(s, family)


def scalar(s: Scope, family: Family) -> str:
    inner = s.deeper()
    text = s.choose(
        (14, lambda: leaf(s, family)),
        (7 * s.nests, lambda: computed(inner, family)),
        (1 * s.nests, lambda: f"(if ({conditions.condition(inner)}) then {scalar(inner, family)} "
                              f"else {'()' if s.chance(0.3) else operand(inner, family)})"),
        (0.7 * s.nests, lambda: f"({scalar(inner, family)}, {operand(inner, family)})[1]"),
        (2.5 * (s.queries or s.nests * bool(s.lists)), lambda: aggregate(s, family)),
        (0.7 * s.queries, lambda: f"({sequences.values(inner, family)})[{s.word('1 1 2 last()')}]"),
        (0.6 * s.nests * bool(s.rows), lambda: declared_call(s, family)),
        (0.4 * s.nests * s.exotic, lambda: switch(inner, family)),
        (7 * s.nests * s.wide, lambda: values.value(inner, family)),
        (10 * structured.fits(s, family), lambda: structured.value(s, family)),
    )
    return mark(text, STAND_INS[family])


def computed(s: Scope, family: Family) -> str:
    if family == Family.NUMBER:
        return number(s)
    if family == Family.STRING:
        return string(s)
    if family == Family.BOOLEAN:
        return f"boolean({conditions.condition(s)})"
    duration = f'xs:dayTimeDuration("{s.word("P1D PT12H -P60D")}")'
    return s.choose(
        (2, lambda: scalar(s, family)),
        (s.exotic, lambda: f"({scalar(s, family)} {s.word('+ -')} {duration})"),
        (s.exotic * (family != Family.TIME), lambda: f'({scalar(s, family)} + xs:yearMonthDuration("P1Y1M"))'),
        (family != Family.DATE_TIME, lambda: f"xs:{family.value}({scalar(s, Family.DATE_TIME)})"),
        (family == Family.DATE_TIME, lambda: f"xs:dateTime({scalar(s, Family.DATE)})"),
    )


def guarded_division(s: Scope) -> str:
    divisor = leaf(s, Family.NUMBER)
    return f"(if ({divisor} != 0) then {scalar(s, Family.NUMBER)} {s.word('div mod')} {divisor} else ())"


def guarded_cast(s: Scope) -> str:
    text, kind = leaf(s, Family.STRING), s.word("xs:integer xs:decimal xs:double")
    return f"(if ({text} castable as {kind}) then {kind}({text}) else ())"


def component(s: Scope) -> str:
    family = s.one_of([family for family in COMPONENTS if column_paths(s, family)] or [Family.DATE])
    return f"{s.word(COMPONENTS[family])}-from-{family.value}({scalar(s, family)})"


def number(s: Scope) -> str:
    def x() -> str:
        return scalar(s, Family.NUMBER)

    return s.choose(
        (8, lambda: f"({x()} {s.word('+ - *')} {operand(s, Family.NUMBER)})"),
        (3, lambda: f"({x()} {s.word('div div mod mod idiv')} {s.word('2 3 -2 7 -1 0.5 1.5 2e0')})"),
        (1, lambda: guarded_division(s)),
        (1, lambda: f"(- {x()})"),
        (3, lambda: f"{s.word('abs floor ceiling round')}({x()})"),
        (1, lambda: f"round({x()}, {s.word('0 1 -1')})"),
        (2, lambda: f"string-length({scalar(s, Family.STRING)})"),
        (1.5, lambda: component(s)),
        (1, lambda: f"{s.word('xs:double xs:double number xs:float xs:decimal xs:integer')}({x()})"),
        (0.7, lambda: f"count(({any_column(s)}, {any_column(s)}))"),
        (s.exotic, lambda: guarded_cast(s)),
        (s.exotic, lambda: f"number({scalar(s, Family.STRING)})"),
        (s.exotic, lambda: f"round-half-to-even({x()}{s.one_of(['', ', 1'])})"),
        (s.exotic, lambda: f"compare({scalar(s, Family.STRING)}, {operand(s, Family.STRING)})"),
        (s.exotic, lambda: f"count(tokenize({scalar(s, Family.STRING)}))"),
        (s.exotic / 2, lambda: f"math:sqrt({x()})"),
        (s.exotic / 2, lambda: f"xs:integer({scalar(s, Family.BOOLEAN)})"),
    )


def string(s: Scope) -> str:
    def x() -> str:
        return any_column(s) if s.chance(0.15) else scalar(s, Family.STRING)

    def printable() -> str:
        return scalar(s, s.family())

    def position() -> str:
        return s.word('1 2 2 3 0 -1 1.5 2.5 1e10 xs:double("NaN")')

    return s.choose(
        (3, lambda: f"concat({x()}, {operand(s, Family.STRING)}, {printable()})"),
        (2, lambda: f"({printable()} || {x()})"),
        (3, lambda: f"{s.word('upper-case lower-case')}({x()})"),
        (3, lambda: f"substring({x()}, {position()}{', ' + position() if s.chance(0.6) else ''})"),
        (2, lambda: f"{s.word('string xs:string')}({printable()})"),
        (1, lambda: f"string({any_column(s)}/text())"),
        (1, lambda: f"normalize-space({x()})"),
        (1, lambda: f"substring-{s.word('before after')}({x()}, {operand(s, Family.STRING)})"),
        (s.exotic, lambda: f"translate({x()}, {literal(s, Family.STRING)}, {literal(s, Family.STRING)})"),
        (s.exotic, lambda: f'replace({x()}, "{s.word("[aeiou] ^. b+ [^a-z]")}", "{s.word("- [$0]")}")'),
        (s.exotic, lambda: f"{s.word('encode-for-uri normalize-unicode')}({x()})"),
        (s.exotic, lambda: f"codepoints-to-string(reverse(string-to-codepoints({x()})))"),
        (s.exotic / 2, lambda: f"local-name({any_column(s)})"),
    )


def aggregate(s: Scope, family: Family) -> str:
    inner = s.deeper()
    if family == Family.STRING:
        return s.choose(
            (2, lambda: f'string-join({sequences.values(inner, s.family())}, "{s.word(", |")}")'),
            # Untyped values would be taken for numbers.
            (1, lambda: f"{s.word('min max')}({sequences.values(inner, family)} ! string(.))"),
        )
    numeric = family == Family.NUMBER
    return s.choose(
        (2, lambda: f"{s.word('min max')}({sequences.values(inner, family)})"),
        (3 * numeric, lambda: f"count({sequences.tuples(inner).text})"),
        (2 * numeric, lambda: f"count({sequences.values(inner, s.family())})"),
        (4 * numeric, lambda: f"{s.word('sum sum avg')}({sequences.values(inner, family)})"),
        (0.4 * numeric, lambda: f"sum({sequences.values(inner, family)}, {s.word('() -1')})"),
    )


def switch(s: Scope, family: Family) -> str:
    tested = s.family()
    return (f"(switch ({scalar(s, tested)}) case {literal(s, tested)} return {scalar(s, family)} "
            f"case () return {literal(s, family)} default return {operand(s, family)})")


def declared_call(s: Scope, family: Family) -> str:
    name, row, passed = s.name("local:f"), s.recent(s.rows), s.family()
    body = scalar(s.in_prolog().with_row("$row", row.relation).with_value("$value", passed), family)
    result = "" if s.chance(0.6) else f" as xs:{'numeric' if family == Family.NUMBER else family.value}?"
    s.declare(f"function {name}($row{s.one_of(['', ' as element(tuple)?'])}, $value){result} {{ {body} }}")
    return f"{name}({row.text}, {operand(s.deeper(), passed)})"
