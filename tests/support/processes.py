"""Real servers and workers for tests and benchmarks, each on a loopback port of its own."""

import importlib.util
import os
import re
import shutil
import signal
import socket
import subprocess
import sys
import time
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
BIN = Path(sys.executable).parent


def need(program, *elsewhere):
    """The path of a program. Without it a test is skipped on a laptop, and fails in CI."""
    found = next(filter(None, (shutil.which(str(name)) for name in (program, *elsewhere))), None)
    if not found:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{program} is not installed")
    return found


def need_module(name):
    """As `need` does for a program."""
    if not importlib.util.find_spec(name):
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{name} is not installed: run make install-flood")


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def until(condition, seconds=90):
    """The first true value of `condition`. The limit only stops a hang: it measures nothing."""
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.05)
    return found


def listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


class Process:
    """In a process group of its own, so that killing it takes its children and nothing else."""

    def __init__(self, command, log, **options):
        self.log = Path(log)
        with self.log.open("w") as output:
            self.popen = subprocess.Popen(
                list(map(str, command)),
                stdout=output,
                stderr=output,
                stdin=subprocess.DEVNULL,
                start_new_session=True,
                **options,
            )

    @property
    def output(self):
        return self.log.read_text()

    def wait_for(self, text):
        until(lambda: text in self.output or self.popen.poll() is not None)
        assert text in self.output, self.output

    def kill(self, how=signal.SIGKILL):
        if self.popen.poll() is None:
            os.killpg(self.popen.pid, how)
        self.popen.wait(60)


class Installation:
    """A data folder and an environment, and the processes started in them."""

    def __init__(self, folder, binaries=BIN, **environment):
        self.folder, self.binaries, self.processes = Path(folder), Path(binaries), []
        self.folder.mkdir(parents=True, exist_ok=True)
        ours = ("RISKPORTAL_", "DJANGO_", "DATABASE_", "REDIS_", "PYTHONPATH", "PYTHONDONTWRITEBYTECODE")
        inherited = {name: value for name, value in os.environ.items() if not name.startswith(ours)}
        self.environment = inherited | {"RISKPORTAL_DATA_DIR": str(self.folder / "data")} | environment

    def __enter__(self):
        return self

    def __exit__(self, *_):
        for process in self.processes:
            process.kill()

    def run(self, *arguments, expect=0):
        command = [self.binaries / "riskportal", *map(str, arguments)]
        done = subprocess.run(
            command, env=self.environment, cwd=self.folder, capture_output=True, text=True, timeout=300
        )
        assert done.returncode == expect, done.stdout + done.stderr
        return done

    def python(self, code):
        """What a snippet prints, run with Django set up."""
        return self.run("shell", "-v", "0", "-c", code).stdout.strip()

    def start(self, program, *arguments):
        log = self.folder / f"{program}-{len(self.processes)}.log"
        self.processes.append(
            Process([self.binaries / program, *arguments], log, env=self.environment, cwd=self.folder)
        )
        return self.processes[-1]

    def serve(self, *arguments, port=None):
        port = port or free_port()
        server = self.start("riskportal", "serve", "--port", port, *arguments)
        server.wait_for("riskportal is at")
        server.port, server.url = port, f"http://127.0.0.1:{port}"
        server.passwords = dict(re.findall(r"(\w+)@demo\.example\s+(\w+)", server.output))
        return server

    def worker(self):
        worker = self.start("celery", "-A", "riskportal.celery", "worker", "--concurrency", "1")
        worker.wait_for("celery@")
        return worker
