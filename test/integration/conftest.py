"""Fixtures that give each test a database of its own, with the extension created."""
from contextlib import ExitStack

import pytest

from test import scratch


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
