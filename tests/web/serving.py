"""A running `selector serve`, and jobs done without one."""

import hashlib
import http.client
import json
import os
import re
import signal
import subprocess
import sys
from base64 import b64decode
from pathlib import Path

from support import ROOT

from selector.web import jobs
from selector.web.work import CHOSEN

# The `selector` of another install, such as the built wheel's.
INSTALLED = os.environ.get("SELECTOR_COMMAND")
PATIENCE_S = 120
AXIS = """
application = "automation"
mounting = "horizontal"
[[mass]]
name = "table"
mass = 45
at = [30, 0, 60]
[motion]
stroke = 700
speed = 0.5
accel = 5
"""


class Server:
    def __init__(self, folder, *arguments, port=0):
        command = [INSTALLED] if INSTALLED else [sys.executable, "-m", "selector"]
        self.temporary = Path(folder, "temporary")
        self.temporary.mkdir(exist_ok=True)
        self.process = subprocess.Popen(
            [*command, "serve", "--no-browser", "--port", str(port), *map(str, arguments)],
            cwd=folder,
            env=os.environ
            | {"PYTHONPATH": "" if INSTALLED else str(ROOT), "TMPDIR": str(self.temporary)},
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            encoding="utf-8",
        )
        found = re.search(r"http://127\.0\.0\.1:(\d+)/", self.process.stdout.readline())
        assert found, self.process.communicate()
        self.address, self.port = found[0], int(found[1])

    def __enter__(self):
        return self

    def __exit__(self, *_):
        if self.process.poll() is None:
            self.interrupt()

    def interrupt(self):
        """What it then prints, and what it printed as errors all along."""
        self.process.send_signal(signal.SIGINT if os.name == "posix" else signal.SIGTERM)
        try:
            return self.process.communicate(timeout=PATIENCE_S)
        finally:
            self.process.kill()

    def connection(self):
        return http.client.HTTPConnection("127.0.0.1", self.port, timeout=PATIENCE_S)

    def request(self, method, path, body=None, headers=()):
        connection = self.connection()
        connection.request(method, path, body, dict(headers))
        response = connection.getresponse()
        response.text = response.read().decode()
        connection.close()
        return response

    def do(self, job, work, **asked):
        body = json.dumps({"work": work, **asked})
        response = self.request("POST", f"/do/{job}", body, {"Content-Type": "application/json"})
        assert response.status == 200, response.text
        return json.loads(response.text)


def work_of(text=None, edits=(), **more):
    return {"text": AXIS if text is None else text, "edits": dict(edits), **more}


def do(job, work, files=(), **asked):
    """In this process. `files` are uploads: paths, by the names that the user has for them."""
    files = dict(files)
    uploads = {name: _token(path) for name, path in files.items() if name != CHOSEN}
    work = work | {"uploads": work.get("uploads", {}) | uploads}
    return jobs.run(job, {"work": work, **asked}, files)


def choose(work, path, field="", files=()):
    """Choose a file for a field; or with no field, open it."""
    files, job = {**dict(files), CHOSEN: path}, "attach" if field else "open"
    return do(job, work, files, field=field, name=path.name, token=_token(path))


def saved_bytes(work):
    return b64decode(do("save", work)["base64"])


def _token(path):
    return hashlib.sha256(Path(path).read_bytes()).hexdigest()
