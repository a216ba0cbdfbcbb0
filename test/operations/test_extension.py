"""Dropping, moving and upgrading the extension."""
import json
import os
import re
from contextlib import contextmanager
from pathlib import Path

import pytest
from psycopg import errors

from test import scratch
from test.integration.queries import column, scalar, xquery
from test.operations import estate, record_release
from test.operations.clusters import ROOT, client

VERSION = re.search(r"default_version = '(.*)'", (ROOT / "xquery_wrapper.control").read_text())[1]
RELEASED = {script.stem.partition("--")[2]: script for script in ROOT.glob("sql/released/xquery_wrapper--*.sql")}
INSTALLED_VERSION = "SELECT extversion FROM pg_extension WHERE extname = 'xquery_wrapper'"

CATALOG_SIZES = "SELECT " + ", ".join(
    f"(SELECT count(*) FROM pg_{catalog})"
    for catalog in "class proc type language foreign_data_wrapper depend description init_privs namespace".split())

MEMBERS = """
    SELECT concat_ws(E'\n', pg_describe_object(classid, objid, 0), obj_description(objid, classid::regclass::name),
        (SELECT CASE prokind WHEN 'a' THEN proparallel::text ELSE pg_get_functiondef(oid) END
             || coalesce(proacl::text, '') FROM pg_proc WHERE (tableoid, oid) = member),
        (SELECT concat(aggtransfn, aggcombinefn, aggtranstype::regtype) FROM pg_aggregate
         WHERE ('pg_proc'::regclass::oid, aggfnoid::oid) = member),
        (SELECT concat(pg_get_viewdef(oid), reloptions, relacl) FROM pg_class WHERE (tableoid, oid) = member),
        (SELECT concat(lanpltrusted, lanplcallfoid::regproc, lanvalidator::regproc, lanacl)
         FROM pg_language WHERE (tableoid, oid) = member),
        (SELECT concat(fdwhandler::regproc, fdwvalidator::regproc, fdwoptions, fdwacl)
         FROM pg_foreign_data_wrapper WHERE (tableoid, oid) = member))
    FROM (SELECT classid, objid, (classid, objid) AS member FROM pg_depend
          WHERE deptype = 'e' AND refobjid = (SELECT oid FROM pg_extension WHERE extname = 'xquery_wrapper')) d"""


def test_drop_leaves_the_catalogs_as_they_were():
    with scratch.scratch_database(extension=False) as database, scratch.connect(database) as db:
        before = scratch.first_row(db, CATALOG_SIZES)
        db.execute("CREATE EXTENSION xquery_wrapper; SELECT xquery('count(doc(\"pg_am\")//tuple)')")
        assert scratch.first_row(db, CATALOG_SIZES) != before
        db.execute("DROP EXTENSION xquery_wrapper")
        assert scratch.first_row(db, CATALOG_SIZES) == before


def test_drop_takes_definitions_and_spares_data(db, connect):
    estate.build(db)
    other = connect()
    papers = xquery(other, 'collection("papers")')
    with pytest.raises(errors.DependentObjectsStillExist):
        db.execute("DROP EXTENSION xquery_wrapper")
    db.execute("DROP EXTENSION xquery_wrapper CASCADE")
    assert column(db, "SELECT proname FROM pg_proc WHERE pronamespace = 'public'::regnamespace") == ["z_shout"]
    assert column(db, "SELECT srvname FROM pg_foreign_server") == []
    assert scalar(db, "SELECT count(*) FROM papers.author") == 210
    db.execute("CREATE EXTENSION xquery_wrapper")
    assert xquery(other, 'collection("papers")') == papers
    estate.check_changes(other)


def test_move_to_another_schema_under_a_warm_cache(db, connect):
    estate.build(db)
    estate.check_answers(db)
    connect().execute('CREATE SCHEMA "X q"; ALTER EXTENSION xquery_wrapper SET SCHEMA "X q"')
    assert scalar(db, "SELECT s_library()") == estate.LIBRARY
    assert scalar(db, """SELECT count(*) FROM "X q".xquery_documents WHERE schema = 'papers' AND name = '1.xml'""") == 1
    connect().execute('ALTER SCHEMA "X q" RENAME TO xq')
    db.execute("SET search_path = public, xq")
    estate.check_answers(db)
    estate.check_changes(db)


