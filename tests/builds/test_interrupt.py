"""A compiled loop neither looks for signals nor lets other threads run, unless it calls Python code."""

import os
import select
import signal
import subprocess
import sys
import time

import pytest

from linesim.cli import INTERRUPTED

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="Windows has no pseudo-terminals.")

# It draws no random numbers and has no heat, so the engine has no other reason to leave compiled code.
ENDLESS = """
equipment: {raw: {type: storage}, M: {type: machine}, done: {type: storage}}
routes: {part: [{at: raw}, {at: M, time: 1 s}, {at: done}]}
run: {duration: 80000 h, warmup: 0, replications: 1}
"""


@pytest.fixture
def running(tmp_path):
    """`linesim run` on a terminal, and the end from which to read its screen."""
    (tmp_path / "line.yaml").write_text(ENDLESS)
    screen, terminal = os.openpty()
    with subprocess.Popen(
        [sys.executable, "-m", "linesim", "run", tmp_path / "line.yaml", "--json", "--jobs=1"],
        stderr=terminal,
        env=os.environ | {"TERM": "xterm"},
        # A shell starts background jobs with Ctrl-C ignored, and their children inherit that.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        yield process, screen
        process.kill()
    os.close(screen)
    os.close(terminal)


def shown(screen, seconds):
    return os.read(screen, 65536) if select.select([screen], [], [], seconds)[0] else b""


def test_the_progress_bar_is_redrawn_during_a_run_and_ctrl_c_stops_it(running):
    process, screen = running
    text, deadline = b"", time.monotonic() + 60
    # The count appears once the line is planned. Six more redraws take a second and a half of the run.
    while text.count(b"0/1") < 7:
        assert process.poll() is None, text
        assert time.monotonic() < deadline, text
        text += shown(screen, 0.5)
    process.send_signal(signal.SIGINT)
    assert process.wait(10) == INTERRUPTED
    assert b"Traceback" not in text + shown(screen, 0)
