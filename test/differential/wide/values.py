"""Generates single values and conditions from the functions and operators that the plain generator seldom uses."""
from test.differential import conditions, scalars, sequences
from test.differential.column_types import SMALL_INTEGERS, WORDS, Family
from test.differential.literals import lexical_form, literal, quoted
from test.differential.scope import Scope
from test.differential.wide import lookups, recursion, structured

# None matches the empty string, which replace and tokenize refuse.
PATTERNS = (r"a b+ ^a b$ ^.$ . [ab] [^a] [a-z-[b]] a|B (a)(b)? \d+ \D \s+ \S \w+ \W \p{Lu} \P{L} \. \\ ^\i\c* "
            r"(.)\1 a.*?b .{2} (?:a|1)+ [%_] ß i")
FLAGS = ("", "", "", ', "i"', ', "s"', ', "m"', ', "x"')
DATE_PICTURES = ("[Y0001]-[M01]", "[Y]", "[D01].[M01].[Y0001]", "[D]/[M]/[Y01]", "[Y0001][M01][D01]", "[MNn] [D1o]",
                 "[FNn]", "[MN,*-3] [Y]", "[d]", "[W]", "[[[Y]]] 'Q\"")
TIME_PICTURES = ("[H01]:[m01]", "[H01]:[m01]:[s01]", "[h]:[m01] [PN]", "[s01].[f001]")
CALENDAR = (Family.DATE, Family.DATE_TIME, Family.TIME)


def calendar_family(s: Scope) -> Family:
    return s.one_of([family for family in CALENDAR if scalars.column_paths(s, family)] or [Family.DATE])


def pattern(s: Scope) -> str:
    return quoted(s.word(PATTERNS))


def days(s: Scope) -> str:
    return f'xs:dayTimeDuration("{s.word("P1D P60D -P1D PT0S PT12H P366D PT0.5S")}")'


def difference(s: Scope) -> str:
    family = calendar_family(s)
    return f"({scalars.scalar(s, family)} - {scalars.operand(s, family)})"


def guarded_cast(s: Scope, family: Family) -> str:
    """The cast fails on most rows, but the guard keeps it from them."""
    text = scalars.leaf(s, Family.STRING)
    kind = "xs:" + (s.word("integer decimal double int") if family == Family.NUMBER else family.value)
    if family in CALENDAR:
        form = lexical_form(s, family)
        text = f"concat({quoted(form[:1])}, {text}, {quoted(form[2:])})"
    cast = s.one_of([f"{kind}({text})", f"({text} cast as {kind}?)"])
    otherwise = s.one_of(["()", literal(s, family)])
    return s.choose(
        (3, lambda: f"(if ({text} castable as {kind}) then {cast} else {otherwise})"),
        (1, lambda: f"(if (not({text} castable as {kind})) then {otherwise} else {cast})"),
        (1, lambda: f"({text}[. castable as {kind}] ! {kind}(.))"),
        (2, lambda: f"(try {{ {cast} }} catch {s.word('* err:FORG0001')} {{ {otherwise} }})"),
        (2 * (family == Family.NUMBER), lambda: f'(if (matches({text}, "^[0-9]+$")) then {cast} else {otherwise})'),
        (family == Family.NUMBER, lambda: f'(if (string({text}) = ("1", "2", "10")) then {cast} else {otherwise})'),
    )


def division(s: Scope) -> str:
    dividend, divisor = scalars.scalar(s, Family.NUMBER), scalars.leaf(s, Family.NUMBER)
    operator = s.word("div div div mod idiv")
    return s.choose(
        (2, lambda: f"({dividend} {operator} {divisor}[. != 0])"),
        (2, lambda: f"(if ({divisor} = 0) then 0 else {dividend} {operator} {divisor})"),
        (1, lambda: f"(try {{ {dividend} {operator} {divisor} }} catch * {{ -1 }})"),
        (2, lambda: f"(xs:double({dividend}) {s.word('div div mod')} {divisor})"),
        (0.3, lambda: f"({dividend} {operator} {divisor})"),
    )


def float_sum(s: Scope) -> str:
    """Rounded, since doubles may be added in any order and the last digits would decide comparisons."""
    addends = f"{sequences.values(s, Family.NUMBER)} ! (xs:double(.){s.one_of(['', ' * 0.1e0', ' div 3'])})"
    return f"round({s.word('sum avg')}({addends}), 6)"


def number(s: Scope) -> str:
    def x() -> str:
        return scalars.scalar(s, Family.NUMBER)

    return s.choose(
        (4, lambda: f"({s.word('xs:double xs:double xs:float')}({x()}) {s.word('+ - * div')} "
                    f"{scalars.operand(s, Family.NUMBER)})"),
        (1, lambda: f"({x()} * {s.word('1e308 1e-308 0.1e0 -0e0')})"),
        (2 * (s.loops < 3), lambda: float_sum(s)),
        (3, lambda: division(s)),
        (3, lambda: f"{s.word('round round round-half-to-even')}({x()}, {s.word('0 1 1 2 -1 -2 20')})"),
        (1, lambda: f"{s.word('days days hours seconds')}-from-duration({difference(s)})"),
        (1, lambda: f'({difference(s)} div xs:dayTimeDuration("{s.word("P1D PT1H")}"))'),
        (3, lambda: guarded_cast(s, Family.NUMBER)),
        (1, lambda: f"count(tokenize({scalars.scalar(s, Family.STRING)}, {pattern(s)}))"),
    )


def formatted(s: Scope) -> str:
    family = calendar_family(s)
    pictures = DATE_PICTURES * (family != Family.TIME) + TIME_PICTURES * (family != Family.DATE)
    return f"format-{family.value}({scalars.scalar(s, family)}, {quoted(s.one_of(pictures))})"


