#!/usr/bin/env python3
"""Times a Python loop over small cases, beside the time that their summaries give to solving."""

import argparse
import time

import postbuckle

CASE = {
    "material": {"E": 210000, "nu": 0.3},
    "geometry": {"type": "plate", "length": 1000, "width": 1000, "thickness": 10},
    "supports": [{"on": "edges", "type": "simple"}],
    "loads": [{"type": "compression", "stress": 1}],
    "analysis": {"type": "buckling", "modes": 1},
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cases", type=int, default=1000)
    count = max(parser.parse_args().cases, 1)
    run, solving = postbuckle.run, 0.0
    start = time.perf_counter()
    for number in range(count):
        result = run(CASE, changes={"geometry.thickness": 5 + number / count}, threads=1)
        solving += result.summary["timings"]["total"]
    beyond = time.perf_counter() - start - solving
    print(f"A case takes {1e3 * solving / count:.2f} ms, and {1e3 * beyond / count:.2f} ms more.")


if __name__ == "__main__":
    main()
