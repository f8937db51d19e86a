#!/usr/bin/env python3
"""Streams a million items of each kind, and holds 2,000 idle event streams."""

import resource
import time

from harness import Server, finish

IDLE = 2000
failures = []


def read_all(server, path, lines_per_item, count):
    connection = server.connect()
    connection.request("GET", f"{path}?count={count}")
    reply, lines = connection.getresponse(), 0
    while chunk := reply.read(1 << 16):
        lines += chunk.count(b"\n")
    if lines != count * lines_per_item:
        failures.append(f"{path} sent {lines} lines for {count} items")
    return server.memory("VmHWM")


for path, lines_per_item in ("/lines", 1), ("/events", 3):
    with Server(120) as server:
        few, many = (read_all(server, path, lines_per_item, count) for count in (10_000, 1_000_000))
        print(f"{path}: a peak of {few:.1f} MiB after 10,000 items, and {many:.1f} MiB after a million")
        if many - few > 2:
            failures.append(f"the memory of {path} grows with its items")

_, most_files = resource.getrlimit(resource.RLIMIT_NOFILE)
resource.setrlimit(resource.RLIMIT_NOFILE, (min(most_files, 4 * IDLE), most_files))
with Server(120) as server:
    read_all(server, "/events", 3, 1)
    memory, descriptors = server.memory("VmRSS"), server.descriptors()
    connections = [server.connect() for _ in range(IDLE)]
    replies = []
    for connection in connections:
        connection.request("GET", "/events?count=0&idle=true")
        replies.append(connection.getresponse())
    cpu = server.cpu_nanoseconds()
    if any(reply.readline() != b": keep-alive\n" for reply in replies):
        failures.append("an idle stream sent no comment")
    kib = (server.memory("VmRSS") - memory) * 1024 / IDLE
    microseconds = (server.cpu_nanoseconds() - cpu) / 1000 / IDLE
    print(f"An idle stream: {kib:.1f} KiB, and {microseconds:.0f} microseconds of CPU for each comment")
    for connection in connections:
        connection.close()
    # The next comment shows that the client has left.
    deadline = time.monotonic() + 40
    while server.descriptors() > descriptors and time.monotonic() < deadline:
        time.sleep(0.5)
    if server.descriptors() > descriptors:
        failures.append("streams stayed open after their clients had left")

finish(failures)
