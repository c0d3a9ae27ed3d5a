"""How long the page and the summary keep a user waiting. The page needs chromium on PATH."""

import shutil
import statistics
import tempfile
from functools import partial
from pathlib import Path

from harness import Table, arguments, require, timed
from playwright.sync_api import sync_playwright

from pymoo_lazyss import UnboundedArchive, select
from pymoo_lazyss.problems import sample_front

# Milliseconds from the end of a drag to the first frame after the one with the new picks.
_STOPWATCH = """() => {
  window.waited = new Promise((done) => addEventListener("pointerup", (event) => {
    const painted = () => setTimeout(() => done(performance.now() - event.timeStamp));
    new MutationObserver(() => requestAnimationFrame(painted))
      .observe(document.body, { attributeFilter: ["data-answered"] });
  }, { once: true, capture: true }));
}"""


def page(n: int) -> None:
    F, archive = sample_front("dtlz2", n, 5), UnboundedArchive()
    archive.add(F, X=F[:, [*range(5), *range(5)]] * 3)
    header = "`select` (s)", "On screen (s)", "The slowest (s)", "Saved file (MB)"
    table = Table("page", "Indicator", *header)
    with sync_playwright() as playwright, tempfile.TemporaryDirectory() as folder:
        tab = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        for indicator in ("hv", "igd+"):
            subset, times = select(archive, 20, indicator, engine="compiled"), []
            subset.save(saved := Path(folder, "page.html"))
            with subset.explore(browser=False, wait=False) as server:
                tab.goto(server.url)
                box = tab.locator("[data-axis]").first.bounding_box()
                for top in range(30, 200, 25):
                    tab.mouse.move(box["x"] + 9, box["y"] + top)
                    tab.mouse.down()
                    tab.mouse.move(box["x"] + 9, box["y"] + box["height"])
                    tab.evaluate(_STOPWATCH)
                    tab.mouse.up()
                    waited = tab.evaluate("window.waited") / 1000
                    limit = tab.inner_text("#limits button")[:-2]
                    again, seconds = timed(partial(select, archive, 20, indicator, where=limit))
                    shown = tab.locator("[data-row]").evaluate_all(
                        "a => a.map(r => +r.dataset.row)"
                    )
                    require(shown == again.indices.tolist(), "the page shows other rows")
                    times.append((seconds, waited))
            selecting, waiting = zip(*times, strict=True)
            medians = map(statistics.median, (selecting, waiting))
            table.row(indicator, *medians, max(waiting), saved.stat().st_size / 1e6)


def summary(n: int) -> None:
    table = Table("summary", "m", "`select` (s)", "Printing (s)", "Share")
    for n_obj in (2, 3, 5):
        F = sample_front("dtlz2", n, n_obj)
        select(F[:5000], 9, engine="compiled")
        subset, selecting = timed(partial(select, F, 100), 3)
        printing = timed(partial(repr, subset))[1]
        table.row(n_obj, selecting, printing, f"{printing / selecting:.0%}")


if __name__ == "__main__":
    chosen = arguments(__doc__, ["page", "summary"])
    if "page" in chosen.only:
        page(10_000 if chosen.quick else 100_000)
    if "summary" in chosen.only:
        summary(100_000 if chosen.quick else 1_000_000)
