"""Fixtures that give each test the demo's database, a workbench on it and, if asked, its page in Chromium."""
import pytest

from test import scratch
from test.workbench.browser import Page, start_chromium
from test.workbench.program import ROOT, Workbench


@pytest.fixture
def db():
    with scratch.scratch_database() as name, scratch.connect(name) as connection:
        for script in "data.sql", "agencies.sql":
            connection.execute((ROOT / "demo" / script).read_text(encoding="utf-8"))
        yield connection


@pytest.fixture
def workbench(db):
    with Workbench(db.info.dbname) as program:
        yield program


@pytest.fixture(scope="session")
def browser_folder(tmp_path_factory):
    return tmp_path_factory.mktemp("chromium")


@pytest.fixture(scope="session")
def chromium(browser_folder):
    driver = start_chromium(browser_folder)
    yield driver
    driver.quit()


@pytest.fixture
def page(chromium, workbench):
    """A new tab. The test fails if the page raises an error or asks for anything from elsewhere."""
    first_tab = chromium.current_window_handle
    chromium.switch_to.new_window("tab")
    page = Page(chromium)
    page.requested_urls()
    chromium.get_log("browser")
    chromium.get(workbench.url)
    page.see("#documents [role=treeitem]", "guide.xml")
    yield page
    errors = [entry["message"] for entry in chromium.get_log("browser") if entry["source"] != "network"]
    urls = [url for url in page.requested_urls() if url.startswith(("http", "ws"))]
    chromium.execute_cdp_cmd("Target.closeTarget", {"targetId": chromium.current_window_handle})
    chromium.switch_to.window(first_tab)
    assert errors == []
    assert workbench.url in urls
    assert [url for url in urls if not url.startswith(workbench.url)] == []
