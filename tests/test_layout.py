"""The rule of the layout that import-linter cannot see."""

import ast
from pathlib import Path

import pytest

import pymoo_lazyss

PACKAGE = Path(pymoo_lazyss.__file__).parent
OF_OTHER_PROJECTS = {"_CV", "_cache", "_getframe"}


def borrowed_names(source):
    """Underscored names that are imported, or read from an object but defined elsewhere."""
    nodes = list(ast.walk(ast.parse(source)))
    defined, used = set(OF_OTHER_PROJECTS), set()
    for node in nodes:
        if isinstance(node, ast.FunctionDef):
            defined.add(node.name)
        elif isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
            defined.add(node.id)
        elif isinstance(node, ast.Attribute):
            own = ast.unparse(node.value) in ("self", "cls", "super()")  # inherited ones too
            (defined if own else used).add(node.attr)
    imported = {a.name for node in nodes if isinstance(node, ast.ImportFrom) for a in node.names}
    return {name for name in (used - defined) | imported if name[0] == "_" and name[:2] != "__"}


@pytest.mark.parametrize("source", ["subset._job", "from a import _job"])
def test_a_borrowed_name_is_seen(source):
    assert borrowed_names(source) == {"_job"}


def test_no_module_uses_the_underscored_names_of_another():
    found = {path: borrowed_names(path.read_text("utf-8")) for path in PACKAGE.rglob("*.py")}
    assert len(found) > 50
    assert {path: names for path, names in found.items() if names} == {}
