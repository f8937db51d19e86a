#!/usr/bin/env python3
"""Sends large streamed bodies, floods sockets in both directions, and holds 2,000 idle sockets."""

import resource
import socket
import struct
import time
import zlib

from harness import MIB, Server, finish, post

MOST_ADDED = 16
IDLE = 2000
failures = []


def check_flat(name, server, before):
    added = server.memory("VmHWM") - before
    print(f"{name}: adds {added:.1f} MiB")
    if added >= MOST_ADDED:
        failures.append(f"{name} adds {added:.1f} MiB")


def gzipped(pieces):
    packer = zlib.compressobj(1, wbits=31)
    yield from filter(None, map(packer.compress, pieces))
    yield packer.flush()


ROW = b'{"qty":1,"note":"' + b"x" * 44 + b'"}\n'
BLOCK = ROW * (MIB // len(ROW))
for name, path, coding, expected in [
    ("1 GiB of bytes", "bytes", "identity", 1024 * MIB),
    ("the same in gzip", "bytes", "gzip", 1024 * MIB),
    ("1 GiB of rows", "rows", "identity", 1024 * MIB // len(ROW)),
]:
    with Server(300) as server:
        before, pieces = server.memory("VmHWM"), (BLOCK for _ in range(1024))
        body = gzipped(pieces) if coding == "gzip" else pieces
        reply = post(server.connect(), f"/intake/{path}", "application/jsonl", body, {"content-encoding": coding})
        if reply != (200, str(expected)):
            failures.append(f"{name} gave {reply}")
        check_flat(name, server, before)


def open_socket(server, query=""):
    client = socket.create_connection(server.address)
    headers = "connection: upgrade\r\nupgrade: websocket\r\nsec-websocket-version: 13\r\nsec-websocket-key: MDEyMzQ1Njc4OWFiY2RlZg=="
    client.sendall(f"GET /intake/socket?{query} HTTP/1.1\r\nhost: test\r\n{headers}\r\n\r\n".encode())
    if not client.recv(4096).startswith(b"HTTP/1.1 101"):
        failures.append("a socket did not open")
    return client


def frame(start, data):
    """The mask is zeros."""
    length = struct.pack("!B", 0x80 | len(data)) if len(data) < 126 else struct.pack("!BQ", 0xFF, len(data))
    return bytes([start]) + length + bytes(4) + data


def running(server):
    connection = server.connect()
    connection.request("GET", "/intake/running")
    count = int(connection.getresponse().read())
    connection.close()
    return count


def check_freed(name, server, descriptors):
    deadline = time.monotonic() + 40
    while running(server) or server.descriptors() > descriptors + 1:
        if time.monotonic() > deadline:
            return failures.append(f"{name} are not freed")
        time.sleep(0.2)


def flood(client, frames):
    """Sends for five seconds, or until the server stops reading. It never reads."""
    client.settimeout(2)
    deadline = time.monotonic() + 5
    try:
        while time.monotonic() < deadline:
            client.sendall(frames)
    except TimeoutError:
        pass


SMALL, LARGE = frame(0x81, b'"a"') * 10_000, frame(0x81, b'"' + b"a" * (2 * MIB - 2) + b'"')
for name, query, frames in [
    ("small messages to a function that does not read", "deaf=true", SMALL),
    ("large messages to a function that does not read", "deaf=true", LARGE),
    ("small echoes to a client that never reads", "", SMALL),
    ("large echoes to a client that never reads", "", LARGE),
    ("pings from a client that never reads", "", frame(0x89, bytes(125)) * 1000),
]:
    with Server(120) as server:
        running(server)
        before, descriptors = server.memory("VmHWM"), server.descriptors()
        with open_socket(server, f"{query}&seconds=1") as client:
            flood(client, frames)
            check_flat(name, server, before)
        check_freed(f"sockets with {name}", server, descriptors)

_, most_files = resource.getrlimit(resource.RLIMIT_NOFILE)
resource.setrlimit(resource.RLIMIT_NOFILE, (min(most_files, 4 * IDLE), most_files))
with Server(120) as server:
    running(server)
    memory, descriptors = server.memory("VmRSS"), server.descriptors()
    clients = [open_socket(server, "seconds=5") for _ in range(IDLE)]
    cpu = server.cpu_nanoseconds()
    for client in clients:
        if client.recv(2) != b"\x89\x00":
            failures.append("an idle socket was not pinged")
        client.sendall(frame(0x8A, b""))
    kib = (server.memory("VmRSS") - memory) * 1024 / IDLE
    microseconds = (server.cpu_nanoseconds() - cpu) / 1000 / IDLE
    print(f"An idle socket: {kib:.1f} KiB, and {microseconds:.0f} microseconds of CPU for each ping and its pong")
    if running(server) != IDLE:
        failures.append("a socket that answers its pings was closed")
    # From here on the clients say nothing, and do not close, as if their network had gone.
    check_freed("sockets whose clients vanish", server, descriptors)

finish(failures)
