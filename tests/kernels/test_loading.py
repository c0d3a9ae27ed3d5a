import subprocess
import sys


def python(code, **options):
    prelude = "from pymoo_lazyss import *; from pymoo_lazyss.problems import *; import sys\n"
    return subprocess.Popen([sys.executable, "-c", prelude + code], stdout=-1, text=True, **options)


def test_a_small_job_never_imports_numba():
    child = python(
        "for name in ('hv', 'igd', 'igd+'): select(sample_front('dtlz2', 1000, 3), 20, name)\n"
        "print('numba' in sys.modules, select(sample_front('dtlz2', 20000, 3), 100).engine)"
    )
    assert child.communicate()[0].split() == ["False", "compiled"]


def test_kernels_work_where_no_cache_can_be_written():
    child = python(
        "from numba.core import caching\n"
        "caching.CacheImpl._locator_classes = []\n"
        "print(select([[0, 2], [1, 1], [2, 0]], 2, 'distance', engine='compiled').indices)"
    )
    assert child.communicate()[0] == "[0 2]\n"


def test_ctrl_c_stops_a_job_that_would_take_days():
    child = python(
        "import _thread, threading\n"
        "F = sample_front('dtlz1', 3000, 13); select(F, 3, engine='compiled')\n"
        "threading.Timer(1, _thread.interrupt_main).start()\n"
        "try: select(F, 2000)\n"
        "except KeyboardInterrupt: print('stopped')"
    )
    try:
        assert child.communicate(timeout=120)[0] == "stopped\n"
    finally:
        child.kill()
