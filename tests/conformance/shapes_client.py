"""Calls `shapes.rs` through the client that openapi-python-client made of its document."""

import sys

from shapes import Client, models
from shapes.api.shapes import shapes_change, shapes_file

client = Client(sys.argv[1])
record = shapes_change.sync(client=client, body=models.Change(title="Persuasion"))
assert (record.title, record.year, record.extra) == ("Persuasion", 1815, None), record

record = shapes_change.sync(client=client, body=models.Change(year=None, extra=[1, "two"]))
assert (record.title, record.year, record.extra) == ("Emma", None, [1, "two"]), record

assert shapes_file.sync(client=client).payload.read() == bytes([0, 255])

print("Left fields out of a PATCH, sent any value, and read bytes.")
