#!/usr/bin/env python3
"""Predicts the failure loads of patch-loaded girders from tables of tests, all by one recipe.

A table is a CSV file with the columns a_mm, hw_mm, tw_mm, fyw_MPa, bf_mm, tf_mm, fyf_MPa, ss_mm and
Fexp_kN; and b1_mm, tst_mm and bst_mm if the webs have a longitudinal stiffener. Rows with anything
in a column screening_flag are left out. Girders already solved in the output folder are not
solved again. The figure needs matplotlib.
"""

import csv
import json
import math
import random
import statistics
import subprocess
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

import solver

COLUMNS = ("a_mm", "hw_mm", "tw_mm", "fyw_MPa", "bf_mm", "tf_mm", "fyf_MPa", "ss_mm", "Fexp_kN")
STIFFENER = ("b1_mm", "tst_mm", "bst_mm")
MODULUS = 210000
Test = dict[str, float]


@dataclass
class Result:
    row: str
    test: Test
    # Loads in kN. Ours is the highest reached: to leave out runs with no peak would flatter it.
    load: float | None
    code: float | None
    peaked: bool
    seconds: float
    message: str


def steel(fy: float) -> solver.Json:
    """Hardens at E/100 up to an ultimate strength of 1.4 fy."""
    return {"fy": fy, "curve": [[0, fy], [0.4 * fy * 99 / MODULUS, 1.4 * fy]]}


def recipe(test: Test) -> solver.Json:
    """The case of a test. Its load factor is the load in kN."""
    span, depth, web, flange = (test[key] for key in ("a_mm", "hw_mm", "tw_mm", "tf_mm"))
    geometry: solver.Json = {
        "type": "girder",
        "length": span,
        "web": {"clear_depth": depth, "thickness": web},
        "flanges": {
            "width": test["bf_mm"],
            "thickness": flange,
            "material": steel(test["fyf_MPa"]),
        },
        "end_plates": {"thickness": max(flange, 2 * web)},
    }
    if "b1_mm" in test:
        flat = {"type": "flat", "height": test["bst_mm"] + web / 2, "thickness": test["tst_mm"]}
        geometry["stiffeners"] = [{"direction": "x", "at": depth - test["b1_mm"], "profile": flat}]
    return {
        "material": {"E": MODULUS, "nu": 0.3, **steel(test["fyw_MPa"])},
        "geometry": geometry,
        # A line load spreads at 45 degrees through the flange, which a shell cannot show.
        "loads": [{"type": "patch", "force": 1000, "length": max(test["ss_mm"], 2 * flange)}],
        "imperfections": [{"type": "mode", "amplitude": min(span, depth) / 200}],
        "analysis": {"type": "collapse"},
    }


def read(table: Path) -> dict[str, Test]:
    """The unflagged tests, by their `row` or else by their place in the table."""
    tests = {}
    with table.open(newline="", encoding="utf-8-sig") as file:
        for number, row in enumerate(csv.DictReader(file), 1):
            if row.get("screening_flag"):
                continue
            keys = COLUMNS + STIFFENER if row.get("b1_mm") else COLUMNS
            try:
                tests[row.get("row", str(number))] = {key: float(row[key]) for key in keys}
            except (KeyError, TypeError, ValueError):
                wanted = ", ".join(keys)
                raise SystemExit(f"{table}, row {number}: needs a number in {wanted}") from None
    if not tests:
        raise SystemExit(f"{table} has no unflagged rows")
    return tests


def sweep(postbuckle: str, tests: dict[str, Test], out: Path, options: list[str]) -> list[Result]:
    out.mkdir(parents=True, exist_ok=True)
    cases = [recipe(test) for test in tests.values()]
    with (out / "cases.csv").open("w", newline="") as file:
        rows = ([json.dumps(value) for value in case.values()] for case in cases)
        csv.writer(file).writerows([list(cases[0]), *rows])
    study = {"case": cases[0], "table": "cases.csv", "keep": "summary"}
    (out / "study.json").write_text(json.dumps(study))
    command = [postbuckle, "sweep", str(out / "study.json"), "--out", str(out), *options]
    # Status 1 tells of failed cases, which are counted below.
    if (status := subprocess.run(command, stdout=subprocess.DEVNULL, check=False).returncode) > 1:
        raise SystemExit(status)
    results = []
    with (out / "results.csv").open(newline="") as file:
        for (name, test), row in zip(tests.items(), csv.DictReader(file), strict=True):
            path = out / row["folder"] / "summary.json"
            summary = json.loads(path.read_text()) if path.is_file() else {}
            load = max((step["load_factor"] for step in summary.get("path", [])), default=None)
            code = summary.get("predictions", {}).get("en1993_1_5_patch", {}).get("load_factor")
            seconds = float(row["seconds"] or 0)
            peaked = row["status"] == "completed" and "peak" in summary
            message = row["message"] or row["status"]
            results.append(Result(name, test, load, code, peaked, seconds, message))
    return results


