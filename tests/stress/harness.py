"""What the stress scripts share: a capped release server on loopback, and request bytes.

Linux only, as the measurements come from /proc. STRESS_SERVER names a binary to use unbuilt.
"""

import functools
import http.client
import json
import os
import resource
import signal
import subprocess
import sys
import tempfile
from pathlib import Path

MIB = 1 << 20
JSON = "application/json"
FORM = "application/x-www-form-urlencoded"
XML = "application/xml"
MULTIPART = "multipart/form-data; boundary=frontier"


@functools.cache
def binary():
    if "STRESS_SERVER" in os.environ:
        return os.environ["STRESS_SERVER"]
    build = "cargo build --release -p tests --bin stress-server --message-format json-render-diagnostics"
    output = subprocess.check_output(build.split(), cwd=Path(__file__).parent)
    return next(filter(None, (json.loads(line).get("executable") for line in output.splitlines())))


class Server:
    """A fresh server with at most 1 GiB of heap. After `seconds` the script dies, and it too."""

    def __init__(self, seconds):
        self.folder = tempfile.TemporaryDirectory()
        self.process = subprocess.Popen(
            [binary(), self.folder.name, self.folder.name], stdin=subprocess.PIPE, stdout=subprocess.PIPE
        )
        resource.prlimit(self.process.pid, resource.RLIMIT_DATA, (1024 * MIB, 1024 * MIB))
        signal.signal(signal.SIGALRM, lambda *_: sys.exit(f"FAILED: not done in {seconds} s"))
        signal.alarm(seconds)
        host, port = self.process.stdout.readline().decode().split(":")
        self.address = host, int(port)
        self.proc = Path(f"/proc/{self.process.pid}")

    def __enter__(self):
        return self

    def __exit__(self, *_):
        signal.alarm(0)
        self.process.kill()
        self.process.communicate()
        self.folder.cleanup()

    def connect(self):
        return http.client.HTTPConnection(*self.address)

    def memory(self, field):
        """VmRSS (now) or VmHWM (the peak), in MiB."""
        status = dict(line.split(":", 1) for line in (self.proc / "status").read_text().splitlines())
        return int(status[field].split()[0]) / 1024

    def descriptors(self):
        return len(os.listdir(self.proc / "fd"))

    def cpu_nanoseconds(self):
        return sum(int(path.read_text().split()[0]) for path in self.proc.glob("task/*/schedstat"))

    def temporary_files(self):
        return os.listdir(self.folder.name)


def post(connection, path, content_type, body, headers=None):
    """Returns the status and the text of the reply. A list of bytes is sent chunked."""
    body = body.encode() if isinstance(body, str) else body
    try:
        connection.request("POST", path, body, {"content-type": content_type, **(headers or {})})
    except (BrokenPipeError, ConnectionResetError):
        pass  # A refusal can come before the body's end, and is still there to read.
    reply = connection.getresponse()
    return reply.status, reply.read().decode()


def multipart(parts):
    """A body of (name, text) and (name, content, file name) parts."""

    def encode(name, content, file_name=None):
        file = f'; filename="{file_name}"' if file_name else ""
        head = f'--frontier\r\nContent-Disposition: form-data; name="{name}"{file}\r\n\r\n'
        return head.encode() + (content.encode() if isinstance(content, str) else content) + b"\r\n"

    return b"".join(encode(*part) for part in parts) + b"--frontier--\r\n"


def finish(failures):
    for failure in failures:
        print("FAILED:", failure)
    sys.exit(1 if failures else 0)
