"""The layering check accepts what the design allows, and fails on the rest."""
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture
def check(tmp_path):
    def run(file, line, others=()):
        for path, text in [(f"src/{file}", line), ("server/postgres.h", ""), ("server/utils/rel.h", ""), *others]:
            (tmp_path / path).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / path).write_text(text + "\n")
        command = [sys.executable, ROOT / "scripts/check_layers.py", "src", ROOT / "mk/layers", "server"]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    return run


@pytest.mark.parametrize("file, line", [
    ("xdm/a.cpp", '#include "xdm/a.h"'),
    ("xdm/a.cpp", "#include <libxml/parser.h>"),
    ("functions/a.cpp", '#include "eval/builtin.h"'),
    ("pg/a.h", '#include "postgres.h"'),
    ("pg/a.cpp", "#include <utils/rel.h>"),
])
def test_allowed(check, file, line):
    done = check(file, line)
    assert (done.returncode, done.stdout) == (0, "")


@pytest.mark.parametrize("file, line, reason", [
    ("xdm/a.h", '#include "syntax/ast.h"', "xdm/ may not include syntax/"),
    ("eval/a.cpp", '#include "functions/library.h"', "eval/ may not include functions/"),
    ("rewrite/a.cpp", "#  include <pg/spi.h>", "rewrite/ may not include pg/"),
    ("xdm/a.cpp", '#include "xdm/../rewrite/a.h"', "xdm/ may not include rewrite/"),
    ("xdm/a.cpp", '#include "../rewrite/a.h"', "written from src/"),
    ("exec/a.cpp", '#include "postgres.h"', "only pg/"),
    ("exec/a.cpp", "#include <utils/rel.h>", "only pg/"),
    ("exec/a.cpp", "#include <postgresql/15/server/c.h>", "only pg/"),
    ("misc/a.cpp", "", "not a listed layer"),
])
def test_refused(check, file, line, reason):
    done = check(file, line)
    assert done.returncode == 1
    assert reason in done.stdout


def test_files_may_not_include_each_other(check):
    done = check("xdm/a.cpp", '#include "xdm/tree/b.h"', [("src/xdm/tree/b.h", '#include "xdm/a.h"')])
    assert (done.returncode, done.stdout) == (1, "src/xdm/a and src/xdm/tree/b include each other\n")


def test_a_crowded_folder_is_refused(check):
    done = check("xdm/a.h", "", [(f"src/xdm/{number}.h", "") for number in range(40)])
    assert (done.returncode, done.stdout) == (1, "src/xdm: 41 files are too many for one folder\n")
