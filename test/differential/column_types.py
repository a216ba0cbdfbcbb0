"""The SQL types of generated columns, with few enough values that joins find matches and sorts find ties."""
from dataclasses import dataclass
from enum import Enum
from random import Random


class Family(Enum):
    """Values that XQuery can compare with one another."""
    NUMBER = "number"
    STRING = "string"
    BOOLEAN = "boolean"
    DATE = "date"
    DATE_TIME = "dateTime"
    TIME = "time"


@dataclass(frozen=True)
class ColumnType:
    prefix: str
    sql: str
    family: Family
    weight: float
    usual: tuple[str, ...]
    extreme: tuple[str, ...] = ()


def skewed(rng: Random, values: tuple[str, ...]) -> str:
    """Favours the first values, so that independent draws are often equal."""
    return rng.choices(values, [1 / (rank + 1) for rank in range(len(values))])[0]


WORDS = ("a", "b", "A", "ab", "1", "B", "", "a b", "10", "2")
ODD_WORDS = ("a%", "%", "_", "a_", "a\\", "\\%", "O'N", 'q"', "<&>", "]]>", "a ", " a", "a\tb\n", "ß", "SS", "é",
             "e\u0301", "É", "İ", "ǆ", "Z", "한", "\uff5e", "\U0001f600", "-1", "1.50", " 2 ", "1e1", "NaN", "true")
SMALL_INTEGERS = ("1", "2", "0", "3", "-1", "4")
UUIDS = tuple(f"{digit * 8}-0000-4000-8000-00000000000{digit}" for digit in "09af")

INTEGER = ColumnType("int", "int", Family.NUMBER, 5, SMALL_INTEGERS, ("2147483647", "-2147483648", "10", "-7"))
TEXT = ColumnType("txt", "text", Family.STRING, 3, WORDS, ODD_WORDS)

COLUMN_TYPES = (
    INTEGER,
    TEXT,
    ColumnType("small", "smallint", Family.NUMBER, 1, SMALL_INTEGERS, ("32767", "-32768")),
    ColumnType("big", "bigint", Family.NUMBER, 2, SMALL_INTEGERS,
               ("9223372036854775807", "-9223372036854775808", "9007199254740993", "9007199254740992")),
    ColumnType("num", "numeric", Family.NUMBER, 2, ("1", "2.0", "1.00", "1.5", "0", "2.50", "-2.5", "0.1"),
               ("NaN", "Infinity", "-Infinity", "0.000000000000000000001", "123456789012345678901234567890.5")),
    ColumnType("price", "numeric(8,2)", Family.NUMBER, 2, ("1", "2", "0", "0.5", "1.5", "-0.5", "0.99"),
               ("NaN", "999999.99", "-1.25", "2.45")),
    ColumnType("dbl", "float8", Family.NUMBER, 2, ("1", "2", "0", "0.5", "2.5", "-1.5"),
               ("NaN", "Infinity", "-Infinity", "-0", "0.1", "1e308", "5e-324", "1e6", "1e-7", "9007199254740992")),
    ColumnType("flt", "float4", Family.NUMBER, 0.5, ("1", "2", "0", "0.5"), ("NaN", "0.1", "16777216", "-0")),
    ColumnType("icu", 'text COLLATE "en-x-icu"', Family.STRING, 2, WORDS, ODD_WORDS),
    ColumnType("sv", 'varchar(20) COLLATE "sv-x-icu"', Family.STRING, 1, WORDS, ODD_WORDS),
    ColumnType("bytes", 'text COLLATE "C"', Family.STRING, 0.5, WORDS, ODD_WORDS),
    ColumnType("nocase", "text COLLATE ignore_case", Family.STRING, 1, WORDS, ODD_WORDS),
    ColumnType("chr", "char(5)", Family.STRING, 1.5, WORDS, ODD_WORDS),
    ColumnType("uid", "uuid", Family.STRING, 1, UUIDS),
    ColumnType("mood", "mood", Family.STRING, 0.5, ("b", "a", "B")),
    ColumnType("dom", "quantity", Family.NUMBER, 0.5, SMALL_INTEGERS),
    ColumnType("flag", "boolean", Family.BOOLEAN, 2, ("true", "false")),
    ColumnType("day", "date", Family.DATE, 2, ("2020-01-01", "2020-02-29", "2020-12-31", "1999-12-31"),
               ("infinity", "-infinity", "0001-01-01", "0044-03-15 BC", "12000-01-01")),
    ColumnType("ts", "timestamp", Family.DATE_TIME, 1,
               ("2020-01-01 00:00:00", "2020-02-29 12:30:00", "2020-12-31 23:59:59.5"),
               ("infinity", "-infinity", "1969-12-31 23:59:59.999999")),
    ColumnType("tz", "timestamptz", Family.DATE_TIME, 1,
               ("2020-01-01 00:00:00+00", "2020-01-01 00:00:00+09", "2020-02-29 07:30:00-05"),
               ("infinity", "1900-01-01 00:00:00+00", "2020-12-31 23:59:59.5+00")),
    ColumnType("clock", "time", Family.TIME, 0.5, ("00:00:00", "12:30:00", "23:59:59.5"), ("24:00:00",)),
)

# What the types above need, once in each database.
DEFINITIONS = """\
CREATE COLLATION ignore_case (provider = icu, locale = 'und-u-ks-level2', deterministic = false);
CREATE TYPE mood AS ENUM ('b', 'a', 'B');
CREATE DOMAIN quantity AS int;"""
