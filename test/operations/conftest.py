"""The fixtures of the integration tests, and the option that turns the quick forms into the long ones."""
import pytest

from test.integration.conftest import connect, database, db  # noqa: F401


def pytest_addoption(parser):
    parser.addoption("--long", action="store_true", help="five minutes of pgbench, and 100,000 calls")


@pytest.fixture
def is_long(request):
    return request.config.getoption("--long")
