"""Draws convergence.png, by the example that the manual names."""

import os
import runpy
import shutil
import tempfile
from pathlib import Path

HERE = Path(__file__).resolve().parent

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        runpy.run_path(str(HERE.parent.parent / "examples" / "many_seeds.py"))
        shutil.copy("convergence.png", HERE)
        os.chdir(HERE)
