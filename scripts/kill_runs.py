"""Kills runs and sweeps at random moments, and checks that no step is lost and no result changes."""

import csv
import json
import random
import shutil
import subprocess
import tempfile
import time
from pathlib import Path
from typing import Any

import h5py

from solver import ROOT, Json, parser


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


def kill_after(command: list[str], seconds: float) -> str | None:
    """The log of the killed command, or None if it ended well before its time."""
    with tempfile.TemporaryFile("w+") as log:
        process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=log)
        time.sleep(seconds)
        process.kill()
        status = process.wait()
        log.seek(0)
        assert status <= 0, log.read()
        return log.read() if status else None


def kill_run(postbuckle: str, case: Path, scratch: Path, kills: int) -> None:
    clean, out, copy = (scratch / f"{case.stem}-{name}" for name in ["clean", "out", "copy"])
    run = [postbuckle, "run", str(case), "--threads", "1", "--resume", "--out"]
    seconds = timed([*run, str(clean)])
    expected = results_of(clean)
    while kills > 0:
        shutil.rmtree(out, ignore_errors=True)
        reported = 0
        while (log := kill_after([*run, str(out)], random.uniform(0, 0.6 * seconds))) is not None:
            kills -= 1
            reported += log.count("load factor")
            if (
                reported
                and (out / "restart.record").exists()
                and not (out / "summary.json").exists()
            ):
                # In a copy, so that the run itself resumes from just what the kill left.
                shutil.rmtree(copy, ignore_errors=True)
                timed([postbuckle, "recover", str(shutil.copytree(out, copy))])
                path = results_of(copy)[0]["path"]
                assert len(path) >= reported, "a step that was reported is lost"
                assert path == expected[0]["path"][: len(path)]
        assert results_of(out) == expected, f"{case.name} gave another result"
        assert sorted(file.name for file in out.iterdir()) == sorted(
            f.name for f in clean.iterdir()
        )


def rows_of(folder: Path) -> list[Any]:
    with (folder / "results.csv").open(newline="") as table:
        rows = list(csv.DictReader(table))
    return [(row | {"seconds": ""}, results_of(folder / row["folder"])) for row in rows]


def kill_sweep(postbuckle: str, scratch: Path, kills: int) -> None:
    vary = {"geometry.thickness": [6, 7, 8], "imperfections.0.amplitude": [0.1, 0.8, 2, 4]}
    study = scratch / "study.json"
    study.write_text(json.dumps({"case": str(ROOT / "meshes/plate.json"), "vary": vary}))
    sweep, out = [postbuckle, "sweep", str(study), "--threads", "2", "--out"], scratch / "study-out"
    seconds = timed([*sweep, str(scratch / "study-clean")])
    expected = rows_of(scratch / "study-clean")
    while kills > 0:
        shutil.rmtree(out, ignore_errors=True)
        finished: dict[Path, int] = {}
        while kill_after([*sweep, str(out)], random.uniform(0, 0.5 * seconds)) is not None:
            kills -= 1
            finished = {it: it.stat().st_mtime_ns for it in out.glob("*/summary.json")} | finished
        assert all(it.stat().st_mtime_ns == then for it, then in finished.items()), "done twice"
        assert rows_of(out) == expected, "the sweep gave another result"


def main() -> None:
    arguments = parser(__doc__)
    arguments.add_argument("--kills", type=int, default=100, help="at least, in runs and in sweeps")
    arguments.add_argument("--seed", type=int, default=1)
    arguments.add_argument("cases", type=Path, nargs="*", help="default: some of the examples")
    options = arguments.parse_args()
    random.seed(options.seed)
    cases = options.cases or [ROOT / "meshes" / f"{name}.json" for name in ["plate", "hinged-roof"]]
    with tempfile.TemporaryDirectory() as scratch:
        for case in cases:
            kill_run(options.postbuckle, case, Path(scratch), -(-options.kills // len(cases)))
        kill_sweep(options.postbuckle, Path(scratch), options.kills)
    print(f"{options.kills} kills of runs and {options.kills} of sweeps lost and changed nothing")


if __name__ == "__main__":
    main()
