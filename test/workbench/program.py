"""Runs xquery-workbench, and talks to it as its page does."""
import http.client
import json
import os
import re
import subprocess
import time
import uuid
from pathlib import Path
from urllib.parse import urlsplit

ROOT = Path(__file__).parents[2]
PROGRAM = ROOT / os.environ.get("BUILD", "build") / "xquery-workbench"
PATIENCE = 120


def wait_until(probe, describe=lambda: ""):
    """Give the probe's first true result."""
    deadline = time.monotonic() + PATIENCE
    while not (result := probe()):
        assert time.monotonic() < deadline, f"gave up waiting {describe()}"
        time.sleep(0.05)
    return result


def running_queries(db):
    return db.execute("SELECT count(*) FROM pg_stat_activity WHERE datname = current_database() "
                      "AND application_name = 'xquery-workbench' AND state = 'active' "
                      "AND query LIKE 'FETCH%'").fetchone()[0]


class Workbench:
    def __init__(self, *arguments, **variables):
        self.process = subprocess.Popen([PROGRAM, *arguments], stdout=subprocess.PIPE, text=True,
                                        env={**os.environ, **variables})
        self.url = re.search(r"http://\S+", self.process.stdout.readline())[0]
        parts = urlsplit(self.url)
        self.host, self.port, self.root = parts.hostname, parts.port, parts.path

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        self.process.terminate()
        try:
            assert self.process.wait(PATIENCE) == 0
        finally:
            self.process.kill()
            self.process.stdout.close()

    def request(self, path, body=None, **headers):
        """Give the response, with its body as `text`."""
        connection = http.client.HTTPConnection(self.host, self.port, timeout=PATIENCE)
        try:
            if body is not None:
                headers["Content-Type"] = "application/json"
            connection.request("GET" if body is None else "POST", path, body, headers)
            response = connection.getresponse()
            response.text = response.read().decode()
            return response
        finally:
            connection.close()

    def ask(self, action, *parameters, job=None):
        return json.loads(self.request(f"{self.root}api/{action}", body_of(*parameters, job=job)).text)


def body_of(*parameters, job=None):
    return json.dumps({"job": job or uuid.uuid4().hex, "parameters": parameters})
