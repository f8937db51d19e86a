"""Talks to the example `rooms` with the package websockets. Argument: the example's address."""

import json
import sys
from contextlib import contextmanager

from websockets.exceptions import ConnectionClosed, InvalidStatus
from websockets.sync.client import connect

url = sys.argv[1].replace("http", "ws", 1)


@contextmanager
def join(name, **options):
    with connect(f"{url}/rooms/1?token={name}", proxy=None, **options) as socket:
        assert receive(socket) == {"type": "joined", "name": name}
        yield socket


def receive(socket):
    return json.loads(socket.recv(timeout=20))


def close_code(socket):
    try:
        message = socket.recv(timeout=20)
    except ConnectionClosed as closed:
        return closed.rcvd.code
    raise AssertionError(f"the socket is still open, and got {message}")


def refusal(name, **options):
    try:
        with join(name, **options):
            return None
    except InvalidStatus as refused:
        return refused.response.status_code, json.loads(refused.response.body)["kind"]


assert refusal("eve") == (401, "invalid_credential")
assert refusal("ada", origin="https://other.example") == (403, "cross_origin")

with join("ada") as ada:
    assert ada.ping().wait(20)
    with join("bob") as bob:
        assert receive(ada) == {"type": "joined", "name": "bob"}
        # Each item is sent as a fragment.
        bob.send(['{"type":"say",', '"text":" Grüße "}'])
        assert receive(ada) == receive(bob) == {"type": "said", "name": "bob", "text": "Grüße"}
        bob.send('{"type":"say","text":""}')
        assert [(fault["name"], fault["code"]) for fault in receive(bob)["errors"]] == [("text", "length")]
    assert bob.close_code == 1000
    assert receive(ada) == {"type": "left", "name": "bob"}
    ada.send('{"type":"leave"}')
    assert close_code(ada) == 1000

for message, code in [(b" " * 1_000_000, 1009), (b'"\xff"', 1007)]:
    with join("ada") as ada:
        ada.send(message, text=True)
        assert close_code(ada) == code

print("websockets read every message and close code as it was meant.")
