import pytest
from playwright.sync_api import sync_playwright

from inspect_api.office.frame.cookies import SESSION_LASTS
from inspect_api.people.accounts.service import issue_token
from tests.support.browser import LAPTOP, TABLET, Host, launch_options
from tests.support.tablet import Tablet


@pytest.fixture(scope="session")
def chromium():
    launch_options(shell=True)
    with sync_playwright() as playwright:
        yield playwright.chromium


@pytest.fixture(scope="session")
def browser(chromium):
    launched = chromium.launch(**launch_options(shell=True))
    yield launched
    launched.close()


@pytest.fixture
def host(sqlite_site):
    served = Host(sqlite_site.app)
    yield served
    served.stop()


@pytest.fixture
def new_page(browser):
    """Each page is a device of its own. Any script error or blocked resource on it fails the test."""
    contexts, errors = [], []

    def make(**options):
        contexts.append(context := browser.new_context(**{"viewport": TABLET, "locale": "en"} | options))
        context.on("weberror", lambda event: errors.append(event.error.stack))
        context.on("console", lambda said: "Content Security Policy" in said.text and errors.append(said.text))
        return context.new_page()

    yield make
    for context in contexts:
        context.close()
    assert errors == []


@pytest.fixture
def app_page(host, new_page):
    """From which a script can import the app's modules."""
    opened = new_page()
    opened.goto(f"{host.url}/app/")
    return opened


@pytest.fixture
def new_tablet(sqlite_site, host, new_page):
    return lambda who="inspector", **options: Tablet(new_page(**options), sqlite_site, host.url).enrol(who)


@pytest.fixture
def desk(sqlite_site, host, new_page):
    """A page signed in as someone, with `open` for the project's addresses."""

    def sit(who="engineer", **options):
        page = new_page(**{"viewport": LAPTOP} | options)
        with sqlite_site.database.write() as session:
            secret = issue_token(session, who, lasts=SESSION_LASTS)[1]
        page.context.add_cookies([{"name": "pilebook", "value": secret, "url": host.url}])
        page.open = lambda path: page.goto(host.url + (path if path.startswith("/") else f"/p/bridge/{path}"))
        return page

    return sit
