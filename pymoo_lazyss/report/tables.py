"""Tables as aligned text, HTML and LaTeX. Whatever a cell holds stays text."""

import html
import re
import unicodedata
from collections.abc import Sequence
from typing import Any, NamedTuple

_LATEX = {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
_LATEX |= {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", "[": "{[}", "]": "{]}"}
_LATEX |= {"\N{MINUS SIGN}": "$-$", "\N{ALMOST EQUAL TO}": r"$\approx$", "*": "{*}", "\n": " "}
_LATEX |= {mark: "\\" + mark for mark in "&%$#_{}"}

_LATEX |= {"\r": " ", "`": r"\textasciigrave{}", '"': r"\texttt{\char34}"}
# pdfLaTeX has Greek letters only in mathematics, and algorithms are often named with them. These
# look like Latin letters, and have no command.
_LIKE_LATIN = {"Alpha": "A", "Beta": "B", "Epsilon": "E", "Zeta": "Z", "Eta": "H", "Iota": "I"}
_LIKE_LATIN |= {"Kappa": "K", "Mu": "M", "Nu": "N", "Omicron": "O", "Rho": "P", "Tau": "T"}
_LIKE_LATIN |= {"Chi": "X", "omicron": "o"}
_GREEK = re.compile(r"GREEK (SMALL|CAPITAL) LETTER (?:FINAL )?([A-Z]+)")
_LATEX |= {"\N{MICRO SIGN}": r"$\mu$", "\N{LESS-THAN OR EQUAL TO}": r"$\le$"}
_LATEX |= {"\N{GREATER-THAN OR EQUAL TO}": r"$\ge$"}
BEST = "*"


class Cell(NamedTuple):
    text: str
    is_best: bool = False
    mark: str = ""

    def __str__(self) -> str:
        return self.text + BEST * self.is_best + f" {self.mark}" * bool(self.mark)

    def latex(self) -> str:
        text = latex_text(self.text)
        text = rf"\textbf{{{text}}}" if self.is_best else text
        return text + f" {latex_text(self.mark)}" * bool(self.mark)


def aligned(rows: Sequence[Sequence[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]


def as_html(summary: str, frame: Any) -> str:
    return f"<pre>{html.escape(summary)}</pre>{frame.to_html(escape=True, max_rows=60)}"


def latex_text(text: str) -> str:
    escaped = "".join(_LATEX.get(letter) or _as_greek(letter) for letter in text)
    return re.sub("-(?=-)", "-{}", escaped)  # or two hyphens would become a dash


def _as_greek(letter: str) -> str:
    is_in_the_alphabet = (
        "\N{GREEK CAPITAL LETTER ALPHA}" <= letter <= "\N{GREEK SMALL LETTER OMEGA}"
    )
    if not is_in_the_alphabet or not (found := _GREEK.fullmatch(unicodedata.name(letter, ""))):
        return letter
    name = found[2].lower().replace("lamda", "lambda")
    name = name.title() if found[1] == "CAPITAL" else name
    return _LIKE_LATIN.get(name, f"$\\{name}$")


def as_latex(parts: Sequence[Sequence[Sequence[Cell]]], n_left: int, notes: Sequence[str]) -> str:
    """A `tabular` that needs no package, with a rule after each part and the notes under it."""
    columns = "l" * n_left + "r" * (len(parts[0][0]) - n_left)
    lines = [rf"\begin{{tabular}}{{{columns}}}", r"\hline"]
    for rows in parts:
        lines += [*(" & ".join(cell.latex() for cell in row) + r" \\" for row in rows), r"\hline"]
    lines.append(r"\end{tabular}")
    if len(parts) > 2:  # a paper's table: as narrow as it can be, and set off from its notes
        lines = [r"\noindent{\setlength{\tabcolsep}{4pt}%", *lines[:-1], lines[-1] + "}"]
    gap = [r"\medskip\noindent"] * (len(parts) > 2)
    sentences = (line.strip() for note in notes for line in note.splitlines())
    return "\n".join([*lines, "", *gap, *map(latex_text, sentences), ""])


def fact_line(name: str, text: str) -> str:
    """One entry of a summary. Further lines of `text` stand under its first."""
    head = f"  {name:<11} "
    return head + text.replace("\n", "\n" + " " * len(head))
