"""Keep a database of the running version in released/, for all later versions to open. See docs/operations.md."""
import json
import re
from pathlib import Path

from test import scratch
from test.operations import estate
from test.operations.clusters import client

FOLDER = Path(__file__).with_name("released")
WHOLE_DOCUMENTS = """
    SELECT format('SELECT xquery(%L)', format('doc("%s%s%s")', schema, separator, name))
    FROM xquery_documents, LATERAL (SELECT CASE kind WHEN 'stored document' THEN '/' ELSE '.' END) s(separator)
    WHERE kind IN ('stored document', 'XML view', 'mediated document') AND name NOT IN ('p_books', 'y_accounts')
    ORDER BY 1"""
# Those of the user's functions alone, since later versions bring functions of their own.
DEPENDENCIES = estate.DEPENDENCIES.replace(
    "ORDER BY", "WHERE prolang IN (SELECT oid FROM pg_language WHERE lanname IN ('xquery', 'ddxmi')) ORDER BY")


def answers(db: scratch.Connection, statements: list[str]) -> dict[str, list[str]]:
    return {statement: [str(row[0]) for row in db.execute(statement)] for statement in statements}


def main() -> None:
    with scratch.scratch_database() as database, scratch.connect(database) as db:
        estate.build(db)
        version, = scratch.first_row(db, "SELECT extversion FROM pg_extension WHERE extname = 'xquery_wrapper'")
        statements = [*estate.ANSWERS, DEPENDENCIES, *(row[0] for row in db.execute(WHOLE_DOCUMENTS))]
        # Only recent releases of psql know \restrict, and the comments name the server that happened to run.
        dump = re.sub(r"(?m)^(\\(un)?restrict .*|--( .*)?)\n", "", client("pg_dump", "--no-owner", database))
        (FOLDER / f"{version}.sql").write_text(dump)
        (FOLDER / f"{version}.json").write_text(json.dumps(answers(db, statements), indent=1, ensure_ascii=False))


if __name__ == "__main__":
    main()
