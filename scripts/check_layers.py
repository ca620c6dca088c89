#!/usr/bin/env python3
"""Checks the structure of the Rust source, tests apart.

- A module imports only from the layers before its own.
- No files import each other, directly or by way of others.
- No two types have one name.

A name counts as imported from the file that defines it, whatever re-exports it passes through.
The source is read by patterns, so it must be formatted by `cargo fmt`.
"""

import graphlib
import re
import sys
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
SOURCE = ROOT / "src"
# A module of the crate that lies outside src/.
VALIDATION = ROOT / "validation"

LAYERS = [
    *["error", "rules", "text", "vector", "warning", "memory"],
    *["linalg", "material", "element", "path", "mesh", "model", "analysis", "shapes", "formats"],
    *["case", "design", "report", "run", "sweep", "validation", "cli", "binding"],
]
# Imports that the order would allow: the path follower knows no shell, and a format no geometry.
BARRED = {("path", "material"), ("path", "element"), ("formats", "shapes")}

# A module or an item, as the parts of its path; the crate's root is the empty one.
RustPath = tuple[str, ...]

# Only one of these is compiled, so they may define the same names.
ALTERNATIVES = {("formats", "hdf5", "pure"), ("formats", "hdf5", "reference")}

VISIBILITY = r"pub(?:\([\w :]+\))? "
COMMENT_OR_STRING = re.compile(r"""'\\?"'|//[^\n]*|r#".*?"#|"(?:\\.|[^"\\])*\"""", re.DOTALL)
INLINE_MODULE = re.compile(r"^mod \w+ \{$.*?^\}$", re.DOTALL | re.MULTILINE)
# A module or a statement that only tests have.
TEST_CODE = re.compile(
    rf"#\[cfg\(test\)\]\n(?:{INLINE_MODULE.pattern}|[^;{{}}]*;)", re.DOTALL | re.MULTILINE
)
TEST_FILE = re.compile(rf"#\[cfg\(test\)\]\n(?:{VISIBILITY})?mod (\w+);")
USE = re.compile(rf"({VISIBILITY})?\buse ([^;<]+);")
QUALIFIED_NAME = re.compile(r"\b[a-z_]\w*(?:::\w+)+")
# At the top of a file: a definition, or a macro that makes one, as in `load! { Shear { .. } }`.
TYPE = re.compile(
    rf"^(?:(?:{VISIBILITY})?(?:struct|enum|trait|type) |\w+! \{{\s+(?=\w+ \{{))([A-Z]\w*)",
    re.MULTILINE,
)


def module_of(file: Path) -> RustPath:
    parts = file.relative_to(SOURCE if SOURCE in file.parents else ROOT).with_suffix("").parts
    return parts[:-1] if parts[-1] in ("mod", "lib") else parts


def spelt(path: RustPath) -> str:
    return "::".join(path)


def read_modules() -> dict[RustPath, str]:
    """The code of each module of the library, without comments, strings and tests."""
    files = sorted({*SOURCE.rglob("*.rs"), *VALIDATION.rglob("*.rs")} - {SOURCE / "main.rs"})
    code = {module_of(file): COMMENT_OR_STRING.sub("", file.read_text("utf-8")) for file in files}
    tests = [(*module, name) for module, text in code.items() for name in TEST_FILE.findall(text)]
    return {
        module: flattened(TEST_CODE.sub("", text))
        for module, text in code.items()
        if not any(module[: len(test)] == test for test in tests)
    }


def flattened(code: str) -> str:
    """Drops `use super::` from a module within the file, where that means the file itself."""
    return INLINE_MODULE.sub(lambda module: re.sub(r"use super::[^;]*;", "", module[0]), code)


