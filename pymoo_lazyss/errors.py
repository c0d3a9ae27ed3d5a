"""The package's errors, and the kinds of its warnings."""


class ReadError(ValueError):
    """A file cannot be read as solutions. The message says where and why.

    Examples
    --------
    >>> from pathlib import Path
    >>> from pymoo_lazyss import ReadError, read_solutions
    >>> _ = Path("empty.csv").write_text("")
    >>> try:
    ...     read_solutions("empty.csv")
    ... except ReadError as error:
    ...     print(error)
    empty.csv: it is empty
    """


class OffScale(ValueError):
    """The solutions lie wholly beyond the `ref_point`, `ideal` or `nadir` that was given."""


class LazyssWarning(UserWarning):
    """The work went on, but something in it deserves a look.

    Every warning of this package is of one of its subclasses, so each kind can be filtered.

    Examples
    --------
    >>> import warnings
    >>> from pymoo_lazyss import SetAsideWarning, select
    >>> with warnings.catch_warnings():
    ...     warnings.simplefilter("ignore", SetAsideWarning)
    ...     len(select([[1, 2], [2, 1], [float("nan"), 0]], 3))
    2
    """


class GuessWarning(LazyssWarning):
    """Something about the input had to be guessed, such as its objectives or their directions."""


class SetAsideWarning(LazyssWarning):
    """Some rows or columns were left out, for example because they hold NaN."""


class OutlierWarning(SetAsideWarning):
    """Rows were left out because they lie far from all others, and gain next to nothing."""


class ScaleWarning(LazyssWarning):
    """The scale may be a poor one, for example because `ref_point` lies very far out."""


class MismatchWarning(LazyssWarning):
    """Two inputs, or an input and an option, do not seem to belong together."""


class SelectionWarning(LazyssWarning):
    """The subset is not all that was asked for: the gains ran out, or `k` came before `within`."""


class SlowWarning(LazyssWarning):
    """The work is going to take very long. The message names a quicker way."""


class SaveWarning(LazyssWarning):
    """A file could not be saved, or does not hold everything."""
