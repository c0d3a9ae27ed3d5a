"""Which objectives are maximised, and saying so where that or the objectives are a guess."""

import re
from collections.abc import Sequence

import numpy as np

from pymoo_lazyss.arrays import Floats
from pymoo_lazyss.errors import GuessWarning, MismatchWarning
from pymoo_lazyss.hints import Maximize
from pymoo_lazyss.notices import warn
from pymoo_lazyss.provenance import listed
from pymoo_lazyss.signs import Flags
from pymoo_lazyss.solutions import Solutions

_GAIN = re.compile(
    r"acc|accuracy|auc|auroc|auprc|availability|benefit|bleu|capacity|comfort|coverage|dice"
    r"|durability|effectiveness|efficacy|efficiency|eff|f1score|fairness|fps|gain|income|iou|irr"
    r"|lifetime|map|miou|npv|performance|precision|productivity|profit|profits|psnr|purity|quality"
    r"|r2|recall|reliability|resilience|return|returns|revenue|reward|robustness|roi|rouge|safety"
    r"|satisfaction|savings|score|selectivity|sharpe|snr|specificity|ssim|stiffness|strength"
    r"|success|throughput|utility|utili[sz]ation|yield|wirkungsgrad|genauigkeit|gewinn|rendement"
)
_AGAINST = re.compile(r"neg|negated|negative|minus|inv|inverse|loss|lost|error|drop|gap|cost|risk")


def place_of(names: Sequence[str], wanted: str) -> int | None:
    """The one name that is `wanted`: exactly, in any letter case, or but for a tool's prefix."""
    for key in (str, str.casefold, bare_name):
        if len(found := [p for p, name in enumerate(names) if key(name) == key(wanted)]) == 1:
            return found[0]
    return None


def bare_name(name: str) -> str:
    return re.sub(r"^(values?_|out:)(?=\D)", "", name.casefold())


def flags_of(maximize: Maximize, names: Sequence[str], columns: Sequence[str] = ()) -> Flags:
    """`maximize` as a flag per objective. Digits in a string count among a file's `columns`."""
    if isinstance(maximize, str):
        maximize = [maximize] if place_of(names, maximize) is not None else maximize.split(",")
    given = np.asarray(
        list(maximize) if isinstance(maximize, set | frozenset) else maximize, object
    )
    if given.ndim == 1 and all(isinstance(name, str) for name in given):
        chosen = {_objective_named(name.strip(), names, columns or names) for name in given}
        return tuple(name in chosen for name in names)
    whole = all(isinstance(f, int | np.integer | np.bool_) and f in (0, 1) for f in given.flat)
    if not whole or given.shape not in ((), (len(names),)):
        raise ValueError(
            "maximize must be names of objectives, True or False for all, or one such flag for "
            f"each of the {len(names)} objectives, got {maximize!r:.60}"
        )
    return tuple(map(bool, np.broadcast_to(given, len(names))))


def _objective_named(wanted: str, names: Sequence[str], columns: Sequence[str]) -> str:
    if (place := place_of(names, wanted)) is not None:
        return names[place]
    if wanted.isdecimal() and int(wanted) < len(columns) and columns[int(wanted)] in names:
        return columns[int(wanted)]
    raise ValueError(f"maximize names {wanted!r}, but the objectives are {', '.join(names)}")


def described(names: Sequence[str], maximize: Flags | None) -> str:
    pairs = zip(names, maximize or [False] * len(names), strict=True)
    return ", ".join(f"{name} ({'max' if flag else 'min'})" for name, flag in pairs)


def axis_labels(table: Solutions) -> list[str]:
    """Each objective's name, unit and direction."""
    units, flags = table.units or {}, table.maximize or [False] * len(table.names)
    names = [f"{name} [{units[name]}]" if name in units else name for name in table.names]
    return [described([name], (flag,)) for name, flag in zip(names, flags, strict=True)]


