#!/usr/bin/env python3
"""200,000 good and bad requests over 64 connections.

A request carries its own number, and the reply must bring that number back wherever the route can.
A client that leaves in the middle of an upload comes on top of the 200,000.
"""

import asyncio
import collections
import gzip
import json
import random
import time

from harness import FORM, JSON, MULTIPART, XML, Server, finish, multipart

REQUESTS = 200_000
CONNECTIONS = 64
SAMPLES = 10
# Allowed between the second sample and the last. A leak of 30 bytes a request exceeds it.
GROWTH_MIB = 4
LARGE_FILE = bytes(100_000)


def request(target, content_type=FORM, body="", method="POST", headers=""):
    body = body.encode() if isinstance(body, str) else body
    head = f"{method} {target} HTTP/1.1\r\nhost: soak\r\ncontent-type: {content_type}\r\n{headers}"
    return f"{head}content-length: {len(body)}\r\n\r\n".encode() + body


def order(n, qty):
    return json.dumps({"token": f"t{n}", "lines": [{"qty": qty}]})


def upload(n, content):
    return request("/upload", MULTIPART, multipart([("token", f"t{n}"), ("docs", content, "a.bin")]))


# Each turns a number into a request, the reply's status, and text that the reply must hold.
KINDS = [
    lambda n: (request("/order", JSON, order(n, n)), 200, f'["t{n}",{n}]'),
    lambda n: (request("/order", JSON, order(n, str(n))), 200, f'["t{n}",{n}]'),
    lambda n: (request("/order", FORM, f"token=t{n}&lines[0][qty]={n}"), 200, f'["t{n}",{n}]'),
    lambda n: (request(f"/order?token=t{n}&lines[0].qty={n}", method="GET"), 200, f'["t{n}",{n}]'),
    lambda n: (request("/order", XML, f"<r token='t{n}'/>"), 200, f'["t{n}",0]'),
    lambda n: (
        request("/order", JSON, gzip.compress(order(n, n).encode()), headers="content-encoding: gzip\r\n"),
        200,
        f'["t{n}",{n}]',
    ),
    lambda n: (upload(n, "small"), 200, f'["t{n}",5]'),
    lambda n: (upload(n, LARGE_FILE), 200, f'["t{n}",{len(LARGE_FILE)}]'),
    lambda n: (request("/map", FORM, f"k{n}=x"), 400, f'"name":"k{n}"'),
    lambda n: (request("/map", JSON, f'{{"k{n}":-1}}'), 400, f'"name":"k{n}"'),
    lambda n: (request("/private", JSON, order(n, n), headers=f"x-token: t{n}\r\n"), 401, f'"t{n}"'),
    lambda n: (request("/order", JSON, order(n, 0)), 400, '"code":"min"'),
    lambda n: (request("/order", JSON, "\n" * (n % 100) + "{"), 400, f"line {n % 100 + 1} column"),
    lambda n: (request("/order", JSON, "[" * 100 + "]" * 100), 400, "depth_limit"),
    lambda n: (request("/order", "text/plain", "x"), 415, JSON),
    lambda n: (request("/order", method="PUT", body="x=1"), 405, ""),
]


async def read_reply(reader):
    status_line, *lines = (await reader.readuntil(b"\r\n\r\n")).decode().lower().split("\r\n")
    headers = dict(line.split(": ", 1) for line in lines if line)
    return int(status_line.split()[1]), (await reader.readexactly(int(headers["content-length"]))).decode()


async def leave_mid_upload(server):
    _, writer = await asyncio.open_connection(*server.address)
    writer.write(upload(0, LARGE_FILE)[:-1000])
    writer.close()
    await writer.wait_closed()


async def soak(server):
    numbers = iter(range(1, REQUESTS + 1))
    kinds = random.Random(1).choices(KINDS, k=REQUESTS + 1)
    statuses, memory, failures = collections.Counter(), [], []

    async def client():
        """Keeps one connection throughout: losing it is an error."""
        reader, writer = await asyncio.open_connection(*server.address)
        for n in numbers:
            sent, wanted, words = kinds[n](n)
            writer.write(sent)
            status, text = await read_reply(reader)
            statuses[status] += 1
            if status != wanted or words not in text:
                failures.append(f"request {n}: wanted {wanted} {words}, got {status} {text[:200]}")
            if n % 500 == 0:
                await leave_mid_upload(server)
            if n % (REQUESTS // SAMPLES) == 0:
                memory.append(server.memory("VmRSS"))
                print(f"{n:7} requests {memory[-1]:6.1f} MiB {server.descriptors():4} descriptors", flush=True)
        writer.close()
        await writer.wait_closed()

    await asyncio.gather(*(client() for _ in range(CONNECTIONS)))
    print("statuses:", dict(sorted(statuses.items())), "wrong replies:", len(failures))
    return memory, failures[:10]


def main():
    with Server(seconds=600) as server:
        time.sleep(1)  # Workers open their descriptors after the address is printed.
        idle = server.descriptors()
        memory, failures = asyncio.run(soak(server))
        time.sleep(2)
        left, files = server.descriptors(), server.temporary_files()
    print(f"descriptors: {idle} before, {left} after; temporary files: {len(files)}")
    if memory[-1] - memory[1] > GROWTH_MIB:
        failures.append(f"memory grew from {memory[1]:.1f} to {memory[-1]:.1f} MiB")
    if left > idle:
        failures.append(f"{left - idle} descriptors stay open")
    if files:
        failures.append(f"{len(files)} temporary files stay")
    finish(failures)


if __name__ == "__main__":
    main()
