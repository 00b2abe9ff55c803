"""Real Chromium, and a server for it that a test can stop, start and step in front of."""

import os
import shutil
import threading

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect
from werkzeug.serving import WSGIRequestHandler, make_server

TABLET, PHONE = {"width": 820, "height": 1180}, {"width": 390, "height": 800}
_NAMES = ("chromium", "chromium-browser", "google-chrome")
# Nothing but loopback resolves, so the browser's own background traffic goes nowhere.
_LOOPBACK_ONLY = "--host-resolver-rules=MAP *.local 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"
# Chromium heeds only the last such list, so this repeats what Playwright relies on in its own.
_FEATURES_OFF = (
    "AimEnabled,AvoidCorsURLLoaderRestartOnRedirect,AvoidUnnecessaryBeforeUnloadCheckSync,DestroyProfileOnBrowserClose,"
    "HttpsFirstBalancedModeAutoEnable,HttpsUpgrades,LensOverlay,MediaRouter,NetworkTimeServiceQuerying,"
    "OptimizationHints,PaintHolding,PreconnectToSearch,ThirdPartyStoragePartitioning,"
    # The address bar's own pages, and a new renderer for each navigation.
    "InitialWebUI,PreloadTopChromeWebUI,WebUIOmniboxAimPopup,WebUIOmniboxPopup,"
    "RenderDocument,SpareRendererForSitePerProcess"
)
_LEAN = ["--disable-gpu", "--disable-software-rasterizer", f"--disable-features={_FEATURES_OFF}"]

expect.set_options(timeout=30_000)


def launch_options(shell=False):
    """With `shell`, Chromium's headless shell if it is installed: the same engine, with no windows or tabs to draw."""
    names = ("chromium-headless-shell", *_NAMES) if shell else _NAMES
    path = os.environ.get("TEST_CHROMIUM") or next(filter(None, map(shutil.which, names)), None)
    if not path:
        pytest.skip("Install Chromium, or set TEST_CHROMIUM to a Chrome, to run the browser tests.")
    return {"executable_path": path, "args": [_LOOPBACK_ONLY, "--no-proxy-server", "--disable-quic", *_LEAN]}


def serious_violations(page):
    found = Axe().run(page).response["violations"]
    return [(v["id"], [n["html"] for n in v["nodes"][:3]]) for v in found if v["impact"] in ("serious", "critical")]


def look(page, name):
    """Checks a screen for access and overflow. With TEST_SCREENSHOTS set to a folder, it also saves a picture."""
    if folder := os.environ.get("TEST_SCREENSHOTS"):
        page.screenshot(path=f"{folder}/{name}.png", full_page=not page.locator("dialog[open]").count())
    assert serious_violations(page) == [], name
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth"), f"{name} scrolls sideways"


class _Quiet(WSGIRequestHandler):
    def log(self, *_):
        pass


class Host:
    def __init__(self, app):
        self.app = self.answer = app
        self.port = 0
        self.start()

    def start(self):
        self.server = make_server("127.0.0.1", self.port, self._serve, threaded=True, request_handler=_Quiet)
        self.port, self.url = self.server.server_port, f"http://127.0.0.1:{self.server.server_port}"
        threading.Thread(target=self.server.serve_forever, args=[0.02], daemon=True).start()

    def _serve(self, environ, start_response):
        return self.answer(environ, start_response)

    def stop(self):
        self.server.shutdown()
        self.server.server_close()


LAPTOP = {"width": 1280, "height": 800}


def click(page, name, role="button"):
    page.get_by_role(role, name=name, exact=True).first.click()


def fill(within, **fields):
    for name, value in fields.items():
        control = within.locator(f'[name="{name}"]').first
        control.select_option(value) if control.evaluate("(it) => it.tagName") == "SELECT" else control.fill(value)
