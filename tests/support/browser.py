"""Debian's Chromium, which can reach nothing but this machine, and a player who has only a keyboard."""

import contextlib

from playwright.sync_api import expect, sync_playwright

from support.engines import PATIENCE_S
from support.needs import need_program

_MOST_TABS = 60


@contextlib.contextmanager
def chromium():
    path = need_program("chromium", "chromium")
    offline = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"
    expect.set_options(timeout=1000 * PATIENCE_S)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=[offline, "--disable-gpu"])
        with contextlib.closing(browser):
            yield browser


class Visitor:
    def __init__(self, page):
        self.page = page

    def sees(self, text, within="main", patience_s=PATIENCE_S):
        expect(self.page.locator(within)).to_contain_text(text, timeout=1000 * patience_s)

    def reaches(self, role, name):
        """With the Tab key."""
        target = self.page.get_by_role(role, name=name).first
        expect(target).to_be_visible()
        for _ in range(_MOST_TABS):
            if target.evaluate("element => element === document.activeElement"):
                expect(target).to_be_enabled()
                return
            self.page.keyboard.press("Tab")
        raise AssertionError(f"Tab does not reach the {role} {name!r}")

    def activates(self, name, role="button"):
        self.reaches(role, name)
        self.presses("Enter")

    def presses(self, *keys):
        for key in keys:
            self.page.keyboard.press(key)

    def types(self, text):
        self.page.keyboard.type(text)


@contextlib.contextmanager
def visiting(browser, port):
    """Fails on a script's error, on a breach of the content policy, and on a request to anywhere else."""
    with browser.new_context(viewport={"width": 1280, "height": 720}, reduced_motion="reduce") as context:
        page, faults, addresses = context.new_page(), [], []
        page.set_default_timeout(1000 * PATIENCE_S)
        page.on("pageerror", lambda error: faults.append(error.stack))
        page.on("console", lambda message: message.type == "error" and faults.append(message.text))
        page.on("request", lambda request: addresses.append(request.url))
        page.goto(f"http://127.0.0.1:{port}/")
        yield Visitor(page)
    assert [fault for fault in faults if "ERR_CONNECTION_REFUSED" not in fault] == []
    assert [address for address in addresses if not address.startswith(f"http://127.0.0.1:{port}/")] == []
