"""Threads, signals and exit statuses, of the package and of the command. Each test waits for an event, not for a time."""

import multiprocessing
import os
import signal
import subprocess
import sys
import threading
import time

import numpy as np
import pytest
from conftest import CLOUD, COMMAND, ROOT

import orbkin

# Hours of work, so a test that ends at all has stopped it.
ENDLESS = {"years": 5000, "model": "cartesian"}
PATIENCE_S = 120

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="it has other signals")


def test_ctrl_c_stops_a_call_while_other_threads_run():
    """The report runs no Python code, so the other thread gets a turn only if the call releases the GIL."""
    stages = {}

    def press():
        while not stages:
            time.sleep(0.01)
        os.kill(os.getpid(), signal.SIGINT)

    threading.Thread(target=press, daemon=True).start()
    signal.signal(signal.SIGINT, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt):
        orbkin.propagate(orbkin.read(CLOUD), **ENDLESS, progress=stages.__setitem__)


def test_progress_is_reported_and_can_stop_the_work():
    def report(stage, fraction):
        if stage == "propagating":
            raise LookupError(fraction)

    with pytest.raises(LookupError) as stopped:
        orbkin.propagate(orbkin.read(CLOUD), **ENDLESS, progress=report)
    assert 0 <= stopped.value.args[0] < 1


def test_threads_and_forked_processes_change_no_result():
    orbits = orbkin.read(CLOUD)
    expected = dict(orbkin.proper_elements(orbits, threads=3))
    np.testing.assert_equal(dict(orbkin.proper_elements(orbits, threads=1)), expected)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        np.testing.assert_equal(dict(pool.apply_async(orbkin.proper_elements, [orbits]).get(PATIENCE_S)), expected)


@pytest.mark.parametrize(
    ("words", "status", "start"),
    [(["--version"], 0, f"orbkin {orbkin.__version__}"), (["proper", "none.tle"], 1, "error"), (["--no"], 2, "error")],
)
def test_the_commands_exit_status(words, status, start):
    for command in [[COMMAND], [sys.executable, "-m", "orbkin"]]:
        done = subprocess.run([*command, *words], capture_output=True, text=True, check=False)
        assert done.returncode == status
        assert (done.stderr if status else done.stdout).startswith(start)


def test_the_command_ends_quietly_on_a_closed_pipe(sky):
    reader, writer = os.pipe()
    os.close(reader)
    words = [COMMAND, "--db", sky.path, "export", "elements"]
    done = subprocess.run(words, stdout=writer, stderr=subprocess.PIPE, check=False)
    os.close(writer)
    assert (done.returncode, done.stderr) == (0, b"")


def test_ctrl_c_ends_the_command_by_the_signal(catalogue, tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    with subprocess.Popen(
        [COMMAND, "--db", catalogue.path, "import", pipe],
        stderr=subprocess.PIPE,
        # A shell has its background jobs ignore the signal.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # noqa: PLW1509
    ) as process:
        # Opening returns once the program has opened the other end.
        with pipe.open("wb"):
            process.send_signal(signal.SIGINT)
            assert process.wait(PATIENCE_S) == -signal.SIGINT
        assert process.stderr.read() == b""


def test_the_command_does_not_load_numpy():
    subprocess.run([sys.executable, "-c", "import sys, orbkin.__main__; assert 'numpy' not in sys.modules"], check=True)


def test_the_example_draws_its_figures(tmp_path):
    words = [sys.executable, ROOT / "examples" / "experiment.py", "--years", "20", "--figures", tmp_path]
    printed = subprocess.run(words, capture_output=True, text=True, check=True).stdout
    assert float(printed.split()[-1]) > 0.9
    assert sorted(path.name for path in tmp_path.iterdir()) == ["histograms.png", "planes.png"]
