"""PGXS overwrites our variables with its own of the same name, which can aim a rule at a system file."""
import os
import re
import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
SHARED_ON_PURPOSE = {"PG_CONFIG", "PYTHON"}


def assigned(paths):
    return {name for path in paths for name in re.findall(r"^(\w+)\s*[:?]?=", path.read_text(), re.MULTILINE)}


def test_our_variables_are_not_those_of_pgxs():
    pgxs = Path(subprocess.check_output([os.environ.get("PG_CONFIG", "pg_config"), "--pgxs"], text=True).strip())
    theirs = assigned([pgxs, *pgxs.parents[1].glob("Makefile.*")])
    ours = assigned([ROOT / "Makefile", *ROOT.glob("mk/*.mk")])
    assert "INSTALL_SCRIPT" in theirs and "EXTENSION_SCRIPT" in ours
    assert ours & theirs <= SHARED_ON_PURPOSE
