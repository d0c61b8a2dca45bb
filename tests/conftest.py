import pytest
from hypothesis import HealthCheck, settings

from sitlsp.methods.solve import prepare

# The same examples on every run, and no deadline: the first call of a kernel compiles it.
settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("seeded")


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
