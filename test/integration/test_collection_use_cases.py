"""XMark and the W3C's use cases XMP, TREE, SEQ and PARTS give their published results from collections."""
import re
import xml.etree.ElementTree as ET
from pathlib import Path

import pytest

from test import scratch
from test.integration.queries import STRATEGIES, column, configure, xquery

SUITE = Path(__file__).resolve().parents[3] / "shared" / "qt3" / "app"
pytestmark = pytest.mark.skipif(not SUITE.exists(), reason="the QT3 suite is not in ../shared")
SETS = ["XMark", "UseCaseXMP", "UseCaseTREE", "UseCaseSEQ", "UseCasePARTS"]
WITH_DTD = {"book", "bib", "prices", "reviews", "books"}  # those of the others are broken, or describe results


def read_cases():
    for name in SETS if SUITE.exists() else []:
        root = ET.parse(SUITE / f"{name}.xml").getroot()
        for case in root.iterfind("{*}test-case"):
            environment = root.find(f"{{*}}environment[@name='{case.find('{*}environment').get('ref')}']")
            sources = {source.get("role"): SUITE / source.get("file") for source in environment.iterfind("{*}source")}
            results = [(SUITE / result.get("file")).read_text() if result.get("file") else result.text
                       for result in case.iterfind(".//{*}assert-xml")]
            yield pytest.param(case.findtext("{*}test"), sources, results, id=case.get("name"))


CASES = list(read_cases())


@pytest.fixture(scope="module")
def stored():
    """Each document is in an inferred collection, and in one made from its DTD if it has one."""
    with scratch.scratch_database() as name, scratch.connect(name) as db:
        for path in {path for case in CASES for path in case.values[1].values()}:
            schemas = {"inferred": None}
            if path.stem in WITH_DTD:
                schemas["declared"] = path.with_suffix(".dtd").read_text()
            for kind, schema in schemas.items():
                db.execute("SELECT xquery_create_collection(%s, %s)", [f"{kind}_{path.stem}", schema])
                db.execute("SELECT xquery_store(%s, 'd', %s)", [f"{kind}_{path.stem}", path.read_bytes()])
        db.execute("ANALYZE")
        yield db


def over_collections(query, sources, kind):
    prolog = ""
    for role, path in sources.items():
        what = "context item" if role == "." else f"variable {role}"
        prolog += f'declare {what} := doc("{kind if path.stem in WITH_DTD else "inferred"}_{path.stem}/d");\n'
    namespaces = re.match(r"(\s*(declare namespace [^;]*;|\(:.*?:\)))*", query, re.DOTALL).end()
    return query[:namespaces] + prolog + query[namespaces:]


def canonical(xml):
    return ET.canonicalize("<r>" + re.sub(r"^\s*<\?xml .*?\?>", "", xml).strip() + "</r>")


@pytest.mark.parametrize("query, sources, results", CASES)
def test_published_result(stored, query, sources, results):
    for text in {over_collections(query, sources, kind) for kind in ("inferred", "declared")}:
        for strategy in STRATEGIES:
            configure(stored, strategy=strategy)
            assert canonical(xquery(stored, text)) in map(canonical, results), strategy


@pytest.mark.parametrize("query, sources, results", [case for case in CASES if case.id.startswith("XMark")])
def test_xmark_never_rebuilds_the_whole_document(stored, query, sources, results):
    configure(stored, strategy="auto")
    plan = "\n".join(column(stored, "SELECT xquery_explain(%s)", over_collections(query, sources, "inferred")))
    assert "SELECT" in plan and "rebuild the document" not in plan and "a document of" not in plan, plan
