#!/usr/bin/env python3
"""Solves the cases of validation/structures.json with CalculiX.

The decks are built by structure_decks.py, not by `export`. Prints the lowest buckling factor beside
the recorded one and beside ours, on the default mesh.
"""

import json
import re

import solver
from structure_decks import Structure

RECORD = solver.ROOT / "validation" / "structures.json"


def calculix(ccx: str, case: solver.Json, size: float, near: float) -> float:
    """CalculiX finds the factors nearest to 1, so the loads are scaled to 0.8 of `near`."""
    scale = 0.8 * near
    deck = {"model.inp": Structure(case, size).deck(scale)}
    _, table = solver.timed([ccx, "model"], deck, 1, "model.dat")
    factors = map(float, re.findall(r"^ +\d+ +(\S+)$", table, re.MULTILINE))
    return scale * min(factor for factor in factors if factor > 0)


def main() -> None:
    parser = solver.parser(__doc__)
    parser.add_argument("names", nargs="*", help="only the cases whose names contain one of these")
    parser.add_argument("--ccx", type=solver.program, default="ccx", help="Debian: calculix-ccx")
    parser.add_argument("--finer", type=float, default=1, help="divides CalculiX's element size")
    parser.add_argument("--write", action="store_true", help="record CalculiX's factors")
    args = parser.parse_args()
    examples = json.loads(RECORD.read_text())
    print(f"{'':28}{'CalculiX':>10}{'recorded':>10}{'ours':>10}")
    for example in examples:
        name, case = example["name"], example["case"]
        if args.names and not any(part in name for part in args.names):
            continue
        ours = solver.solve(args.postbuckle, case)["buckling"]["factors"][0]
        near = min(ours, example["calculix"])
        theirs = calculix(args.ccx, case, example["size"] / args.finer, near)
        row = f"{name:28}{theirs:10.5g}{example['calculix']:10.5g}{ours:10.5g}"
        print(f"{row}{ours / theirs - 1:+8.2%}", flush=True)
        example["calculix"] = float(f"{theirs:.5g}")
    if args.write:
        RECORD.write_text(formatted(examples))


def formatted(examples: list[solver.Json]) -> str:
    """With a line for each key of a case."""
    entries = []
    for example in examples:
        head = json.dumps({key: value for key, value in example.items() if key != "case"})[:-1]
        keys = [f'    "{key}": {json.dumps(value)}' for key, value in example["case"].items()]
        entries.append(f'  {head}, "case": {{\n' + ",\n".join(keys) + "\n  }}")
    return "[\n" + ",\n".join(entries) + "\n]\n"


if __name__ == "__main__":
    main()
