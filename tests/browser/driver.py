"""Start the course as a learner does, on a temporary copy, and work it in Chromium."""

import contextlib
import json
import os
import re
import shutil
import socket
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

from playwright.sync_api import Browser, Page, expect, sync_playwright

PATIENCE = 600  # seconds; a busy machine is slow, and a test must not fail for that
BROWSERS = ["chromium", "chromium-browser", "google-chrome"]
expect.set_options(timeout=120_000)


def find_browser():
    names = [os.environ["FISHSCHOOL_BROWSER"]] if "FISHSCHOOL_BROWSER" in os.environ else BROWSERS
    return next(filter(None, map(shutil.which, names)), None)


@dataclass
class Notebook:
    """One notebook, open in JupyterLab."""

    page: Page

    def find(self, selector):
        return self.page.locator(f".jp-NotebookPanel:not(.lm-mod-hidden) {selector}")

    def menu(self, title, item):
        self.page.get_by_role("menuitem", name=title, exact=True).click()
        self.page.locator(".lm-Menu-itemLabel").get_by_text(item, exact=True).click()

    def change_to(self, name):
        """Close this notebook unsaved, and open another, which is quicker than a new page."""
        self.menu("File", "Close Tab")
        discard = self.page.get_by_role("button", name="Discard")
        expect(discard.or_(self.page.locator(".jp-Launcher:visible")).first).to_be_visible()
        if discard.count():  # unless it has just saved itself
            discard.click()
        self.menu("File", "Open from Path…")
        self.page.locator(".jp-Dialog input").fill(name)
        self.page.keyboard.press("Enter")
        expect(self.find(".jp-Cell").first).to_be_visible()

    def run_all(self):
        """Run every cell, wait for the last, and fail if any shows an error or a warning."""
        self.start_all()
        self.finish_all()

    def start_all(self):
        expect(self.page.locator("#jp-main-statusbar")).to_contain_text("| Idle")
        self.menu("Run", "Run All Cells")

    def finish_all(self):
        last = self.find(".jp-CodeCell .jp-InputPrompt").last
        faults = self.find('[data-mime-type="application/vnd.jupyter.stderr"]')
        done = last.filter(has_text=re.compile(r"\[\d+\]"))
        expect(done.or_(faults).first).to_be_attached(timeout=PATIENCE * 1000)
        assert faults.all_text_contents() == []
        expect(self.find(".jp-OutputArea").get_by_text("Loading widget")).to_have_count(0)

    @property
    def explorers(self):
        return self.find(".fishschool-explorer")

    def drag(self, explorer, share, steps=10):
        """Drag an explorer's first slider to a share (0 to 1) of its track."""
        handle = explorer.locator(".noUi-handle").first

        def is_under_the_mouse():  # after a scroll, the page moves again as cells are drawn
            handle.hover()
            before = handle.bounding_box()
            self.page.wait_for_timeout(400)
            return handle.bounding_box() == before and handle.evaluate("x => x.matches(':hover')")

        wait_for(is_under_the_mouse, "the page to stop moving")
        track = explorer.locator(".noUi-base").first.bounding_box()
        self.page.mouse.down()
        x, y = track["x"] + share * track["width"], track["y"] + track["height"] / 2
        self.page.mouse.move(x, y, steps=steps)
        self.page.mouse.up()

    def picture(self, explorer):
        """Return the pixels that an explorer shows, as a data URL."""
        image = explorer.locator("img")
        image.scroll_into_view_if_needed()
        return image.evaluate(
            """async image => {
                while (!image.complete || !image.naturalWidth)
                    await new Promise(done => setTimeout(done, 20));
                const canvas = document.createElement("canvas");
                [canvas.width, canvas.height] = [image.naturalWidth, image.naturalHeight];
                canvas.getContext("2d").drawImage(image, 0, 0);
                return canvas.toDataURL();
            }"""
        )


@dataclass
class Course:
    """A running JupyterLab. `folder` is the learner's copy, with course/, solutions/ and data/."""

    folder: Path
    url: str
    token: str
    browser: Browser

    @contextlib.contextmanager
    def open(self, name, height=1000):
        """Open a notebook such as "course/00_start_here.ipynb". Its kernel stops afterwards."""
        context = self.browser.new_context(viewport={"width": 1100, "height": height})
        context.set_default_timeout(120_000)
        others = {x["id"] for x in self._sessions(context)}
        try:
            page = context.new_page()
            space = f"workspaces/beside-{len(others)}/" if others else ""
            page.goto(f"{self.url}lab/{space}tree/{name}?reset&token={self.token}")
            notebook = Notebook(page)
            expect(notebook.find(".jp-Cell").first).to_be_visible()
            yield notebook
        finally:
            self.stop_kernels(context, but=others)
            context.close()

    def stop_kernels(self, context, but=frozenset()):
        for session in {x["id"] for x in self._sessions(context)} - but:
            context.request.delete(f"{self.url}api/sessions/{session}", headers=self._headers)

    @property
    def _headers(self):
        return {"Authorization": f"token {self.token}"}

    def _sessions(self, context):
        return context.request.get(f"{self.url}api/sessions", headers=self._headers).json()


def wait_for(condition, what, seconds=120):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, f"Gave up waiting for {what}."
        time.sleep(0.1)
    return result


@contextlib.contextmanager
def start(scratch: Path, *options, browser=None):
    """Run `fishschool start` in `scratch`, and yield its `Course`."""
    folder, runtime = scratch / "my course", scratch / "runtime"
    with socket.socket() as free:
        free.bind(("127.0.0.1", 0))
        port = free.getsockname()[1]
    command = [
        sys.executable,
        "-m",
        "fishschool",
        "start",
        folder,
        "--no-browser",
        f"--port={port}",
        *options,
    ]
    private = {"JUPYTER_RUNTIME_DIR": str(runtime), "JUPYTER_DATA_DIR": str(scratch / "data")}
    environment = {key: value for key, value in os.environ.items() if key != "MPLBACKEND"}
    with (scratch / "server.log").open("w") as log:
        server = subprocess.Popen(
            command, env=environment | private, stdin=subprocess.DEVNULL, stdout=log, stderr=log
        )

    def address():
        assert server.poll() is None, (scratch / "server.log").read_text()
        with contextlib.suppress(StopIteration, ValueError, OSError):
            facts = json.loads(next(runtime.glob("jpserver-*.json")).read_text())
            socket.create_connection(("127.0.0.1", facts["port"])).close()
            return facts

    try:
        facts = wait_for(address, "JupyterLab")
        with contextlib.nullcontext() if browser else sync_playwright() as playwright:
            browser = browser or playwright.chromium.launch(executable_path=find_browser())
            yield Course(folder, facts["url"], facts["token"], browser)
    finally:
        server.terminate()
        server.wait()
