"""Scratch databases on the throwaway cluster that scripts/with-cluster or scripts/cluster started."""
import os
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import psycopg
from psycopg.conninfo import make_conninfo

Connection = psycopg.Connection[tuple[Any, ...]]


def connect(database: str, autocommit: bool = True, **options: str) -> Connection:
    cluster = os.environ.get("XQUERY_CLUSTER")
    if not cluster:
        raise RuntimeError("no throwaway cluster is running; run this through scripts/with-cluster")
    address = make_conninfo(f"client_encoding=UTF8 host={cluster}", dbname=database, **options)
    return psycopg.connect(address, autocommit=autocommit, prepare_threshold=None)


@contextmanager
def scratch_database(options: str = "", extension: bool = True) -> Iterator[str]:
    """Give the name of a new database, made with these options of CREATE DATABASE, and drop it afterwards."""
    name = f"scratch_{uuid.uuid4().hex}"
    with connect("postgres") as admin:
        admin.execute(f"CREATE DATABASE {name} TEMPLATE template0 {options}")
    try:
        if extension:
            with connect(name) as connection:
                connection.execute("CREATE EXTENSION xquery_wrapper")
        yield name
    finally:
        with connect("postgres") as admin:
            admin.execute(f"DROP DATABASE {name} WITH (FORCE)")


def first_row(connection: Connection, statement: str, *parameters: object) -> tuple[Any, ...]:
    return connection.execute(statement, parameters or None).fetchall()[0]
