"""Draws page.png: the live page after a limit, a weight and a pin. It needs chromium on PATH."""

import contextlib
import os
import shutil
import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.optimize import minimize

from pymoo_lazyss import ArchiveCallback, select
from pymoo_lazyss.problems import RE41

PICTURE = Path(__file__).resolve().with_suffix(".png")


def main() -> None:
    callback = ArchiveCallback(names=["weight", "force", "velocity", "violation"])
    minimize(RE41(), NSGA2(60), ("n_gen", 50), seed=1, callback=callback)
    with contextlib.ExitStack() as stack:
        folder = stack.enter_context(tempfile.TemporaryDirectory())
        stack.callback(os.chdir, os.getcwd())
        os.chdir(folder)  # so that the command names no folder
        callback.archive.save("run.npz")
        server = stack.enter_context(select("run.npz", 5).explore(browser=False, wait=False))
        chromium = stack.enter_context(sync_playwright()).chromium
        browser = chromium.launch(executable_path=shutil.which("chromium"))
        tab = browser.new_page(viewport={"width": 1280, "height": 800})
        tab.goto(server.url)
        for label, text in (("Value of a new limit", "35"), ("Weight of force", "2")):
            tab.get_by_label(label).fill(text)
            tab.keyboard.press("Enter")
            tab.wait_for_selector("body:not(.busy)")
        tab.locator("#picks tbody input").nth(1).click()
        tab.evaluate("document.activeElement.blur()")
        tab.mouse.move(0, 0)
        tab.screenshot(path=PICTURE, full_page=True)


if __name__ == "__main__":
    main()