def directed(table: Solutions, maximize: Maximize | None) -> Solutions:
    """`table` with the directions that the caller gave, if any."""
    if maximize is None or not table.F.shape[1]:
        return table
    flags = flags_of(maximize, table.names, list(table.cells.typed) if table.cells else ())
    if table.maximize is not None:
        if flags != table.maximize:
            raise ValueError(
                f"maximize asks for {described(table.names, flags)}, but the source stores "
                f"{described(table.names, table.maximize)}: leave maximize out"
            )
        return table
    if table.provenance.is_archive and any(flags):
        warn(
            MismatchWarning,
            "this archive kept what is best when minimising, so it has thrown away the best rows "
            "for maximize. Give maximize= to the ArchiveCallback or UnboundedArchive when you "
            "record. If the problem returns those objectives negated, use "
            "UnboundedArchive.from_result(res, maximize=...)",
        )
    return table.maximising(flags).noting(filtered=table.provenance.filtered and not any(flags))


def settled(stored: Solutions, maximize: Maximize | None) -> Solutions:
    """A source's rows as every entry point uses them: directed, and with any doubt said."""
    return say_doubts(directed(stored, maximize)).noting(directions_given=stored.maximize is None)


def say_doubts(table: Solutions) -> Solutions:
    """Give one warning for all that is a guess about the objectives."""
    if table.provenance.doubts_said or (doubts := doubts_about(table)) is None:
        return table
    warn(GuessWarning, "{doubts}", doubts=doubts)
    return table.noting(doubts_said=True)


def doubts_about(table: Solutions) -> str | None:
    known = table.provenance
    reasons, options = list(known.doubts), ["objectives= (--objectives)"] * bool(known.doubts)
    if table.maximize is None:
        reasons += [known.undirected] if known.undirected else []
        if gains := _named_like_gains(table.objective_names or ()):
            reasons.append(f"{', '.join(gains)} may be meant to be maximised")
        where = "the callback's or archive's " if known.is_archive else ""
        options.append(f"{where}maximize= (--maximize; False or 'none' to minimise all)")
    if not reasons:
        return None
    flags = table.maximize or [False] * len(table.names)
    using = listed([described([n], (flag,)) for n, flag in zip(table.names, flags, strict=True)])
    return (
        f"using {using} as the objectives, but {', and '.join(reasons)}. Say what you mean with "
        f"{' and '.join(options)}"
    )


def _named_like_gains(names: Sequence[str]) -> list[str]:
    is_series = any(re.search(r"f_?[02-9]", name, re.I) for name in names)  # else f1 is the score
    found = []
    for name in names:
        words = re.findall(r"[a-z]+[12]?", re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", name).lower())
        is_gain = any(_GAIN.fullmatch(w) or _GAIN.fullmatch(w.rstrip("12")) for w in words)
        negated = any(map(_AGAINST.fullmatch, words)) or re.match(r"\(?1? ?[-/]", name)
        if (is_gain or ("f1" in words and len(names) > 1 and not is_series)) and not negated:
            found.append(name)
    return found


def check_signs(points: Floats, table: Solutions, what: str) -> None:
    """Warn of points that seem to have pymoo's signs, beside a table that has true ones."""
    if not (len(points) and len(table) and table.maximize) or points.shape[1] != table.F.shape[1]:
        return
    for axis in np.flatnonzero(table.maximize):
        theirs, ours = (F[np.isfinite(F[:, axis]), axis] for F in (points, table.true_F))
        if len(theirs) and len(ours):
            apart = theirs.max() < ours.min() or theirs.min() > ours.max()
            if apart and ours.min() <= -np.median(theirs) <= ours.max():
                warn(
                    MismatchWarning,
                    "{what} seems to hold {name} negated, as pymoo has it. The other source has "
                    "true signs: give {what} with true signs too",
                    what=what,
                    name=table.names[axis],
                )
