"""Follows the tutorial as a reader does: each step edits the project, builds it and calls it."""

import re
import shutil
import subprocess
import textwrap
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from transcript import blocks, differences, free_port, serving


def items(code: str) -> dict[str, str]:
    """The imports and the top-level items of formatted code, each under its kind and name."""
    found = {}
    for item in re.split(r"\n\n(?=\S)", code.strip()):
        if item.startswith("use "):
            found.update((line, line) for line in item.splitlines())
        else:
            found[re.findall(r"^(?:async )?((?:struct|enum|impl|fn) \w+)", item, flags=re.M)[0]] = item
    return found


@dataclass
class Program:
    """The reader's `main.rs`. An item or a method replaces the one of its name, or else is added."""

    others: dict[str, str] = field(default_factory=dict)
    controller_head: str = ""
    methods: dict[str, str] = field(default_factory=dict)

    def edit(self, code: str) -> "Program":
        for name, item in items(code).items():
            if item.startswith("#[controller"):
                self.controller_head, _, body = item.removesuffix("}").partition("{\n")
                self.methods = items(textwrap.dedent(body))
            elif re.match(r"#\[(get|post)", item):
                self.methods[name] = item
            else:
                self.others[name] = item
        return self

    def source(self) -> str:
        controller = [self.controller_head + "{", *self.methods.values(), "}"]
        return "\n".join([*self.others.values(), *controller])


def follow(checkout: Path, scratch: Path, target: Path) -> Iterator[tuple[str, list[str]]]:
    """Gives the name of each step, with what differed from the tutorial."""
    (scratch / "actix-controller").symlink_to(checkout)
    subprocess.run(["cargo", "new", "--quiet", "--vcs", "none", "notes"], cwd=scratch, check=True)
    project, program, port = scratch / "notes", Program(), free_port()
    # With the workspace's versions, most dependencies are built already.
    shutil.copy(checkout / "Cargo.lock", project)
    steps, _, whole = (checkout / "docs/tutorial.md").read_text().partition("\n## The whole program")
    for step in steps.split("\n## ")[1:]:
        for language, text in blocks(step):
            if language == "toml":
                manifest = project / "Cargo.toml"
                manifest.write_text(manifest.read_text().replace("[dependencies]\n", text))
            elif language == "rust,ignore":
                program.edit(text)
            elif language == "console":
                (project / "src/main.rs").write_text(program.source().replace(":8080", f":{port}"))
                subprocess.run(["cargo", "rustc", "--quiet", "--", "-D", "warnings"], cwd=project, check=True)
                with serving([str(target / "debug/notes")], port):
                    yield step.partition("\n")[0], differences(text, port, project)
    is_whole = Program().edit(blocks(whole)[0][1]) == program
    yield "the whole program", [] if is_whole else ["It is not what the steps lead to."]
