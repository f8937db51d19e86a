#!/usr/bin/env python3
"""The server's CPU time for a request of 9,000 items over that for one of 900.

Linear cost gives 10 and quadratic cost 100. Sorting and cache misses add a little to 10.
"""

import json
import statistics

from harness import FORM, JSON, MULTIPART, XML, Server, finish, multipart, post

USUAL = 900
HIGHEST_RATIO = 20
ROUNDS = 9
REQUESTS_PER_ROUND = 10


def order_json(quantities):
    return json.dumps({"token": "t", "lines": [{"qty": qty} for qty in quantities]})


def order_pairs(quantities):
    """Indexes run backwards, so that the list has to be sorted."""
    return [("token", "t")] + [(f"lines[{len(quantities) - i}][qty]", qty) for i, qty in enumerate(quantities)]


def form(pairs):
    return "&".join(f"{name}={value}" for name, value in pairs)


def order_xml(quantities):
    return "<r token='t'>" + "".join(f"<lines><qty>{qty}</qty></lines>" for qty in quantities) + "</r>"


def keys(count):
    return [f"k{index}" for index in range(count)]


# A label, the reply's status, the path, the content type, and the body for a number of items.
CASES = [
    ("JSON, clean", 200, "/order", JSON, lambda n: order_json([1] * n)),
    ("JSON, numbers as text", 200, "/order", JSON, lambda n: order_json(["1"] * n)),
    ("JSON, the last item wrong", 400, "/order", JSON, lambda n: order_json([1] * n + ["x"])),
    ("JSON, every item wrong", 400, "/order", JSON, lambda n: order_json(["x"] * n)),
    ("JSON, every rule broken", 400, "/order", JSON, lambda n: order_json([0] * n)),
    ("JSON, a map of text numbers", 200, "/map", JSON, lambda n: json.dumps(dict.fromkeys(keys(n), "1"))),
    ("JSON, unread members", 400, "/order", JSON, lambda n: json.dumps(dict.fromkeys(keys(n), 1))),
    ("JSON, dedup and unique", 200, "/unique", JSON, lambda n: json.dumps({"ids": list(range(n))})),
    ("form, clean", 200, "/order", FORM, lambda n: form(order_pairs(["1"] * n))),
    ("form, every item wrong", 400, "/order", FORM, lambda n: form(order_pairs(["x"] * n))),
    ("form, one key repeated", 200, "/ids", FORM, lambda n: form([("ids[]", 1)] * n)),
    ("form, items without indexes", 200, "/order", FORM, lambda n: "token=t&" + form([("lines[][qty]", 1)] * n)),
    ("form, a map", 200, "/map", FORM, lambda n: form((key, 1) for key in keys(n))),
    ("form, a tagged enum", 200, "/tagged", FORM, lambda n: "op=Sum&" + form(("ids[]", i) for i in range(n))),
    ("form, a tagged enum, wrong", 400, "/tagged", FORM, lambda n: "op=Sum&" + form([("ids[]", 1)] * n) + "x"),
    ("multipart, clean", 200, "/order", MULTIPART, lambda n: multipart(order_pairs(["1"] * n))),
    ("multipart, every item wrong", 400, "/order", MULTIPART, lambda n: multipart(order_pairs(["x"] * n))),
    ("multipart, near boundaries", 200, "/text", MULTIPART, lambda n: multipart([("text", "\r\n--frontie" * 10 * n)])),
    ("XML, clean", 200, "/order", XML, lambda n: order_xml([1] * n)),
    ("XML, every item wrong", 400, "/order", XML, lambda n: order_xml(["x"] * n)),
    ("XML, attributes", 200, "/map", XML, lambda n: "<r " + " ".join(f"{key}='1'" for key in keys(n)) + "/>"),
]


def main():
    failures = []
    print(f"{'request':30} {USUAL:>5} items {USUAL * 10:>5} items   ratio")
    with Server(seconds=300) as server:
        connection = server.connect()
        for label, wanted, path, content_type, build in CASES:
            replies = set()

            def microseconds(body):
                before = server.cpu_nanoseconds()
                replies.update(post(connection, path, content_type, body) for _ in range(REQUESTS_PER_ROUND))
                return (server.cpu_nanoseconds() - before) / REQUESTS_PER_ROUND / 1000

            bodies = build(USUAL), build(USUAL * 10)
            rounds = [[microseconds(body) for body in bodies] for _ in range(ROUNDS)]
            usual, tenfold = map(statistics.median, zip(*rounds))
            ratio = statistics.median(large / small for small, large in rounds)
            print(f"{label:30} {usual:8.0f} µs {tenfold:8.0f} µs {ratio:7.1f}", flush=True)
            failures += [f"{label}: got {status} {text[:200]}" for status, text in replies if status != wanted]
            if ratio > HIGHEST_RATIO:
                failures.append(f"{label}: ten times the input costs {ratio:.1f} times as much")
    finish(failures)


if __name__ == "__main__":
    main()
