#!/usr/bin/env python3
"""Runs every example and every command in the manual, and checks its links and its coverage.

Each page gets an empty folder with meshes/ and scripts/ in it. Its `sh` and `python` blocks run
there in order, and a block that opens as ```json title="NAME" is first saved as NAME.
"""

import json
import os
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

from solver import ROOT, parser

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r'^```(\w*)(?: title="(.+?)")?\n(.*?)^```$', re.MULTILINE | re.DOTALL)
TIME_LIMIT = 900

# Commands that are not run as written: a pattern, and what replaces it.
SHORTENED = [
    # Other stages build, test and install, solve all the reference problems, and run Slurm.
    (r"^(\w+=\S+ )?(cargo|pip|\.ci/run)\b.*", ""),
    (r"^postbuckle validate$", "postbuckle validate ebplate"),
    (r" --submit\b", " --slurm"),
    # Measurements take minutes or need another solver, so they only show that they start.
    (r"^(python3? )?scripts/(?!plot_results)(\w+\.py).*", r"python scripts/\2 --help"),
]


def prose(page: Path) -> str:
    return BLOCK.sub("", page.read_text())


def anchors(page: Path) -> set[str]:
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def link_faults() -> Iterator[str]:
    linked = {PAGES[0]}
    for page in PAGES:
        for name, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose(page)):
            target = (page.parent / name).resolve() if name else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                yield f"{page.name}: the link to {name}#{anchor} is broken"
            if page == PAGES[0]:
                linked.add(target)
        for name in re.findall(r"\b(?:meshes|scripts|src|validation)/[\w/-]+\.\w+", prose(page)):
            if not (ROOT / name).exists():
                yield f"{page.name}: there is no {name}"
    yield from (f"README.md does not link to {page.name}" for page in PAGES if page not in linked)


def schema_words(schema: Any) -> Iterator[str]:
    """Every key of a JSON Schema, and every name that a key may take."""
    if isinstance(schema, dict):
        yield from schema.get("properties", {})
        yield from (name for name in [schema.get("const"), *schema.get("enum", [])] if name)
        schema = list(schema.values())
    if isinstance(schema, list):
        for part in schema:
            yield from schema_words(part)


def input_words(postbuckle: str) -> set[str]:
    """The keys of cases and studies, the commands and their flags."""

    def output(*arguments: str) -> str:
        return subprocess.check_output([postbuckle, *arguments], text=True)

    words = set(schema_words([json.loads(output("schema", of)) for of in ("case", "study")]))
    for command in set(re.findall(r"^  ([a-z]+)  ", output("--help"), re.MULTILINE)) - {"help"}:
        flags = re.findall(r"^ +(?:-\w, )?(--[\w-]+)", output(command, "--help"), re.MULTILINE)
        words |= {command, *flags}
    return words


def summary_words(value: Any) -> Iterator[str]:
    """The keys of a summary, but for those that the user or a hand method names."""
    if isinstance(value, dict):
        yield from value
        named = ("probes", "predictions", "reactions", "cuts")
        value = [part for key, part in value.items() if key not in named]
    if isinstance(value, list):
        for part in value:
            yield from summary_words(part)


def warning_codes() -> set[str]:
    sources = (file.read_text() for file in (ROOT / "src").rglob("*.rs"))
    return {code for text in sources for code in re.findall(r'warning!\(\s*"([\w-]+)"', text)}


def undocumented(words: set[str]) -> Iterator[str]:
    code = " ".join(span for page in PAGES for span in re.findall(r"`([^`]+)`", prose(page)))
    for word in sorted(words):
        if not re.search(rf"(?<![\w-]){re.escape(word)}(?![\w-])", code):
            yield f"the manual does not describe `{word}`"


def shortened(line: str) -> str:
    command = line.split(" #")[0].strip()
    for pattern, replacement in SHORTENED:
        command = re.sub(pattern, replacement, command)
    return command


def script_of(page: Path) -> str:
    """A shell script that does what a reader of the page would."""
    lines = []
    for language, name, text in BLOCK.findall(page.read_text()):
        if name:
            lines.append(f"cat >{name} <<'END'\n{text}END")
        elif language == "python":
            lines.append(f"python - <<'END'\n{text}END")
        elif language == "sh":
            lines += map(shortened, text.replace("\\\n", " ").splitlines())
    return "\n".join(lines).strip()


def script_for(example: Path) -> str:
    command = "sweep" if "case" in json.loads(example.read_text()) else "run"
    return f"postbuckle {command} meshes/{example.name} "


def follow(name: str, script: str, postbuckle: str) -> tuple[list[str], set[str]]:
    """The faults of a script, and the keys of the summaries that it leaves."""
    start = time.monotonic()
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        for shared in ("meshes", "scripts"):
            (folder / shared).symlink_to(ROOT / shared)
        (folder / "bin").mkdir()
        (folder / "bin/postbuckle").symlink_to(postbuckle)
        path = os.pathsep.join([f"{folder}/bin", str(Path(sys.executable).parent), os.defpath])
        run = subprocess.run(
            ["timeout", str(TIME_LIMIT), "bash", "-euxo", "pipefail", "-c", script],
            cwd=folder,
            env=os.environ | {"PATH": path, "RAYON_NUM_THREADS": "1"},
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            check=False,
        )
        summaries = [json.loads(file.read_text()) for file in folder.glob("*/summary.json")]
    print(f"{time.monotonic() - start:6.1f} s  {name}", flush=True)
    faults = [f"{name} exits with {run.returncode}:\n{run.stdout[-2000:]}"]
    return faults if run.returncode else [], set(summary_words(summaries))


def main() -> int:
    arguments = parser(__doc__)
    arguments.add_argument("only", nargs="*", help="run only the files whose paths contain these")
    given = arguments.parse_args()
    scripts = {page: script_of(page) for page in PAGES}
    scripts |= {file: script_for(file) for file in sorted((ROOT / "meshes").glob("*.json"))}
    named = {str(file.relative_to(ROOT)): script for file, script in scripts.items() if script}
    chosen = [name for name in named if any(part in name for part in given.only or [""])]

    faults, words = list(link_faults()), input_words(given.postbuckle) | warning_codes()
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        for found, keys in pool.map(lambda it: follow(it, named[it], given.postbuckle), chosen):
            faults += found
            words |= keys
    faults += undocumented(words)
    print("\n".join(faults) or "The manual's links, keys and commands are sound.")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
