"""Stops runs, sweeps and job scripts at random moments, by kills and by single or doubled signals.

Nothing may crash, no step that was reported may be lost, and no result may change. Linux only.
"""

import csv
import json
import os
import random
import re
import shutil
import subprocess
import tempfile
import time
from collections import Counter
from pathlib import Path
from signal import SIGINT, SIGKILL, SIGTERM, SIGUSR1, Signals
from typing import Any

import h5py

from solver import ROOT, Json, parser

SIGNALS = [SIGTERM, SIGTERM, SIGUSR1, SIGKILL]
# Past its last requeueing, a task does not call on Slurm.
TASK = os.environ | {"SLURM_ARRAY_TASK_ID": "1", "SLURM_RESTART_COUNT": "1000"}
# The stops that found their process still at work.
STOPS: Counter[str] = Counter()


def summary_of(folder: Path) -> Json:
    summary: Json = json.loads((folder / "summary.json").read_text())
    del summary["timings"]
    return summary


def results_of(folder: Path) -> list[Any]:
    """Every number that a run wrote, timings apart, to the last bit."""
    arrays: dict[str, Any] = {}

    def keep(name: str, item: Any) -> None:
        if isinstance(item, h5py.Dataset):
            arrays[name] = list(item) if item.dtype.kind == "O" else item[:].tobytes()

    with h5py.File(folder / "results.hdf") as file:
        file.visititems(keep)
    # This sum covers the summary's timings.
    del arrays["checksums/model"]
    return [summary_of(folder), (folder / "path.csv").read_text(), arrays]


def timed(command: list[str]) -> float:
    start = time.perf_counter()
    subprocess.run(command, capture_output=True, check=True)
    return time.perf_counter() - start


def has_begun(process: subprocess.Popen[str]) -> bool:
    """Until its first instruction, any program is killed by SIGTERM."""
    masks = re.findall(r"Sig(?:Blk|Cgt):\s*(\w+)", Path(f"/proc/{process.pid}/status").read_text())
    return any(int(mask, 16) >> (SIGTERM - 1) & 1 for mask in masks) or process.poll() is not None


def stop(command: list[str], seconds: float, signals: list[Signals]) -> tuple[int, str]:
    """Signals a command within so many seconds, and returns its exit status and its log."""
    sent = random.choices(signals, k=random.choice([1, 2]))
    with subprocess.Popen(
        command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True, env=TASK,
        start_new_session=True,
    ) as process:  # fmt: skip
        while not has_begun(process):
            time.sleep(0.0002)
        time.sleep(random.uniform(0, seconds))
        for signal in sent if process.returncode is None else []:
            # A scheduler signals the script alone or its whole group, but kills all of it.
            send = os.killpg if signal == SIGKILL or random.random() < 0.5 else os.kill
            send(process.pid, signal)
            time.sleep(random.choice([0, random.uniform(0, 0.005)]))
        log = process.communicate(timeout=120)[1]
    allowed = [0, 3, -SIGKILL] if SIGKILL in sent else [0, 3]
    assert process.returncode in allowed, f"{sent} gave {process.returncode}:\n{log}"
    if process.returncode:
        STOPS["doubled" if len(sent) > 1 else sent[0].name] += 1
    return process.returncode, log


def stop_runs(postbuckle: str, case: Path, scratch: Path, count: int) -> None:
    clean, out, copy = (scratch / f"{case.stem}-{name}" for name in ["clean", "out", "copy"])
    run = [postbuckle, "run", str(case), "--threads", "2", "--resume", "--out"]
    seconds = timed([*run, str(clean)])
    expected, goal = results_of(clean), STOPS.total() + count
    while STOPS.total() < goal:
        shutil.rmtree(out, ignore_errors=True)
        reported = 0
        while (ended := stop([*run, str(out)], 0.6 * seconds, [*SIGNALS, SIGINT]))[0]:
            status, log = ended
            reported += sum(line.startswith("load factor") for line in log.splitlines())
            if status == 3:
                path = summary_of(out)["path"]
            elif reported and (out / "restart.record").exists() and is_unfinished(out):
                # In a copy, so that the run itself resumes from just what the kill left.
                shutil.rmtree(copy, ignore_errors=True)
                timed([postbuckle, "recover", str(shutil.copytree(out, copy))])
                path = summary_of(copy)["path"]
            else:
                continue
            assert len(path) >= reported, "a step that was reported is lost"
            assert path == expected[0]["path"][: len(path)]
        assert results_of(out) == expected, f"{case.name} gave another result"
        assert sorted(os.listdir(out)) == sorted(os.listdir(clean))


