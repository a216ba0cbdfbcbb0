"""Two more tables: one with arrays, a composite, JSON and XML, and one whose rows form a tree."""
import json
from dataclasses import replace
from random import Random

from test.differential.column_types import COLUMN_TYPES, INTEGER, SMALL_INTEGERS, TEXT, WORDS, skewed
from test.differential.schema import Column, Relation, Schema, random_rows

HOLDER, TREE = "holder", "tree"
TYPES = {kind.prefix: kind for kind in COLUMN_TYPES}
# They are not among the holder's `columns`, each of which holds one value.
STRUCTURED = "ints int[], words text[], pair pair, meta jsonb, sheet xml"
INDEXES = {HOLDER: ("USING gin (ints)", "USING gin (words)", "USING gin (meta)", "(lower(txt2))", "(tz4)"),
           TREE: ("(parent)", "(day5)")}


def definitions(columns: list[Column]) -> str:
    return ", ".join(f"{column.name} {column.type.sql}{'' if column.nullable else ' NOT NULL'}" for column in columns)


def finish(rng: Random, name: str) -> list[str]:
    indexes = [f"CREATE INDEX ON {name} {index}" for index in INDEXES[name] if rng.random() < 0.4]
    return indexes + [f"ANALYZE {name}"] * (rng.random() < 0.6)


def structured_values(rng: Random) -> list[str | None]:
    def some(values: tuple[str, ...]) -> list[str]:
        return [skewed(rng, values) for _ in range(rng.choice([0, 1, 2, 2, 3]))]

    def array(values: tuple[str, ...]) -> str:
        members = ",".join("NULL" if rng.random() < 0.03 else f'"{value}"' for value in some(values))
        return f"[0:0]={{{members}}}" if members and "," not in members and rng.random() < 0.2 else f"{{{members}}}"

    fields = {"n": rng.choice([1, 2, 0, 2.5, -1, None]), "s": rng.choice([*WORDS, None]),
              "list": list(map(int, some(SMALL_INTEGERS))), "inner": {"s": skewed(rng, WORDS)}}
    children = [f"<v>{value}</v>" for value in some(SMALL_INTEGERS)] + [f"<w>{word}</w>" for word in some(WORDS)]
    rng.shuffle(children)
    values = [array(SMALL_INTEGERS), array(WORDS),
              f"({rng.choice([*SMALL_INTEGERS, ''])},{rng.choice(WORDS)})",
              json.dumps({key: value for key, value in fields.items() if rng.random() < 0.8}),
              f'<d k="{skewed(rng, WORDS)}">{"".join(children)}</d>']
    return [None if rng.random() < 0.15 else value for value in values]


def random_holder(rng: Random) -> Relation:
    columns = [Column("int1", INTEGER, nullable=False), Column("txt2", TEXT), Column("dbl3", TYPES["dbl"]),
               Column("tz4", TYPES["tz"])]
    holder = Relation(HOLDER, columns, "CREATE TYPE pair AS (n int, s text);\n"
                      f"CREATE TABLE {HOLDER} ({definitions(columns)}, {STRUCTURED}, PRIMARY KEY (int1))",
                      columns[:1], finish=finish(rng, HOLDER), can_be_referenced=True)
    holder.rows = [row + structured_values(rng) for row in random_rows(rng, holder, [])]
    return holder


def random_tree(rng: Random) -> Relation:
    """A row's parent comes before it here, so there is no cycle. Prices and days all cast to their types."""
    columns = [Column("int1", INTEGER, nullable=False), Column("txt2", TEXT), Column("parent", INTEGER),
               Column("price4", TYPES["price"], nullable=False), Column("day5", TYPES["day"], nullable=False)]
    keys = [str(key) for key in rng.sample(range(9), rng.randint(6, 9))]
    rows = [[key, rng.choice([*WORDS, None]), rng.choice(keys[:place]) if place and rng.random() < 0.85 else None,
             skewed(rng, TYPES["price"].usual), rng.choice(TYPES["day"].usual)] for place, key in enumerate(keys)]
    rng.shuffle(rows)
    return Relation(TREE, columns, f"CREATE TABLE {TREE} ({definitions(columns)}, PRIMARY KEY (int1))", columns[:1],
                    rows, finish(rng, TREE), can_be_referenced=True)


def with_wide_tables(rng: Random, schema: Schema) -> Schema:
    return replace(schema, relations=[*schema.relations, random_holder(rng), random_tree(rng)])
