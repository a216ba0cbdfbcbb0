"""The workbench's page in Chromium, driven as a person would. Every step waits for what it needs."""
import json
import os
from pathlib import Path

from selenium import webdriver
from selenium.common import exceptions
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.action_chains import ActionChains
from selenium.webdriver.common.by import By
from selenium.webdriver.common.keys import Keys
from selenium.webdriver.support.select import Select

from test.workbench.program import PATIENCE, wait_until

# The page redraws as replies arrive, so an element may be gone or covered by the time that it is used.
NOT_YET = (exceptions.StaleElementReferenceException, exceptions.ElementClickInterceptedException,
           exceptions.ElementNotInteractableException)

FIND = """
const [selector, text] = arguments;
return [...document.querySelectorAll(selector)].filter((element) =>
    element.checkVisibility() && !element.disabled && element.textContent.includes(text));
"""


def start_chromium(folder):
    options = webdriver.ChromeOptions()
    options.binary_location = "/usr/bin/chromium"
    for argument in ["--headless", "--disable-gpu", "--disable-dev-shm-usage", "--window-size=1440,1000",
                     f"--user-data-dir={folder}/profile",
                     # No name or address resolves but the workbench's, and no proxy stands in.
                     "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", "--no-proxy-server",
                     "--disable-background-networking", "--disable-component-update"]:
        options.add_argument(argument)
    if os.geteuid() == 0:
        options.add_argument("--no-sandbox")  # Chromium will not start as root otherwise
    options.add_experimental_option("prefs", {"download.default_directory": f"{folder}/downloads"})
    options.set_capability("goog:loggingPrefs", {"browser": "SEVERE", "performance": "INFO"})
    options.ignore_local_proxy_environment_variables()
    driver = webdriver.Chrome(service=Service("/usr/bin/chromedriver"), options=options)
    driver.set_page_load_timeout(PATIENCE)
    driver.set_script_timeout(PATIENCE)
    return driver


class Page:
    def __init__(self, driver):
        self.driver = driver

    def all(self, selector, text=""):
        """The elements that are visible and enabled, and hold the text."""
        return self.driver.execute_script(FIND, selector, text)

    def wait(self, probe, what):
        def attempt():
            try:
                return probe()
            except NOT_YET:
                return None
        return wait_until(attempt, lambda: f"for {what}; the page says:\n" + self.texts("body")[0])

    def see(self, selector, text=""):
        return self.wait(lambda: self.all(selector, text), f"{selector} with {text!r}")[0]

    def see_no(self, selector):
        self.wait(lambda: not self.all(selector), f"{selector} to go")

    def texts(self, selector):
        return self.driver.execute_script(
            "return [...document.querySelectorAll(arguments[0])].map((each) => each.innerText)", selector)

    def click(self, selector, text=""):
        self.wait(lambda: self.see(selector, text).click() or True, f"{selector} to take a click")

    def choose(self, selector, text):
        self.wait(lambda: Select(self.see(selector)).select_by_visible_text(text) or True, f"the option {text}")

    def press(self, *keys, holding=None):
        actions = ActionChains(self.driver)
        if holding:
            actions.key_down(holding).send_keys(*keys).key_up(holding).perform()
        else:
            actions.send_keys(*keys).perform()

    def type(self, selector, text):
        """Replace the text of a field or editor."""
        self.click(selector)
        self.press("a", holding=Keys.CONTROL)
        self.driver.execute_cdp_cmd("Input.insertText", {"text": text})

    def upload(self, field, path):
        self.see_no("dialog")
        self.driver.find_element(By.ID, field).send_keys(str(path))

    def code(self, pane):
        """The whole text of an editor, which draws only the lines in view."""
        return self.driver.execute_script("return arguments[0].CodeMirror.getValue()", self.see(f"{pane} .CodeMirror"))

    def write_query(self, query):
        self.type("#editor .CodeMirror", query)
        self.wait(lambda: self.code("#editor") == query, "the editor to take the query")

    def run(self, query):
        self.write_query(query)
        self.press(Keys.ENTER, holding=Keys.CONTROL)

    def click_node(self, side, path, text=""):
        self.click(f'#{side}-tree [title="{path}"]', text)

    def link(self, global_path, local_path, text=""):
        self.click_node("global", global_path)
        self.click_node("local", local_path, text)
        self.see("#links [aria-current=true]", local_path)

    def requested_urls(self):
        events = [json.loads(entry["message"])["message"] for entry in self.driver.get_log("performance")]
        return [event["params"]["request"]["url"] for event in events if event["method"] == "Network.requestWillBeSent"]

    def screenshot(self, name):
        if folder := os.environ.get("SCREENSHOTS"):
            # The scratch database's name is only noise in the manual.
            self.driver.execute_script("document.getElementById('session').style.visibility = 'hidden'")
            self.driver.save_screenshot(str(Path(folder) / f"workbench-{name}.png"))