def scatter(ratios: list[float]) -> str:
    if len(ratios) < 2:
        return "too few"
    mean = statistics.mean(ratios)
    return (
        f"mean {mean:.3f}, coefficient of variation {statistics.stdev(ratios) / mean:.3f}, "
        f"from {min(ratios):.2f} to {max(ratios):.2f} ({len(ratios)} tests)"
    )


def report(name: str, results: list[Result], out: Path) -> None:
    ratios = {it.row: it.test["Fexp_kN"] / it.load for it in results if it.load}
    by_code = [it.test["Fexp_kN"] / it.code for it in results if it.code]
    seconds = [it.seconds for it in results]
    print(f"{name}: {sum(it.peaked for it in results)} of {len(results)} passed a peak")
    print(f"  test / postbuckle:  {scatter(list(ratios.values()))}")
    print(f"    those with a peak: {scatter([ratios[it.row] for it in results if it.peaked])}")
    for least, most in pairwise((0, 100, 200, 300, math.inf)):
        band = [it.row for it in results if least <= it.test["hw_mm"] / it.test["tw_mm"] < most]
        among = [ratios[row] for row in band if row in ratios]
        print(f"    depth / thickness from {least}: {scatter(among)}")
    print(f"  test / EN 1993-1-5: {scatter(by_code)}")
    print(f"  seconds each: median {statistics.median(seconds):.1f}, most {max(seconds):.1f}")
    furthest = sorted(ratios, key=lambda row: -max(ratios[row], 1 / ratios[row]))[:8]
    print("  furthest:", ", ".join(f"row {row} ({ratios[row]:.2f})" for row in furthest))
    for it in results:
        if not it.peaked:
            print(f"  row {it.row}: {it.message}")
    with (out / "predictions.csv").open("w", newline="") as file:
        rows = ([it.row, it.test["Fexp_kN"], it.load, it.code] for it in results)
        csv.writer(file).writerows([["row", "test_kN", "postbuckle_kN", "en1993_1_5_kN"], *rows])


def draw(tables: dict[str, list[Result]], path: Path) -> None:
    from matplotlib import pyplot as plt

    plt.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "", "font.size": 9})
    figure = plt.figure(figsize=(4.2 * len(tables), 3.6), layout="constrained")
    for i, (name, results) in enumerate(tables.items()):
        axes = figure.add_subplot(
            1, len(tables), i + 1, title=f"{name}, {len(results)} tests", ylim=(0, 3)
        )
        axes.set(xlabel="web depth / thickness", ylabel="test / prediction")
        axes.axhline(1, color="black", linewidth=0.6)
        for label, marker, colour, loads in (
            ("EN 1993-1-5", "x", "0.6", [it.code for it in results]),
            ("postbuckle", "o", "C0", [it.load if it.peaked else None for it in results]),
            ("no peak", "v", "C3", [None if it.peaked else it.load for it in results]),
        ):
            known = [(it.test, load) for it, load in zip(results, loads, strict=True) if load]
            if not known:
                continue
            xs = [test["hw_mm"] / test["tw_mm"] for test, _ in known]
            ys = [test["Fexp_kN"] / load for test, load in known]
            axes.plot(
                xs, ys, label=label, linestyle="", markersize=2.5, marker=marker, color=colour
            )
        axes.legend(frameon=False, loc="lower right", ncols=3)
    figure.savefig(path, metadata={"Date": None} if path.suffix == ".svg" else None)


def main() -> None:
    parser = solver.parser(__doc__)
    parser.add_argument("tables", type=Path, nargs="+", help="CSV files of tests")
    parser.add_argument("--out", type=Path, default=Path("patch_tests.out"))
    parser.add_argument("--sample", type=int, help="run only so many rows of each table")
    parser.add_argument("--threads", type=int, help="default: every core")
    parser.add_argument("--figure", type=Path, help="an SVG or PNG file to write")
    args = parser.parse_args()
    if args.sample is not None and args.sample < 1:
        parser.error("--sample must be at least 1")
    options = ["--threads", str(args.threads)] if args.threads else []

    tables = {}
    for table in args.tables:
        if not table.is_file():
            parser.error(f"{table} is not a file")
        tests = read(table)
        # Each sample holds the smaller ones, so their results are used again.
        rows = random.Random(0).sample(list(tests), len(tests))[: args.sample]
        out = args.out / table.stem
        tables[table.stem] = sweep(args.postbuckle, {row: tests[row] for row in rows}, out, options)
        report(table.stem, tables[table.stem], out)
    if args.figure:
        draw(tables, args.figure)


if __name__ == "__main__":
    main()
