"""The SQL examples of the README and the manual run, and print what the page shows."""
import os
import re
import subprocess
from dataclasses import dataclass
from pathlib import Path

import pytest

from test.scratch import scratch_database

ROOT = Path(__file__).resolve().parents[2]
EXAMPLE = re.compile(r"""
    (?P<skip>^<!--\ not\ run\ -->\n+)?
    ^```sql\n (?P<sql>.*?) ^```$
    (?:\n+ ```(?P<format>xml|text)\n (?P<shown>.*?) ^```$)?
""", re.MULTILINE | re.DOTALL | re.VERBOSE)
END_OF_EXAMPLE = "-- end of example --"


@dataclass
class Example:
    line: int
    sql: str
    format: str | None
    shown: str | None


def read_examples(text):
    return [Example(text.count("\n", 0, found.start("sql")), found["sql"], found["format"], found["shown"])
            for found in EXAMPLE.finditer(text) if not found["skip"]]


def outputs(examples):
    """What psql prints for each example, errors included, when they run in one session."""
    creates_extension = any(re.search(r"CREATE EXTENSION\s+xquery_wrapper", example.sql) for example in examples)
    script = "".join(f"{example.sql};\n\\echo '{END_OF_EXAMPLE}'\n" for example in examples)
    environment = os.environ | {"PGCLIENTENCODING": "UTF8", "LC_ALL": "C.UTF-8"}
    with scratch_database(extension=not creates_extension) as database:
        psql = ["psql", "-XqAt", database]
        subprocess.run([*psql, "-vON_ERROR_STOP=1", "-f", ROOT / "demo/data.sql"], env=environment, check=True)
        done = subprocess.run(psql, input=script, env=environment, encoding="utf-8", check=True,
                              stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    return done.stdout.split(END_OF_EXAMPLE + "\n")[:-1]


def agrees(example, output):
    if example.format is None:
        return not re.search(r"^(ERROR: |invalid command)", output, re.MULTILINE)
    layout = r"(?<=>)\s+(?=<)" if example.format == "xml" else r"(?m) +$"
    return re.sub(layout, "", output).strip("\n") == re.sub(layout, "", example.shown).strip("\n")


def faults(text):
    examples = read_examples(text)
    return [f"the example at line {example.line} printed:\n{output}"
            for example, output in zip(examples, outputs(examples), strict=True) if not agrees(example, output)]


PAGES = [page for page in [*ROOT.glob("README.md"), *sorted(ROOT.glob("docs/*.md"))]
         if read_examples(page.read_text(encoding="utf-8"))]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_page(page):
    found = faults(page.read_text(encoding="utf-8"))
    assert not found, "\n".join(found)


def test_readme_shows_a_query_and_its_output():
    assert any(example.shown for example in read_examples((ROOT / "README.md").read_text(encoding="utf-8")))


@pytest.mark.parametrize("text, count", [
    ("```sql\nSELECT 1;\n```\n\n```text\n1\n```\n", 0),
    ("```sql\nSELECT 1;\n```\n\n```text\n2\n```\n", 1),
    ("```sql\nSELECT '<a><b/></a>';\n```\n```xml\n<a>\n  <b/>\n</a>\n```\n", 0),
    ("```sql\nSELECT '<a>x</a>';\n```\n```xml\n<a> x</a>\n```\n", 1),
    ("```sql\nSELECT 1 / 0;\n```\n", 1),
    ("```sql\nSELECT 1 / 0;\n```\n```text\nERROR:  division by zero\n```\n", 0),
    ("<!-- not run -->\n```sql\nSELECT 1 / 0;\n```\n", 0),
])
def test_wrong_examples_are_noticed(text, count):
    assert len(faults(text)) == count
