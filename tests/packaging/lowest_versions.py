"""Reads `cargo metadata`, and prints each dependency of the two crates, pinned to its lower bound."""

import json
import sys

pins = set()
for package in json.load(sys.stdin)["packages"]:
    if package["name"].startswith("actix-controller"):
        for dependency in package["dependencies"]:
            if dependency["kind"] is None and dependency["source"]:
                lowest = ".".join([*dependency["req"].lstrip("^").split("."), "0", "0"][:3])
                pins.add(f'{dependency["name"]} = {{ version = "={lowest}", default-features = false }}')
print(*sorted(pins), sep="\n")
