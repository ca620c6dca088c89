"""Checks that ParaView itself, through its pvpython, shows the peak or the last state of a run.

Needs Debian's python3-paraview, or any ParaView's pvpython on the PATH.
"""

import json
import subprocess
import tempfile
from math import isclose
from pathlib import Path

from solver import ROOT, Json, parser, program

# Warps each file by a field as the manual says to, and notes how far its points have moved.
IN_PARAVIEW = """
import json, math, sys
from paraview import servermanager, simple

moved = []
for file, field in json.loads(sys.argv[1]):
    reader = simple.OpenDataFile(file)
    warp = simple.WarpByVector(Input=reader, Vectors=["POINTS", field])
    flat, warped = servermanager.Fetch(reader), servermanager.Fetch(warp)
    points = range(flat.GetNumberOfPoints())
    moved.append(max(math.dist(flat.GetPoint(i), warped.GetPoint(i)) for i in points))
with open(sys.argv[2], "w") as out:
    json.dump({"version": str(simple.GetParaViewVersion()), "moved": moved}, out)
"""
MANY = f"analysis.load_factors={[step / 100 for step in range(1, 46)]}"
# An example and its settings: plain, with a peak, with some steps only, and compressed.
RUNS = [
    ["plate.json"],
    ["hinged-roof.json"],
    ["hinged-roof.json", 'output={"fields": ["displacement"], "steps": []}'],
    ["plate.json", 'mesh={"element": "mitc9", "divisions": [24, 24]}', MANY],
]


def main() -> None:
    arguments = parser(__doc__)
    arguments.add_argument("--pvpython", type=program, default="pvpython")
    options = arguments.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        views, expected = [], []
        for number, (example, *settings) in enumerate(RUNS):
            out = f"{scratch}/{number}"
            command = [options.postbuckle, "run", ROOT / "meshes" / example, "--out", out]
            command += ["--json", "--quiet", *(f"--set={setting}" for setting in settings)]
            summary: Json = json.loads(subprocess.check_output(command))
            state = "peak" if "peak" in summary else "last"
            views.append([f"{out}/results.hdf", f"{state}_displacement"])
            expected.append(summary.get("peak", summary["path"][-1])["max_displacement"])
        script, answer = Path(scratch, "view.py"), Path(scratch, "seen.json")
        script.write_text(IN_PARAVIEW)
        command = [options.pvpython, script, json.dumps(views), answer]
        ran = subprocess.run(command, capture_output=True, text=True, check=False)
        assert ran.returncode == 0 and "ERR|" not in ran.stderr, ran.stderr
        seen = json.loads(answer.read_text())
    for run, moved, largest in zip(RUNS, seen["moved"], expected, strict=True):
        assert largest > 0 and isclose(moved, largest, rel_tol=1e-3), (run, moved, largest)
    print(f"ParaView {seen['version']} shows the peak or last state of {len(RUNS)} runs")


if __name__ == "__main__":
    main()