def string(s: Scope) -> str:
    text = scalars.scalar(s, Family.STRING)
    return s.choose(
        (2, lambda: f"{s.word('upper-case lower-case')}({text})"),
        (3, lambda: f'replace({text}, {pattern(s)}, "{s.one_of(["", "-", "[$0]", "$1$1", "&amp;"])}"'
                    f"{s.one_of(FLAGS)})"),
        (2, lambda: f"tokenize({text}{s.one_of(['', ', ' + pattern(s)])})[{s.word('1 2 last()')}]"),
        (1, lambda: f'string-join(tokenize({text}, {pattern(s)}), "|")'),
        (2, lambda: f"substring-{s.word('before after')}({text}, {scalars.operand(s, Family.STRING)})"),
        (3, lambda: formatted(s)),
        (0.7, lambda: f"string({difference(s)})"),
    )


def moment(s: Scope, family: Family) -> str:
    start = scalars.scalar(s, family)
    return s.choose(
        (3, lambda: f"({start} {s.word('+ -')} {days(s)})"),
        (2 * (family != Family.TIME),
         lambda: f'({start} {s.word("+ -")} xs:yearMonthDuration("{s.word("P1M P1Y P2M -P10M")}"))'),
        (1, lambda: f"({start} + {days(s)} * count({scalars.any_column(s)}))"),
        (1, lambda: guarded_cast(s, family)),
    )


def switch(s: Scope, family: Family) -> str:
    tested = s.family()
    cases = "".join("".join(f"case {scalars.operand(s, tested)} " for _ in range(s.one_of([1, 1, 2])))
                    + f"return {scalars.operand(s, family)} " for _ in range(s.one_of([1, 2, 3])))
    return f"(switch ({scalars.scalar(s, tested)}) {cases}default return {scalars.operand(s, family)})"


def default(s: Scope, family: Family) -> str:
    choices = f"{scalars.leaf(s, family)}, {scalars.scalar(s, family)}, {literal(s, family)}"
    return s.one_of([f"({choices})[1]", f"head(({choices}))"])


def value(s: Scope, family: Family) -> str:
    """At most one value. The scope is that of the operands."""
    plain = family in (Family.NUMBER, Family.STRING)
    return s.choose(
        (12 * (family == Family.NUMBER), lambda: number(s)),
        (12 * (family == Family.STRING), lambda: string(s)),
        (8 * (family in CALENDAR), lambda: moment(s, family)),
        (2 * (family == Family.BOOLEAN), lambda: guarded_cast(s, family)),
        (1, lambda: switch(s, family)),
        (1.5, lambda: default(s, family)),
        (2 * (s.loops < 3), lambda: lookups.from_map(s, family)),
        (1.5 * (s.loops < 3) * plain, lambda: lookups.summary_call(s, family)),
        (1 * (s.loops < 3) * plain, lambda: recursion.value(s, family)),
    )


def long_list(s: Scope) -> str:
    """Few of its members occur in the tables, so that the test goes both ways."""
    family, length = s.one_of([Family.NUMBER, Family.STRING]), s.one_of([40, 150, 1200])
    members: list[object] = [*range(20, 20 + length), *map(int, s.draft.rng.sample(SMALL_INTEGERS, 2))]
    if family == Family.STRING:
        members = [*(f"w{number}" for number in range(length)), *s.draft.rng.sample(WORDS, 3)]
    if family == Family.NUMBER and s.chance(0.3):
        listed = s.one_of([f"(2 to {length})", f"((1 to {length}) ! (. * 2))"])
    else:
        name = s.name("ext")
        s.draft.variables[name], listed = members, f"${name}"
    test = f"{scalars.leaf(s, family)} {s.word('= = = !=')} {listed}"
    return s.choose((2, lambda: f"not({test})"), (2, lambda: f"({test} or {conditions.condition(s)})"),
                    (1, lambda: f"not({conditions.condition(s)} or {test})"), (1, lambda: test))


def guarded_test(s: Scope) -> str:
    """A statement that tested its parts in another order would fail."""
    text, divisor, kind = scalars.leaf(s, Family.STRING), scalars.leaf(s, Family.NUMBER), s.word("xs:int xs:decimal")
    against = f"{conditions.comparator(s)} {s.word('1 2')}"
    return s.one_of([f"({text} castable as {kind} and {kind}({text}) {against})",
                     f"(not({text} castable as {kind}) or {kind}({text}) {against})",
                     f"exists({text}[. castable as {kind}][{kind}(.) {against}])",
                     f"({divisor} != 0 and 3 div {divisor} {against})"])


def condition(s: Scope) -> str:
    def text() -> str:
        return scalars.scalar(s, Family.STRING)

    return s.choose(
        (3, lambda: f"matches({text()}, {pattern(s)}{s.one_of(FLAGS)})"),
        (1, lambda: f"tokenize({text()}, {pattern(s)}) = {literal(s, Family.STRING)}"),
        (1, lambda: f"{s.word('lower-case upper-case')}({text()}) = {scalars.operand(s, Family.STRING)}"),
        (2, lambda: f"{difference(s)} {conditions.comparator(s)} {days(s)}"),
        (4 * bool(scalars.column_paths(s, Family.DATE_TIME)),
         lambda: f"xs:date({scalars.leaf(s, Family.DATE_TIME)}) {conditions.comparator(s)} {literal(s, Family.DATE)}"),
        (2, lambda: guarded_test(s)),
        (3, lambda: long_list(s)),
        (15 * bool(structured.holders(s)), lambda: structured.condition(s)),
    )
