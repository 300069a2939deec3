"""A real server on loopback, which saves into a folder of its own and not the user's."""

import os
import socket
import subprocess
import sys
import tempfile
import time
import urllib.request
from contextlib import contextmanager


class Server:
    """`wsbmf app`, which can be killed and started again at the same address."""

    def __init__(self, *arguments, cwd=None, base_path=""):
        with socket.socket() as probe:
            probe.bind(("127.0.0.1", 0))
            self.port = probe.getsockname()[1]
        self.url = f"http://127.0.0.1:{self.port}{base_path}"
        self._flags = ["--port", str(self.port), *map(os.fspath, arguments)]
        self._flags += ["--base-path", base_path] if base_path else []
        self._cwd, self._folder = cwd, tempfile.TemporaryDirectory()
        self.work_dir = self._folder.name

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *_):
        self.process.terminate()
        try:
            self.process.wait(10)
        except subprocess.TimeoutExpired:
            self.kill()
        self._folder.cleanup()

    def start(self):
        self.process = subprocess.Popen(
            [sys.executable, "-m", "wsbmf_ui", "app", "--headless", *self._flags],
            cwd=self._cwd,
            env=os.environ | {"WSBMF_WORK_DIR": self.work_dir},
            stdout=subprocess.DEVNULL,
        )
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        for _ in range(1200):
            try:
                return direct.open(f"{self.url}/_stcore/health", timeout=1).close()
            except OSError:
                assert self.process.poll() is None, "the app did not start"
                time.sleep(0.1)
        self.kill()
        raise TimeoutError("the app did not answer")

    def kill(self):
        """SIGKILL, which leaves it no time to save."""
        self.process.kill()
        self.process.wait()


@contextmanager
def serve(*arguments, cwd=None):
    """Run `wsbmf app`; yield its address."""
    with Server(*arguments, cwd=cwd) as server:
        yield server.url
