"""What a service does wrong is an error that names the source and the cause; and the guards around requests."""
import subprocess
import threading
import time

import psycopg
import pytest

from test.integration.queries import column, failure, query_failure, scalar, xquery
from test.integration.services import DATA, Entrez, Reply, Service, needs_data

pytestmark = needs_data

BY_ID = 'count(doc("pubmed")//tuple[id = 9997])'
BY_TERM = 'count(doc("pubmed")//tuple[term = "Strekas[AU]"])'


def alter(db, options):
    db.execute(f"ALTER SERVER ncbi OPTIONS ({options})")


@pytest.mark.parametrize("query, replies, cause", [
    (BY_ID, [Reply("<html>Down</html>", 500)] * 4, "status 500"),
    (BY_ID, [Reply('{"error":"API rate limit exceeded"}', 429)] * 4, "status 429"),
    (BY_ID, [Reply("", 404)], "status 404"),
    (BY_ID, [Reply("bad request", 400)], "status 400"),
    (BY_ID, [Reply("Error: backend failed")], "reports an error: Error: backend failed"),
    (BY_ID, [Reply("<eFetchResult><ERROR>no luck</ERROR></eFetchResult>")], "reports an error: no luck"),
    (BY_ID, [Reply("<PubmedArticleSet>Error: timeout</PubmedArticleSet>")], "reports an error: Error: timeout"),
    (BY_ID, [Reply("<html><body>Maintenance</body></html>")], 'the reply is "html"'),
    (BY_ID, [Reply("")], "the reply is empty"),
    (BY_ID, [Reply("<PubmedArticleSet><PubmedArticle>")], "cut off, or is not XML"),
    (BY_ID, [Reply(b"\x00\xff\xfe binary")], "cut off, or is not XML"),
    (BY_ID, [Reply("<PubmedArticleSet/>", cut_at=5)] * 4, "the reply was cut off"),
    (BY_TERM, [Reply("<eSearchResult><Count>3</Count><IdList/></eSearchResult>")], "3 records, but lists only 0"),
    (BY_TERM, [Reply("<eSearchResult/>")], "has no count"),
    (BY_TERM, [None, Reply("<PubmedArticleSet/>")], "lists record 9997, but the service does not deliver it"),
])
def test_a_bad_reply_is_an_error(db, entrez, query, replies, cause):
    entrez.faults += replies
    message = query_failure(db, f"try {{ {query} }} catch * {{ 0 }}").message_primary
    assert message.startswith('source "pubmed": ') and cause in message
    assert entrez.faults == [] and xquery(db, query) == "1"


def test_a_recorded_error_reply(db, entrez):
    entrez.faults.append(Reply((DATA / "entrez" / "esummary8.xml").read_text()))
    assert "Neither query_key nor id specified" in failure(db, "SELECT * FROM pubmed WHERE id = '1'").message_primary


def test_retries_back_off(db, entrez):
    alter(db, "SET retry_delay '50ms'")
    entrez.faults += [Reply("{}", 429), Reply("", 503), Reply("<PubmedArticleSet/>", cut_at=3)]
    assert xquery(db, BY_ID) == "1"
    times = [request.arrived for request in entrez.requests]
    assert all(later - earlier >= least for earlier, later, least in zip(times, times[1:], [0.05, 0.1, 0.2]))


