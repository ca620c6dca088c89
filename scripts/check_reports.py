#!/usr/bin/env python3
"""Opens reports in headless Chromium and uses them as a reader would.

Each must log no error, ask for no file, fit a phone, and print. Its slider, colours and profiles
must respond, and what its script unpacks must be what the solver found.
"""

import json
import subprocess
import tempfile
from pathlib import Path
from xml.etree import ElementTree

import solver
from browser import Tab, chromium

DESKTOP, PHONE = 1200, 375
TITLE = '</title></script><img src="x.png"> & <!-- Träger'
PROBE = "</text><b>A"
PLATE = {
    "title": TITLE,
    "material": {"E": 210000, "nu": 0.3, "fy": 355},
    "geometry": {"type": "plate", "length": 600, "width": 600, "thickness": 6},
    "mesh": {"divisions": [4, 4]},
    "supports": [{"on": "edges", "type": "simple"}],
    "loads": [{"type": "compression", "stress": 100}],
    "imperfections": [{"type": "sine", "amplitude": 3}],
    "analysis": {"type": "collapse"},
    "probes": {PROBE: [300, 300, 0], "B": [150, 150, 0]},
}
STUDY = {
    "title": TITLE,
    "case": PLATE | {"analysis": {"type": "buckling"}},
    "vary": {"geometry.thickness": [6, -1], "geometry.length": [600, 900, 1200]},
}
PICTURE = "document.querySelector('#viewer canvas').toDataURL()"
CAPTION = "document.querySelector('#viewer figcaption span').textContent"


def require(sound: object, fault: str) -> None:
    if not sound:
        raise SystemExit(fault)


def write_pages(postbuckle: str, folder: Path) -> list[Path]:
    (folder / "plate.json").write_text(json.dumps(PLATE))
    (folder / "study.json").write_text(json.dumps(STUDY))
    commands = {
        "run plate.json --quiet": 0,
        "check plate.json --draw": 0,
        "run plate.json --quiet --out modes.out --set analysis.type=buckling": 0,
        "sweep study.json --quiet": 1,
        "validate elastica": 0,
    }
    for line, status in commands.items():
        command = [postbuckle, *line.split()]
        run = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
        require(run.returncode == status, f"{line}: {run.stderr}")
    pages = sorted(folder.glob("*.out/*.html"))
    require(len(pages) == len(commands), f"there are only {pages}")
    return pages


def faults(tab: Tab) -> list[solver.Json]:
    """Whatever the page has logged, thrown or asked for."""
    kinds = ("Runtime.exceptionThrown", "Runtime.consoleAPICalled", "Log.entryAdded")
    requests = [it for it in tab.events if it["method"] == "Network.requestWillBeSent"]
    fetched = [it for it in requests[1:] if not it["params"]["request"]["url"].startswith("data:")]
    return [it for it in tab.events if it["method"] in kinds] + fetched


def choose_each(tab: Tab, select: str, shown: str) -> None:
    """Each option must show something that no other does."""
    element = f"document.getElementById('{select}')"
    count, seen = tab.evaluate(f"{element}.length"), set()
    for i in range(count):
        tab.evaluate(f"{element}.selectedIndex = {i}")
        for event in ("input", "change"):
            tab.evaluate(f"{element}.dispatchEvent(new Event('{event}'))")
        seen.add(tab.evaluate(shown))
    require(len(seen) == count, f"#{select} has {count} options, but shows {len(seen)} things")


def use(tab: Tab) -> None:
    if tab.evaluate("document.getElementById('line') !== null"):
        choose_each(tab, "line", "document.querySelector('.line:not(.shut)').textContent")
    if not tab.evaluate("document.getElementById('step') !== null"):
        return
    tab.drag("#step", 0.5, 0.0)
    require(tab.evaluate(CAPTION).startswith("Step 0:"), "the slider does not reach the start")
    unloaded = tab.evaluate(PICTURE)
    tab.drag("#step", 0.0, 1.0)
    loaded = tab.evaluate(PICTURE)
    require(loaded != unloaded, "the slider does not change the picture")
    tab.drag("#viewer canvas", 0.4, 0.6)
    require(tab.evaluate(PICTURE) != loaded, "the picture does not turn")
    choose_each(tab, "field", PICTURE)


def check(tab: Tab, page: Path, pictures: Path | None) -> None:
    name = f"{page.parent.stem}-{page.stem}"
    for width in (DESKTOP, PHONE):
        tab.open(page, width)
        spill = tab.evaluate("document.documentElement.scrollWidth - innerWidth")
        require(spill <= 0, f"{page} is {spill} pixels wider than a window of {width}")
        if pictures:
            tab.screenshot(pictures / f"{name}-{width}.png")
        if width == DESKTOP:
            printed = tab.pdf()
            require(printed.startswith(b"%PDF"), f"{page} does not print")
            if pictures:
                (pictures / f"{name}.pdf").write_bytes(printed)
            use(tab)
        require(not faults(tab), f"{page}: {faults(tab)}")
    for plot in page.parent.glob("plots/*.svg"):
        ElementTree.parse(plot)
    print(f"{name}: {page.stat().st_size // 1000} kB, sound")


def check_values(tab: Tab, folder: Path) -> None:
    """The plate's crest is a node and a probe, so the page and the summary must agree there."""
    tab.open(folder / "report.html", DESKTOP)
    names = tab.evaluate("[document.title, document.querySelector('h1').textContent]")
    require(names == [TITLE, TITLE], f"the title has become {names}")
    last = json.loads((folder / "summary.json").read_text())["path"][-1]["probes"][PROBE]
    crest = "perfect[0].findIndex((x, i) => x === middle[0] && perfect[1][i] === middle[1])"
    for field, key in [("deflection", "uz"), ("sigma_x", "sigma_x"), ("sigma_y", "sigma_y")]:
        values = f"FIELDS.{field}.of(scene.steps.at(-1))"
        shown, (low, high) = tab.evaluate(f"[{values}[{crest}], extremes({values})]")
        require(abs(shown - last[key]) < 1e-4 * (high - low), f"{key} is {shown}, not {last[key]}")


def main() -> None:
    parser = solver.parser(__doc__)
    parser.add_argument("pages", nargs="*", type=Path, help="default: one of each kind, made now")
    parser.add_argument("--chromium", type=solver.program, default="chromium")
    parser.add_argument("--pictures", type=Path, help="a folder for screenshots and PDF files")
    args = parser.parse_args()
    if args.pictures:
        args.pictures.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch, chromium(args.chromium) as tab:
        for page in args.pages or write_pages(args.postbuckle, Path(scratch)):
            check(tab, page, args.pictures)
        if not args.pages:
            check_values(tab, Path(scratch, "plate.out"))


if __name__ == "__main__":
    main()