def extension_folder():
    shared = client(os.environ.get("PG_CONFIG", "pg_config"), "--sharedir").strip()
    return Path(f"{os.environ['XQUERY_CLUSTER']}/install{shared}/extension")


@contextmanager
def installed_script(versions, text):
    path = extension_folder() / f"xquery_wrapper--{versions}.sql"
    path.write_text(text)
    path.chmod(0o644)
    try:
        yield
    finally:
        path.unlink()


def differences_after_upgrade(fresh, version, script):
    """Install an older script, fill the database and upgrade. Give the members that differ from a new install's."""
    with installed_script(version, script), scratch.scratch_database(extension=False) as database, \
            scratch.connect(database) as db:
        db.execute(f"CREATE EXTENSION xquery_wrapper VERSION '{version}'")
        estate.build(db)
        db.execute("ALTER EXTENSION xquery_wrapper UPDATE")
        estate.check_answers(db)
        estate.check_changes(db)
        return {member.partition("\n")[0] for member in set(column(db, MEMBERS)) ^ set(column(fresh, MEMBERS))}


def test_each_release_has_left_a_script_and_a_database():
    assert "0.1" in RELEASED
    assert {dump.stem for dump in record_release.FOLDER.glob("*.sql")} == set(RELEASED)


@pytest.mark.parametrize("version", RELEASED)
def test_every_released_version_upgrades(db, version):
    script = RELEASED[version]
    if version != VERSION:
        assert differences_after_upgrade(db, version, script.read_text()) == set()
    else:
        current = (extension_folder() / script.name).read_text()
        assert current == script.read_text(), "a released script has changed; raise the version"


def check_released_answers(db, version):
    expected = json.loads((record_release.FOLDER / f"{version}.json").read_text())
    for strategy in ("auto", "in_memory"):
        db.execute(f"SET xquery_wrapper.strategy = {strategy}")
        assert record_release.answers(db, list(expected)) == expected


def restore_release(version, database):
    client("psql", "-Xq", "-vON_ERROR_STOP=1", "--file", record_release.FOLDER / f"{version}.sql", database)


@pytest.mark.parametrize("version", RELEASED)
def test_dump_of_a_release_restores(version):
    with scratch.scratch_database(extension=False) as database, scratch.connect(database) as db:
        restore_release(version, database)
        assert scalar(db, INSTALLED_VERSION) == VERSION
        check_released_answers(db, version)
        estate.check_changes(db)


@pytest.mark.parametrize("version", [version for version in RELEASED if version != VERSION])
def test_database_of_a_release_works_before_and_after_its_upgrade(version):
    with installed_script(version, RELEASED[version].read_text()), \
            scratch.scratch_database(extension=False) as database, scratch.connect(database) as db:
        db.execute(f"CREATE EXTENSION xquery_wrapper VERSION '{version}'")
        restore_release(version, database)
        assert scalar(db, INSTALLED_VERSION) == version
        assert xquery(db, 'sum(doc("pg_am")//tuple[matches(amname, "^h")]/(string-length(amname) * 1e0))') == "8"
        check_released_answers(db, version)
        db.execute("ALTER EXTENSION xquery_wrapper UPDATE")
        assert scalar(db, INSTALLED_VERSION) == VERSION
        check_released_answers(db, version)
        estate.check_changes(db)


@pytest.mark.parametrize("upgrade, forgotten", [
    ("ALTER FUNCTION xquery_divide PARALLEL SAFE; GRANT SELECT ON xquery_documents TO PUBLIC; DROP FUNCTION gone;",
     set()),
    ("", {"function xquery_divide(numeric,numeric)", "view xquery_documents", "function gone()"}),
])
def test_an_upgrade_script_is_held_to_a_new_install(db, upgrade, forgotten):
    older = (extension_folder() / f"xquery_wrapper--{VERSION}.sql").read_text() + """
        ALTER FUNCTION xquery_divide PARALLEL UNSAFE;
        REVOKE SELECT ON xquery_documents FROM PUBLIC;
        CREATE FUNCTION gone() RETURNS int RETURN 1;"""
    with installed_script(f"older--{VERSION}", upgrade):
        assert differences_after_upgrade(db, "older", older) == forgotten
