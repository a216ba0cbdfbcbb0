"""Fixtures that give each test a database of its own, with the extension created."""
import tempfile
from contextlib import ExitStack
from pathlib import Path

import pytest

from test import scratch
from test.integration.services import Entrez, Service


@pytest.fixture
def database():
    """The database's name."""
    with scratch.scratch_database() as name:
        yield name


@pytest.fixture
def connect(database):
    """A function that opens a connection, in autocommit unless told otherwise; it takes libpq's options."""
    with ExitStack() as opened:
        def open_connection(**options):
            connection = scratch.connect(database, **options)
            opened.callback(connection.close)
            return connection
        yield open_connection


@pytest.fixture
def db(connect):
    """One connection, in autocommit."""
    return connect()


@pytest.fixture
def entrez(db):
    """The service behind the imported tables pubmed, nucleotide and protein."""
    with Service(Entrez()) as service:
        db.execute(f"""
            CREATE SERVER ncbi FOREIGN DATA WRAPPER xquery_wrapper OPTIONS (
                kind 'entrez', url '{service.url}', email 'me@example.org',
                requests_per_second '1000', retry_delay '10ms');
            IMPORT FOREIGN SCHEMA sources FROM SERVER ncbi INTO public""")
        yield service


@pytest.fixture
def open_folder():
    """A folder that the server's user may read."""
    with tempfile.TemporaryDirectory() as name:
        Path(name).chmod(0o755)
        yield Path(name)


@pytest.fixture
def role(connect, database):
    """The name of a role without privileges."""
    name = f"{database}_role"
    owner = connect()
    owner.execute(f"CREATE ROLE {name}")
    yield name
    owner.execute(f"DROP OWNED BY {name} CASCADE; DROP ROLE {name}")
