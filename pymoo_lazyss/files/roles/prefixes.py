"""Tables that mark inputs and outputs by a prefix, as Design Explorer's do."""

from pymoo_lazyss.files.tables.table import Table

_INPUT = r"(in|input|param|parameter|config|var|dv)[:/]\s*|(input|params?|config|dv)_|param (?=\w)"
_OUTPUT = r"(out|output)[:/]\s*|output_"


def claim_columns(table: Table, free: list[int]) -> None:
    """`free` are the numeric columns that have no role yet."""
    inputs = {p: key for p, key in table.starting(_INPUT).items() if key}
    rest = [place for place in free if place not in inputs]
    has_objectives = bool(table.plan.places("objective"))
    # Alone, input_power or input_tokens is as likely an objective.
    if has_objectives or len(rest) > 1:
        if taken := [table.names[place] for place in inputs if place not in table.plan.claims]:
            table.notes += (f"taken for variables: {', '.join(taken)}",)
        table.plan.claim_variables(inputs, "its prefix marks an input")
    if not has_objectives and len(rest) > 1 and set(rest) <= set(table.starting(_OUTPUT)):
        table.plan.claim(rest, "objective", "its prefix marks an output")
