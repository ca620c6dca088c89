"""Checks that h5py and VTK's own reader get every frame and mode of a results file right."""

import csv
import json
import subprocess
import tempfile
from pathlib import Path
from typing import Any

import h5py
import numpy as np
from numpy.testing import assert_allclose, assert_array_equal
from vtkmodules.vtkIOHDF import vtkHDFReader

from solver import ROOT, Json, parser

CELL_TYPES = {"mitc4": 9, "bagchi-rockey": 9, "mitc9": 28, "mitc16": 70}
# Settings of plate.json whose fields are large enough to be compressed.
LARGE = [
    'mesh={"element": "mitc9", "divisions": [24, 24]}',
    f"analysis.load_factors={[step / 100 for step in range(1, 46)]}",
]


def run(postbuckle: str, folder: Path, example: str, *settings: str) -> Json:
    command = [postbuckle, "run", str(ROOT / "meshes" / example), "--out", str(folder), "--quiet"]
    command += [f"--set={setting}" for setting in settings]
    subprocess.run(command, stdout=subprocess.DEVNULL, check=True)
    summary: Json = json.loads((folder / "summary.json").read_text())
    return summary


def grid_at(folder: Path, frame: int) -> Any:
    """A frame as ParaView asks for it: by its time."""
    reader = vtkHDFReader()
    reader.SetFileName(str(folder / "results.hdf"))
    reader.UpdateTimeStep(float(frame))
    return reader.GetOutputDataObject(0)


def field(grid: Any, name: str) -> Any:
    return np.asarray(grid.GetPointData().GetArray(name))


def check_frames(folder: Path, summary: Json, kept: list[int] | None = None) -> None:
    """VTK shows what h5py reads, and that is what the summary and path.csv say."""
    factors = [step["load_factor"] for step in summary["path"]]
    with (folder / "path.csv").open(newline="") as table:
        assert [float(row["load_factor"]) for row in csv.DictReader(table)] == factors
    with h5py.File(folder / "results.hdf") as file:
        assert json.loads(file.attrs["summary"]) == summary
        assert "geometry" in json.loads(file.attrs["case"])
        assert (file.attrs["units"], file.attrs["format_version"]) == (summary["units"], 1)
        assert_array_equal(file["path/load_factor"], [0, *factors])
        vtk, modes = file["VTKHDF"], list(file["modes/name"].asstr()) if "modes" in file else []
        wanted = [f"mode_{i + 1}" for i in range(len(summary.get("buckling", {}).get("modes", [])))]
        wanted += [name for point in summary["critical_points"] for name in point["modes"]]
        assert set(wanted) <= set(modes), (wanted, modes)
        points = len(vtk["Points"])
        kept = kept or list(range(len(factors) + 1))
        assert_array_equal(vtk["Steps/Values"], kept)
        for frame in set(range(len(factors))) - set(kept):
            assert np.isnan(vtk["PointData/displacement"][frame * points :][:points]).all()
        state, key = (
            ("peak", summary["peak"]["step"] + 1) if "peak" in summary else ("last", kept[-1])
        )
        if factors:
            shown = vtk[f"PointData/{state}_displacement"]
            assert_array_equal(shown, field(grid_at(folder, key), "displacement"))
        for frame in reversed(kept):
            grid = grid_at(folder, frame)
            assert_array_equal(np.asarray(grid.GetPoints().GetData()), vtk["Points"])
            assert grid.GetCellType(0) == CELL_TYPES[summary["element"]]
            assert grid.GetNumberOfCells() == summary["elements"]
            thickness = np.asarray(grid.GetCellData().GetArray("thickness"))
            assert_array_equal(thickness, file["parts/thickness"][:][vtk["CellData/part"][:]])
            for name, values in vtk["PointData"].items():
                constant = name in [*modes, "imperfection"] or name.startswith(state)
                first = 0 if constant else frame * points
                assert np.isfinite(field(grid, name)).all(), name
                assert_array_equal(field(grid, name), values[first : first + points], name)
            largest = np.linalg.norm(field(grid, "displacement"), axis=1).max()
            step = summary["path"][frame - 1] if frame else {"max_displacement": 0}
            assert_allclose(largest, step["max_displacement"], rtol=1e-9)
            for name in modes:
                assert 0.8 < np.linalg.norm(field(grid, name), axis=1).max() < 1.001, name


