"""Runs the program as a black box."""

import json
import os
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

from .model import Model, need
from .shapes import Json
from .writing import files

# Far more than any of these cases needs; a run that takes longer has failed.
TIMEOUT = 60
# Making and removing a run's files on a disk takes as long as solving it.
SCRATCH = "/dev/shm" if os.access("/dev/shm", os.W_OK) else None
# What not every version has: a definition in the schema, and a word that it then holds.
FEATURES = {
    "pinned": ("SupportKind", '"pinned"'),
    "turns": ("Support", '"turns"'),
    "name": ("Support", '"name"'),
    "normal": ("Support", '"normal"'),
    "side": ("Pressure", '"side"'),
    "resistance": ("DesignOptions", '"slenderness"'),
    "auto": ("Imperfection", '"auto"'),
    "cylinder": ("Geometry", '"cylinder"'),
}


@dataclass(frozen=True)
class Run:
    model: Model
    # That of the program, or one with only a `status` of "refused" or "crashed" and a `message`.
    summary: Json

    @property
    def status(self) -> str:
        return str(self.summary["status"])

    @property
    def message(self) -> str:
        return " ".join(self.summary.get("message", "").split())


@dataclass(frozen=True)
class Program:
    path: str
    features: frozenset[str]

    @classmethod
    def at(cls, path: str) -> "Program":
        schema = json.loads(subprocess.check_output([path, "schema"]))
        parts = {name: json.dumps(part) for name, part in schema["$defs"].items()}
        # The schema may hold a load's keys in its own definition or in that of all loads.
        parts["Pressure"] = parts.get("Pressure", "") + parts["Load"]
        found = {name for name, (part, word) in FEATURES.items() if word in parts[part]}
        return cls(path, frozenset(found | ({"cuts"} & schema["properties"].keys())))

    def run(self, model: Model, keep: Path | None) -> Run:
        """Solves a model, in a folder that stays if it is given."""
        need(model.words() & {*FEATURES, "cuts"} <= self.features)
        return Run(model, self.summary(files(model, self.features), keep))

    def summary(self, texts: dict[str, str], keep: Path | None) -> Json:
        """Solves the `case.json` among these files."""
        with tempfile.TemporaryDirectory(dir=SCRATCH) as scratch:
            folder = keep or Path(scratch)
            folder.mkdir(parents=True, exist_ok=True)
            for name, text in texts.items():
                (folder / name).write_text(text)
            command = [self.path, "run", "case.json", "--json", "--quiet", "--threads", "1"]
            try:
                run = subprocess.run(
                    command,
                    cwd=folder,
                    capture_output=True,
                    text=True,
                    timeout=TIMEOUT,
                    check=False,
                )
            except subprocess.TimeoutExpired:
                return {"status": "crashed", "message": f"no end in {TIMEOUT} s"}
        if run.returncode in (0, 1) and run.stdout:
            return dict(json.loads(run.stdout))
        status = "refused" if run.returncode in (1, 2) else "crashed"
        return {"status": status, "message": run.stderr.strip().split("error: ")[-1]}
