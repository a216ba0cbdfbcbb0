"""A short run with fixed seeds, and proof that the comparison can fail."""
import itertools
import subprocess
from contextlib import closing
from functools import partial

import pytest

from test.bench.basex import BaseX
from test.differential.campaign import MOST_ORACLE_ERRORS, Tally, case, disagreements
from test.differential.column_types import DEFINITIONS
from test.differential.compare import Session
from test.differential.marks import mark
from test.differential.peer import compare_with_peer, peer_disagreements
from test.differential.queries import Query
from test.differential.shrink import Finding, script, shrink
from test.differential.stored import stored_disagreements
from test.scratch import scratch_database

CAMPAIGNS = {"tables": disagreements, "views": partial(disagreements, views=True), "stored": stored_disagreements}
CAMPAIGNS |= {f"wide {kind}": partial(campaign, wide=True) for kind, campaign in CAMPAIGNS.items()}
# Just under the shares that these seeds give, so that losing a kind of translation fails.
LEAST_PUSHED_DOWN = {"tables": 0.5, "views": 0.45, "stored": 0.6,
                     "wide tables": 0.4, "wide views": 0.18, "wide stored": 0.5}


@pytest.mark.parametrize("seed, kind", [(1, kind) for kind in CAMPAIGNS]
                         + [(2, kind) for kind in CAMPAIGNS if "wide" not in kind])
def test_strategies_agree(seed, kind):
    tally = Tally()
    scripts = list(itertools.islice(CAMPAIGNS[kind](seed, range(400), tally, shrink_seconds=5), 3))
    assert not scripts, "\n".join(scripts)
    assert tally.oracle_error_share <= MOST_ORACLE_ERRORS, str(tally)
    # Agreement would mean little if most results were empty, or if the evaluator did all the work.
    assert tally.empty <= 0.4 * tally.queries, str(tally)
    assert tally.pushed_down >= LEAST_PUSHED_DOWN[kind] * tally.queries, str(tally)


def test_the_peers_agree():
    tally = Tally()
    scripts = list(peer_disagreements(1, range(400), tally))
    assert not scripts, "\n".join(scripts)
    assert tally.compared_with_peer >= 0.6 * tally.queries, str(tally)


def test_a_wrong_answer_is_found_by_the_peers(tmp_path):
    answered = [(0, "<a>{ 1 + 1 }</a>", "<a>2</a>"), (1, "<a>{ 1 + 1 }</a>", "<a>3</a>")]
    [found] = compare_with_peer(BaseX(tmp_path), 1, answered, Tally())
    assert "--first 1 " in found


def test_a_wrong_strategy_is_found_and_cut_down():
    """Stand-ins for the SQL functions give a wrong answer under one strategy, where the query holds a word."""
    body = """SELECT CASE WHEN current_setting('xquery_wrapper.strategy') = 'host_variable' AND $1 LIKE '%fault%'
                          THEN 'wrong' ELSE 'right' END"""
    with scratch_database(extension=False) as database, closing(Session(database)) as session:
        session.connection.execute(DEFINITIONS)
        for function in ("xquery", "xquery_rows", "xquery_explain"):
            session.connection.execute(f"CREATE FUNCTION {function}(text) RETURNS text LANGUAGE sql AS $${body}$$")
        schema, _ = case(1, 0)
        session.load(schema)
        assert session.judge(Query("sound", {}, "")).disagreement is None

        query = Query(mark('doc("t2"), ') + mark(f"not({mark('fault', 'true()')})", "true()"), {}, "")
        disagreement = session.judge(query).disagreement
        assert (disagreement.strategy, disagreement.got) == ("host_variable", ["wrong"])

        finding = shrink(session, Finding(schema, query, disagreement), seconds=600)
        assert (finding.query.text, finding.schema.relations) == ("fault", [])
        done = subprocess.run(["psql", "-XqAt", database], input=script(finding), text=True, capture_output=True)
        assert done.stdout.split() == ["right", "wrong"]
