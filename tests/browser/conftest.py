"""One server and one Chromium for all browser tests. Ask for `visitor`, or for `visit` to have several."""

import os

import pytest

from sitlsp.methods.solve import prepare
from sitlsp.ui.session import cookie_name
from sitlsp.workspace import resuming
from sitlsp.workspace.desk import Desk
from sitlsp.workspace.store import SavedPlan, Store, new_id
from tests.browser.driving import Visitor, chromium, find_chromium, serving


@pytest.fixture(scope="package")
def browser():
    if not find_chromium():
        (pytest.fail if os.environ.get("CI") else pytest.skip)("the browser tests need Chromium on the PATH")
    prepare()  # fills the kernels' cache, so that no test's patience is spent on compiling
    with chromium() as launched:
        yield launched


@pytest.fixture(scope="package")
def server(browser, tmp_path_factory):
    """Its saved work is shared by all tests, so give each test's plant its own name."""
    with serving(tmp_path_factory.mktemp("home")) as running:
        yield running


@pytest.fixture
def visit(browser, request):
    """Makes a visitor, by default of the shared server. None may ask for anything outside its server."""
    visitors = []

    def new_visitor(server=None, **context):
        visitors.append(Visitor(browser, (server or request.getfixturevalue("server")).url, **context))
        return visitors[-1]

    yield new_visitor
    for each in visitors:
        each.context.close()
    assert not [address for each in visitors for address in each.outside_requests]


@pytest.fixture
def seat(visit, request):
    """Makes a visitor who comes back to a plant or a plan, on that page."""

    def seated(work, path, server=None):
        server = server or request.getfixturevalue("server")
        desk, desk_id = Desk(Store(server.home)), new_id()
        if isinstance(work, SavedPlan):
            desk.keep(work)
            desk.open_plan(work)
        else:
            desk.open_plant(work)
        resuming.store_desk(desk, desk_id)
        visitor = visit(server, permissions=["clipboard-read", "clipboard-write"])
        visitor.context.add_cookies([{"name": cookie_name(server.home), "value": desk_id, "url": server.url}])
        visitor.open(path)
        return visitor

    return seated


@pytest.fixture
def visitor(visit):
    return visit()
