"""Installed from a clone or from the Debian package, the extension runs the README's first query.

Both are made from the last commit. Nothing is installed on this machine: a throwaway cluster takes the files.
"""
import filecmp
import json
import os
import re
import shutil
import subprocess
import zipfile
from pathlib import Path

import pytest

from test.integration.test_examples import agrees, read_examples
from test.operations.clusters import ROOT, client, new_cluster

pytestmark = pytest.mark.skipif(not (ROOT / ".git").exists(), reason="this is not a git checkout")

VERSION = re.search(r"default_version = '(.*)'", (ROOT / "xquery_wrapper.control").read_text())[1]
BUILD = Path(os.environ.get("BUILD", "build"))
# A folder outside the checkout would be shared with the clone, whose "make clean" removes it.
CLONE_BUILD = Path("build") if BUILD.is_absolute() or ".." in BUILD.parts else BUILD
ENVIRONMENT = {name: value for name, value in os.environ.items() if not name.startswith(("MAKE", "MFLAGS"))} \
    | {"BUILD": str(CLONE_BUILD)}


def run(*command, cwd):
    subprocess.run(command, cwd=cwd, env=ENVIRONMENT, check=True)


def lend_objects(clone):
    """A file that equals the checkout's gets its time too, so make compiles just what differs. It links anew."""
    for name in client("git", "ls-files", cwd=clone).splitlines():
        if (ROOT / name).is_file() and filecmp.cmp(ROOT / name, clone / name, shallow=False):
            shutil.copystat(ROOT / name, clone / name)
    shutil.copytree(ROOT / BUILD / "src", clone / BUILD / "src")
    shutil.copy2(ROOT / BUILD / "flags", clone / BUILD)


@pytest.fixture
def clone(tmp_path):
    folder = tmp_path / "clone"
    run("git", "-c", "advice.detachedHead=false", "clone", "--quiet", ROOT.as_uri(), folder, cwd=tmp_path)
    if BUILD == CLONE_BUILD and not os.environ.get("FROM_SCRATCH"):
        lend_objects(folder)
    return folder


def check_first_query(installed, clone):
    example = read_examples((clone / "README.md").read_text())[0]
    data = (clone / "demo/data.sql").read_text()
    shutil.rmtree(clone)
    with new_cluster(installed=installed) as cluster:
        output = client("psql", "-XqAt", "-vON_ERROR_STOP=1", cluster.address, input=data + example.sql, cwd="/",
                        env=os.environ | {"PGCLIENTENCODING": "UTF8"}, encoding="utf-8")
    assert example.shown and agrees(example, output), output


def files_in(folder):
    return {path.name for path in folder.rglob("*") if path.is_file()}


def test_install_from_a_clone(clone, tmp_path):
    staged = tmp_path / "staged"
    run("make", cwd=clone)
    run("make", "install", f"DESTDIR={staged}", cwd=clone)
    assert client("git", "status", "--porcelain", cwd=clone) == ""
    assert files_in(staged) == {"xquery_wrapper.so", "xquery_wrapper.control", f"xquery_wrapper--{VERSION}.sql",
                                *files_in(clone / "sql/upgrade")}
    shutil.copytree(staged, tmp_path / "kept")
    run("make", "uninstall", f"DESTDIR={staged}", cwd=clone)
    assert files_in(staged) == set()
    check_first_query(tmp_path / "kept", clone)


@pytest.mark.skipif(os.environ.get("PG_CONFIG", "pg_config") != "pg_config" or not shutil.which("dpkg"),
                    reason="the package is for Debian's PostgreSQL")
def test_debian_package(clone, tmp_path):
    run("env", "DEB_BUILD_OPTIONS=noautodbgsym", "DPKG_DEB_COMPRESSOR_LEVEL=0",
        "dpkg-buildpackage", "--build=binary", "--no-sign", "--no-pre-clean", cwd=clone)
    package, = tmp_path.glob(f"postgresql-15-xquery-wrapper_{VERSION}_*.deb")
    needs = re.findall(r"(?:^|, )([^ ,\n]+)", client("dpkg-deb", "--field", package, "Depends"))
    assert {"postgresql-15", "libxml2", "libcurl4"} <= set(needs)
    run("dpkg-deb", "--extract", package, "unpacked", cwd=tmp_path)
    check_first_query(tmp_path / "unpacked", clone)


def test_pgxn_archive(clone):
    run("make", "dist", cwd=clone)
    archive, = (clone / CLONE_BUILD).glob("*.zip")
    top = zipfile.Path(archive, f"{archive.stem}/")
    meta = json.loads((top / "META.json").read_text())
    assert archive.stem == f"{meta['name']}-{meta['version']}"
    assert {"abstract", "maintainer", "license", "meta-spec"} <= meta.keys()
    provided = meta["provides"]["xquery_wrapper"]
    assert meta["version"] == provided["version"] == f"{VERSION}.0"
    assert all((top / name).exists() for name in (provided["file"], provided["docfile"], "Makefile"))