def check_plate(folder: Path, summary: Json) -> None:
    """On the flat square, VTK's node order holds and the fields are the plate's own."""
    grid = grid_at(folder, len(summary["path"]))
    for index in range(grid.GetNumberOfCells()):
        cell = grid.GetCell(index)
        nodes = np.asarray(cell.GetPoints().GetData())
        natural = np.reshape(cell.GetParametricCoords(), (-1, 3))[:, :2]
        sides = nodes[[1, 3]] - nodes[0]
        assert_allclose(nodes, nodes[0] + natural @ sides, atol=1e-6)
        assert np.cross(*sides)[2] > 0
    x, y, _ = np.asarray(grid.GetPoints().GetData()).T
    wave = np.sin(np.pi * x / 1000) * np.sin(np.pi * y / 1000)
    assert_allclose(field(grid, "mode_1")[:, 2], wave, atol=0.02)
    assert_allclose(field(grid, "imperfection")[:, 2], 0.8 * wave, atol=0.02)
    centre, probe = np.argmax(wave), summary["path"][-1]["probes"]["centre"]
    assert_allclose(field(grid, "displacement")[centre, 2], probe["uz"], rtol=1e-9)
    assert_allclose(field(grid, "membrane_stress")[centre, 0], probe["sigma_x"], atol=5)
    with h5py.File(folder / "results.hdf") as file:
        assert (
            file["probes/uz"][-1, list(file["probes/name"].asstr()).index("centre")] == probe["uz"]
        )


def check_compressed(postbuckle: str, folder: Path) -> None:
    summary = run(postbuckle, folder, "plate.json", *LARGE)
    check_frames(folder, summary)
    with h5py.File(folder / "results.hdf") as file:
        stress = file["VTKHDF/PointData/top_stress"]
        assert (stress.compression, stress.shuffle) == ("gzip", True)


def check_study(postbuckle: str, folder: Path) -> None:
    """study.hdf holds what results.csv does, and each case's path."""
    study = {"case": str(ROOT / "meshes/plate.json"), "vary": {"geometry.thickness": [7, -1, 8]}}
    (folder / "study.json").write_text(json.dumps(study))
    command = [postbuckle, "sweep", "study.json", "--out", ".", "--quiet"]
    assert subprocess.run(command, cwd=folder, capture_output=True, check=False).returncode == 1
    with (
        h5py.File(folder / "study.hdf") as file,
        (folder / "results.csv").open(newline="") as table,
    ):
        rows, offset = list(csv.DictReader(table)), file["paths/offset"][:]
        assert list(file["columns"].asstr()) == list(rows[0])
        for name, column in file["cases"].items():
            if h5py.check_string_dtype(column.dtype):
                assert list(column.asstr()) == [row[name] for row in rows], name
            else:
                assert_array_equal(column, [float(row[name] or "nan") for row in rows], name)
        for i, row in enumerate(rows):
            path = json.loads((folder / row["folder"] / "summary.json").read_text())["path"]
            factors = file["paths/load_factor"][offset[i] : offset[i + 1]]
            assert_array_equal(factors, [step["load_factor"] for step in path])


def main() -> None:
    arguments = parser(__doc__)
    arguments.add_argument(
        "--small", action="store_true", help="coarse meshes, and no compressed case"
    )
    options = arguments.parse_args()
    postbuckle = options.postbuckle
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        for element in CELL_TYPES:
            mesh = f'mesh={{"element": "{element}", "divisions": [8, 8]}}'
            summary = run(postbuckle, folder, "plate.json", mesh)
            check_frames(folder, summary)
            check_plate(folder, summary)
        sizes = ['mesh={"element": "mitc9", "divisions": [4, 4]}'] if options.small else []
        roof = run(postbuckle, folder, "hinged-roof.json", *sizes)
        assert np.diff([step["load_factor"] for step in roof["path"]]).min() < 0
        check_frames(folder, roof)
        coarse = 'mesh={"element": "mitc9", "divisions": [2, 2]}'
        some = run(postbuckle, folder, "hinged-roof.json", coarse, 'output={"steps": [2]}')
        check_frames(folder, some, [0, 2, some["peak"]["step"] + 1, len(some["path"])])
        if not options.small:
            check_compressed(postbuckle, folder)
        stiffener = '{"direction": "x", "at": 500, "profile": {"type": "flat", "height": 60, "thickness": 6}}'
        for analysis in ["linear", "buckling"]:
            settings = [f"geometry.stiffeners.0={stiffener}", f'analysis={{"type": "{analysis}"}}']
            check_frames(
                folder, run(postbuckle, folder, "plate.json", "imperfections=[]", *settings, *sizes)
            )
        check_study(postbuckle, folder)
    print("h5py and VTK read every frame and mode as written")


if __name__ == "__main__":
    main()
