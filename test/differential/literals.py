"""Generates constants, and external variables that stand for them."""
from test.differential.column_types import ODD_WORDS, SMALL_INTEGERS, UUIDS, WORDS, Family, skewed
from test.differential.scope import Scope

ODD_NUMBERS = ("0.5", "1.5", "1.0", "2.50", "0.1", "0.99", "-0.5", "1e0", "0.1e0", "2.5e0", "-0e0", "1e308",
               "2147483647", "2147483648", "9007199254740993", "9223372036854775807", "9223372036854775808",
               'xs:double("NaN")', 'xs:double("INF")', 'xs:float("0.1")')
LEXICAL_FORMS = {
    Family.NUMBER: (*SMALL_INTEGERS, "1.5", "1.00", "0.1"),
    Family.BOOLEAN: ("true", "false", "1"),
    Family.DATE: ("2020-01-01", "2020-02-29", "2020-06-15", "1999-12-31", "2020-01-01Z", "2020-01-01+09:00"),
    Family.DATE_TIME: ("2020-01-01T00:00:00", "2020-01-01T00:00:00Z", "2020-01-01T00:00:00+09:00",
                       "2020-02-29T12:30:00", "2020-12-31T23:59:59.5", "2020-12-31T23:59:59.5000001"),
    Family.TIME: ("00:00:00", "12:30:00", "21:30:00+09:00", "23:59:59.5"),
}
COLLATIONS = ("http://www.w3.org/2005/xpath-functions/collation/codepoint",
              "http://www.w3.org/2005/xpath-functions/collation/html-ascii-case-insensitive",
              "http://www.w3.org/2013/collation/UCA?lang=en")


def quoted(text: str) -> str:
    return '"' + text.replace("&", "&amp;").replace('"', '""').replace("\n", "&#10;").replace("\t", "&#9;") + '"'


def lexical_form(s: Scope, family: Family) -> str:
    if family != Family.STRING:
        return skewed(s.draft.rng, LEXICAL_FORMS[family])
    return s.choose((14, lambda: skewed(s.draft.rng, WORDS)), (5, lambda: s.one_of(ODD_WORDS)),
                    (1, lambda: s.one_of((*UUIDS, UUIDS[-1].upper()))))


def literal(s: Scope, family: Family) -> str:
    if family == Family.NUMBER:
        return skewed(s.draft.rng, SMALL_INTEGERS) if s.chance(0.7) else s.one_of(ODD_NUMBERS)
    if family == Family.BOOLEAN:
        return s.word("true() false()")
    text = quoted(lexical_form(s, family))
    return text if family == Family.STRING else f"xs:{family.value}({text})"


def external(s: Scope, family: Family, many: bool = False) -> str:
    name = s.name("ext")
    value: list[object]
    if family == Family.NUMBER and s.chance(0.6):
        kind, value = "integer", [int(s.one_of(SMALL_INTEGERS)) for _ in range(3)]
    else:
        kind = s.word("decimal double") if family == Family.NUMBER else family.value
        value = [lexical_form(s, family) for _ in range(3)]
    s.draft.variables[name] = None if s.chance(0.1) else value if many else value[0]
    # JSON's integers and strings need no declaration to have a fitting type.
    if kind not in ("integer", "string") or s.chance(0.6):
        s.declare(f"variable ${name} as xs:{kind}{'*' if many else '?'} external")
    return f"${name}"


def global_variable(s: Scope, family: Family) -> str:
    name = s.name("$global")
    s.declare(f"variable {name} := {literal(s, family)}")
    return name


def constant(s: Scope, family: Family) -> str:
    return s.choose((16, lambda: literal(s, family)), (2, lambda: external(s, family)),
                    (0.5, lambda: global_variable(s, family)))


def collation(s: Scope) -> str:
    return quoted(s.one_of(COLLATIONS))
