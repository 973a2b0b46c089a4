"""Driving the portal in Chromium as a person would: by labels and by the words on buttons."""

import re
from contextlib import contextmanager

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect, sync_playwright

from tests.support.processes import need

DESKTOP, TABLET = {"width": 1280, "height": 900}, {"width": 820, "height": 1180}
PHONE = {"width": 390, "height": 844}
_RULES = {"runOnly": ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"], "resultTypes": ["violations"]}
# Refusals are pages too; and htmx logs an error when further typing cancels a running result that is on its way.
_EXPECTED = re.compile("status of 4|htmx:afterRequest|htmx:sendAbort")
expect.set_options(timeout=60_000)


@contextmanager
def chromium():
    path = need("chromium", "chromium-browser", "google-chrome")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=["--disable-gpu", "--disable-quic"])
        yield browser
        browser.close()


class Person:
    """Every page that they reach is checked with axe, for sideways scrolling, and for errors in the console."""

    def __init__(self, browser, server, role, viewport=DESKTOP, javascript=True, audited=True, touch=False):
        self.server, self.audited, self.seen, self.complaints = server, audited and javascript, set(), []
        self.page = browser.new_context(
            viewport=viewport, java_script_enabled=javascript, base_url=server.url, has_touch=touch
        ).new_page()
        self.page.set_default_timeout(60_000)
        self.page.on("pageerror", lambda error: self.complaints.append(str(error)))
        self.page.on("console", self._heard)
        self.page.on(
            "request", lambda r: r.url.startswith((server.url, "data:", "blob:")) or self.complaints.append(r.url)
        )
        self.page.on("dialog", lambda dialog: dialog.accept())
        if role:
            self.go("/")
            self.fill({"Email": f"{role}@demo.example", "Password": server.passwords[role]})
            self.press("Sign in")

    def _heard(self, message):
        if message.type == "error" and not _EXPECTED.search(message.text):
            self.complaints.append(message.text)

    def look(self):
        if self.page.url.endswith(("/results/", "/options/")):  # these reload when their sampling ends
            expect(self.page.locator(".job")).to_have_count(0)
        self.page.wait_for_load_state()
        assert not self.complaints, self.complaints
        if self.audited and (view := (self.page.url, self.page.title())) not in self.seen:
            self.seen.add(view)
            violations = Axe().run(self.page, options=_RULES).response["violations"]
            assert not [(each["id"], each["nodes"][0]["html"]) for each in violations], self.page.url
            assert self.page.evaluate("document.documentElement.scrollWidth <= innerWidth"), self.page.url

    def go(self, path):
        self.page.goto(path)
        self.look()

    def control(self, name, within=None):
        place = within or self.page
        return place.get_by_role("button", name=name).or_(place.get_by_role("link", name=name)).first

    def press(self, name, within=None):
        """A link or button that leads to another page."""
        with self.page.expect_navigation():
            self.control(name, within).click()
        self.look()

    def open(self, summary):
        self.page.locator("summary", has_text=summary).first.click()

    def fill(self, answers):
        """By label, or by name after a #. True ticks a box or a radio button."""
        for label, value in answers.items():
            field = (
                self.page.locator(f'[name="{label[1:]}"]')
                if label.startswith("#")
                else self.page.get_by_label(re.compile(rf"(?<!\w){re.escape(label)}"))
            )
            field = field.locator("visible=true").first
            if isinstance(value, bool):
                field.set_checked(value)
            elif field.evaluate("element => element.tagName") == "SELECT":
                field.select_option(label=value)
            else:
                field.fill(value)

    def answer(self, answers, button="Save and continue"):
        self.fill(answers)
        self.press(button)
        assert not self.page.locator(".error-summary").count(), self.page.locator(".error-summary").inner_text()

    def sees(self, *texts, within="main"):
        for text in texts:
            expect(self.page.locator(within)).to_contain_text(text)

    def download(self, name, path):
        with self.page.expect_download() as started:
            self.control(name).click()
        started.value.save_as(path)
        return path

    def cell(self, table, row, field):
        """In a grid, by the row's place from 1."""
        return self.page.locator(f"[data-table={table}] tbody tr:visible").nth(row - 1).locator(f'[name$=":{field}"]')

    def paste(self, cell, lines):
        """Through the clipboard, as Excel puts a block there."""
        self.page.context.grant_permissions(["clipboard-read", "clipboard-write"])
        text = "".join("\t".join(map(str, line)) + "\r\n" for line in lines)
        cell.click()
        self.page.evaluate("text => navigator.clipboard.writeText(text)", text)
        self.page.keyboard.press("Control+v")
