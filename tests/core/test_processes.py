"""The pool gives every result, and leaves no process behind."""

import multiprocessing
import os
import select
import signal
import subprocess
import sys
from contextlib import suppress

import pytest

from sparelab.core.processes import in_pool

SLEEPERS = """
import multiprocessing, os, sys, time
from sparelab.core.processes import in_pool

def sleep(seconds):
    os.write(1, b"started\\n")
    time.sleep(seconds)

if __name__ == "__main__":
    multiprocessing.set_start_method(sys.argv[1])
    list(in_pool(sleep, [300, 300], 2))
"""


@pytest.mark.parametrize("workers", [1, 2])
def test_each_batch_comes_with_its_result(workers):
    assert dict(in_pool(abs, [-1, -2, 3], workers)) == {-1: 1, -2: 2, 3: 3}


def test_an_error_in_a_batch_is_raised_and_stops_the_workers():
    before = multiprocessing.active_children()
    with pytest.raises(ValueError, match="invalid literal"):
        list(in_pool(int, ["1", "x"], 2))
    assert multiprocessing.active_children() == before


@pytest.mark.parametrize("method", multiprocessing.get_all_start_methods())
def test_workers_end_with_a_killed_parent(method, tmp_path):
    (tmp_path / "sleepers.py").write_text(SLEEPERS)
    command = [sys.executable, tmp_path / "sleepers.py", method]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, start_new_session=True
    ) as parent:
        try:
            assert [parent.stdout.readline() for _ in range(2)] == [b"started\n"] * 2
            parent.kill()
            # The pipe ends only when every process that inherited it has.
            assert select.select([parent.stdout], [], [], 30)[0], "a worker is still running"
            assert parent.stdout.read() == b""
        finally:
            with suppress(ProcessLookupError):
                os.killpg(parent.pid, signal.SIGKILL)
