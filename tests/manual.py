"""Runs the code on a page of the manual. As a script, it writes each block's output into its page.

A `text` block that directly follows a `python` or `sh` block is that block's output. In an `sh`
block, the lines that start with `lazyss` are run.
"""

import contextlib
import io
import os
import re
import shlex
import sys
import tempfile
import warnings
from pathlib import Path

from pymoo_lazyss import LazyssWarning
from pymoo_lazyss.cli import main

ROOT = Path(__file__).resolve().parent.parent
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]
BLOCK = re.compile(r"^```(python|sh)\n((?:.*\n)*?)```\n(?:\n```text\n(?:.*\n)*?```\n)?", re.M)


def _show(message, category, *rest):
    if issubclass(category, LazyssWarning):
        print(f"{category.__name__}: {message}")


def _printed_by(language, code, names):
    stream = io.TextIOWrapper(io.BytesIO(), "utf-8", write_through=True)
    with contextlib.redirect_stdout(stream), warnings.catch_warnings():
        warnings.simplefilter("always", LazyssWarning)
        warnings.showwarning = _show
        if language == "python":
            exec(code, names)
        for line in re.findall(r"^lazyss (.*)", code.replace("\\\n", ""), re.M) * (
            language == "sh"
        ):
            with contextlib.redirect_stderr(stream):
                try:
                    main(shlex.split(line, comments=True))
                except SystemExit as ended:
                    assert ended.code == 0, (line, stream.buffer.getvalue())
    return "".join(f"{line.rstrip()}\n" for line in stream.buffer.getvalue().decode().splitlines())


def with_true_output(page):
    """The page's text, with what each block prints under it. It writes into the current folder."""
    names = {"__name__": "__main__"}

    def refreshed(found):
        language, code = found.groups()
        printed = _printed_by(language, code, names).strip("\n")
        return f"```{language}\n{code}```\n" + f"\n```text\n{printed}\n```\n" * bool(printed)

    return BLOCK.sub(refreshed, page.read_text("utf-8"))


if __name__ == "__main__":
    os.environ["MPLBACKEND"] = "agg"
    for page in [Path(name).resolve() for name in sys.argv[1:]] or PAGES:
        with tempfile.TemporaryDirectory() as folder:
            os.chdir(folder)
            text = with_true_output(page)
            os.chdir(ROOT)
        page.write_text(text, "utf-8")
