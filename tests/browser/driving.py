"""A real dashboard server, and the steps of a person in a real browser."""

import copy
import os
import re
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

import psutil
from playwright.sync_api import expect, sync_playwright

from sitlsp import failures

ROOT = Path(__file__).parents[2]
PATIENCE_MS = 120_000  # generous, for a busy machine
_QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]


class Server(NamedTuple):
    url: str
    home: Path
    process: subprocess.Popen


def find_chromium():
    names = ("chromium", "chromium-browser", "google-chrome", "chrome")
    off_the_path = (
        "/Applications/Chromium.app/Contents/MacOS/Chromium",
        "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
        os.path.expandvars(r"%ProgramFiles%\Google\Chrome\Application\chrome.exe"),
        os.path.expandvars(r"%ProgramFiles(x86)%\Microsoft\Edge\Application\msedge.exe"),
    )
    return next(filter(None, map(shutil.which, names + off_the_path)), None)


@contextmanager
def chromium():
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=find_chromium(), args=_QUIET)


@contextmanager
def serving(home, *flags, password="", port=None):
    """A bare `streamlit run`, by default on a free port, with its saved work in `home`."""
    with socket.socket() as trial:
        trial.bind(("127.0.0.1", 0))
        port = port or trial.getsockname()[1]
    command = [sys.executable, "-m", "streamlit", "run", "streamlit_app.py", f"--server.port={port}"]
    # The welcome message would ask an outside service for this machine's address.
    command += ["--server.headless=true", "--logger.hideWelcomeMessage=true", *flags]
    environment = os.environ | {"SITLSP_HOME": str(home), "SITLSP_PASSWORD": password}
    with tempfile.TemporaryFile() as log:
        process = subprocess.Popen(command, cwd=ROOT, env=environment, stderr=log)
        try:
            _wait_for_port(port, process)
            yield Server(f"http://127.0.0.1:{port}", Path(home), process)
        finally:
            kill(process)
            log.seek(0)
            logged = log.read().decode(errors="replace")
            print(logged, file=sys.stderr)
    assert failures.MARK not in logged
    assert not re.search("deprecated|will be removed", logged)  # Streamlit logs these, and does not warn


def kill(process):
    """With its children, and with no chance to clean up."""
    if process.poll() is None:
        for each in (process, *psutil.Process(process.pid).children(recursive=True)):
            with suppress(psutil.NoSuchProcess):
                each.kill()
        process.wait()


def _wait_for_port(port, process):
    while process.poll() is None:
        with socket.socket() as trial:
            if trial.connect_ex(("127.0.0.1", port)) == 0:
                return
        time.sleep(0.1)
    raise RuntimeError("the dashboard did not start")


class Visitor:
    """One person's browser, with its own cookies. `page` is Playwright's."""

    def __init__(self, browser, url, **context):
        self.url, self.outside_requests = url, []
        self.context = browser.new_context(viewport={"width": 1440, "height": 900}, **context)
        self.context.set_default_timeout(PATIENCE_MS)
        self.context.route(lambda address: not address.startswith(url), self._refuse)
        self.page = self.context.new_page()

    def _refuse(self, route):
        self.outside_requests.append(route.request.url)
        route.abort()

    def open(self, path=""):
        self.page.goto(f"{self.url}/{path}")
        self.page.get_by_role("link", name="Solve", exact=True).wait_for()
        self.settle()

    def new_tab(self):
        other = copy.copy(self)
        other.page = self.context.new_page()
        return other

    def go(self, title):
        """By the menu."""
        self.page.get_by_role("link", name=title, exact=True).click()
        expect(self.page).to_have_title(f"{title} · sitlsp")
        self.settle()

    def settle(self):
        """Waits until the page's script has run, and fails if it raised."""
        self.page.wait_for_selector("[data-testid=stApp][data-test-script-state=notRunning]")
        assert not self.page.get_by_test_id("stException").count()

    def see(self, text):
        expect(self.page.get_by_text(text).filter(visible=True).first).to_be_visible()

    def press(self, label):
        self.page.get_by_role("button", name=label, exact=True).click()

    def type(self, label, text):
        field = self.page.get_by_label(label, exact=True)
        expect(field).to_have_count(1)  # while a page is drawn, its last drawing's may still be there
        field.fill(str(text))
        field.press("Tab")

    def choose(self, label, option):
        box = self.page.get_by_role("combobox", name=label)
        box.click()
        box.fill(option)
        self.page.get_by_role("option", name=option).first.click()

    def upload(self, *paths):
        field = self.page.locator("input[type=file]")
        expect(field).to_have_count(1)
        self.settle()
        field.set_input_files(paths)

    def figure(self, label):
        """A headline figure's value."""
        card = self.page.get_by_test_id("stMetric").filter(has=self.page.get_by_text(label, exact=True))
        return card.get_by_test_id("stMetricValue")

    def timeline(self):
        """The Schedule page's timeline, once it is drawn."""
        chart = self.page.locator(".st-key-timeline svg.marks")
        chart.get_by_text("Lines", exact=True).wait_for()
        return chart
