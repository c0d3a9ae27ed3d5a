import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import naive
import numpy as np

import pymoo_lazyss
from pymoo_lazyss.kernels import cache
from pymoo_lazyss.problems import sample_front

PACKAGE = Path(pymoo_lazyss.__file__).parent
# A shell starts its background jobs with Ctrl-C ignored, and their children inherit that.
HEAR_CTRL_C = "import _thread, signal; signal.signal(signal.SIGINT, signal.default_int_handler)\n"


def python(code, **options):
    prelude = "from pymoo_lazyss import *; from pymoo_lazyss.problems import *; import sys\n"
    return subprocess.Popen([sys.executable, "-c", prelude + code], stdout=-1, text=True, **options)


def test_auto_knows_whether_the_cache_is_warm_and_compile_warms_it(tmp_path):
    environment = {**os.environ, "NUMBA_CACHE_DIR": str(tmp_path)}
    jobs = (
        "for name in ('hv', 'igd', 'igd+'): select(sample_front('dtlz2', 1000, 3), 20, name)\n"
        "print('numba' in sys.modules, select(sample_front('dtlz2', 5000, 3), 20, 'igd').engine)\n"
    )
    assert python(jobs, env=environment).communicate()[0].split() == ["False", "numpy"]
    subprocess.run(
        [sys.executable, "-m", "pymoo_lazyss", "compile", "3"], env=environment, check=True
    )
    stored = set(tmp_path.rglob("*"))
    jobs += (
        "for name in ('hv', 'igd+', 'hv-approx', 'distance'):\n"
        "    F = sample_front('dtlz2', 3000, 3)\n"
        "    select(F, 70, name, engine='compiled', refine=name == 'hv')"
    )
    assert python(jobs, env=environment).communicate()[0].split() == ["False", "compiled"]
    assert set(tmp_path.rglob("*")) == stored


def test_the_command_on_a_plain_table_imports_no_large_library(tmp_path):
    np.savetxt(tmp_path / "front.txt", sample_front("dtlz2", 20_000, 3))
    command = [
        sys.executable,
        "-X",
        "importtime",
        "-m",
        "pymoo_lazyss",
        "select",
        "front.txt",
        "-k",
        "100",
    ]
    log = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True).stderr
    imported = set(re.findall(r"\| +(\w+)$", log, re.M))
    assert imported & {"moocore", "numba", "pandas", "pyarrow", "pymoo", "scipy"} == {"moocore"}


SMALL_JOB = (
    "print(select([[0, 2], [1, 1], [2, 0]], 2, 'distance', engine='compiled').indices)\n"
    "from pymoo_lazyss.indicators.farthest_kernel import draw_nearer as kernel\n"
    "print('cached' if kernel.stats.cache_hits else 'compiled')"
)


def outcomes(folder, count=1, **options):
    environment = {**os.environ, "NUMBA_CACHE_DIR": str(folder)}
    children = [python(SMALL_JOB, env=environment, **options) for _ in range(count)]
    lines = [child.communicate()[0].splitlines() for child in children]
    assert [rows for rows, _ in lines] == ["[0 2]"] * count
    return {how for _, how in lines}


def test_a_cache_that_fails_costs_only_time(tmp_path):
    (tmp_path / "file").touch()
    assert outcomes(tmp_path / "file" / "unwritable") == {"compiled"}
    assert "compiled" in outcomes(tmp_path, count=2)
    (stored,) = tmp_path.rglob("*.nbc")
    stored.write_bytes(stored.read_bytes()[:-9] + b"123456789")
    assert [outcomes(tmp_path), outcomes(tmp_path)] == [{"compiled"}, {"cached"}]
    shutil.copytree(
        PACKAGE, tmp_path / "next" / PACKAGE.name, ignore=shutil.ignore_patterns("__pycache__")
    )
    with open(tmp_path / "next" / PACKAGE.name / "kernels" / "tiles.py", "a") as source:
        source.write("# the next release\n")
    assert outcomes(tmp_path, cwd=tmp_path / "next") == {"compiled"}


def test_the_cache_is_keyed_on_all_that_a_kernel_imports():
    kernels = [path for path in PACKAGE.rglob("*.py") if "kernels.jit import" in path.read_text()]
    assert len(kernels) >= 9
    for path in kernels:
        sources = cache.sources(".".join(path.relative_to(PACKAGE).with_suffix("").parts))
        text = "".join((PACKAGE / f"{name.replace('.', '/')}.py").read_text() for name in sources)
        imported = set(re.findall(r"from pymoo_lazyss\.(\S+)", text))
        assert imported - {"kernels"} <= set(sources), path  # jit takes the cache from there


def test_without_the_compiler_the_plain_engines_stand_in():
    child = python(
        "F = sample_front('dtlz2', 3000, 6)\n"
        "for name in ('hv', 'igd', 'hv-approx', 'distance'):\n"
        "    print(select(F, 3, name, engine='compiled', n_directions=64).engine)\n"
        "print(select(F[:9, [0, 1] * 150], 2, 'distance').n_candidates)",
        env={**os.environ, "NUMBA_DISABLE_JIT": "1"},
    )
    *engines, n_candidates = child.communicate()[0].split()
    assert engines == ["moocore", "numpy", "numpy", "numpy"]
    assert int(n_candidates) == len(naive.nondominated_rows(sample_front("dtlz2", 3000, 6)[:9, :2]))


def test_ctrl_c_stops_a_job_that_would_take_days():
    child = python(
        f"{HEAR_CTRL_C}import threading\n"
        "F = sample_front('dtlz1', 3000, 13); select(F, 3, engine='compiled')\n"
        "threading.Timer(1, _thread.interrupt_main).start()\n"
        "try: select(F, 2000)\n"
        "except KeyboardInterrupt: print('stopped')"
    )
    try:
        assert child.communicate(timeout=120)[0] == "stopped\n"
    finally:
        child.kill()


def test_ctrl_c_is_not_lost_while_a_kernel_is_compiled_or_loaded():
    child = python(
        f"{HEAR_CTRL_C}from llvmlite.binding import ExecutionEngine\n"
        "import pymoo_lazyss.indicators.igd.kernel\n"
        "find = ExecutionEngine._find_module_ptr  # LLVM's callbacks into Python call this\n"
        "ExecutionEngine._find_module_ptr = lambda *args: _thread.interrupt_main() or find(*args)\n"
        "try: select(sample_front('dtlz2', 300, 3), 2, 'distance', engine='compiled')\n"
        "except KeyboardInterrupt: print('stopped')\n"
        "print(signal.getsignal(signal.SIGINT) is signal.default_int_handler)"
    )
    assert child.communicate()[0].split() == ["stopped", "True"]
