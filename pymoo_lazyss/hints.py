"""The types of public arguments, in a form that `help()` can show."""

import os
from collections.abc import Collection, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

import numpy as np

if TYPE_CHECKING:
    from distributed import Client as Client
    from matplotlib.figure import Figure as Figure
    from pandas import DataFrame as DataFrame

    NumPyArray: TypeAlias = np.ndarray[Any, Any]
    FilePath: TypeAlias = str | os.PathLike[str]
else:  # without the parameters, which would only clutter a signature
    NumPyArray = np.ndarray
    FilePath = str | os.PathLike

    class Client:
        """Stands for `distributed.Client`, which is slow to import and may not be installed."""

        __module__ = "distributed"

    class DataFrame:
        """Stands for `pandas.DataFrame`, which is slow to import."""

        __module__ = "pandas"

    class Figure:
        """Stands for `matplotlib.figure.Figure`, which is slow to import."""

        __module__ = "matplotlib.figure"


IndicatorName = Literal["hv", "igd", "igd+", "hv-approx", "distance", "epsilon"]
Method = Literal["lazy", "greedy", "update", "optimal"]
Engine = Literal["auto", "compiled", "numpy", "moocore", "wfg"]

Source: TypeAlias = object  # arrays, frames, runs, studies and paths have no type in common
Point: TypeAlias = float | Sequence[float] | NumPyArray
Points: TypeAlias = Sequence[Sequence[float]] | NumPyArray
Objectives: TypeAlias = Sequence[str | int] | str | None
Maximize: TypeAlias = bool | str | Collection[str] | Sequence[bool] | NumPyArray
Where: TypeAlias = str | NumPyArray | Sequence[bool] | Sequence[str | NumPyArray]
Within: TypeAlias = float | Mapping[str, float]
Weights: TypeAlias = Mapping[str, float] | Sequence[float] | NumPyArray
Keep: TypeAlias = Literal["extremes"] | int | Collection[int] | NumPyArray
