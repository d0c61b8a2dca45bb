"""One server and one Chromium for all browser tests. Ask for `visitor`, or for `visit` to have several."""

import os

import pytest

from sitlsp.methods.solve import prepare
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
def visitor(visit):
    return visit()
