"""Marks for the few tests that cannot run on the oldest libraries that we allow."""

from importlib.metadata import version

import pytest
from packaging.version import Version


def has(**least):
    return all(Version(version(name)) >= Version(floor) for name, floor in least.items())


def needs(reason, **least):
    wanted = ", ".join(f"{name}>={floor}" for name, floor in least.items())
    return pytest.mark.skipif(not has(**least), reason=f"needs {wanted}: {reason}")


reads_stored_pickles = needs(
    "the pickles hold objects of these libraries, which their earlier releases cannot read",
    numpy="2",
    pandas="3",
    pymoo="0.6.2",
)
