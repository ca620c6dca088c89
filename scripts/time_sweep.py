"""Times a sweep of small buckling cases: overhead for each case, memory, and gain from two cores."""

import csv
import json
import os
import subprocess
import tempfile
import time
from pathlib import Path

from solver import parser

CASE = {
    "material": {"E": 210000, "nu": 0.3},
    "geometry": {"type": "plate", "length": 1000, "width": 1000, "thickness": 8},
    "mesh": {"divisions": [4, 4]},
    "supports": [{"on": "edges", "type": "simple"}],
    "loads": [{"type": "compression", "stress": 100}],
    "analysis": {"type": "buckling", "modes": 1},
}


def peak_memory(process: subprocess.Popen[bytes]) -> float:
    """Waits for the process, and returns its most MB. getrusage would count Python's too."""
    kilobytes = 0
    while process.poll() is None:
        for line in Path(f"/proc/{process.pid}/status").read_text().splitlines():
            kilobytes = int(line.split()[1]) if line.startswith("VmHWM") else kilobytes
        time.sleep(0.01)
    assert process.returncode == 0
    return kilobytes / 1024


def measure(postbuckle: str, folder: Path, cases: int, threads: int, keep: str) -> float:
    """Prints a row, and returns the seconds. Overhead is all that is not inside an analysis."""
    vary = {"geometry.length": {"from": 700, "to": 1400, "count": cases}}
    folder.mkdir()
    (folder / "study.json").write_text(json.dumps({"case": CASE, "vary": vary, "keep": keep}))
    command = [postbuckle, "sweep", "study.json", "--quiet", "--threads", str(threads)]
    os.sync()
    start = time.perf_counter()
    megabytes = peak_memory(subprocess.Popen(command, cwd=folder, stdout=subprocess.DEVNULL))
    seconds = time.perf_counter() - start
    with (folder / "study.out/results.csv").open(newline="") as table:
        solving = sum(float(row["seconds"]) for row in csv.DictReader(table))
    each, overhead = 1000 * solving / cases, 1000 * (threads * seconds - solving) / cases
    print(f"{cases:6} {threads:7} {seconds:8.2f} {each:11.2f} {overhead:11.2f} {megabytes:7.1f}")
    return seconds


def main() -> None:
    arguments = parser(__doc__)
    arguments.add_argument("--cases", type=int, default=10000)
    arguments.add_argument("--keep", choices=["fields", "summary"], default="fields")
    options = arguments.parse_args()
    print(" cases threads  seconds analysis/ms overhead/ms peak/MB")
    with tempfile.TemporaryDirectory() as scratch:
        sizes = [(options.cases // 10, 1), (options.cases, 1), (options.cases, 2)]
        _, one, two = (
            measure(options.postbuckle, Path(scratch, str(i)), cases, threads, options.keep)
            for i, (cases, threads) in enumerate(sizes)
        )
    print(f"two threads are {one / two:.2f} times faster than one")


if __name__ == "__main__":
    main()
