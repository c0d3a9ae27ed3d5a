"""Tables as aligned text, HTML and LaTeX. Whatever a cell holds stays text."""

import html
import re
from collections.abc import Sequence
from typing import Any

_LATEX = {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
_LATEX |= {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", "[": "{[}", "]": "{]}"}
_LATEX |= {"\N{MINUS SIGN}": "$-$", "\N{ALMOST EQUAL TO}": r"$\approx$", "*": "{*}", "\n": " "}
_LATEX |= {mark: "\\" + mark for mark in "&%$#_{}"}


def aligned(rows: Sequence[Sequence[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]


def as_html(summary: str, frame: Any) -> str:
    return f"<pre>{html.escape(summary)}</pre>{frame.to_html(escape=True, max_rows=60)}"


def latex_text(text: str) -> str:
    return re.sub(r"(?s).", lambda found: _LATEX.get(found[0], found[0]), text)


def as_latex(rows: Sequence[Sequence[str]], n_left: int, notes: Sequence[str]) -> str:
    """A `tabular` that needs no package, with the notes under it."""
    head, *body = (" & ".join(map(latex_text, row)) + r" \\" for row in rows)
    columns = "l" * n_left + "r" * (len(rows[0]) - n_left)
    lines = [rf"\begin{{tabular}}{{{columns}}}", r"\hline", head, r"\hline", *body, r"\hline"]
    return "\n".join([*lines, r"\end{tabular}", "", *map(latex_text, notes), ""])


def fact_line(name: str, text: str) -> str:
    """One entry of a summary. Further lines of `text` stand under its first."""
    head = f"  {name:<11} "
    return head + text.replace("\n", "\n" + " " * len(head))