def is_unfinished(folder: Path) -> bool:
    return not (folder / "summary.json").exists() or summary_of(folder)["status"] != "completed"


def rows_of(folder: Path) -> list[Any]:
    with (folder / "results.csv").open(newline="") as table:
        rows = list(csv.DictReader(table))
    return [(row | {"seconds": ""}, results_of(folder / row["folder"])) for row in rows]


def stop_sweeps(postbuckle: str, case: Path, scratch: Path, count: int, script: bool) -> None:
    vary = {"geometry.thickness": [6, 7, 8], "imperfections.0.amplitude": [0.8, 4]}
    study, clean, out = scratch / "study.json", scratch / f"clean-{script}", scratch / "study-out"
    study.write_text(json.dumps({"case": str(case), "vary": vary}))
    sweep = [postbuckle, "sweep", str(study), "--threads", "2", "--out"]
    seconds = timed([*sweep, str(clean)])
    command = ["sh", str(out / "slurm/array.sh")] if script else [*sweep, str(out)]
    expected, goal = rows_of(clean), STOPS.total() + count
    while STOPS.total() < goal:
        shutil.rmtree(out, ignore_errors=True)
        if script:
            timed([*sweep, str(out), "--slurm", "--tasks", "1"])
        finished: dict[Path, int] = {}
        steps: dict[Path, int] = {}
        while stop(command, 0.4 * seconds, SIGNALS)[0]:
            for file in out.glob("*/summary.json"):
                before, steps[file] = steps.get(file, 0), len(summary_of(file.parent)["path"])
                assert steps[file] >= before, "a step that was written is lost"
                if not is_unfinished(file.parent):
                    finished.setdefault(file, file.stat().st_mtime_ns)
        assert all(it.stat().st_mtime_ns == then for it, then in finished.items()), "done twice"
        if script:
            timed([*sweep, str(out), "--gather"])
        assert rows_of(out) == expected, "the sweep gave another result"


def coarse(example: str, scratch: Path) -> Path:
    """On a coarse mesh, more of the stops fall in starting, ordering and writing."""
    case = json.loads((ROOT / "meshes" / example).read_text())
    case["mesh"] = {"element": "mitc9", "divisions": [2, 2]}
    (scratch / example).write_text(json.dumps(case))
    return scratch / example


def main() -> None:
    arguments = parser(__doc__)
    arguments.add_argument(
        "--kills", type=int, default=1000, help="at least, of all kinds together"
    )
    arguments.add_argument("--seed", type=int, default=1)
    arguments.add_argument("cases", type=Path, nargs="*", help="default: some of the examples")
    options = arguments.parse_args()
    random.seed(options.seed)
    postbuckle, third = options.postbuckle, -(-options.kills // 3)
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        plate = coarse("plate.json", scratch)
        cases = options.cases or [plate, coarse("hinged-roof.json", scratch)]
        for case in cases:
            stop_runs(postbuckle, case, scratch, -(-third // len(cases)))
        for script in [False, True]:
            stop_sweeps(postbuckle, plate, scratch, third, script)
    kinds = ", ".join(f"{count} {kind}" for kind, count in sorted(STOPS.items()))
    print(f"{STOPS.total()} stops ({kinds}) crashed, lost and changed nothing")


if __name__ == "__main__":
    main()
