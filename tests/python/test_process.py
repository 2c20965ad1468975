"""Living with .NET in the process: starting it, memory, threads, signals and forks."""

import textwrap
from concurrent.futures import ThreadPoolExecutor

import pytest
from support import assert_close, run_python, slopes

from kllr_gpu import fit

PRELUDE = """
import multiprocessing, os, signal, sys, threading, time
import numpy as np
import kllr_gpu

def slope(rows=100, **options):
    x = np.linspace(0, 1, rows)
    return round(kllr_gpu.fit({"x": x, "y": 2 * x}, "x", "y", **options).slope().value[0], 6)

def peak_megabytes():
    # getrusage would start from the peak of pytest itself.
    return next(int(line.split()[1]) for line in open("/proc/self/status") if line.startswith("VmHWM:")) / 1024
"""


def run(script, **environment):
    return run_python(PRELUDE + textwrap.dedent(script), **environment)


def test_a_fit_imports_neither_matplotlib_nor_pandas_and_a_plot_says_what_it_needs():
    output = run("""
        sys.modules["matplotlib"] = sys.modules["pandas"] = None
        print(slope())
        try:
            kllr_gpu.Plot_Fit_Summary({"x": np.linspace(0, 1, 99), "y": np.zeros(99)}, "x", "y")
        except ImportError as error:
            print(error)
    """)
    assert output.startswith("2.0\n") and "pip install matplotlib" in output


def test_arrays_are_not_copied():
    megabytes = run("""
        slope(100_000, bootstrap=0)
        x, y = (np.random.default_rng(0).random(20_000_000, dtype) for dtype in (np.float64, np.float32))
        before = peak_megabytes()
        kllr_gpu.fit({"x": x, "y": y}, "x", "y", bootstrap=0, threads=2)
        kllr_gpu.kllr_model().fit(x, y, nBootstrap=1)
        print(peak_megabytes() - before)
    """)
    assert float(megabytes) < 60


def test_threads_can_fit_at_once(rows):
    widths = [0.1, 0.15, 0.2, 0.3] * 3
    with ThreadPoolExecutor(4) as pool:
        got = pool.map(lambda width: fit(rows, "x", "y", grid=[0.5], width=width).slope().value, widths)
    assert_close(list(got), [slopes(rows["x"], rows["y"], [0.5], width) for width in widths])


def test_a_long_fit_shows_a_bar_and_ctrl_c_stops_it_each_time():
    output = run("""
        signal.signal(signal.SIGINT, signal.default_int_handler)
        slope()
        for _ in range(2):
            threading.Timer(1, os.kill, [os.getpid(), signal.SIGINT]).start()
            try:
                slope(2_000_000, bootstrap=100_000, method="direct", backend="cpu", threads=2, progress=True)
            except KeyboardInterrupt:
                busy = time.process_time()
                time.sleep(0.3)
                print("stopped" if time.process_time() - busy < 0.2 else "still running")
        print(slope())
    """)
    assert "%" in output and output.count("stopped") == 2 and output.endswith("2.0\n")


@pytest.mark.parametrize("parent, want", [("pass", "[2.0, 2.0]"), ("slope()", "get_context('spawn')")])
def test_forked_workers_fit_or_say_why_they_cannot(parent, want):
    output = run(f"""
        {parent}
        with multiprocessing.get_context("fork").Pool(2) as pool:
            try:
                print(pool.map(slope, [100, 200]))
            except kllr_gpu.HostError as error:
                print(error)
        print(slope())
    """)
    assert want in output and output.endswith("2.0\n")


def test_a_forked_child_can_read_results_exit_and_be_terminated():
    output = run("""
        x = np.linspace(0, 1, 100)
        result = kllr_gpu.fit({"x": x, "y": 3 * x}, "x", "y")
        if os.fork() == 0:
            sys.exit(round(result.slope().value[0]))
        print(os.waitstatus_to_exitcode(os.wait()[1]))
        child = multiprocessing.get_context("fork").Process(target=time.sleep, args=[30])
        child.start()
        child.terminate()
        child.join()
        print(child.exitcode, slope())
    """)
    assert output.split() == ["3", "-15", "2.0"]
