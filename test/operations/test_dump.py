"""pg_dump and pg_restore keep all that was made with the extension, in every format and in parallel."""
import re

import pytest

from test import scratch
from test.integration.queries import column
from test.operations import estate
from test.operations.clusters import client


def dump_as_text(database):
    # Each dump has a random key for psql's \restrict.
    return re.sub(r"(?m)^\\(un)?restrict .*", "", client("pg_dump", database)).splitlines()


def copy_plainly(source, target, folder, *options):
    client("pg_dump", "--file", folder / "dump", *options, source)
    client("psql", "-Xq", "-vON_ERROR_STOP=1", "--file", folder / "dump", target)


def copy_as_inserts(source, target, folder):
    copy_plainly(source, target, folder, "--column-inserts", "--quote-all-identifiers")


def copy_in_one_transaction(source, target, folder):
    client("pg_dump", "--format=custom", "--file", folder / "dump", source)
    client("pg_restore", "--single-transaction", "--dbname", target, folder / "dump")


def copy_in_parallel(source, target, folder):
    client("pg_dump", "--format=directory", "--jobs=4", "--file", folder / "dump", source)
    client("pg_restore", "--jobs=4", "--dbname", target, folder / "dump")


def copy_over_an_older_copy(source, target, folder):
    copy_in_one_transaction(source, target, folder)
    client("pg_restore", "--clean", "--dbname", target, folder / "dump")


@pytest.mark.parametrize("copy, schema", [
    (copy_plainly, "public"), (copy_as_inserts, '"X q"'), (copy_in_one_transaction, "public"),
    (copy_in_parallel, "public"), (copy_in_parallel, '"X q"'), (copy_over_an_older_copy, '"X q"')])
def test_restored_database_equals_the_original(db, database, tmp_path, copy, schema):
    db.execute(f"""
        CREATE SCHEMA "X q"; DROP EXTENSION xquery_wrapper; CREATE EXTENSION xquery_wrapper SCHEMA {schema};
        SET search_path = public, "X q" """)
    estate.build(db)
    with scratch.scratch_database(extension=False) as target, scratch.connect(target) as restored:
        copy(database, target, tmp_path)
        assert dump_as_text(target) == dump_as_text(database)
        restored.execute('SET search_path = public, "X q"')
        assert column(restored, estate.DEPENDENCIES) == column(db, estate.DEPENDENCIES)
        estate.check_answers(restored)
        estate.check_changes(restored)


def test_one_collection_moves_alone_and_under_a_new_name(db, database, tmp_path):
    estate.build(db)
    with scratch.scratch_database() as target, scratch.connect(target) as restored:
        copy_plainly(database, target, tmp_path, "--schema=papers")
        restored.execute("ALTER SCHEMA papers RENAME TO archive")
        assert column(restored, """SELECT xquery('collection("archive")')""") \
            == column(db, """SELECT xquery('collection("papers")')""")
