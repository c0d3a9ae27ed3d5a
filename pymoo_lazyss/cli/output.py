"""Plots and JSON, as the commands write them."""

import json
import math
import os
from collections.abc import Callable
from typing import Any

import click
import numpy as np


def plot_saver(path: str | None) -> Callable[[Callable[[], Any]], None]:
    """Checks `path` now, and draws and saves a figure when called."""
    if path is None:
        return lambda draw: None
    import matplotlib
    from matplotlib.backend_bases import FigureCanvasBase

    from pymoo_lazyss.files.atomic import replacing

    kind = os.path.splitext(path)[1][1:].lower()
    if kind not in FigureCanvasBase.get_supported_filetypes():
        raise ValueError(f"cannot tell how to draw {path}: end it in .png, .pdf or .svg")
    matplotlib.use("agg")

    def save(draw: Callable[[], Any]) -> None:
        with replacing(path) as stream:
            draw().savefig(stream, format=kind, dpi=150)

    return save


def print_json(report: dict[str, Any]) -> None:
    def plain(value: Any) -> Any:
        if isinstance(value, np.ndarray | np.generic):
            value = value.tolist()
        if isinstance(value, dict):
            return {key: plain(item) for key, item in value.items()}
        if isinstance(value, list | tuple):
            return [plain(item) for item in value]
        return None if isinstance(value, float) and not math.isfinite(value) else value

    click.echo(json.dumps(plain(report)))


def print_result(result: Any, as_json: bool) -> None:
    """A result that has `to_frame` and a scale."""
    if not as_json:
        click.echo(result)
        return
    report = {name: getattr(result, name) for name in ("ideal", "nadir", "ref_point")}
    tests = {"tests": result.tests().to_dict("records")} if hasattr(result, "tests") else {}
    print_json({"scores": result.to_frame().to_dict("records"), **tests, **report})
