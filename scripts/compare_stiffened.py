#!/usr/bin/env python3
"""Solves the stiffened plates of validation/calculix.json with CalculiX, by way of `export`.

Prints its lowest buckling factor beside the recorded one and beside ours.
"""

import json
import re
import subprocess
import sys
import tempfile
from pathlib import Path

import solver


def calculix(postbuckle: str, ccx: str, case: solver.Json) -> float:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "case.json").write_text(json.dumps(case))
        for command in ([postbuckle, "export", "case.json", "--out", "."], [ccx, "calculix"]):
            subprocess.run(command, cwd=folder, stdout=subprocess.DEVNULL, check=True)
        deck, results = (Path(folder, f"calculix.{end}").read_text() for end in ("inp", "dat"))
    scale = re.search(r"buckling factors by (\S+),", deck)
    factor = re.search(r"^ +1 +(\S+)$", results, re.MULTILINE)
    if not (scale and factor):
        sys.exit("CalculiX gave no buckling factor.")
    return float(scale[1]) * float(factor[1])


def main() -> None:
    parser = solver.parser(__doc__)
    parser.add_argument("--ccx", type=solver.program, default="ccx", help="Debian: calculix-ccx")
    parser.add_argument("--across", type=int, default=32, help="CalculiX elements over the width")
    args = parser.parse_args()
    print(f"{'':28}{'CalculiX':>10}{'recorded':>10}{'our fine mesh':>18}{'our default':>18}")
    for example in json.loads((solver.ROOT / "validation" / "calculix.json").read_text()):
        case, width = example["case"], example["case"]["geometry"]["width"]
        theirs = calculix(args.postbuckle, args.ccx, case | {"mesh": {"size": width / args.across}})
        row = f"{example['name']:28}{theirs:10.5g}{example['calculix']:10.5g}"
        for mesh in ({"element": "mitc16", "size": width / 10}, {}):
            ours = solver.solve(args.postbuckle, case | {"mesh": mesh})["buckling"]["factors"][0]
            row += f"{ours:10.5g}{ours / theirs - 1:+8.1%}"
        print(row, flush=True)


if __name__ == "__main__":
    main()
