"""Teaches schemathesis to send JSON Lines. The document gives the schema of one line."""

import json

import schemathesis


@schemathesis.serializer("application/jsonl", "application/x-ndjson")
def one_line(_context, value):
    return json.dumps(value).encode() + b"\n"
