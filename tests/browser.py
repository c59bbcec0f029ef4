"""Open a local page in headless Chromium, and see what it logs and tries to fetch."""

import shutil
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

import pytest
from playwright.sync_api import Page, sync_playwright

_LOCAL = ("data:", "blob:", "about:")
_FLAGS = [
    "--host-resolver-rules=MAP * ~NOTFOUND",
    # For each visit these would start processes that take as long as the page does.
    "--disable-gpu",
    "--disable-features=InitialWebUI,WebUIOmniboxPopup,WebUIOmniboxAimPopup,"
    "SpareRendererForSitePerProcess",
]


@dataclass
class Visit:
    """`errors`: console errors and uncaught exceptions. `requests`: what was kept from loading."""

    page: Page
    errors: list[str] = field(default_factory=list)
    requests: list[str] = field(default_factory=list)


@contextmanager
def chromium():
    """The Chromium on PATH, which can resolve no host. Skips the test where there is none."""
    program = shutil.which("chromium") or shutil.which("chromium-browser")
    if program is None:
        pytest.skip("Chromium is not on PATH (Debian: apt-get install chromium)")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program, args=_FLAGS)
        try:
            yield browser
        finally:
            browser.close()


@contextmanager
def visit(browser, file, *, fragment="", width=1280, height=900):
    """Load `file` offline. Any request for something else, another file included, is blocked."""
    address = Path(file).resolve().as_uri()
    context = browser.new_context(
        viewport={"width": width, "height": height}, offline=True, service_workers="block"
    )
    seen = Visit(context.new_page())

    def decide(route):
        url = route.request.url
        if url.partition("#")[0] == address or url.startswith(_LOCAL):
            route.continue_()
        else:
            seen.requests.append(url)
            route.abort()

    def log(message):
        if message.type == "error":
            seen.errors.append(message.text)

    context.route("**/*", decide)
    context.route_web_socket("**/*", lambda socket: seen.requests.append(socket.url))
    seen.page.on("console", log)
    seen.page.on("pageerror", lambda error: seen.errors.append(str(error)))
    try:
        seen.page.goto(address + fragment)
        yield seen
    finally:
        context.close()
