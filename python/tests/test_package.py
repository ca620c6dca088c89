"""The installed package, against closed forms and the command named by POSTBUCKLE."""

import json
import math
import os
import signal
import subprocess
import sys
import threading
from pathlib import Path

import h5py
import matplotlib
import numpy as np
import pandas as pd
import postbuckle
import pytest
from scipy.sparse.linalg import eigsh

matplotlib.use("agg")
pytestmark = pytest.mark.filterwarnings("error::postbuckle.SolutionWarning")

OWN_COMMAND = str(Path(sys.executable).with_name("postbuckle"))
COMMAND = os.environ.get("POSTBUCKLE", OWN_COMMAND)
PLATE = {
    "material": {"E": 210000, "nu": 0.3, "fy": 355},
    "geometry": {"type": "plate", "length": 1000, "width": 1000, "thickness": 10},
    "supports": [{"on": "edges", "type": "simple"}],
    "loads": [{"type": "compression", "stress": 1}],
    "analysis": {"type": "buckling", "modes": 1},
}
CRITICAL = 4 * math.pi**2 * 210000 / (12 * 0.91 * 100**2)
FLAT = {"direction": "x", "at": 500, "profile": {"type": "flat", "height": 50, "thickness": 8}}
COLLAPSE = PLATE | {
    "geometry": PLATE["geometry"] | {"stiffeners": [FLAT]},
    "imperfections": [{"type": "bow", "amplitude": 4}],
    "analysis": {"type": "collapse"},
    "mesh": {"size": 250},
}
ENDLESS = PLATE | {
    "material": {"E": 210000, "nu": 0.3},
    "imperfections": [{"type": "mode", "amplitude": 1}],
    "analysis": {"type": "postbuckling", "load_factors": [100, 1] * 1000},
}


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_a_case_is_solved_with_no_file():
    result = postbuckle.run(PLATE, changes={"geometry.thickness": np.float32(20)})
    assert result.summary["buckling"]["factors"][0] == pytest.approx(4 * CRITICAL, rel=5e-3)
    x, y, _ = result.points.T * math.pi / 1000
    assert abs(result.mode(1)[:, 2]) == pytest.approx(np.sin(x) * np.sin(y), abs=2e-3)
    assert os.listdir() == []


@pytest.mark.filterwarnings("ignore::postbuckle.SolutionWarning")
def test_the_answers_are_the_commands_for_the_trial_that_governs():
    Path("case.json").write_text(json.dumps(COLLAPSE))
    subprocess.run([COMMAND, "run", "case.json", "--threads", "1", "--quiet"], check=True)
    expected = json.loads(Path("case.out/summary.json").read_text())
    assert len(expected["imperfection_trials"]) == 2
    results = postbuckle.run(COLLAPSE, threads=1), postbuckle.run("case.json", "own", threads=1)
    for result in *results, postbuckle.load("case.out"):
        assert result.summary | {"timings": 0} == expected | {"timings": 0}
        written = pd.read_csv("case.out/path.csv")
        pd.testing.assert_frame_equal(pd.DataFrame(result.path), written, check_dtype=False)
        with h5py.File("case.out/results.hdf") as file:
            for name in "displacement", "top_stress", "plastic_strain":
                stored = file["VTKHDF/PointData"][name][:].reshape(-1, len(result.points), 3)
                np.testing.assert_allclose(result.field(name), stored, rtol=1e-6, atol=1e-12)
        own = result.field("displacement", part="stiffener_0", step=-1)
        assert own.shape == result.points[result.parts["stiffener_0"]].shape
        assert np.all(result.points[result.parts["stiffener_0"], 1] == 500)
        assert "srcdoc=" in result._repr_html_() and "Load factor" in result.report()
    assert result.plot().name == "3d"
    assert result.plot("membrane_stress", 0, part="plate").get_ylabel() == "y"
    assert len(result.plot_path().lines[0].get_xdata()) == len(expected["path"])


def test_arrays_make_a_mesh_whose_matrices_buckle_as_it_does():
    x, y = np.meshgrid(*[np.linspace(0, 1000, 17)] * 2)
    points = np.column_stack([x.ravel(), y.ravel()])
    elements = np.arange(17 * 17).reshape(17, 17)[:-1, :-1].reshape(-1, 1) + [0, 1, 18, 17]
    rim = {"rim": (points % 1000 == 0).any(axis=1)}
    case = PLATE | {"geometry": postbuckle.mesh(points, elements, point_sets=rim, thickness=10)}
    case["supports"] = [{"on": "rim", "type": "simple"}]
    factor = postbuckle.run(case).summary["buckling"]["factors"][0]
    assert factor == pytest.approx(CRITICAL, rel=0.01)
    found = postbuckle.matrices(case)
    inverse, mode = eigsh(-found.geometric, 1, found.elastic, which="LA")
    assert 1 / inverse[0] == pytest.approx(factor, rel=1e-6)
    crest = np.argmax(abs(mode[:, 0]) * ~found.is_rotation)
    assert found.positions[crest] + found.axes[crest] == pytest.approx([500, 500, 1])


def test_a_study_is_a_table():
    draws = {"material.E": {"type": "uniform", "from": 1e5, "to": 2e5}}
    study = postbuckle.sweep({"case": PLATE, "samples": {"count": 5, "vary": draws}})
    cases, statistics = pd.DataFrame(study.cases), pd.DataFrame(study.statistics)
    expected = CRITICAL * cases["material.E"].to_numpy() / 210000
    assert cases["buckling_factor"].to_numpy() == pytest.approx(expected, rel=2e-3)
    assert statistics["sd"][0] == pytest.approx(cases["buckling_factor"].std())
    assert os.listdir() == []


@pytest.mark.parametrize("value", [-1, "thick", math.nan, object()])
def test_an_error_has_its_key_path(value):
    with pytest.raises(postbuckle.InputError) as raised:
        postbuckle.run(PLATE | {"geometry": PLATE["geometry"] | {"thickness": value}})
    assert raised.value.key == "geometry.thickness"


def test_other_faults_and_warnings_are_pythons_own():
    with pytest.raises(postbuckle.InputError, match="absent.json"):
        postbuckle.run("absent.json")
    with pytest.raises(postbuckle.InputError, match="fields=True"):
        postbuckle.run(PLATE, fields=False).field("displacement")
    with pytest.warns(postbuckle.SolutionWarning, match="play no part"):
        postbuckle.run(PLATE | {"imperfections": [{"type": "mode", "amplitude": 1}]})


def test_another_thread_runs_meanwhile_and_ctrl_c_stops_the_solver():
    begun, lines = threading.Event(), []
    press = threading.Thread(target=lambda: begun.wait(60) and os.kill(os.getpid(), signal.SIGINT))
    press.start()
    with pytest.raises(KeyboardInterrupt):
        postbuckle.run(ENDLESS, "out", progress=lambda line: (lines.append(line), begun.set()))
    press.join()
    assert lines and json.loads(Path("out/summary.json").read_text())["status"] == "interrupted"


def test_the_wheel_brings_the_command_and_its_scripts_call_it():
    Path("study.json").write_text(json.dumps({"case": PLATE}))
    subprocess.run([OWN_COMMAND, "sweep", "study.json", "--slurm"], check=True)
    assert OWN_COMMAND in Path("study.out/slurm/array.sh").read_text()
    assert subprocess.run([OWN_COMMAND, "run", "absent.json"], check=False).returncode == 2
    version = subprocess.check_output([COMMAND, "--version"], text=True)
    assert version.split() == ["postbuckle", postbuckle.__version__]
