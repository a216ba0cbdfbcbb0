"""Generates small relations of every kind, and the session settings under which they are queried."""
from dataclasses import dataclass, field, replace
from random import Random

from test.differential.column_types import COLUMN_TYPES, INTEGER, TEXT, ColumnType, skewed

# None of these may change a result. The planner's settings shake out a reliance on the order in which rows come.
SETTINGS = ("enable_hashjoin = off", "enable_mergejoin = off", "enable_nestloop = off", "enable_seqscan = off",
            "enable_sort = off", "enable_hashagg = off", "TimeZone = 'Asia/Seoul'", "DateStyle = 'German, DMY'",
            "extra_float_digits = -3", "standard_conforming_strings = off")
# Seldom, since starting workers takes fifty times as long as the rest.
WITH_WORKERS = ["parallel_setup_cost = 0", "parallel_tuple_cost = 0", "min_parallel_table_scan_size = 0"]


@dataclass(frozen=True)
class Column:
    sql_name: str
    type: ColumnType
    nullable: bool = True
    references: str | None = None  # a table whose key is its first column

    @property
    def name(self) -> str:
        return self.sql_name.strip('"').replace(" ", "_x0020_")


@dataclass
class Relation:
    name: str
    columns: list[Column]
    create: str
    key: list[Column] = field(default_factory=list)
    rows: list[list[str | None]] = field(default_factory=list)
    finish: list[str] = field(default_factory=list)  # statements that follow the rows
    needs: set[str] = field(default_factory=set)
    can_be_referenced: bool = False
    stored: bool = True  # false for a copy that a query constructs

    def statements(self) -> list[str]:
        values = ",\n  ".join(f"({', '.join(map(sql_literal, row))})" for row in self.rows)
        inserts = [f"INSERT INTO {self.name} VALUES\n  {values}\n  ON CONFLICT DO NOTHING"] if self.rows else []
        return [self.create, *inserts, *self.finish]


@dataclass
class Schema:
    relations: list[Relation]
    settings: list[str]

    def script(self) -> str:
        statements = [statement for relation in self.relations for statement in relation.statements()]
        statements += [f"SET {setting}" for setting in self.settings]
        return "".join(f"{statement};\n" for statement in statements)

    def read_by(self, query: str) -> "Schema":
        """Only the relations that the query needs."""
        used = {relation.name for relation in self.relations if f'doc("{relation.name}")' in query}
        for relation in reversed(self.relations):
            if relation.name in used:
                used |= relation.needs
        return replace(self, relations=[relation for relation in self.relations if relation.name in used])


def sql_literal(value: str | None) -> str:
    if value is None:
        return "NULL"
    return ("E" if "\\" in value else "") + "'" + value.replace("\\", "\\\\").replace("'", "''") + "'"


def names(columns: list[Column]) -> str:
    return ", ".join(column.sql_name for column in columns)


def random_columns(rng: Random, parents: list[Relation]) -> list[Column]:
    """The first is an integer and the second a text, so that any two relations can be joined."""
    others = rng.choices(COLUMN_TYPES, [kind.weight for kind in COLUMN_TYPES], k=rng.randint(2, 5))
    columns = []
    for number, kind in enumerate([INTEGER, TEXT, *others], 1):
        name = f'"Odd {kind.prefix}{number}"' if rng.random() < 0.04 else f"{kind.prefix}{number}"
        columns.append(Column(name, kind, nullable=rng.random() < 0.7))
    if parents and rng.random() < 0.6:
        columns.append(Column("ref", INTEGER, rng.random() < 0.5, rng.choice(parents).name))
    return columns


