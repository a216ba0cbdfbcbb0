"""The program without a browser: whom it lets in, how it starts, and what it lets a request do."""
import subprocess
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from test.workbench.program import PATIENCE, PROGRAM, Workbench, body_of, running_queries, wait_until

ENDLESS = "sum(for $a in 1 to 1000000, $b in 1 to 1000000 return $a mod $b)"


def collections(db):
    return db.execute("SELECT count(*) FROM pg_namespace WHERE nspname = 'made'").fetchone()[0]


def test_it_listens_on_loopback_alone(workbench):
    sockets = [line.split() for table in Path("/proc/net").glob("tcp*") for line in table.read_text().splitlines()]
    port = f":{workbench.port:04X}"
    listening = [local for _, local, _, state, *_ in sockets if state == "0A" and local.endswith(port)]
    assert listening == ["0100007F" + port]


def test_every_request_needs_the_token(workbench, db):
    token = workbench.root.strip("/")
    near_miss = token[:-1] + ("0" if token[-1] != "0" else "1")
    for root in "/", "//", f"/{near_miss}/", f"/{token[:-1]}/", f"/{token}0/", f"/x/{token}/":
        for response in (workbench.request(root), workbench.request(root + "main.js"),
                         workbench.request(root + "api/create_collection", body_of("made"))):
            assert (response.status, "token" in response.text) == (403, True)
    assert collections(db) == 0
    assert workbench.request(workbench.root + "api/create_collection", body_of("made")).status == 200
    assert collections(db) == 1


def test_each_start_has_a_token_of_its_own(workbench, db):
    with Workbench(db.info.dbname) as other:
        assert other.request(other.root).status == 200
        assert other.request(workbench.root).status == 403


def test_host_must_name_the_workbench(workbench):
    port = workbench.port
    for host in f"other.example:{port}", f"localhost.example:{port}", "127.0.0.1", f"127.0.0.1:1{port}", "":
        response = workbench.request(workbench.root, Host=host)
        assert (response.status, "Host" in response.text) == (403, True), host
    assert workbench.request(workbench.root, Host=f"localhost:{port}").status == 200


def test_origin_must_be_the_workbench(workbench, db):
    def create(origin):
        return workbench.request(workbench.root + "api/create_collection", body_of("made"), Origin=origin)

    own = f"http://127.0.0.1:{workbench.port}"
    for origin in "http://other.example", "null", own + "0", own + ".example", own.replace("http", "https"):
        response = create(origin)
        assert (response.status, "Origin" in response.text) == (403, True), origin
    assert collections(db) == 0
    assert create(own).status == 200
    assert collections(db) == 1


def test_the_browser_is_told_to_load_nothing_else(workbench):
    response = workbench.request(workbench.root)
    policy = dict(rule.split(maxsplit=1) for rule in response.headers["Content-Security-Policy"].split(";"))
    assert policy["default-src"] == policy["frame-ancestors"] == "'none'"
    assert set(policy.values()) == {"'none'", "'self'"}
    assert response.headers["X-Content-Type-Options"] == "nosniff"


def test_only_its_own_files_are_served(workbench):
    for path in "missing.js", "../README.md", "%2e%2e/README.md":
        assert workbench.request(workbench.root + path).status == 404


def test_malformed_requests_are_refused(workbench):
    for body in "", "{", "[]", "{}", '{"job": 1}', '{"job": "a", "parameters": [1]}', b'{"job": "\xff"}', "[" * 100000:
        response = workbench.request(workbench.root + "api/run", body)
        assert (response.status, "malformed" in response.text) == (400, True)
    assert "no action" in workbench.ask("nothing")["error"]["message"]
    assert "error" in workbench.ask("run")
    assert "error" in workbench.ask("run", "1\0 + 1", "{}")
    assert workbench.ask("run", "1 + 1", "{}")["pieces"] == ["2"]


def test_a_query_cannot_write(workbench, db):
    db.execute("CREATE SEQUENCE counter; CREATE VIEW counting AS SELECT nextval('counter')")
    assert workbench.ask("run", 'doc("counting")', "{}")["error"]["sqlstate"] == "25006"


def test_a_mapping_is_saved_as_text_and_keeps_its_settings(workbench, db):
    def stored(name):
        return db.execute("SELECT prosrc, prosecdef FROM pg_proc WHERE proname = %s", [name]).fetchone()

    name = 'it\'s "odd" @.xml'
    body = stored("guide.xml")[0].replace("three agencies", "$function$ $$ ' \\ @. é")
    assert "error" not in workbench.ask("create_mapping", "public", name, body)
    assert stored(name) == (body, False)
    db.execute('ALTER FUNCTION "it\'s ""odd"" @.xml" SECURITY DEFINER')
    assert "error" not in workbench.ask("replace_mapping", "public", name, body + " ")
    assert stored(name) == (body + " ", True)


def test_pages_add_up_to_the_result(workbench):
    pages = [workbench.ask("run", '1 to 450, string-join((1 to 100000) ! "é€")', "{}", job="paged")]
    while not pages[-1]["isLast"]:
        pages.append(workbench.ask("more", job="paged"))
    pieces = [piece for page in pages for piece in page["pieces"]]
    assert [len(page["pieces"]) for page in pages[:3]] == [200, 200, 50]
    assert pieces[:450] == [str(number) for number in range(1, 451)]
    assert len(pieces) > 451 and "".join(pieces[450:]) == "é€" * 100000


def test_stopping_the_program_stops_its_query(db):
    with ThreadPoolExecutor() as threads, Workbench(db.info.dbname) as workbench:
        threads.submit(workbench.ask, "run", ENDLESS, "{}")
        wait_until(lambda: running_queries(db) == 1)
    wait_until(lambda: running_queries(db) == 0)


def test_it_reconnects(workbench, db):
    db.execute("SELECT pg_terminate_backend(pid, 60000) FROM pg_stat_activity "
               "WHERE datname = current_database() AND application_name = 'xquery-workbench'")
    assert workbench.ask("run", "1 + 1", "{}")["pieces"] == ["2"]


def test_the_database_is_named_as_for_psql(db):
    name = db.info.dbname
    for arguments, variables in ([f"dbname={name}"], {}), ([f"postgresql:///{name}"], {}), ([], {"PGDATABASE": name}):
        with Workbench(*arguments, **variables) as workbench:
            assert workbench.ask("session")["rows"][0]["database"] == name


@pytest.mark.parametrize("arguments, cause", [
    (["absent"], 'database "absent" does not exist'),
    (["template1"], "CREATE EXTENSION"),
    (["--listen=99999"], "not a port number"),
    (["one", "two"], "more than one database"),
    (["--listen={port}", "{database}"], "could not listen"),
])
def test_it_says_why_it_cannot_start(workbench, db, arguments, cause):
    arguments = [argument.format(port=workbench.port, database=db.info.dbname) for argument in arguments]
    ended = subprocess.run([PROGRAM, *arguments], capture_output=True, text=True, timeout=PATIENCE)
    assert ended.returncode == 1
    assert cause in ended.stderr
