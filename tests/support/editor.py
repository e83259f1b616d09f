"""Start `linesim edit`, and work its page as a user does."""

import json
import signal
import subprocess
import sys
from contextlib import contextmanager


@contextmanager
def running_editor(folder, *arguments):
    """Gives the process and its address."""
    command = [sys.executable, "-m", "linesim", "edit", *arguments, "--no-open"]
    with subprocess.Popen(
        command, cwd=folder, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
    ) as process:
        try:
            yield process, process.stdout.readline().strip()
        finally:
            process.send_signal(signal.SIGINT)
            # The pipes close only when the workers have ended too.
            printed, told = process.communicate(timeout=60)
    assert (printed, told.splitlines()[1:]) == ("", []), told


class Planner:
    def __init__(self, browser, address):
        self.page, self.errors, self.requests = (
            browser.new_page(viewport={"width": 1366, "height": 768}),
            [],
            [],
        )
        self.page.set_default_timeout(60_000)
        self.page.on("pageerror", lambda error: self.errors.append(str(error)))
        self.page.on("console", lambda message: message.type == "error" and self.errors.append(message.text))
        self.page.on("request", lambda request: self.requests.append(request.url))
        self.page.goto(address)
        self.wait_until_connected()

    def wait_until_connected(self):
        self.page.wait_for_function("() => window.did_handshake")

    def sees(self, selector, text=None):
        self.page.locator(selector, has_text=text).first.wait_for()

    def click(self, name, role="button"):
        self.page.get_by_role(role, name=name, exact=True).first.click()

    def equipment(self, name):
        return self.page.locator(f"[data-name={json.dumps(name, ensure_ascii=False)}]")

    def select(self, name):
        self.equipment(name).click()
        self.sees(".inspector .title", name)

    def open_entry(self, name):
        self.page.locator(".entry", has_text=name).click()
        self.sees(".inspector .title", name)

    def field(self, key):
        return self.page.locator(f"input[data-key='{key}']")

    def type(self, key, text):
        self.field(key).fill(text)
        self.field(key).blur()

    def choose(self, label, option):
        self.page.locator(".q-select", has=self.page.get_by_text(label, exact=True)).first.click()
        self.page.get_by_role("option", name=option).first.click()

    def answer(self, name):
        self.page.get_by_role("dialog").get_by_label("Name", exact=True).fill(name)
        self.page.keyboard.press("Enter")
        self.page.locator(".q-dialog").wait_for(state="detached")

    def place(self, kind, x, y, name=None):
        tool = self.page.get_by_role("button", name=f"Add a {kind}")
        tool.drag_to(self.page.locator(".floor"), target_position={"x": x, "y": y})
        self.sees(".inspector .title", kind)
        if name:
            self.click("Rename")
            self.answer(name)
            self.sees(".inspector .title", name)

    def draw_route(self, part, *stops):
        self.click("Add a part")
        self.answer(part)
        for stop in stops:
            self.equipment(stop).click()
            self.equipment(stop).locator(".badge.stop, :scope.selected > .ring").first.wait_for()
        self.click("Done")
        self.page.locator(".banner").wait_for(state="detached")

    def figure(self, kpi):
        """From the full run of the line as it is now."""
        self.page.wait_for_function(
            "() => /^Full run/.test(document.querySelector('.run-status').textContent)"
        )
        return self.page.locator(f"[data-kpi={kpi}] .value").inner_text()

    def save(self):
        self.page.keyboard.press("Control+s")
        self.sees(".state:not(.unsaved)")
