"""The rules of the layout that import-linter cannot see."""

import ast
import re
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


def files_with(pattern):
    sources = {path: path.read_text("utf-8") for path in PACKAGE.rglob("*.py")}
    return {p.relative_to(PACKAGE).as_posix() for p, s in sources.items() if re.search(pattern, s)}


def test_each_rule_has_its_owner():
    assert files_with(r"\bturned\(") == {
        *("signs.py", "solutions.py", "candidates/scale.py", "compat/states.py")
    }
    assert files_with(r"warnings\.warn\(") == {"notices.py"}
    assert files_with(r"trim_outliers[^=]") == {
        *("options.py", "selecting.py", "comparing/scoring.py"),  # declared, and in two signatures
        *("candidates/pool.py", "comparing/joint.py"),  # acted on
    }
    about_old_releases = {name.partition("/")[0] for name in files_with(r"\b0\.[12]\.0\b")}
    assert about_old_releases == {"compat", "pickling.py"}


def test_each_constant_has_a_line_of_its_own():
    assert files_with(r"(?m)^_?[A-Z][A-Z_]*, _?[A-Z].* = ") == set()