def leaves(tree: str) -> Iterator[tuple[RustPath, str]]:
    """Each path of a `use` tree such as `a::{self, b as c}`, with the name that it is given."""
    prefixes: list[RustPath] = [()]
    path: RustPath = ()
    for token in [*re.findall(r"\bas \w+|\w+|[{},*]", tree), ","]:
        whole = prefixes[-1] + (() if path == ("self",) else path)
        if token == "{":
            prefixes.append(whole)
        elif token.startswith("as "):
            yield whole, token.removeprefix("as ")
        elif token in ("}", ","):
            if path:
                yield whole, whole[-1]
            if token == "}":
                prefixes.pop()
        else:
            path += (token,)
            continue
        path = ()


class Crate:
    """The modules of the library, and the paths that each mentions."""

    def __init__(self, code: dict[RustPath, str]) -> None:
        # For each module, the path that each name in its `use` lines stands for.
        self.aliases: dict[RustPath, dict[str, RustPath]] = {module: {} for module in code}
        self.mentions: dict[RustPath, list[RustPath]] = {}
        for module, text in code.items():
            body = re.sub(VISIBILITY, "", USE.sub("", text))
            mentions = [tuple(name.split("::")) for name in QUALIFIED_NAME.findall(body)]
            for public, tree in USE.findall(text):
                for path, name in leaves(tree):
                    self.aliases[module][name] = path
                    # A re-export is no import, unless the file uses the name itself.
                    if not public or re.search(rf"\b{re.escape(name)}\b", body):
                        mentions.append(path)
            self.mentions[module] = mentions

    def definer(self, module: RustPath, path: RustPath) -> RustPath | None:
        """The module that defines what a path means in `module`; None if another crate does."""
        is_child = (*module, path[0]) in self.aliases
        if not is_child and path[0] not in ("crate", "self", "super", *self.aliases[module]):
            return None
        for i, part in enumerate(path):
            alias = self.aliases[module].get(part)
            if part == "crate":
                module = ()
            elif part == "super":
                module = module[:-1]
            elif (*module, part) in self.aliases:
                module = (*module, part)
            elif alias and alias[0] != part:
                return self.definer(module, alias + path[i + 1 :])
            elif part != "self":
                break
        return module

    def imports(self) -> dict[RustPath, set[RustPath]]:
        """The other modules that each module takes names from."""
        imports = {}
        for module, paths in self.mentions.items():
            definers = (self.definer(module, path) for path in paths)
            if module:
                imports[module] = {other for other in definers if other and other != module}
        return imports


def upward_imports(imports: dict[RustPath, set[RustPath]]) -> Iterator[str]:
    for name in sorted({module[0] for module in imports} - set(LAYERS)):
        yield f"{name} is in no layer; add it to LAYERS and to docs/code.md"
    rank = {name: i for i, name in enumerate(LAYERS)}
    for module, others in imports.items():
        for other in sorted(others):
            later = rank.get(other[0], 0) > rank.get(module[0], len(LAYERS))
            if later or (module[0], other[0]) in BARRED:
                yield f"{spelt(module)} may not import from {spelt(other)}"


def cycles(imports: dict[RustPath, set[RustPath]]) -> Iterator[str]:
    """Cuts each cycle that it finds, to look for the next."""
    graph = {module: sorted(others) for module, others in imports.items()}
    while True:
        try:
            graphlib.TopologicalSorter(graph).prepare()
            return
        except graphlib.CycleError as error:
            cycle = error.args[1][::-1]
            yield "these import each other: " + " -> ".join(map(spelt, cycle))
            graph[cycle[0]].remove(cycle[1])


def shared_names(code: dict[RustPath, str]) -> Iterator[str]:
    definers: defaultdict[str, set[RustPath]] = defaultdict(set)
    for module, text in code.items():
        for name in TYPE.findall(text):
            definers[name].add(module)
    for name, modules in sorted(definers.items()):
        # A module may alias `Result` for its own error, as is the custom.
        if len(modules) > 1 and modules != ALTERNATIVES and name != "Result":
            yield f"{name} names a type in each of {', '.join(map(spelt, sorted(modules)))}"


def main() -> int:
    code = read_modules()
    imports = Crate(code).imports()
    faults = [*upward_imports(imports), *cycles(imports), *shared_names(code)]
    print("\n".join(faults) or f"{len(imports)} files keep to their layers")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
