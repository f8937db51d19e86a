#!/usr/bin/env python3
"""Peak memory of a fresh server for one worst-case request at, or far past, each default limit."""

import gzip
import time

from harness import FORM, JSON, MIB, MULTIPART, XML, Server, finish, multipart, post

PEAK_MIB = 64
# What a request may add to an idle server, where that is not bounded by PEAK_MIB alone.
ADDS_MIB = {
    "multipart, a 45 MiB file": 8,
    "a streamed upload of 300 MiB": 16,
    "the same without a length": 16,
    "40 MiB behind a filter": 48,
}
BODY_LIMIT = 2 * MIB
BYTES = "application/octet-stream"
GZIP = {"content-encoding": "gzip"}
TOKEN = ("token", "t")


def filled(start, item, end):
    """As many items as body_limit allows. `{}` in `item` takes the item's number, in hex."""
    room = BODY_LIMIT - len(start) - len(end)
    count = room // len(item.replace("{}", "00000"))
    return start + "".join(item.replace("{}", f"{index:05x}") for index in range(count)) + end


def chunked(body):
    return [body[start : start + MIB] for start in range(0, len(body), MIB)]


def zstd_upload(window_log, size):
    """A file of zeros in a zstd frame that asks the decoder for a window of 2**window_log bytes."""
    head, tail = multipart([TOKEN, ("docs", "\0", "a")]).split(b"\0")

    def block(kind, length, content, last=0):
        return (length << 3 | kind << 1 | last).to_bytes(3, "little") + content

    raw, repeat = 0, 1
    zeros = block(repeat, 128 * 1024, b"\0") * (size // (128 * 1024))
    frame = b"\x28\xb5\x2f\xfd\0" + bytes([window_log - 10 << 3])
    return frame + block(raw, len(head), head) + zeros + block(raw, len(tail), tail, last=1)


def cases():
    """Each is a label, the reply's status, words that the reply holds, and the request."""
    yield "JSON, one string", 200, "", "/text", JSON, filled('{"text":"', "\\n", '"}')
    yield "JSON, a million numbers", 200, "", "/ids", JSON, filled('{"ids":[', "1,", "1]}")
    yield "JSON, the last one as text", 200, "", "/ids", JSON, filled('{"ids":[', "1,", '"1"]}')
    yield "JSON, the last one wrong", 400, "invalid", "/ids", JSON, filled('{"ids":[', "1,", '"x"]}')
    yield "JSON, every item wrong", 400, "missing", "/order", JSON, filled('{"lines":[', "{ },", "{}]}")
    yield "JSON, unread members", 400, "missing", "/text", JSON, filled("{", '"":0,', '"":0}')
    yield "JSON, one key of a map repeated", 200, "", "/map", JSON, filled("{", '"":0,', '"":"0"}')
    widest = filled("{", '"{}":0,', '"":0}')
    yield "JSON, the widest map", 200, "", "/map", JSON, widest
    yield "the same behind an extractor", 200, "", "/map/named", JSON, widest
    yield "the same with a map in both", 200, "", "/map/twice", JSON, widest
    named = filled('{"counts":{', '"{}":0,', '"":0}}')
    yield "the same under its name", 200, "", "/map/twice", JSON, named
    yield "JSON, unread members of an item", 400, "missing", "/order", JSON, filled('{"lines":[{', '"":0,', '"":0}]}')
    yield "JSON, unread nests", 400, "missing", "/text", JSON, filled('{"a":[', "[" * 62 + "]" * 62 + ",", "0]}")
    yield "JSON, text to split", 200, "", "/unique", JSON, filled('{"ids":"', "1,", '1"}')
    yield "form, JSON as text", 400, "missing", "/order", FORM, filled("lines=[", "{ },", "{}]")
    deep_keys = "".join(f"&{index}{'.a' * 63}=1" for index in range(9999))
    yield "form, 10,000 keys of 64 levels", 200, "", "/text", FORM, "text=x" + deep_keys
    yield "form, a charset that triples", 200, "", "/text", FORM + "; charset=cp1252", b"text=".ljust(BODY_LIMIT, b"\x80")
    yield "form, a huge index", 200, "", "/ids", FORM, "ids[999999999]=1"
    yield "XML, repeated elements", 200, "", "/ids", XML, filled("<r><ids>", "<i>1</i>", "</ids></r>")
    yield "XML, empty elements", 400, "missing", "/text", XML, filled("<r>", "<a/>", "</r>")
    yield "XML, attributes", 400, "missing", "/text", XML, filled("<r", ' a{}=""', "/>")
    yield "multipart, 10,000 parts", 200, "", "/ids", MULTIPART, multipart([("ids", "1".rjust(200))] * 10_000)
    files = [("docs", bytes(64 * 1024), "a")] * 256
    yield "multipart, 256 files of 64 KiB", 200, "", "/upload", MULTIPART, multipart([TOKEN, *files])
    yield "multipart, a 45 MiB file", 200, "", "/upload", MULTIPART, multipart([TOKEN, ("docs", bytes(45 * MIB), "a")])
    yield "multipart, 45 MiB in gzip", 200, "", "/upload", MULTIPART, gzip.compress(multipart([TOKEN, ("docs", bytes(45 * MIB), "a")])), GZIP
    zstd = {"content-encoding": "zstd"}
    yield "multipart, 45 MiB in zstd", 200, "", "/upload", MULTIPART, zstd_upload(23, 45 * MIB), zstd
    yield "a streamed upload of 300 MiB", 200, str(300 * MIB), "/stream", BYTES, bytes(300 * MIB)
    yield "the same without a length", 200, str(300 * MIB), "/stream", BYTES, chunked(bytes(300 * MIB))
    yield "40 MiB behind a filter", 200, str(40 * MIB), "/filtered", BYTES, bytes(40 * MIB)

    yield "zstd, a 128 MiB window", 400, "", "/upload", MULTIPART, zstd_upload(27, 49 * MIB), zstd
    yield "45 MiB of part names", 413, "body_limit", "/ids", MULTIPART, multipart([("n" * 4700, "")] * 10_000)
    yield "45 MiB in one part header", 400, "", "/ids", MULTIPART, multipart([("n" * 45 * MIB, "")])
    blobs = [("lines[]", "{" + '"":0,' * 13_000 + '"qty":"1"}', "blob")] * 256
    yield "16 MiB of files read as JSON", 413, "body_limit", "/order", MULTIPART, multipart([TOKEN, *blobs])
    yield "a false Content-Length", 413, "body_limit", "/ids", JSON, "{}", {"content-length": str(1 << 40)}
    yield "no Content-Length, 100 MiB", 413, "body_limit", "/ids", JSON, chunked(b" " * 100 * MIB)
    yield "no Content-Length, a 100 MiB file", 413, "upload_limit", "/upload", MULTIPART, chunked(multipart([("docs", bytes(100 * MIB), "a")]))
    yield "gzip that inflates to 400 MB", 413, "body_limit", "/ids", JSON, gzip.compress(b" " * 400_000_000), GZIP
    yield "50,000 levels of JSON", 400, "depth_limit", "/ids", JSON, "[" * 50_000 + "]" * 50_000
    yield "50,000 levels of brackets", 400, "depth_limit", "/ids", FORM, "ids" + "[a]" * 50_000 + "=1"
    yield "a million keys", 400, "field_limit", "/ids", FORM, "a&" * 1_000_000
    yield "500,000 parts", 400, "field_limit", "/ids", MULTIPART, multipart([("a", "")] * 500_000)
    yield "9,000 files", 400, "file_limit", "/upload", MULTIPART, multipart([("docs", "x", "a")] * 9000)


def main():
    failures = []
    print(f"{'request':36} status  peak MiB  added MiB      ms")
    for label, wanted, words, *request in cases():
        with Server(seconds=30) as server:
            post(server.connect(), "/text", FORM, "text=ready")
            before, started = server.memory("VmRSS"), time.monotonic()
            status, reply = post(server.connect(), *request)
            elapsed, peak = time.monotonic() - started, server.memory("VmHWM")
        print(f"{label:36} {status:6} {peak:9.1f} {peak - before:10.1f} {elapsed * 1000:7.0f}", flush=True)
        if status != wanted or words not in reply:
            failures.append(f"{label}: wanted {wanted} {words}, got {status} {reply[:200]}")
        if peak >= PEAK_MIB:
            failures.append(f"{label}: the peak is {peak:.1f} MiB")
        if peak - before >= ADDS_MIB.get(label, PEAK_MIB):
            failures.append(f"{label}: adds {peak - before:.1f} MiB")
    finish(failures)


if __name__ == "__main__":
    main()