def test_all_backends_share_the_rate_limit(db, connect, entrez):
    alter(db, "DROP requests_per_second")
    threads = [threading.Thread(target=xquery, args=[connect(), BY_ID]) for _ in range(5)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    times = sorted(request.arrived for request in entrez.requests)
    assert len(times) == 5 and times[4] - times[0] >= 1


def test_time_and_size_limits(db, entrez):
    alter(db, "ADD timeout '200ms', ADD max_reply_size '1kB'")
    assert "larger than 1024 bytes" in query_failure(db, BY_ID).message_primary
    entrez.faults.append(Reply(hangs=True))
    assert "the request timed out after 0.2 s" in query_failure(db, BY_ID).message_primary


@pytest.mark.parametrize("reply", [Reply(hangs=True), Reply("", 503, {"Retry-After": "50"})])
def test_a_wait_can_be_cancelled(db, entrez, reply):
    entrez.faults.append(reply)
    db.execute("SET statement_timeout = '300ms'")
    start = time.monotonic()
    with pytest.raises(psycopg.errors.QueryCanceled):
        xquery(db, BY_ID)
    assert time.monotonic() - start < 30


def test_redirects_stay_at_the_origin(db, entrez):
    entrez.faults.append(Reply("", 302, {"Location": "/efetch.fcgi?db=pubmed&id=9997"}))
    assert xquery(db, BY_ID) == "1"
    with Service(Entrez()) as other:
        for place in (f"{other.url}/efetch.fcgi?db=pubmed&id=9997", "file:///dev/null"):
            entrez.faults.append(Reply("", 302, {"Location": place}))
            assert "refused a redirect" in query_failure(db, BY_ID).message_primary
        assert other.requests == []
    entrez.faults += [Reply("", 302, {"Location": "/again"})] * 6
    assert "redirected more than 5 times" in query_failure(db, BY_ID).message_primary


def test_a_reply_cannot_make_the_server_fetch_anything(db, entrez):
    entrez.faults.append(Reply(f'<!DOCTYPE PubmedArticleSet SYSTEM "{entrez.url}/a.dtd" '
                               f'[<!ENTITY e SYSTEM "{entrez.url}/e">]><PubmedArticleSet>&e;</PubmedArticleSet>'))
    assert query_failure(db, BY_ID).message_primary.startswith('source "pubmed": ')
    assert len(entrez.requests) == 1


def test_certificates_are_verified(db, entrez, open_folder):
    key, certificate = open_folder / "key.pem", open_folder / "certificate.pem"
    subprocess.run(["openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256", "-nodes",
                    "-subj", "/CN=test", "-addext", "subjectAltName=IP:127.0.0.1", "-keyout", key, "-out", certificate],
                   check=True, capture_output=True)
    key.write_text(key.read_text() + certificate.read_text())
    with Service(Entrez(), key) as secure:
        alter(db, f"SET url '{secure.url}'")
        assert "certificate" in query_failure(db, BY_ID).message_primary and secure.requests == []
        alter(db, f"ADD ca_file '{certificate}'")
        assert xquery(db, BY_ID) == "1"


def test_the_key_is_sent_and_never_shown(db, entrez):
    db.execute("CREATE USER MAPPING FOR CURRENT_USER SERVER ncbi OPTIONS (api_key 's3cret/key')")
    for reply in (Reply('{"error":"invalid","api-key":"s3cret/key"}', 403), Reply("Error: api_key=s3cret%2Fkey")):
        entrez.faults.append(reply)
        error = query_failure(db, BY_ID)
        shown = f"{error.message_primary} {error.message_detail}"
        assert "***" in shown and "s3cret" not in shown
    assert entrez.sent("api_key") == ["s3cret/key"] * 2


@pytest.mark.parametrize("options, cause", [
    ("url 'http://localhost'", 'lacks option "kind"'),
    ("kind 'ftp'", 'invalid value for option "kind"'),
    ("kind 'entrez', emial 'a'", 'invalid option "emial"'),
    ("kind 'entrez', db 'a'", 'invalid option "db" for kind "entrez"'),
    ("kind 'http'", 'lacks option "url"'),
    ("kind 'http', url 'file:///tmp'", 'invalid value for option "url"'),
    ("kind 'entrez', timeout 'soon'", 'invalid value for option "timeout"'),
])
def test_the_validator(db, options, cause):
    statement = f"CREATE SERVER s FOREIGN DATA WRAPPER xquery_wrapper OPTIONS ({options})"
    assert cause in failure(db, statement).message_primary


def test_grants_hold(db, entrez, role):
    db.execute(f"GRANT SELECT (id) ON pubmed TO {role}; SET ROLE {role}")
    assert xquery(db, BY_ID) == "1"
    for query in ('doc("pubmed")//tuple[id = 9997]/record', 'doc("protein")//tuple[id = 8]/id'):
        assert query_failure(db, query).sqlstate == "42501"
    assert len(entrez.requests) == 1


def test_import_takes_a_list_and_a_changed_table_is_noticed(db, entrez):
    db.execute("CREATE SCHEMA few; IMPORT FOREIGN SCHEMA sources LIMIT TO (protein) FROM SERVER ncbi INTO few")
    assert column(db, "SELECT name FROM xquery_documents WHERE schema = 'few'") == ["protein"]
    assert xquery(db, BY_ID) == "1"
    db.execute("ALTER FOREIGN TABLE pubmed DROP term, ALTER id TYPE bigint")
    assert xquery(db, 'doc("pubmed")//tuple[id = "9997"]/(id + 1)') == "9998"
    assert scalar(db, "SELECT id FROM pubmed WHERE id = 9997") == 9997
    db.execute("ALTER FOREIGN TABLE pubmed ADD title text")
    assert 'has no column "title"' in query_failure(db, BY_ID).message_primary
