"""Runs the commands of a console block against a server on loopback, and compares their output."""

import json
import os
import re
import socket
import subprocess
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

SEPARATOR = "--- the next command ---"
PREAMBLE = "curl() { command curl --disable --silent --show-error --noproxy '*' --max-time 30 \"$@\"; }\n"


def blocks(markdown: str) -> list[tuple[str, str]]:
    """The language and the text of each code block."""
    return [block.partition("\n")[::2] for block in markdown.split("```")[1::2]]


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


@contextmanager
def serving(command: list[str], port: int) -> Iterator[Path]:
    """Runs a server in an empty folder, and gives that folder."""
    with tempfile.TemporaryDirectory() as folder:
        environment = {**os.environ, "PORT": str(port), "TMPDIR": folder}
        log = Path(folder, "server.log")
        with log.open("w") as output:
            server = subprocess.Popen(command, cwd=folder, env=environment, stdout=output, stderr=output)
        try:
            for _ in range(600):
                with socket.socket() as probe:
                    if probe.connect_ex(("127.0.0.1", port)) == 0 or server.poll() is not None:
                        break
                time.sleep(0.05)
            if server.poll() is not None:
                raise SystemExit(f"{command} has ended:\n{log.read_text()}")
            yield Path(folder)
        finally:
            server.kill()
            server.wait()


def differences(transcript: str, port: int, folder: Path) -> list[str]:
    """Runs all commands in one shell, and describes each output that is not as shown."""
    steps = [step.partition("\n")[::2] for step in re.split(r"^\$ ", transcript, flags=re.M)[1:]]
    script = PREAMBLE + f"\necho '{SEPARATOR}'\n".join(command for command, _ in steps)
    script = script.replace("localhost:8080", f"127.0.0.1:{port}")
    shell = subprocess.run(
        ["bash", "-c", script], cwd=folder, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, timeout=600
    )
    return [
        f"$ {command}\n-- shown:\n{shown.strip()}\n-- got:\n{got.strip()}"
        for (command, shown), got in zip(steps, shell.stdout.split(SEPARATOR + "\n"), strict=True)
        if not reply_fits(shown.strip(), got.strip())
    ]


def reply_fits(shown: str, got: str) -> bool:
    """A reply that starts with its status line may leave headers out."""
    if not shown.startswith("HTTP/"):
        return body_fits(shown, got)
    (shown_head, _, shown_body), (head, _, body) = shown.partition("\n\n"), got.partition("\n\n")
    return set(shown_head.splitlines()) <= set(head.splitlines()) and body_fits(shown_body, body)


def body_fits(shown: str, got: str) -> bool:
    """JSON may be shown on several lines, and `…` stands for any text."""
    if shown.startswith("{\n"):
        shown = json.dumps(json.loads(shown), separators=(",", ":"), ensure_ascii=False)
    return re.fullmatch(".*".join(map(re.escape, shown.split("…"))), got, flags=re.S) is not None
