#!/usr/bin/env python3
"""Predicts the web crippling loads of channels and Zs from a table of tests, all by one recipe.

The table is a CSV file with the columns shape (C or Z), loading (IOF, EOF, ITF or ETF), fastened
(0 or 1), t_mm, depth_mm, flange_mm and lip_mm (outer sizes), ri_mm, length_mm, bearing_mm, fy_MPa
and Pexp_kN (for one web). A missing length is taken as five depths. Specimens already solved in the
output folder are not solved again.
"""

import csv
import json
from pathlib import Path

import solver
from patch_tests import scatter, steel
from solver import Json

# The length of the blocks that the web is bolted to, where a one-flange test is not to fail.
BLOCK = 90


def section(test: dict[str, str], length: float) -> Json:
    thickness, lip = float(test["t_mm"]), float(test["lip_mm"] or 0)
    radius = float(test["ri_mm"]) + thickness / 2
    shape: Json = {
        "type": "z" if test["shape"] == "Z" else "lipped_channel" if lip else "channel",
        "depth": float(test["depth_mm"]) - thickness,
        "width": float(test["flange_mm"]) - thickness * (1 if lip else 0.5),
    }
    if lip:
        shape["lip"] = max(lip - thickness / 2, radius + thickness)
    sizes = {"length": length, "thickness": thickness, "corner_radius": radius}
    return {"type": "section", **sizes, "shape": shape}


def recipe(test: dict[str, str]) -> Json:
    """The case of a test, as a half model if it is symmetric. Its load factor is the load in kN."""
    length = float(test["length_mm"] or 5 * float(test["depth_mm"]))
    bearing, fastened, loading = float(test["bearing_mm"]), test["fastened"] == "1", test["loading"]
    # Loose plates stood on half rounds, and bolted ones were kept level.
    plate: Json = {"type": "bearing", "fastened": fastened, "pivots": not fastened}
    plate["edge"] = {"IOF": "top", "EOF": "bottom"}.get(loading, "both")
    if loading != "ETF":
        length = (length - BLOCK * (loading == "IOF")) / 2
    supports: list[Json] = [] if loading == "ETF" else [{"on": "right", "type": "symmetry"}]
    if loading[0] == "I":
        plate |= {"force": 500, "length": bearing / 2, "centre": length - bearing / 4}
    else:
        plate |= {"force": 1000, "length": bearing, "centre": bearing / 2}
    if loading == "IOF":
        supports += [{"on": "left", "type": "pinned"}]
        supports += [{"on": {"x": [0, BLOCK / 2], "z": 0}, "fix": ["uz"]}]
    if loading == "EOF":
        supports += [{"on": {"x": [length - BLOCK / 2, length], "z": 0}, "fix": ["uy", "uz"]}]
    return {
        "material": {"E": 210000, "nu": 0.3, **steel(float(test["fy_MPa"]))},
        "geometry": section(test, length),
        "supports": supports,
        "loads": [plate],
        "analysis": {"type": "collapse"},
    }


def predict(postbuckle: str, test: dict[str, str], file: Path) -> Json:
    """The highest load reached, and whether it was a peak."""
    if not file.is_file():
        summary = solver.solve(postbuckle, recipe(test))
        load = max((step["load_factor"] for step in summary.get("path", [])), default=None)
        peaked = summary["status"] == "completed" and "peak" in summary
        notes = [summary.get("message"), *summary.get("warnings", [])]
        file.write_text(json.dumps({"load": load, "peaked": peaked, "notes": notes}))
    result: Json = json.loads(file.read_text())
    return result


def main() -> None:
    parser = solver.parser(__doc__)
    parser.add_argument("table", type=Path)
    parser.add_argument("--out", type=Path, default=Path("crippling.out"))
    parser.add_argument("--every", type=int, default=1, help="take only every so many rows")
    parser.add_argument("--first", type=int, default=1, help="the row to start from")
    args = parser.parse_args()
    args.out.mkdir(parents=True, exist_ok=True)
    with args.table.open(newline="", encoding="utf-8-sig") as file:
        tests = list(enumerate(csv.DictReader(file), 1))[args.first - 1 :: args.every]
    groups: dict[str, list[float]] = {"all": []}
    for number, test in tests:
        result = predict(args.postbuckle, test, args.out / f"{number}.json")
        if not result["peaked"]:
            print(f"row {number} has no peak: {result['notes'][0]}", flush=True)
        group = f"{test['shape']} {test['loading']} {'fastened' * (test['fastened'] == '1')}"
        for name in ("all", group) if result["load"] else ():
            groups.setdefault(name, []).append(float(test["Pexp_kN"]) / result["load"])
    for name, ratios in groups.items():
        print(f"{name:15}test / postbuckle: {scatter(ratios)}")


if __name__ == "__main__":
    main()
