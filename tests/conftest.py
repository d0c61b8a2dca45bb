import logging

import pytest
from hypothesis import HealthCheck, settings

from sitlsp import failures
from sitlsp.methods.solve import prepare

# The same examples on every run, and no deadline: the first call of a kernel compiles it.
settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("seeded")


class _Reported(logging.Handler):
    """Listens from the start, so that it also hears what fixtures and imports report."""

    def __init__(self):
        super().__init__()
        self.entries = []

    def emit(self, record):
        self.entries.append(record.getMessage())

    def take(self, words):
        """The entries with these words, of which there must be one at least."""
        taken = [entry for entry in self.entries if words in entry]
        assert taken, f"no failure was reported with {words!r}"
        self.entries = [entry for entry in self.entries if words not in entry]
        return taken


_REPORTED = _Reported()
failures.LOG.addHandler(_REPORTED)


@pytest.fixture(autouse=True)
def reported():
    """Any internal failure fails the test. A test that causes one takes it with `reported.take(words)`."""
    yield _REPORTED
    entries, _REPORTED.entries = _REPORTED.entries, []
    if entries:
        pytest.fail("\n".join(entries[:5]), pytrace=False)


@pytest.hookimpl(tryfirst=True)
def pytest_sessionstart(session):
    """Compiles once before the tests spread over processes, each of which would compile for itself."""
    if getattr(session.config.option, "numprocesses", None):
        prepare()


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(config, items):
    """Keeps the browser tests in one process, so that they share a server and a Chromium."""
    if config.pluginmanager.hasplugin("xdist"):
        for item in items:
            if item.path.parent.name == "browser":
                item.add_marker(pytest.mark.xdist_group("browser"))