def random_rows(rng: Random, table: Relation, parents: list[Relation]) -> list[list[str | None]]:
    extreme_share = rng.choice([0, 0.15, 0.15, 0.45])
    keys = {parent.name: [row[0] for row in parent.rows] for parent in parents}

    def value(column: Column) -> str | None:
        if column.nullable and column not in table.key and rng.random() < 0.2:
            return None
        if column.references:
            return rng.choice(keys[column.references])
        if column.type.extreme and rng.random() < extreme_share:
            return rng.choice(column.type.extreme)
        return rng.choice(column.type.usual) if column in table.key else skewed(rng, column.type.usual)

    count = rng.choices([0, 1, 5, 7, 9], [1, 1, 8, 20, 20])[0]
    rows = [[value(column) for column in table.columns] for _ in range(count)]
    if rows and not table.key:
        rows += rng.choices(rows, k=2)
    rng.shuffle(rows)
    return rows


def random_table(rng: Random, name: str, earlier: list[Relation]) -> Relation:
    parents = [relation for relation in earlier if relation.can_be_referenced and relation.rows]
    columns = random_columns(rng, parents)
    key = columns[:1] if rng.random() < 0.4 else rng.sample(columns, rng.choices([0, 1, 2, 3], [4, 2, 3, 1])[0])
    parts = [f"{column.sql_name} {column.type.sql}" + ("" if column.nullable else " NOT NULL")
             + (f" REFERENCES {column.references}" if column.references else "") for column in columns]
    if key:
        parts.append(f"PRIMARY KEY ({names(key)})")
    table = Relation(name, columns, f"CREATE TABLE {name} ({', '.join(parts)})", key,
                     needs={column.references for column in columns if column.references})
    table.rows = random_rows(rng, table, parents)

    shape = rng.choices(["plain", "unique", "partitioned", "inherited", "dropped column"], [12, 2, 2, 1, 1])[0]
    if shape == "unique":  # unlike a key, it lets NULLs repeat
        table.create += f";\nCREATE UNIQUE INDEX ON {name} ({rng.choice(columns).sql_name})"
    elif shape == "partitioned":  # ctid repeats between partitions
        table.create += f" PARTITION BY HASH ({(key or columns)[0].sql_name})" + "".join(
            f";\nCREATE TABLE {name}_{part} PARTITION OF {name} FOR VALUES WITH (MODULUS 2, REMAINDER {part})"
            for part in range(2))
    elif shape == "inherited":  # the key repeats in the child
        table.finish += [f"CREATE TABLE {name}_child () INHERITS ({name})",
                         f"INSERT INTO {name}_child SELECT * FROM ONLY {name} LIMIT 2"]
    elif shape == "dropped column":
        table.create = table.create.replace("(", "(gone int, ", 1) + f";\nALTER TABLE {name} DROP gone"
    table.can_be_referenced = key == columns[:1] and shape != "unique"

    if rng.random() < 0.3:
        table.finish.append(f"CREATE INDEX ON {name} ({rng.choice(columns).sql_name}{rng.choice(['', ' DESC'])})")
    if rng.random() < 0.6:
        table.finish.append(f"ANALYZE {name}")
    return table


def random_view(rng: Random, name: str, table: Relation) -> Relation:
    columns = table.columns[:2] + rng.sample(table.columns[2:], 2)
    select = f"SELECT {names(columns)} FROM {table.name}"
    first = columns[0].sql_name
    body = rng.choice([select, f"{select} WHERE {first} IS DISTINCT FROM 1", f"{select} ORDER BY 2 DESC, 1",
                       f"{select} UNION ALL {select} WHERE {first} < 2", f"{select} ORDER BY 1, 2, 3, 4 LIMIT 4"])
    kind = "MATERIALIZED VIEW" if rng.random() < 0.2 else "VIEW"
    # A view's rows have no order of their own: another plan, with a condition pushed in, may give another.
    body = f'SELECT * FROM ({body}) v ORDER BY v::text COLLATE "C"'
    return Relation(name, columns, f"CREATE {kind} {name} AS {body}", needs={table.name})


def random_schema(rng: Random) -> Schema:
    relations: list[Relation] = []
    for number in range(1, 5):
        relations.append(random_table(rng, f"t{number}", relations))
    relations.append(random_view(rng, "v1", rng.choice(relations)))
    settings = [setting for setting in SETTINGS if rng.random() < 0.15]
    return Schema(relations, settings + WITH_WORKERS * (rng.random() < 0.005))
