"""The layering check accepts what the design allows, and fails on the rest."""
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture
def check(tmp_path):
    def run(file, line):
        for path, text in [(f"src/{file}", line), ("server/postgres.h", ""), ("server/utils/rel.h", "")]:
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
    ("plan/a.cpp", "#  include <pg/spi.h>", "plan/ may not include pg/"),
    ("xdm/a.cpp", '#include "xdm/../plan/a.h"', "xdm/ may not include plan/"),
    ("xdm/a.cpp", '#include "../plan/a.h"', "written from src/"),
    ("tagger/a.cpp", '#include "postgres.h"', "only pg/"),
    ("tagger/a.cpp", "#include <utils/rel.h>", "only pg/"),
    ("tagger/a.cpp", "#include <postgresql/15/server/c.h>", "only pg/"),
    ("misc/a.cpp", "", "not a listed layer"),
])
def test_refused(check, file, line, reason):
    done = check(file, line)
    assert done.returncode == 1
    assert reason in done.stdout
