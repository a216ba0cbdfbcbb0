"""Further throwaway clusters, for tests that need several servers, or one that they may crash."""
import os
import re
import secrets
import socket
import subprocess
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import psycopg

from test.scratch import Connection

ROOT = Path(__file__).resolve().parents[2]
SCRIPT = ROOT / "scripts/cluster"


def wait_until(condition: Callable[[], object], seconds: float = 120) -> None:
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "the awaited state never came"
        time.sleep(0.01)


def client(*command: str | Path, **options: Any) -> str:
    """Run one of PostgreSQL's programs, which must succeed without a warning, and give its output."""
    done = subprocess.run(command, capture_output=True, text=True, **options)
    assert (done.returncode, done.stderr) == (0, ""), done.stdout + done.stderr
    return str(done.stdout)


class Cluster:
    def __init__(self, folder: str):
        self.folder = folder
        self.port = 5432
        self.password = secrets.token_hex()

    @property
    def address(self) -> str:
        return f"host={self.folder} port={self.port} user=postgres dbname=postgres"

    @property
    def loopback_address(self) -> str:
        return f"host=127.0.0.1 port={self.port} user=postgres password={self.password}"

    def connect(self) -> Connection:
        return psycopg.connect(self.address, autocommit=True, prepare_threshold=None)

    def log(self) -> str:
        return Path(self.folder, "log").read_text()

    def run(self, action: str) -> None:
        subprocess.run([SCRIPT, action], env=os.environ | {"XQUERY_CLUSTER": self.folder}, check=True)

    def listen_on_loopback(self) -> None:
        with self.connect() as db:
            db.execute(f"ALTER ROLE postgres PASSWORD '{self.password}'")
        with socket.create_server(("127.0.0.1", 0)) as unused:
            self.port = unused.getsockname()[1]
        with open(Path(self.folder, "data/postgresql.conf"), "a") as settings:
            settings.write(f"listen_addresses = '127.0.0.1'\nport = {self.port}\n")
        self.run("restart")


@contextmanager
def new_cluster(primary: Cluster | None = None, installed: str | Path = "",
                may_crash: bool = False) -> Iterator[Cluster]:
    """A standby if `primary` is given. `installed` is a folder that holds the extension as installed."""
    exports = subprocess.check_output([SCRIPT, "start", primary.loopback_address if primary else ""], text=True,
                                      env=os.environ | {"XQUERY_INSTALLED": str(installed)})
    cluster = Cluster(re.findall(r"XQUERY_CLUSTER=(.*)", exports)[0])
    try:
        yield cluster
        assert may_crash or "was terminated by signal" not in cluster.log()
    finally:
        cluster.run("stop")
